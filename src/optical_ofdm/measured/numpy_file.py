"""The arrays of a .npy or .npz file. Nothing is unpickled."""

import io
import math
import zipfile
from collections.abc import Iterator

import numpy as np
from numpy.lib import format as npy

from optical_ofdm.errors import InputError
from optical_ofdm.measured.columns import Variable, refuse_too_large, refuse_too_many

_PICKLED = (
    "it holds pickled Python objects, which are never loaded; save plain arrays, as with "
    "numpy.savez(file, time_ns=t, h=h)"
)


def npy_variables(data: bytes) -> Iterator[Variable]:
    if _is_pickled(data):
        raise InputError(_PICKLED)
    yield "", np.load(io.BytesIO(data), allow_pickle=False)


def npz_variables(data: bytes) -> Iterator[Variable]:
    """Pickled entries beside plain arrays are passed over."""
    # Counted first, since zipfile lists every entry as it opens.
    refuse_too_many(data.count(b"PK\x01\x02"))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
        if not entries:
            raise InputError("it is a workbook or another zip archive; save the response as CSV")
        refuse_too_large(sum(entry.file_size for entry in entries))
        plain = 0
        for entry in entries:
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("it was not packed by NumPy; save it with numpy.savez")
            with archive.open(entry) as file:
                content = file.read(entry.file_size)
            if not _is_pickled(content):
                plain += 1
                yield entry.filename[:-4], np.load(io.BytesIO(content), allow_pickle=False)
        if not plain:
            raise InputError(_PICKLED)


def _is_pickled(data: bytes) -> bool:
    """Also refuses a header that asks for more memory than the limit."""
    file = io.BytesIO(data)
    first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    refuse_too_large(math.prod(shape) * max(dtype.itemsize, 1))
    return dtype.hasobject
