"""Names and numbers as people type them, turned into the one spelling used in tables.

The config, the command line and the Python interface all read through these functions.
"""

import difflib
import math
import os
import re
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from optical_ofdm import limits
from optical_ofdm.errors import InputError

CONSTELLATIONS = (
    *(f"{4**k}qam" for k in range(1, 7)),
    *(f"{order}psk" for order in (2, 8, 16, 32, 64)),
)
SCHEMES = ("aco", "flip", "pam-dmt", "dco")
CODE_RATES = ("1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10")
FRAMES = ("normal", "short")
DECODERS = ("compiled", "sionna")
SCHEDULES = ("flooding", "layered")
INTERLEAVERS = ("random", "none", "dvbs2")
AXES = ("snr", "ebn0-electrical", "ebn0-optical")

_ALIASES = {"qpsk": "4qam", "4psk": "4qam", "bpsk": "2psk"}
_ALIASES |= {f"{name}ofdm": name for name in ("aco", "flip", "dco")}


def shown(value: object) -> str:
    """A user's value as it appears in a one-line message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _bare(text: str) -> str:
    return re.sub(r"[\s_\-\u2010-\u2015]", "", text).lower()


def choice(what: str, value: object, allowed: Iterable[str]) -> str:
    """The allowed name that `value` spells, whatever its case, hyphens and spaces.

    >>> choice("receiver", "Pairwise ML", ["conventional", "pairwise-ml"])
    'pairwise-ml'
    """
    names = {_bare(name): name for name in allowed}
    bare = _bare(str(value))
    for candidate in (bare, _ALIASES.get(bare)):
        if candidate in names:
            return names[candidate]
    close = difflib.get_close_matches(bare[:60], names, n=1)
    hint = f" (did you mean {names[close[0]]}?)" if close else ""
    raise InputError(f"unknown {what} {shown(value)}{hint}; allowed: {', '.join(names.values())}")


def nearest(value: object, names: Iterable[str]) -> str:
    """The name most like `value`, however unlike.

    >>> nearest("max-frame", ["frame_errors", "max_frames"])
    'max_frames'
    """

    def likeness(name: str) -> float:
        matcher = difflib.SequenceMatcher(None, _bare(name), _bare(str(value)[:60]))
        return matcher.ratio() + matcher.quick_ratio()  # the second forgives swapped symbols

    return max(names, key=likeness)


def path(value: object) -> Path:
    """A path with `~` expanded. One such as `~draft.csv`, which names no user, stays as it is."""
    return Path(os.path.expanduser(str(value)))  # noqa: PTH111


def constellation(value: object) -> str:
    """
    >>> constellation("16-QAM"), constellation("QAM16"), constellation("QPSK")
    ('16qam', '16qam', '4qam')
    """
    swapped = re.fullmatch(r"(qam|psk)(\d+)", _bare(str(value)))
    return choice("constellation", swapped[2] + swapped[1] if swapped else value, CONSTELLATIONS)


def scheme(value: object) -> str:
    return choice("scheme", value, SCHEMES)


def constellation_label(name: str) -> str:
    """
    >>> constellation_label("16qam")
    '16-QAM'
    """
    return f"{name[:-3]}-{name[-3:].upper()}"


def scheme_label(name: str) -> str:
    return {"aco": "ACO-OFDM", "flip": "Flip-OFDM", "dco": "DCO-OFDM"}.get(name, name.upper())


def number(what: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, given as a number or as text.

    >>> number("target", "1e-5"), number("SNR", "\u22123")
    (1e-05, -3.0)
    """
    text = str(value).strip().replace("\u2212", "-")
    if re.fullmatch(r"[-+]?[\d.]*(,\d+)+([eE][-+]?\d+)?", text):
        raise InputError(
            f"{what} {shown(value)} holds a comma, which may be a decimal comma or a separator; "
            "write a decimal point and no separators"
        )
    try:
        result = float(text)
    except ValueError:
        raise InputError(f"{what} must be a number, not {shown(value)}") from None
    if not math.isfinite(result):
        raise InputError(f"{what} must be a finite number, not {shown(value)}")
    if not low <= result <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, not {text[:60]}")
    return result + 0.0  # no negative zero


def led_cutoff(what: str, value: object) -> float:
    """The error names the unit, since a data sheet gives the cutoff in hertz."""
    what = f"{what}, a fraction of the sample rate,"
    return number(what, value, limits.MIN_LED_CUTOFF, limits.MAX_LED_CUTOFF)


def _without_db(value: object) -> object:
    return re.sub(r"(?i)\s*db\s*$", "", value) if isinstance(value, str) else value


def bias(value: object) -> float | None:
    """DCO-OFDM's bias `B` in standard deviations, or in dB as `10 log10(1 + B^2)`.

    `None` stands for the best one.

    >>> bias(-0.5), round(bias("7dB"), 3), bias("best")
    (-0.5, 2.003, None)
    """
    if value is None or _bare(str(value)) == "best":
        return None
    if isinstance(value, str) and (decibels := _without_db(value)) != value:
        most = math.floor(10 * math.log10(1 + limits.MAX_BIAS**2))
        return round(math.sqrt(10 ** (number("bias in dB", decibels, 0, most) / 10) - 1), 9)
    return number("bias", value, limits.MIN_BIAS, limits.MAX_BIAS)


def peak_db(value: object) -> float:
    what = "the peak, in optical dB over the mean,"
    return number(what, _without_db(value), limits.MIN_PEAK_DB, limits.MAX_PEAK_DB)


def whole_number(what: str, value: object, low: int, high: int) -> int:
    """
    >>> whole_number("frames", "1e5", 1, 10**6)
    100000
    """
    text = str(value).strip()
    if isinstance(value, str) and re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})+", text):
        raise InputError(f"{what} {shown(value)} may hold a thousands separator; write only digits")
    result = int(text) if re.fullmatch(r"[-+]?[0-9]{1,30}", text) else number(what, value)
    if result != int(result) or not low <= result <= high:
        raise InputError(f"{what} must be a whole number from {low} to {high}, not {text[:60]}")
    return int(result)


def snr_db(value: object) -> float:
    """
    >>> snr_db("7.5 dB")
    7.5
    """
    return number("optical SNR in dB", _without_db(value), limits.MIN_SNR_DB, limits.MAX_SNR_DB)


def snr_list(values: Any) -> list[float]:
    """One SNR or many, as a list."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    given = list(values) if many and getattr(values, "ndim", None) != 0 else [values]
    if not 0 < len(given) <= limits.MAX_GRID_POINTS:
        raise InputError(f"give from 1 to {limits.MAX_GRID_POINTS} SNRs, not {len(given)}")
    return [snr_db(value) for value in given]


def code_rate(value: object, frame: str = "normal") -> str:
    """A DVB-S2 code rate, from a fraction or from a decimal good to two places or more.

    >>> code_rate(0.75), code_rate("3 / 4"), code_rate("0.667")
    ('3/4', '3/4', '2/3')
    """
    allowed = CODE_RATES if frame == "normal" else CODE_RATES[:-1]
    text = re.sub(r"\s", "", str(value))
    if "," in text:
        number("code rate", text)
    for rate in allowed:
        exact = Fraction(rate)
        if re.fullmatch(r"[0-9]{1,6}/[1-9][0-9]{0,5}", text) and Fraction(text) == exact:
            return rate
        if re.fullmatch(r"0?\.[0-9]{1,20}", text):
            places = max(len(text.partition(".")[2]), 2)
            if abs(Fraction(text) - exact) < Fraction(1, 10 ** min(places, 12)):
                return rate
    raise InputError(
        f"unknown code rate {shown(value)} for {frame} frames; allowed: {', '.join(allowed)}"
    )
