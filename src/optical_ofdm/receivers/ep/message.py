"""Gaussian messages about the values of each block."""

from typing import NamedTuple

import numpy as np

from optical_ofdm.arrays import Floats

# A posterior may be wider than its prior; the quotient is then no Gaussian.
_WIDEST_POSTERIOR = 0.9


class Message(NamedTuple):
    """`exp(pull x - precision x^2 / 2)`, so that a product of messages is a sum.

    Blocks are rows. `precision` broadcasts against `pull`, and may be zero.
    """

    pull: Floats
    precision: Floats


def divided(mean: Floats, variance: Floats, prior: Message) -> tuple[Floats, Floats]:
    """The mean and variance of a posterior over its prior.

    >>> divided(np.array(1.5), np.array(0.5), Message(np.array(1.0), np.array(1.0)))
    (np.float64(2.0), np.float64(1.0))
    """
    variance = variance / np.maximum(variance * prior.precision / _WIDEST_POSTERIOR, 1)
    widening = 1 / (1 - variance * prior.precision)
    return (mean - variance * prior.pull) * widening, variance * widening
