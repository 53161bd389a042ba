"""Calls a receiver function, and turns whatever goes wrong into an error that names it."""

import contextlib
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from optical_ofdm.arrays import Floats
from optical_ofdm.errors import ReceiverError
from optical_ofdm.link import Link


def checked_estimate(
    name: str, function: Callable[..., Any], a: Floats, b: Floats, link: Link
) -> Floats:
    try:
        estimate = np.asarray(function(a, b, link))
    except (Exception, SystemExit) as error:
        raise ReceiverError(f"receiver {name} raised {_described(error)}") from error
    if estimate.dtype.kind not in "fiu":
        found = "no array" if estimate.dtype == object else f"{estimate.dtype} values"
        raise ReceiverError(f"receiver {name} returned {found}; it must return real numbers")
    if estimate.shape != a.shape:
        raise ReceiverError(
            f"receiver {name} returned shape {estimate.shape}; it must match a and b, {a.shape}"
        )
    with np.errstate(over="ignore"):
        estimate = estimate.astype(np.float32, copy=False)
    if not np.isfinite(estimate).all():
        raise ReceiverError(f"receiver {name} returned NaN or infinity at {link.snr_db:g} dB")
    return estimate


def _described(error: BaseException) -> str:
    """The exception, and the line of the receiver's own file that it came through."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames = [frame for frame in frames if frame.filename != contextlib.__file__]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())}{place}"
