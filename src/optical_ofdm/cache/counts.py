"""The raw counts of a curve, batch by batch, and a counter that simulates only what they lack."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from optical_ofdm.cache.parquet import Row
from optical_ofdm.cache.result import Progress
from optical_ofdm.errors import IncompleteError
from optical_ofdm.montecarlo import Simulation, Tally, batch_runs, total

_UNKNOWN, _CLEAN, _WITH_ERRORS = 0, 1, 2
_PIECES_PER_SHARE = 8
_PIECE_BATCHES = (16, 2_000)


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

    def clean(self) -> Iterator[int]:
        return (batch for run, tally in self.runs() if not any(tally) for batch in run)


class Counts(defaultdict[tuple[float, int], Batches]):
    """Batches by their SNR and their frames. A budget can cut the last uncoded batch short."""

    def __init__(self, batch_frames: int, rows: Iterable[Row] = ()) -> None:
        super().__init__(Batches)
        self._batch_frames = batch_frames
        self.add_rows(rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        for row in rows:
            first, length = row["first_frame"] // self._batch_frames, self._batch_frames
            batches = range(first, first + max(row["frames"] // length, 1))
            tally = Tally(*(row[name] for name in Tally._fields))
            self[row["snr_db"], min(row["frames"], length)].add(batches, tally)

    def rows(self) -> list[Row]:
        return [
            {"snr_db": snr_db, "first_frame": run.start * self._batch_frames}
            | {"frames": len(run) * frames, **tally._asdict()}
            for snr_db, frames in sorted(self)
            for run, tally in self[snr_db, frames].runs()
        ]


class CachedCounter:
    """Counts for a sweep. `used` gathers those that it asked for.

    Without `progress` nothing is simulated. Jobs that share a curve each start on their own part
    of the missing batches, then take what the others have not saved yet. None waits for another.
    """

    def __init__(
        self, simulation: Simulation, rows: Iterable[Row], progress: Progress | None = None
    ) -> None:
        self.coded, self.bits_per_frame = simulation.coded, simulation.bits_per_frame
        self.batch_frames, self.simulated_frames = simulation.batch_frames, 0
        self.known, self.used = Counts(self.batch_frames, rows), Counts(self.batch_frames)
        self._simulation, self._progress = simulation, progress

    def count(self, snr_db: float, start: int, stop: int) -> Tally:
        tallies = []
        for wanted, frames in batch_runs(start, stop, self.batch_frames):
            known = self.known[snr_db, frames]
            if missing := [batch for batch in wanted if batch not in known]:
                self._simulate(snr_db, missing, frames)
            for run, tally in known.runs(wanted):
                self.used[snr_db, frames].add(run, tally)
                tallies.append(tally)
        return total(tallies)

    def _simulate(self, snr_db: float, missing: list[int], frames: int) -> None:
        if self._progress is None:
            raise IncompleteError(f"frames at {snr_db:g} dB are not stored")
        known = self.known[snr_db, frames]
        for piece in self._pieces(missing, self._progress):
            still_missing = (batch for batch in piece if batch not in known)
            for batch, tally in self._simulation.tallies(snr_db, still_missing, frames):
                known.add(range(batch, batch + 1), tally)
                self.simulated_frames += frames
                if self._progress.save_if_due(self.known.rows):
                    self.known.add_rows(self._progress.load())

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
            self.known.add_rows(progress.load())
            before = self.simulated_frames
            yield piece
            if self.simulated_frames > before:
                progress.save(self.known.rows())
