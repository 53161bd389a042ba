"""Gaussian messages about the values of each block."""

from typing import NamedTuple

import numpy as np

from optical_ofdm.arrays import Floats
from optical_ofdm.receivers.ep.kernels import weighted_sum

# A posterior may be wider than its prior; the quotient is then no Gaussian.
_WIDEST_POSTERIOR = 0.9


class Message(NamedTuple):
    """`exp(pull x - precision x^2 / 2)`, so that a product of messages is a sum.

    Blocks are rows. `precision` broadcasts against `pull`, and may be zero.
    """

    pull: Floats
    precision: Floats


def divided(mean: Floats, variance: Floats, prior: Message) -> tuple[Floats, Floats]:
    """The mean and variance of a posterior over its prior, with one variance a block.

    >>> one = np.ones((1, 1), np.float32)
    >>> [value.item() for value in divided(1.5 * one, 0.5 * one, Message(one, one))]
    [2.0, 1.0]
    """
    variance = variance / np.maximum(variance * prior.precision / _WIDEST_POSTERIOR, 1)
    widening = 1 / (1 - variance * prior.precision)
    variance *= widening
    return weighted_sum(widening, mean, -variance, prior.pull), variance
