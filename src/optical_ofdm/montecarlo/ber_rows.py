"""Points as table rows, and back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optical_ofdm.montecarlo.bias import Biases
from optical_ofdm.montecarlo.ebn0 import ebn0_columns
from optical_ofdm.montecarlo.experiment import Experiment
from optical_ofdm.montecarlo.intervals import ber_intervals
from optical_ofdm.montecarlo.tally import Point, Tally


def point_rows(
    experiment: Experiment, points: Sequence[Point], biases: Biases | None = None
) -> list[dict[str, Any]]:
    """One row a point, with counts beside rates. `points` rise in SNR.

    `biases` are those that the points were simulated with, if the experiment seeks the best.
    """
    columns, rows, biases = experiment.columns(), [], biases or Biases(experiment)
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
        row |= {"bias": biases.at(point.snr_db), "peak_db": experiment.peak_db}
        rows.append(row | ebn0_columns(biases, point.snr_db))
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
