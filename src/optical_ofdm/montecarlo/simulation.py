"""An experiment's counts, simulated on demand."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from optical_ofdm.dvbs2 import Code
from optical_ofdm.dvbs2.catalog import code_definition
from optical_ofdm.montecarlo.coded import CodedFrames
from optical_ofdm.montecarlo.experiment import Experiment
from optical_ofdm.montecarlo.randomness import stream_name
from optical_ofdm.montecarlo.tally import Tally, total
from optical_ofdm.montecarlo.uncoded import UncodedFrames, blocks_per_batch
from optical_ofdm.receivers import make_detector


def batches(start: int, stop: int, batch_frames: int) -> Iterator[tuple[int, int]]:
    """The index of each batch in a run of frames, and how many of its frames are in the run."""
    for first in range(start, stop, batch_frames):
        yield first // batch_frames, min(batch_frames, stop - first)


class Simulation:
    """Nothing is compiled or calibrated until a frame is asked for."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.coded = experiment, experiment.coded
        link = experiment.link(0)
        self.batch_frames = 1 if self.coded else blocks_per_batch(link.scheme.samples)
        self.bits_per_frame = link.bits_per_block
        if self.coded:
            self.bits_per_frame = code_definition(experiment.code_rate, experiment.frame)["k_bch"]
        self.at = lru_cache(maxsize=4)(self._frames_at)

    def tally(self, snr_db: float, batch: int, frames: int) -> Tally:
        return self.at(snr_db).tally(batch, frames)

    def count(self, snr_db: float, start: int, stop: int) -> Tally:
        errors = Tally()
        for batch, frames in batches(start, stop, self.batch_frames):
            errors = total([errors, self.tally(snr_db, batch, frames)])
        return errors

    @cached_property
    def _code(self) -> Code:
        return Code(str(self.experiment.code_rate), self.experiment.frame)

    @cached_property
    def _decoder(self) -> Any:
        return self._code.ldpc_decoder(self.experiment.decoder, self.experiment.schedule)

    def _frames_at(self, snr_db: float) -> Any:
        _keep_freed_memory()
        experiment = self.experiment
        detector = make_detector(experiment.receiver, experiment.link(snr_db))
        stream = stream_name(experiment, snr_db)
        if not self.coded:
            return UncodedFrames(detector, stream)
        return CodedFrames(detector, stream, self._code, self._decoder, experiment.iterations)


def _keep_freed_memory() -> None:
    """Once glibc has freed one large block it keeps smaller ones, instead of faulting them in
    again for every temporary array. That halves the time outside the decoder."""
    np.empty(24 << 20, np.uint8)
