"""Loops over flat arrays of bits and labels, which NumPy would first widen to 64 bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.arrays import Floats, Labels
from optical_ofdm.link.kernels.compiler import kernel


@kernel
def take(values: NDArray[Any], places: NDArray[np.unsignedinteger], out: NDArray[Any]) -> None:
    for i in range(len(places)):
        out[i] = values[places[i]]


@kernel
def nearest_levels(
    values: Floats, top: np.float32, density: np.float32, last: np.float32, labels: Labels
) -> None:
    """The Gray label of the nearest of the levels `top - k / density`, for `k` up to `last`."""
    for i in range(len(values)):
        place = (top - values[i]) * density
        place = place if place > 0 else np.float32(0)
        position = np.int32(np.rint(place if place < last else last))
        labels[i] = position ^ (position >> 1)
