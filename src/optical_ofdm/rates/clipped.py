"""The rate of independent clipped Gaussian samples, which bounds the improved rate."""

import math

import numpy as np

from optical_ofdm.rates.gaussian import improved_at
from optical_ofdm.rates.numerics import LN2, even_nodes, log_normal
from optical_ofdm.rates.pair import log_lit_density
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


def _clipped_at(snr_db: float) -> float:
    power, step = signal_power(snr_db), 0.125
    y = even_nodes(step, 10.0)
    log_dark, log_lit = log_normal(y) - LN2, log_lit_density(y, power)
    log_output = np.logaddexp(log_dark, log_lit)
    # Each half is measured against a Gaussian of its own mean square, so that what is left to
    # integrate vanishes away from y = 0.
    dark = np.exp(log_dark) @ (log_output - log_normal(y))
    lit = np.exp(log_lit) @ (log_output - log_normal(y, 1 + power))
    return float(math.log1p(power) / 4 - step * (dark + lit)) / LN2
