"""Which curve a row belongs to."""

from collections.abc import Mapping
from typing import Any

from optical_ofdm.montecarlo.experiment import SETTINGS

VARIANT = "receiver_variant"
BEST = "best"
IDENTITY = ("receiver", VARIANT, *SETTINGS)
HOW_TO_NAME = 'give each its own name, as in sweep(experiment, name="k = 0.5")'


def is_missing(value: Any) -> bool:
    """None, or what pandas puts in an empty cell."""
    return value is None or (not isinstance(value, str) and str(value) in ("nan", "<NA>"))


def identity(row: Mapping[str, Any]) -> dict[str, Any]:
    """The receiver and settings of a row. The best bias is one setting, whatever its value.

    >>> identity({"receiver": "ep", "bias": 1.2, "best_bias": True, "peak_db": float("nan")})
    {'receiver': 'ep', 'bias': 'best'}
    """
    found = {name: row[name] for name in IDENTITY if not is_missing(row.get(name))}
    if not is_missing(row.get("best_bias")) and row["best_bias"]:
        found["bias"] = BEST
    return found
