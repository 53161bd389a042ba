"""A receiver of your own: one function of the two samples of each pair."""

import numpy as np


def soft_pair(a, b, link):
    """Weigh each sample by the chance that it is the lit one.

    `a` and `b` have shape (blocks, pairs). Return an estimate of `x` at any scale.
    """
    a, b = np.maximum(a, 0), np.maximum(b, 0)
    shrink = link.signal_variance / (link.signal_variance + 1)
    lean = np.tanh(shrink * (a**2 - b**2) / 4 + 0.4 * (a - b))
    return (a * (1 + lean) - b * (1 - lean)) / 2
