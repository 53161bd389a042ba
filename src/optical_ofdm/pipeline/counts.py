"""An experiment's counts, taken from the store where they are, and simulated into it where not.

An entry has one item an SNR: the runs of batches that are `done`, and the tallies of those among
them that had `errors`. A batch cut short by a budget is kept apart, under `snr/frames`.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from optical_ofdm.montecarlo import Experiment, Simulation, Tally, batch_runs, total
from optical_ofdm.pipeline.keys import curve_subject
from optical_ofdm.store import Items, Store

SAVE_EVERY_SECONDS = 10.0
_PIECES_PER_SHARE = 8
_PIECE_BATCHES = (16, 2_000)


class NotStoredError(Exception):
    """Something is missing from the store, and computing it was not allowed."""


@dataclass
class Batches:
    done: set[int] = field(default_factory=set)
    errors: dict[int, Tally] = field(default_factory=dict)

    @classmethod
    def from_item(cls, item: dict[str, Any]) -> "Batches":
        done = {batch for start, stop in item["done"] for batch in range(start, stop)}
        return cls(done, {int(batch): Tally(*tally) for batch, tally in item["errors"].items()})

    def to_item(self) -> dict[str, Any]:
        starts = sorted(batch for batch in self.done if batch - 1 not in self.done)
        stops = sorted(batch + 1 for batch in self.done if batch + 1 not in self.done)
        errors = {str(batch): _trimmed(self.errors[batch]) for batch in sorted(self.errors)}
        return {"done": [list(run) for run in zip(starts, stops, strict=True)], "errors": errors}

    def add(self, batch: int, tally: Tally) -> None:
        self.done.add(batch)
        if any(tally):
            self.errors[batch] = tally


def _trimmed(tally: Tally) -> list[int]:
    return list(tally if any(tally[3:]) else tally[:3])


def merge_counts(stored: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """All batches of both; the new tally where both have one."""
    old, fresh = Batches.from_item(stored), Batches.from_item(new)
    kept = {batch: tally for batch, tally in old.errors.items() if batch not in fresh.done}
    return Batches(old.done | fresh.done, kept | fresh.errors).to_item()


class StoredCounter:
    """With `shares` above 1, that many jobs run the same sweep at once and divide its frames.

    Each starts on its own part of the missing batches, then takes whatever the others have not
    stored yet. None waits for another, so any one of them finishes the sweep.
    """

    def __init__(
        self, store: Store, experiment: Experiment, compute: bool, share: int = 0, shares: int = 1
    ) -> None:
        self._simulation = simulation = Simulation(experiment)
        self.coded, self.bits_per_frame = simulation.coded, simulation.bits_per_frame
        self.batch_frames = simulation.batch_frames
        self.simulated_frames = 0
        self._store, self._subject = store, curve_subject(experiment)
        self._compute, self._share, self._shares = compute, share, shares
        self._known: dict[str, Batches] = defaultdict(Batches)
        self._unsaved: dict[str, Batches] = defaultdict(Batches)
        self._take(store.read(self._subject))

    def count(self, snr_db: float, start: int, stop: int) -> Tally:
        runs = batch_runs(start, stop, self.batch_frames)
        return total(tally for run in runs for tally in self._tallies(snr_db, *run))

    def stored(self, snr_db: float) -> Batches:
        """The whole batches known at an SNR."""
        return self._known[repr(snr_db)]

    def save(self) -> None:
        """Store what is new, and take in what other jobs have stored."""
        if self._unsaved:
            items = {name: batches.to_item() for name, batches in self._unsaved.items()}
            self._take(self._store.add(self._subject, items, merge_counts))
            self._unsaved.clear()
        elif self._shares > 1:
            self._take(self._store.read(self._subject))

    def _take(self, items: Items) -> None:
        for name, item in items.items():
            # Added to what is known, in case the file was set aside or pruned meanwhile.
            found = Batches.from_item(item)
            self._known[name].done |= found.done
            self._known[name].errors |= found.errors
        self._saved_at = time.monotonic()

    def _tallies(self, snr_db: float, wanted: range, frames: int) -> list[Tally]:
        name = repr(snr_db) if frames == self.batch_frames else f"{snr_db!r}/{frames}"
        known = self._known[name]
        missing = [batch for batch in wanted if batch not in known.done]
        if missing and not self._compute:
            raise NotStoredError(f"{self._subject.name} at {snr_db:g} dB")
        for piece in self._pieces(missing):
            still_missing = (batch for batch in piece if batch not in known.done)
            for batch, tally in self._simulation.tallies(snr_db, still_missing, frames):
                known.add(batch, tally)
                self._unsaved[name].add(batch, tally)
                self.simulated_frames += frames
                if time.monotonic() - self._saved_at > SAVE_EVERY_SECONDS:
                    self.save()
        return [known.errors[batch] for batch in wanted if batch in known.errors]

    def _pieces(self, missing: list[int]) -> Iterator[list[int]]:
        least, most = _PIECE_BATCHES
        if self._shares == 1 or len(missing) < 2 * least:
            yield missing
            return
        size = min(max(len(missing) // (_PIECES_PER_SHARE * self._shares), least), most)
        pieces = [missing[first : first + size] for first in range(0, len(missing), size)]
        start, stop = (
            len(pieces) * share // self._shares for share in (self._share, self._share + 1)
        )
        # The others' parts from their far ends, which their owners reach last.
        for piece in pieces[start:stop] + (pieces[stop:] + pieces[:start])[::-1]:
            self.save()
            yield piece
        self.save()
