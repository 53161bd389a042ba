"""Bounds rather than receivers: they are told the sign of every sample of `x`."""

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.arrays import Floats


def genie(a: Floats, b: Floats, positive: NDArray[np.bool_]) -> Floats:
    """`a` where `x > 0`, else `-b`."""
    # Products, because a branch on random signs costs several times as much.
    return a * positive - b * ~positive


def genie_clipped(a: Floats, b: Floats, positive: NDArray[np.bool_]) -> Floats:
    """`max(a, 0)` where `x > 0`, else `-max(b, 0)`."""
    return genie(np.maximum(a, 0), np.maximum(b, 0), positive)
