"""A simulated curve as a stored result."""

from dataclasses import asdict, replace
from functools import cached_property, partial
from itertools import islice

from optical_ofdm.cache import witness
from optical_ofdm.cache.counts import Batches, CachedCounter, Counts
from optical_ofdm.cache.parquet import Row
from optical_ofdm.cache.result import Progress, Result, has_sionna
from optical_ofdm.montecarlo import Simulation
from optical_ofdm.montecarlo.curve import Curve, CurvePoints

# A frame that decodes in the last few iterations might fail with another rounding.
_SPARE_ITERATIONS = 3
_LATE_FRAMES_TRIED = 4
# (relative, absolute): how far the summed bit errors of rows without witnesses may move.
_ROUNDING = {"coded": (0.015, 15), "uncoded": (0, 10)}


class StoredCurve(Result):
    """Its rows are raw counts. Points, intervals and thresholds are derived when it is read."""

    folder = "curves"

    def __init__(self, curve: Curve) -> None:
        self.curve, experiment = curve, curve.experiment
        self.kind = "coded" if experiment.coded else "uncoded"
        words = [
            self.kind,
            experiment.scheme if experiment.scheme != "aco" else "",
            experiment.constellation,
            f"r{experiment.code_rate}" if experiment.coded else "",
            "dispersive" if experiment.dispersive else "",
            experiment.receiver.name,
        ]
        self.title, self.parameters = "_".join(filter(None, words)), experiment.columns()
        # A curve stored without this setting has the random interleaver, and keeps its name.
        if self.parameters.get("interleaver") == "random":
            del self.parameters["interleaver"]
        self.budget = asdict(curve.stop) | {"snr_db": curve.snr_db}
        if curve.floor_frames:
            self.budget |= {key: value for key, value in vars(curve).items() if "floor" in key}
        self.receiver = experiment.receiver
        self.needs_sionna = experiment.coded and experiment.decoder == "sionna"
        self._observed: dict[tuple[str, float, int], Row] = {}

    def __reduce__(self) -> tuple[type, tuple[Curve]]:
        return type(self), (self.curve,)

    def __repr__(self) -> str:
        return f"StoredCurve({self.parameters}, {self.budget})"

    def points(self, rows: list[Row]) -> CurvePoints:
        return self.curve.points(CachedCounter(Simulation(self.curve.experiment), rows))

    def select(self, rows: list[Row]) -> list[Row]:
        counter = CachedCounter(Simulation(self.curve.experiment), rows)
        self.curve.points(counter)
        return counter.used.rows()

    def compute(self, progress: Progress) -> list[Row]:
        counter = CachedCounter(Simulation(self.curve.experiment), progress.load(), progress)
        try:
            self.curve.points(counter)
        finally:
            progress.save(counter.known.rows())
        print(f"{self.name}: simulated {counter.simulated_frames:,} frames")
        return counter.used.rows()

    def witnesses(self, rows: list[Row]) -> list[Row]:
        """A curve on Sionna's decoder also gets some on ours, for where Sionna is missing."""
        frames = dict.fromkeys(self._witness_frames(rows))
        return [self._observe(decoder, *frame) for decoder in self._decoders for frame in frames]

    def replay(self, witnesses: list[Row]) -> str | None:
        recorded = {each["decoder"] for each in witnesses}
        decoder = next(name for name in self._decoders if name in recorded)
        for stored in (each for each in witnesses if each["decoder"] == decoder):
            fresh = self._observe(decoder, stored["snr_db"], stored["batch"])
            if change := witness.difference(stored, fresh):
                return change
        return None

    def replay_rows(self, rows: list[Row]) -> str | None:
        simulation, moved, stored = self._simulation("compiled"), 0, 0
        counts = Counts(simulation.batch_frames, rows)
        failing = [key for key in sorted(counts) if counts[key].errors]
        if simulation.coded:
            failing = [key for key in failing if _mostly_fail(counts[key])][-4:] or failing[:1]
        chosen = {key: _worst(counts[key]) for key in failing[:: max(len(failing) // 4, 1)]}
        last = max(counts)
        if (clean := next(counts[last].clean(), None)) is not None:
            chosen.setdefault(last, clean)
        for (snr_db, frames), batch in chosen.items():
            [(_, fresh)] = simulation.tallies(snr_db, [batch], frames)
            before = counts[snr_db, frames].errors.get(batch)
            errors = before.bit_errors if before else 0
            moved, stored = moved + abs(fresh.bit_errors - errors), stored + errors
        relative, absolute = _ROUNDING[self.kind]
        if moved > absolute + relative * stored:
            return f"the {stored:,} bit errors of {len(chosen)} batches changed by {moved:,}"
        return None

    @cached_property
    def _decoders(self) -> list[str]:
        return ["sionna", "compiled"] if self.needs_sionna and has_sionna() else ["compiled"]

    def _simulation(self, decoder: str) -> Simulation:
        return Simulation(replace(self.curve.experiment, decoder=decoder))

    def _observe(self, decoder: str, snr_db: float, batch: int) -> Row:
        if (key := (decoder, snr_db, batch)) not in self._observed:
            record = witness.observe(self._simulation(decoder), snr_db, batch)
            self._observed[key] = {"decoder": decoder, **record}
        return self._observed[key]

    def _witness_frames(self, rows: list[Row]) -> list[tuple[float, int]]:
        """Uncoded: the first batch at both ends of the curve and in its middle.

        Coded: a frame that is stuck in the waterfall, one that decodes late, and one at the top.
        """
        snrs = sorted({row["snr_db"] for row in rows})
        if self.kind == "uncoded":
            return [(snrs[index], 0) for index in (0, len(snrs) // 2, -1)]
        counts = Counts(1, rows)
        at = {snr_db: counts[snr_db, 1] for snr_db in snrs}
        failing = [s for s in snrs if _mostly_fail(at[s])] or [s for s in snrs if at[s].errors][:1]
        frames = [(snr_db, _worst(at[snr_db])) for snr_db in failing[-1:]]
        decoding = [s for s in snrs if not _mostly_fail(at[s]) and any(True for _ in at[s].clean())]
        for snr_db in decoding[:1] + decoding[-1:]:
            tried = islice(at[snr_db].clean(), _LATE_FRAMES_TRIED)
            frames += [
                (snr_db, i) for i in islice(filter(partial(self._is_safe, snr_db), tried), 1)
            ]
        return frames or [(snrs[-1], 0)]

    def _is_safe(self, snr_db: float, index: int) -> bool:
        allowed = self.curve.experiment.iterations
        spent = self._observe("compiled", snr_db, index).get("iterations_to_decode", allowed)
        return spent <= allowed - _SPARE_ITERATIONS


def _mostly_fail(frames: Batches) -> bool:
    """With a few failures at least, so that the worst of them is far from decoding."""
    failed = len(frames.errors)
    return failed >= max(3, len(list(islice(frames.clean(), failed + 1))))


def _worst(batches: Batches) -> int:
    return max(sorted(batches.errors), key=lambda batch: batches.errors[batch].bit_errors)
