"""The arrays of a MATLAB file of version 7.3, which is HDF5."""

import io
import math
from collections.abc import Iterator
from typing import Any

import h5py  # type: ignore[import-untyped]
import numpy as np

from optical_ofdm.measured.columns import (
    Variable,
    refuse_too_deep,
    refuse_too_large,
    refuse_too_many,
)

# Text, empty arrays and objects such as tables are stored as integers too.
_NO_NUMBERS = ("MATLAB_empty", "MATLAB_int_decode", "MATLAB_object_decode", "MATLAB_sparse")


def hdf5_variables(data: bytes) -> Iterator[Variable]:
    with h5py.File(io.BytesIO(data), "r") as file:
        yield from _Walk(file).within("", file, 0)


class _Walk:
    """Reads nothing outside the file, and counts each array before it is unpacked."""

    def __init__(self, file: Any) -> None:
        self.file = file
        self.unpacked = self.visited = 0

    def within(self, name: str, node: Any, depth: int) -> Iterator[Variable]:
        self.visited += 1
        refuse_too_many(self.visited)
        refuse_too_deep(depth)
        if any(mark in node.attrs for mark in _NO_NUMBERS):
            return
        if isinstance(node, h5py.Group):
            refuse_too_many(len(node))
            for key in node:
                if key[0] != "#" and isinstance(node.get(key, getlink=True), h5py.HardLink):
                    yield from self.within(f"{name}.{key}".lstrip("."), node[key], depth + 1)
        elif (
            isinstance(node, h5py.Dataset) and node.size and not (node.external or node.is_virtual)
        ):
            yield from self._dataset(name, node, depth)

    def _dataset(self, name: str, dataset: Any, depth: int) -> Iterator[Variable]:
        is_cell = h5py.check_ref_dtype(dataset.dtype) is not None
        if dataset.dtype.hasobject and not is_cell:
            return
        self.unpacked += max(dataset.size, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize
        refuse_too_large(self.unpacked)
        if is_cell:
            refuse_too_many(dataset.size)
            for number, reference in enumerate(np.ravel(dataset[()]), 1):
                yield from self.within(f"{name}{{{number}}}", self.file[reference], depth + 1)
            return
        # MATLAB stores its columns as HDF5's rows.
        array = np.asarray(dataset[()]).T
        is_complex = array.dtype.names == ("real", "imag")
        yield name, array["real"] + 1j * array["imag"] if is_complex else array
