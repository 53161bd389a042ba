"""Sampled rate points, computed anew and compared with the store."""

import math
from typing import Any

from optical_ofdm.pipeline import Calls, Row
from optical_ofdm.store import compact
from optical_ofdm.verify.outcome import Outcome

# (relative, absolute). Quadrature is good to 1e-6; the absolute floor serves differences of rates.
_DEFAULT = (1e-6, 1e-11)
_BY_TABLE = {
    "densities": (2e-5, 1e-30),
    "waveform": (0, 2e-6),
    # The same seed, but single precision, and a few decisions that rounding may turn.
    "gmi": (1e-2, 0),
    "true_rates": (1e-3, 1e-5),
    # Searches and iterations that stop at a tolerance.
    "capacity": (0, 5e-4),
    "layered": (0, 5e-3),
}
_BY_COLUMN = {
    "gmi": (0, 5e-4),
    "geometric_spacing": (1e-2, 0),
    "joint": (0, 5e-4),
    "successive": _DEFAULT,
}


def check_call(calls: Calls, arguments: Row, stored: list[Row]) -> Outcome:
    fresh = calls.call(arguments)
    place = f"{calls.table}.parquet, row for {compact(arguments)} in {calls.subject.name}"
    if len(fresh) != len(stored):
        return Outcome(1, [f"{place}: {len(stored)} rows are stored and {len(fresh)} computed"])
    # The comparison of the decoders raises if they disagree; its counts hang on rounding.
    pairs = () if calls.table == "decoder_check" else zip(stored, fresh, strict=True)
    failures = [
        f"{place}: {column} is {old.get(column)}, and computes as {value}"
        for old, new in pairs
        for column, value in new.items()
        if not _close(calls.table, column, old.get(column), value)
    ]
    return Outcome(1, failures[:1])


def _close(table: str, column: str, stored: Any, fresh: Any) -> bool:
    if not isinstance(fresh, float) or not isinstance(stored, float):
        return bool(stored == fresh)
    relative, absolute = _BY_COLUMN.get(column) or _BY_TABLE.get(table, _DEFAULT)
    if column.endswith("_db"):
        absolute = max(absolute, 1e-6)
    both_nan = math.isnan(stored) and math.isnan(fresh)
    return both_nan or math.isclose(stored, fresh, rel_tol=relative, abs_tol=absolute)
