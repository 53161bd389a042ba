"""Lists and ranges in running text."""

import re
from collections.abc import Iterable
from itertools import groupby


def listed(items: Iterable[str]) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a"])
    ('a, b and c', 'a')
    """
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def span(values: Iterable[float], spec: str = ".2f") -> str:
    """
    >>> span([0.3, 0.1, 0.2]), span([1.0], "g")
    ('0.10 to 0.30', '1')
    """
    ordered = sorted(values)
    unsigned_zero = re.sub(r"^\+?", r"\g<0>z", spec)
    return " to ".join(dict.fromkeys(format(ordered[end], unsigned_zero) for end in (0, -1)))


def where(snrs: Iterable[float], flags: Iterable[bool]) -> str:
    """The stretches of rising `snrs` on which `flags` is true.

    >>> where([0, 1, 2, 3], [True, True, False, True])
    'from 0 to 1 dB and at 3 dB'
    """
    runs = groupby(zip(snrs, flags, strict=True), key=lambda point: bool(point[1]))
    stretches = [[snr for snr, _ in run] for flag, run in runs if flag]
    words = [f"{'from' if len(run) > 1 else 'at'} {span(run, 'g')} dB" for run in stretches]
    return listed(words) if words else "nowhere"
