"""Sample means with control variates, for the rates that no quadrature reaches."""

import math
from typing import NamedTuple

import numpy as np

from optical_ofdm import limits, parsing
from optical_ofdm.rates.numerics import Floats


class Estimate(NamedTuple):
    """A sampled rate and its standard error, in bits per channel use."""

    value: float
    error: float


def checked_sampling(samples: int, seed: int) -> tuple[int, int]:
    """A user's sample count and seed. The standard error needs a few hundred samples to hold."""
    return (
        parsing.whole_number("samples", samples, limits.MIN_SAMPLES, limits.MAX_SAMPLES),
        parsing.whole_number("seed", seed, 0, limits.MAX_SEED),
    )


def controlled_mean(values: Floats, controls: Floats) -> Estimate:
    """The mean of `values`, less the noise that the zero-mean columns of `controls` explain.

    This is the intercept of a least-squares fit. Fitting on the same samples biases it by
    order `1 / samples`, far below its standard error.
    """
    slopes = np.linalg.lstsq(controls - controls.mean(axis=0), values - values.mean(), rcond=None)[
        0
    ]
    corrected = values - controls @ slopes
    error = corrected.std(ddof=1 + len(slopes)) / math.sqrt(len(values))
    return Estimate(float(corrected.mean()), float(error))
