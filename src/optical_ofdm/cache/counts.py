"""The raw counts of a curve, batch by batch, and a counter that simulates only what they lack."""

import re
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from optical_ofdm.cache.parquet import Row
from optical_ofdm.cache.result import Progress
from optical_ofdm.errors import IncompleteError
from optical_ofdm.montecarlo import Experiment, Simulation, Tally, batch_runs, total
from optical_ofdm.montecarlo.bias import Biases

_UNKNOWN, _CLEAN, _WITH_ERRORS = 0, 1, 2
_PIECES_PER_SHARE = 8
_PIECE_BATCHES = (16, 2_000)
# Jobs that share a curve simulate at least this many times as long as they read and write.
_WORK_PER_EXCHANGE = 4


class Batches:
    """The batches of one length at one SNR."""

    def __init__(self) -> None:
        self._states = bytearray()
        self.errors: dict[int, Tally] = {}

    def add(self, batches: range, tally: Tally) -> None:
        """One batch, or a run of batches without errors."""
        self._states += bytes(max(batches.stop - len(self._states), 0))
        state = _WITH_ERRORS if any(tally) else _CLEAN
        before = self._states[batches.start : batches.stop]
        self._states[batches.start : batches.stop] = bytes([state]) * len(batches)
        if any(tally):
            self.errors[batches.start] = tally
        elif _WITH_ERRORS in before:
            self.errors = {batch: old for batch, old in self.errors.items() if batch not in batches}

    def __contains__(self, batch: int) -> bool:
        return batch < len(self._states) and self._states[batch] != _UNKNOWN

    def runs(self, within: range = range(2**62)) -> Iterator[tuple[range, Tally]]:
        """Each batch with errors, and each run of batches without."""
        pattern = re.compile(b"%c+|%c" % (_CLEAN, _WITH_ERRORS))
        for run in list(pattern.finditer(self._states, within.start, within.stop)):
            yield range(*run.span()), self.errors[run.start()] if run[0][0] > _CLEAN else Tally()

    def has_gaps(self) -> bool:
        return _UNKNOWN in self._states

    def clean(self) -> Iterator[int]:
        return (batch for run, tally in self.runs() if not any(tally) for batch in run)


class Place(NamedTuple):
    """Where batches lie. A budget can cut the last uncoded batch short, so `frames` is a part."""

    snr_db: float
    frames: int
    ladder: bool = False


class Counts(defaultdict[Place, Batches]):
    """The batches of one experiment, from rows and to rows.

    Where the experiment seeks the best bias, each row keeps its own, and `biases` learns it.
    """

    def __init__(
        self, batch_frames: int, rows: Iterable[Row] = (), biases: Biases | None = None
    ) -> None:
        super().__init__(Batches)
        self._batch_frames, self._biases = batch_frames, biases.known if biases else {}
        self.add_rows(rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if "bias" in row and self._biases.setdefault(row["snr_db"], row["bias"]) != row["bias"]:
                continue  # Rounding led another processor to another bias.
            first, length = row["first_frame"] // self._batch_frames, self._batch_frames
            batches = range(first, first + max(row["frames"] // length, 1))
            place = Place(row["snr_db"], min(row["frames"], length), bool(row.get("ladder")))
            self[place].add(batches, Tally(*(row[name] for name in Tally._fields)))

    def rows(self) -> list[Row]:
        return [
            {"snr_db": place.snr_db, "first_frame": run.start * self._batch_frames}
            | {"frames": len(run) * place.frames, **tally._asdict(), "ladder": place.ladder}
            | ({"bias": self._biases[place.snr_db]} if place.snr_db in self._biases else {})
            for place in sorted(self)
            for run, tally in self[place].runs()
        ]


class _StoredBiases(Biases):
    """For reading a curve, which simulates nothing."""

    def _found(self, snr_db: float) -> float:
        if self.experiment.coded and self.known:
            return super()._found(snr_db)
        raise IncompleteError(f"the bias at {snr_db:g} dB is not stored")


class CachedCounter:
    """Counts for a sweep. `used` gathers those that it asked for.

    Without `progress` nothing is simulated. Jobs that share a curve each start on their own part
    of the missing batches, then take what the others have not saved yet. None waits for another.
    """

    def __init__(
        self, experiment: Experiment, rows: Iterable[Row], progress: Progress | None = None
    ) -> None:
        self.biases = biases = Biases(experiment) if progress else _StoredBiases(experiment)
        plain = Simulation(experiment, False, biases)
        self._simulations = {False: plain, True: Simulation(experiment, True, biases)}
        self.coded, self.bits_per_frame = plain.coded, plain.bits_per_frame
        self.batch_frames, self.simulated_frames = plain.batch_frames, 0
        self.known = Counts(self.batch_frames, rows, biases)
        self.used = Counts(self.batch_frames, (), biases)
        self._progress, self._next_exchange, self._saved_frames = progress, 0.0, 0

    def count(self, snr_db: float, start: int, stop: int) -> Tally:
        runs = batch_runs(start, stop, self.batch_frames)
        found = (self._errors(Place(snr_db, frames), wanted) for wanted, frames in runs)
        return total(tally for errors in found for tally in errors.values())

    def ladder_errors(self, snr_db: float, frames: Sequence[int]) -> dict[int, Tally]:
        return self._errors(Place(snr_db, 1, ladder=True), frames)

    def _errors(self, place: Place, wanted: Sequence[int]) -> dict[int, Tally]:
        known, used = self.known[place], self.used[place]
        if missing := [batch for batch in wanted if batch not in known]:
            self._simulate(place, missing)
        for span in [wanted] if isinstance(wanted, range) else (range(i, i + 1) for i in wanted):
            if len(span) > 1 or (span and span[0] not in used):
                for run, tally in known.runs(span):
                    used.add(run, tally)
        return {batch: known.errors[batch] for batch in wanted if batch in known.errors}

    def _simulate(self, place: Place, missing: list[int]) -> None:
        if self._progress is None:
            raise IncompleteError(f"frames at {place.snr_db:g} dB are not stored")
        known, simulation = self.known[place], self._simulations[place.ladder]
        for piece in self._pieces(missing, self._progress):
            still_missing = (batch for batch in piece if batch not in known)
            for batch, tally in simulation.tallies(place.snr_db, still_missing, place.frames):
                known.add(range(batch, batch + 1), tally)
                self.simulated_frames += place.frames
                if self._progress.save_if_due(self.known.rows):
                    self._saved_frames = self.simulated_frames
                    self._exchange(self._progress)
                    self._progress.show(f"{self.simulated_frames:,} frames, at {place.snr_db:g} dB")

    def _pieces(self, missing: list[int], progress: Progress) -> Iterator[list[int]]:
        (least, most), shares = _PIECE_BATCHES, progress.shares
        if shares == 1 or len(missing) < 2 * least:
            yield missing
            return
        size = min(max(len(missing) // (_PIECES_PER_SHARE * shares), least), most)
        pieces = [missing[first : first + size] for first in range(0, len(missing), size)]
        start, stop = (len(pieces) * (progress.share + end) // shares for end in (0, 1))
        # The others' parts from their far ends, which their owners reach last.
        for piece in pieces[start:stop] + (pieces[stop:] + pieces[:start])[::-1]:
            self._exchange(progress)
            yield piece

    def _exchange(self, progress: Progress) -> None:
        """Save our frames and take the others'. Long files make that costly, and so more rare."""
        if (start := time.monotonic()) < self._next_exchange:
            return
        if self.simulated_frames > self._saved_frames:
            progress.save(self.known.rows())
            self._saved_frames = self.simulated_frames
        self.known.add_rows(progress.load())
        end = time.monotonic()
        self._next_exchange = end + _WORK_PER_EXCHANGE * (end - start)
