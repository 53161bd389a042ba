"""Rows of result tables, as the report groups and prints them."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from optical_ofdm.claims import Interval, interval_of
from optical_ofdm.plots.naming import link_name

if TYPE_CHECKING:
    import pandas as pd

MISSING = "\N{EN DASH}"
Row = dict[str, Any]
_OPTIONAL = ("code_rate", "frame", "schedule", "iterations", "led_cutoff", "taps", "prefix")


def records(table: "pd.DataFrame") -> list[Row]:
    """With `None` for a setting that a row does not have."""
    return [
        {name: None if _is_nan(value) and name in _OPTIONAL else value for name, value in items}
        for items in (row.items() for row in table.to_dict("records"))
    ]


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def by_link(thresholds: "pd.DataFrame") -> Iterator[tuple[str, dict[str, Row]]]:
    """Each link's name, and the row of each receiver that has a threshold on it."""
    links: dict[str, dict[str, Row]] = {}
    for row in records(thresholds.dropna(subset="snr_db")):
        links.setdefault(link_name(row), {})[row["receiver"]] = row
    yield from links.items()


def lead(rows: Mapping[str, Row], receiver: str, over: str) -> Interval | None:
    """The optical dB that `receiver` saves, if both have a threshold."""
    if receiver not in rows or over not in rows:
        return None
    return interval_of(rows[over]) - interval_of(rows[receiver])


def cell(value: Interval | float | None, spec: str = ".2f") -> str:
    if value is None or _is_nan(value):
        return MISSING
    return format(value, spec if isinstance(value, Interval) else f"z{spec}")
