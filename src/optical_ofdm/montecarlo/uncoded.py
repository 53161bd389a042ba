"""Uncoded blocks through the link, a batch at a time."""

from collections.abc import Sequence

import numpy as np

from optical_ofdm.montecarlo.randomness import generator
from optical_ofdm.montecarlo.tally import Tally
from optical_ofdm.receivers import Detector

_BATCH_SAMPLES = 2**16


def blocks_per_batch(samples_per_block: int) -> int:
    # At least two, so that a block never meets its own echo.
    return max(_BATCH_SAMPLES // samples_per_block, 2)


class UncodedFrames:
    """Block `i` is row `i % blocks` of batch `i // blocks`, whatever the number asked for."""

    def __init__(self, detector: Detector, stream: str) -> None:
        self._detector, self._stream = detector, stream

    def tallies(self, batches: Sequence[int], frames: int) -> list[Tally]:
        """The errors in the first `frames` blocks of each of these batches."""
        return [self._tally(batch, frames) for batch in batches]

    def _tally(self, batch: int, frames: int) -> Tally:
        link, rng = self._detector.link, generator(self._stream, batch)
        blocks = blocks_per_batch(link.scheme.samples)
        labels = link.random_labels(blocks, rng)
        sent = link.modulate(labels)
        decided = self._detector.decide(link.send(sent, link.random_noise(blocks, rng)), sent)
        errors = np.bitwise_count(decided ^ labels)[:frames].sum(axis=1, dtype=np.int64)
        return Tally(int(np.count_nonzero(errors)), int(errors.sum()), int(errors @ errors))
