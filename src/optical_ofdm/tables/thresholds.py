"""Threshold tables, from the counts in the tables of error rates."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from optical_ofdm.link import constellation
from optical_ofdm.montecarlo import ber_threshold, fer_threshold, row_points

Tables = Mapping[str, pd.DataFrame]
UNCODED_LEVELS = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_VALUES = ["ber", "snr_db", "snr_db_low", "snr_db_high", "gain_db", "gain_db_low", "gain_db_high"]


def curve_columns(table: pd.DataFrame) -> list[str]:
    """The columns that say which curve a row is on: those up to the seed."""
    return list(table.columns[: table.columns.get_loc("seed") + 1])


def threshold_table(
    tables: Tables, source: str, coded_levels: list[tuple[dict[str, Any], float]]
) -> pd.DataFrame:
    """An uncoded curve has a row for each level that it reaches. A coded curve has one, at the
    level that `coded_levels` gives beside its columns."""
    table = tables[source]
    names = curve_columns(table)
    rows = [
        dict(zip(names, curve, strict=True)) | crossing
        for curve, points in table.groupby(names, dropna=False, sort=False)
        for crossing in _crossings(points, coded_levels)
    ]
    extra = ["half_fer_db"] if "code_rate" in names else []
    result = pd.DataFrame(rows, columns=[*names, *_VALUES, *extra])
    result = result.astype(table[names].dtypes.to_dict() | dict.fromkeys(_VALUES + extra, float))
    _add_gains(result, [name for name in names if name != "receiver"] + ["ber"])
    return result.round(dict.fromkeys(_VALUES[1:] + extra, 4))


def _crossings(
    curve: pd.DataFrame, coded_levels: list[tuple[dict[str, Any], float]]
) -> Iterator[dict[str, float]]:
    rows = curve.to_dict("records")
    points, coded = row_points(rows), isinstance(rows[0].get("code_rate"), str)
    own_level = [
        level
        for columns, level in coded_levels
        if all(value is None or rows[0][name] == value for name, value in columns.items())
    ]
    for ber in own_level[:1] if coded else UNCODED_LEVELS:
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


def gmi_limit_table(tables: Tables) -> pd.DataFrame:
    """For each coded threshold, the SNR at which the receiver's GMI equals the mode's rate."""
    thresholds, link = tables["thresholds"], ["scheme", "size", "constellation", "receiver"]
    names, curves = curve_columns(thresholds), dict(list(tables["gmi"].groupby(link)))
    rows: list[dict[str, Any]] = []
    for row in thresholds.to_dict("records"):
        curve = curves.get(tuple(row[name] for name in link))
        if curve is None:
            continue
        bits = constellation(row["constellation"]).bits_per_symbol
        rate, curve = float(Fraction(row["code_rate"]) * bits / 4), curve.sort_values("snr_db")
        gmi_db = _snr_at(rate, curve["gmi"].to_numpy(), curve["snr_db"].to_numpy())
        found = {"rate": rate, "gmi_db": gmi_db, "threshold_db": row["snr_db"]}
        rows.append(row | found | {"gap_db": row["snr_db"] - gmi_db})
    values = ["rate", "gmi_db", "threshold_db", "gap_db"]
    table = pd.DataFrame(rows, columns=names + values).astype(dict.fromkeys(values, float))
    return table.round(dict.fromkeys(values, 4))


def _snr_at(rate: float, rates: Any, snrs: Any) -> float:
    """A local cubic, since the rate bends as the constellation saturates."""
    above = int(np.argmax(rates >= rate))
    if above == 0:
        return math.nan
    near = slice(max(above - 2, 0), above + 2)
    curve = np.polynomial.Polynomial.fit(snrs[near], rates[near], len(snrs[near]) - 1)
    fine = np.linspace(snrs[above - 1], snrs[above], 201)
    return float(np.interp(rate, curve(fine), fine))
