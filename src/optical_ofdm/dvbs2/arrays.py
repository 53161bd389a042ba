"""Checks on the arrays that callers hand to a code."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optical_ofdm.errors import InputError

Bits = NDArray[np.uint8]
Llrs = NDArray[np.float32]


def real_array(what: str, values: ArrayLike, length: int, *, batch: bool = True) -> np.ndarray:
    """`values` as real numbers of shape (frames, length), or (length,) if not a batch."""
    shape = f"(frames, {length})" if batch else f"({length},)"
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must have shape {shape}, not rows of unequal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must be real numbers, not {array.dtype}")
    if array.ndim != 1 + batch or array.shape[-1] != length:
        raise InputError(f"{what} must have shape {shape}, not {array.shape}")
    return array


def bit_frames(what: str, values: ArrayLike, length: int) -> Bits:
    """`values` as contiguous bits of shape (frames, length)."""
    array = real_array(what, values, length)
    if array.dtype.kind in "bu":
        binary = array.max(initial=0) <= 1
    else:
        binary = ((array == 0) | (array == 1)).all()
    if not binary:
        raise InputError(f"{what} must hold only the bits 0 and 1")
    return np.require(array, np.uint8, ["C", "W"])
