"""The parts of an experiment that are built once, and its frames on any link."""

from functools import cached_property
from typing import Any

from optical_ofdm.dvbs2 import Code
from optical_ofdm.link import Link
from optical_ofdm.montecarlo.coded import CodedFrames
from optical_ofdm.montecarlo.experiment import Experiment
from optical_ofdm.montecarlo.uncoded import UncodedFrames
from optical_ofdm.receivers import make_detector


class Chain:
    def __init__(self, experiment: Experiment, decoder: str) -> None:
        self._experiment, self._decoder_name = experiment, decoder

    def frames(self, link: Link, stream: str) -> Any:
        """`stream` names the random numbers."""
        experiment = self._experiment
        detector = make_detector(experiment.receiver, link)
        if not experiment.coded:
            return UncodedFrames(detector, stream)
        options = experiment.iterations, experiment.interleaver
        return CodedFrames(detector, stream, self._code, self._decoder, *options)

    @cached_property
    def _code(self) -> Code:
        return Code(str(self._experiment.code_rate), self._experiment.frame)

    @cached_property
    def _decoder(self) -> Any:
        return self._code.ldpc_decoder(self._decoder_name, self._experiment.schedule)
