"""Sweeps and thresholds for direct use. Nothing here touches the store."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from optical_ofdm import limits, parsing
from optical_ofdm.errors import InputError
from optical_ofdm.montecarlo.ber_rows import point_rows, row_points
from optical_ofdm.montecarlo.experiment import SETTINGS, Experiment
from optical_ofdm.montecarlo.planner import Planner
from optical_ofdm.montecarlo.simulation import Simulation
from optical_ofdm.montecarlo.stop_rule import CODED, CODED_POINTS, UNCODED, StopRule
from optical_ofdm.montecarlo.tally import Point, Tally, total
from optical_ofdm.montecarlo.thresholds import Threshold, ber_threshold

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[Point], None]
_NEEDED = {"snr_db", "frames", "bits", "frame_errors", "bit_errors", "squared_errors"}
_NAMING = ("receiver", *(name for name in SETTINGS if name not in ("decoder", "seed")))


class _Watched(Simulation):
    """Reports a point's counts so far after every batch."""

    def __init__(self, experiment: Experiment, progress: Progress) -> None:
        super().__init__(experiment)
        self._progress = progress
        self._so_far: dict[float, Tally] = {}

    def tallies(
        self, snr_db: float, batches: Iterable[int], frames: int
    ) -> Iterator[tuple[int, Tally]]:
        for batch, errors in super().tallies(snr_db, batches, frames):
            self._so_far[snr_db] = total([self._so_far[snr_db], errors]) if batch else errors
            done = batch * self.batch_frames + frames
            self._progress(Point(snr_db, done, self.bits_per_frame, self._so_far[snr_db]))
            yield batch, errors


def sweep_rows(
    experiment: Experiment,
    snr_db: float | Iterable[float] | None = None,
    *,
    frames: int | None = None,
    stop: StopRule | None = None,
    progress: Progress | None = None,
) -> list[dict[str, Any]]:
    """Error rates, one row an SNR, in rising order.

    Without `snr_db` the sweep finds the waterfall and places its own points. `frames` fixes the
    number of codewords, or of blocks when uncoded; without it the stop rule decides.
    """
    if not isinstance(experiment, Experiment) or not isinstance(stop, StopRule | None):
        raise InputError("a sweep takes an Experiment, and a StopRule or None as its stop")
    simulation = Simulation(experiment) if progress is None else _Watched(experiment, progress)
    if stop is None:
        coded = CODED if snr_db is None else CODED_POINTS
        stop = coded if experiment.coded else _uncoded_rule(experiment.size)
    if frames is not None:
        frames = parsing.whole_number("frames", frames, 1, limits.MAX_FRAMES)
        stop = StopRule(limits.MAX_FRAMES, frames, stop.step_db, stop.lowest_ber)
    planner = Planner(simulation, stop)
    points = planner.sweep() if snr_db is None else planner.measure(parsing.snr_list(snr_db))
    return point_rows(experiment, points, simulation.biases)


def _uncoded_rule(size: int) -> StopRule:
    """Larger blocks get about as many bits as those of size 64, not as many frames."""
    shrink = max(size // 64, 1)
    errors, frames = UNCODED.frame_errors // shrink, UNCODED.max_frames // shrink
    return replace(UNCODED, frame_errors=max(errors, 100), max_frames=frames)


def sweep(
    experiment: Experiment,
    snr_db: float | Iterable[float] | None = None,
    *,
    frames: int | None = None,
    stop: StopRule | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """`sweep_rows` as a table.

    >>> table = sweep(Experiment("conventional", "4qam"), [0, 1], frames=100)
    >>> table["bits"].tolist()
    [3200, 3200]
    """
    import pandas as pd

    return pd.DataFrame(sweep_rows(experiment, snr_db, frames=frames, stop=stop, progress=progress))


def threshold(curve: "pd.DataFrame | Iterable[Mapping[str, Any]]", ber: float = 1e-5) -> Threshold:
    """The SNR at which the rows of one curve cross `ber`, with its 95 % interval."""
    rows = list(curve.to_dict("records") if hasattr(curve, "to_dict") else curve)
    if not all(isinstance(row, Mapping) and row.keys() >= _NEEDED for row in rows):
        raise InputError(f"a threshold needs rows with the columns {', '.join(sorted(_NEEDED))}")
    curves = {tuple(str(row.get(name)) for name in _NAMING) for row in rows}
    points, coded = row_points(rows), any(isinstance(row.get("code_rate"), str) for row in rows)
    if len(curves) > 1 or len({point.snr_db for point in points}) < len(points):
        raise InputError("these rows mix curves or repeat an SNR; pass the rows of one curve")
    # The rungs of a ladder share their frames, so no line is fitted through them.
    coded &= not any(row.get("method") == "ladder" for row in rows)
    return ber_threshold(points, parsing.number("ber", ber, 1e-15, 0.5), coded)
