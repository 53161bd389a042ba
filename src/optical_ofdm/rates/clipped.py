"""The rate of independent clipped Gaussian samples, which bounds the improved rate."""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr

from optical_ofdm.rates.gaussian import improved_at
from optical_ofdm.rates.numerics import LN2, even_nodes, log_normal, normal_density
from optical_ofdm.rates.snr import Snr, at_each, signal_power, snr_reaching


def clipped_gaussian_rate(snr_db: Snr) -> Snr:
    """`I(S; S + W)` for `S = max(X, 0)`, `X ~ N(0, 2 pi E^2)` (Proposition 3).

    >>> round(clipped_gaussian_rate(0), 3)
    0.718
    """
    return at_each(snr_db, _clipped_at)


def clipped_gap_db(snr_db: Snr) -> Snr:
    """The optical dB more that the improved rate needs to reach the clipped Gaussian rate."""
    return at_each(
        snr_db, lambda snr: snr_reaching(improved_at, _clipped_at(snr), snr - 0.1, snr + 3.1) - snr
    )


def clipped_information(power: float, bias: float) -> float:
    """`I(S; S + W)` in bits for `S = sqrt(power) max(X + bias, 0)`, with `X` and `W` in `N(0, 1)`.

    The output has a dark part, where `S = 0`, and a lit one. Each is measured against the Gaussian
    that it becomes away from `y = 0`, so that one small grid holds what is left to integrate.
    """
    step, deviation, variance = 0.125, math.sqrt(power), 1 + power
    y = even_nodes(step, 10.0)
    log_unclipped = log_normal(y - bias * deviation, variance)
    log_dark = log_normal(y) + log_ndtr(-bias)
    log_lit = log_unclipped + log_ndtr((bias + deviation * y) / math.sqrt(variance))
    log_output = np.logaddexp(log_dark, log_lit)
    dark = np.exp(log_dark) @ (log_output - log_normal(y))
    lit = np.exp(log_lit) @ (log_output - log_unclipped)
    gaussian = ndtr(bias) * math.log1p(power) - bias * normal_density(bias) * power / variance
    return float(gaussian / 2 - step * (dark + lit)) / LN2


def _clipped_at(snr_db: float) -> float:
    return clipped_information(signal_power(snr_db), 0.0)
