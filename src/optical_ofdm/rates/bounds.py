"""Published bounds on the capacity under a mean intensity `E`, in bits per channel use."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import entr, expit, log_expit, ndtr

from optical_ofdm.rates.numerics import LN2, NOISE_ENTROPY, highest_peak
from optical_ofdm.rates.snr import Snr, at_each, intensity

_ROOT_2PI = math.sqrt(2 * math.pi)
_SHAPING = math.e / (2 * math.pi)


def lower_bound_lmw(snr_db: Snr) -> Snr:
    """Lapidoth, Moser and Wigger: `log2(1 + e E^2 / (2 pi)) / 2`."""
    return at_each(snr_db, lambda snr: math.log1p(_SHAPING * intensity(snr) ** 2) / (2 * LN2))


def upper_bound_hk(snr_db: Snr) -> Snr:
    """Hranilovic and Kschischang: `log2(e (E + 2)^2 / (2 pi)) / 2`."""
    return at_each(snr_db, lambda snr: math.log2(_SHAPING * (intensity(snr) + 2) ** 2) / 2)


def upper_bound_cma(snr_db: Snr) -> Snr:
    """Chaaban, Morvan and Alouini: the maximum over `0 < u < 1` of

    `u log2(E sqrt(e / (2 pi))) - (1 - u) log2(1 - u) - 1.5 u log2(u)`.
    """

    def bound(snr: float) -> float:
        level = math.log(intensity(snr) * math.sqrt(_SHAPING))
        # The function is concave. Its peak nears 0 or 1, so seek the logit of u.
        logit = brentq(lambda t: level - 0.5 + log_expit(-t) - 1.5 * log_expit(t), -40, 40)
        u = expit(logit)
        return float(u * level + entr(expit(-logit)) + 1.5 * entr(u)) / LN2

    return at_each(snr_db, bound)


def upper_bound_lmw(snr_db: Snr) -> Snr:
    """Lapidoth, Moser and Wigger: duality with an output density that is Gaussian below `-d` and
    exponential above, at the best `d >= 0`.
    """

    def bound(snr: float) -> float:
        mean = intensity(snr)
        return -highest_peak(lambda d: -_dual_nats(mean, d), np.linspace(0, 8, 33))[1] / LN2

    return at_each(snr_db, bound)


def _dual_nats(mean: float, d: float) -> float:
    bell, tail = math.exp(-(d**2) / 2), float(ndtr(-d))
    density = bell / _ROOT_2PI
    excess = d + mean + density
    decay = (excess + math.sqrt(excess**2 + 4 * excess * _ROOT_2PI * tail / bell)) / 2
    normaliser = decay * bell + _ROOT_2PI * tail
    square = tail + d * density + d**2 * float(ndtr(d + mean))
    return math.log(normaliser) + square / 2 + excess / decay - NOISE_ENTROPY
