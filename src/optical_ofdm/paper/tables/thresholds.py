"""Threshold tables, from the counts in the tables of error rates."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from optical_ofdm.montecarlo import ber_threshold, fer_threshold, row_points

Tables = Mapping[str, pd.DataFrame]
UNCODED_LEVELS = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_VALUES = ["ber", "snr_db", "snr_db_low", "snr_db_high", "gain_db", "gain_db_low", "gain_db_high"]


def curve_columns(table: pd.DataFrame) -> list[str]:
    """The columns that say which curve a row is on: those up to the seed."""
    return list(table.columns[: table.columns.get_loc("seed") + 1])


def threshold_table(
    tables: Tables,
    source: str,
    coded_levels: list[tuple[dict[str, Any], float]],
    uncoded_levels: Sequence[float] = (),
) -> pd.DataFrame:
    """An uncoded curve has a row for each of `UNCODED_LEVELS` and `uncoded_levels` that it
    reaches. A coded curve has one for each level that `coded_levels` gives beside its columns."""
    table, levels = tables[source], sorted({*UNCODED_LEVELS, *uncoded_levels}, reverse=True)
    names = curve_columns(table)
    rows = [
        dict(zip(names, curve, strict=True)) | crossing
        for curve, points in table.groupby(names, dropna=False, sort=False)
        for crossing in _crossings(points, coded_levels, levels)
    ]
    extra = ["half_fer_db"] if "code_rate" in names else []
    result = pd.DataFrame(rows, columns=[*names, *_VALUES, *extra])
    result = result.astype(table[names].dtypes.to_dict() | dict.fromkeys(_VALUES + extra, float))
    _add_gains(result, [name for name in names if name != "receiver"] + ["ber"])
    return result.round(dict.fromkeys(_VALUES[1:] + extra, 4))


def _crossings(
    curve: pd.DataFrame,
    coded_levels: list[tuple[dict[str, Any], float]],
    uncoded_levels: list[float],
) -> Iterator[dict[str, float]]:
    rows = curve.to_dict("records")
    points, coded = row_points(rows), isinstance(rows[0].get("code_rate"), str)
    own_levels = [
        level
        for columns, level in coded_levels
        if all(value is None or rows[0][name] == value for name, value in columns.items())
    ]
    for ber in dict.fromkeys(own_levels) if coded else uncoded_levels:
        snr_db, low, high = ber_threshold(points, ber, coded)
        row = {"ber": ber, "snr_db": snr_db, "snr_db_low": low, "snr_db_high": high}
        if coded:
            yield row | {"half_fer_db": fer_threshold(points, 0.5).snr_db}
        elif not math.isnan(snr_db):
            yield row


def _add_gains(table: pd.DataFrame, setting: list[str]) -> None:
    """Over the conventional receiver. The two intervals add in quadrature."""
    baseline = table[setting].merge(table[table["receiver"] == "conventional"], "left", setting)
    table["gain_db"] = gain = baseline["snr_db"] - table["snr_db"]
    uncertain = table["receiver"] != "conventional"
    for end, other, sign in (("low", "high", -1), ("high", "low", 1)):
        reach = np.hypot(
            baseline[f"snr_db_{end}"] - baseline["snr_db"],
            table[f"snr_db_{other}"] - table["snr_db"],
        )
        table[f"gain_db_{end}"] = gain + sign * reach * uncertain
