"""Uncoded blocks through the link, a batch at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.arrays import Floats, Labels
from optical_ofdm.montecarlo.randomness import generator
from optical_ofdm.montecarlo.tally import Tally
from optical_ofdm.receivers import Detector

_BATCH_SAMPLES = 2**16


def blocks_per_batch(samples_per_block: int) -> int:
    # At least two, so that a block never meets its own echo.
    return max(_BATCH_SAMPLES // samples_per_block, 2)


class Batch(NamedTuple):
    labels: Labels
    sent: Floats
    received: Floats


class UncodedFrames:
    """Block `i` is row `i % blocks` of batch `i // blocks`, whatever the number asked for."""

    def __init__(self, detector: Detector, stream: str) -> None:
        self.detector, self._stream = detector, stream

    def batch(self, index: int) -> Batch:
        link, rng = self.detector.link, generator(self._stream, index)
        blocks = blocks_per_batch(link.scheme.samples)
        labels = link.random_labels(blocks, rng)
        sent = link.modulate(labels)
        return Batch(labels, sent, link.send(sent, link.random_noise(blocks, rng)))

    def tallies(self, batches: Sequence[int], frames: int) -> list[Tally]:
        """The errors in the first `frames` blocks of each of these batches."""
        return [self._tally(self.batch(index), frames) for index in batches]

    def _tally(self, batch: Batch, frames: int) -> Tally:
        wrong = self.detector.decide(batch.received, batch.sent) ^ batch.labels
        errors = _ones_by_row(wrong[:frames])
        return Tally(int(np.count_nonzero(errors)), int(errors.sum()), int(errors @ errors))


def _ones_by_row(labels: Labels) -> NDArray[np.int64]:
    # Up to eight labels at a time, and by einsum, which is quicker than sum on short rows.
    words = np.ascontiguousarray(labels).view(f"u{math.gcd(labels.shape[1], 8)}")
    return np.einsum("ij->i", np.bitwise_count(words), dtype=np.int64)
