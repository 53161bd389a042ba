"""Points as table rows, and back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optical_ofdm.montecarlo.experiment import Experiment
from optical_ofdm.montecarlo.intervals import ber_intervals
from optical_ofdm.montecarlo.tally import Point, Tally


def point_rows(experiment: Experiment, points: Sequence[Point]) -> list[dict[str, Any]]:
    """One row a point, with counts beside rates. `points` rise in SNR."""
    columns, rows = experiment.columns(), []
    for point, (low, high) in zip(points, ber_intervals(points), strict=True):
        errors = point.errors
        row = columns | {
            "snr_db": point.snr_db,
            "frames": point.frames,
            "frame_errors": errors.frame_errors,
            "bits": point.bits,
            "bit_errors": errors.bit_errors,
            "ber": point.ber,
            # Rounded, so that a table does not change with the processor.
            "ber_low": float(f"{low:.6g}"),
            "ber_high": float(f"{high:.6g}"),
            "fer": errors.frame_errors / point.frames,
            "squared_errors": errors.squared_errors,
        }
        if experiment.coded:
            row["ldpc_frame_errors"] = errors.ldpc_frame_errors
            row["ldpc_bit_errors"] = errors.ldpc_bit_errors
        rows.append(row)
    return rows


def row_points(rows: Iterable[Mapping[str, Any]]) -> list[Point]:
    return sorted(
        Point(
            float(row["snr_db"]),
            int(row["frames"]),
            int(row["bits"]) // int(row["frames"]),
            Tally(*(int(row[name]) for name in Tally._fields[:3])),
        )
        for row in rows
    )
