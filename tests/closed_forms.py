"""Textbook error rates, written without the package."""

import numpy as np
from scipy.stats import norm


def gray_qam_ber(order, symbol_snr):
    """Cho and Yoon's exact BER of Gray square QAM at Es/N0 = `symbol_snr`."""
    side = round(order**0.5)
    bits = side.bit_length() - 1
    unit = np.sqrt(3 * symbol_snr / (order - 1))
    total = 0.0
    for k in range(1, bits + 1):
        for i in range(side - side // 2**k):
            turn = i * 2 ** (k - 1) / side
            weight = (-1) ** int(turn) * (2 ** (k - 1) - int(turn + 0.5))
            total += 2 * weight * norm.sf((2 * i + 1) * unit) / side
    return total / bits


def electrical_snr(snr_db):
    return np.pi * 10 ** (snr_db / 5)


def standard_error(row):
    """Of a row's BER, from the scatter among its frames."""
    return np.sqrt(row["squared_errors"] - row["bit_errors"] ** 2 / row["frames"]) / row["bits"]
