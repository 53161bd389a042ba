"""Where a coded frame's time goes, and what each receiver costs."""

import csv
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from optical_ofdm.link import bit_llrs, labels_of
from optical_ofdm.montecarlo import Experiment, Simulation, generator
from optical_ofdm.montecarlo.randomness import random_bits
from optical_ofdm.pipeline.keys import receiver_identity
from optical_ofdm.receivers import RECEIVERS

STAGES = ("Encoding", "Modulation", "Noise", "Receiver", "LLRs", "LDPC", "BCH")


def waterfall(simulation: Simulation, frames: int = 8) -> float:
    """The SNR at which about half of the frames fail."""
    low, high = -6.0, 10.0
    while high - low > 0.01:
        middle = (low + high) / 2
        failed = simulation.count(middle, 0, frames).frame_errors
        low, high = (middle, high) if 2 * failed > frames else (low, middle)
    return high


def split(receiver: str, code_rate: str, frames: int = 100) -> dict[str, float]:
    """Seconds a frame for each stage, by the calls that `CodedFrames` makes, in its order."""
    simulation = Simulation(Experiment(receiver, "16qam", code_rate))
    source = simulation.at(waterfall(simulation))
    code, decoder, layout, detector = source.code, source.decoder, source.layout, source.detector
    link, spent = detector.link, dict.fromkeys(STAGES, 0.0)
    clock = time.process_time()

    def lap(stage: str, result: Any) -> Any:
        nonlocal clock
        before, clock = clock, time.process_time()
        spent[stage] += (clock - before) / frames
        return result

    for index in range(frames + 1):
        if index == 1:  # The first frame calibrates.
            spent = dict.fromkeys(STAGES, 0.0)
        rng = generator("benchmark", index)
        word = lap("Encoding", code.encode(random_bits(code.k_bch, rng)[None])[0])
        bits = layout.spread(word, random_bits(layout.filler, rng))
        intensity = lap("Modulation", link.transmit(link.modulate(labels_of(bits))))
        received = lap("Noise", intensity + link.random_noise(layout.blocks, rng))
        seen = lap("Receiver", detector.observe(received))
        llrs = lap("LLRs", layout.gather(bit_llrs(*seen, link.constellation)))
        decoder.reset()
        lap("LDPC", decoder.run(llrs, 50))
        lap("BCH", code.bch_decode(decoder.bits()[None]))
    return spent


def in_turns(jobs: dict[Any, Callable[[int], object]], repeats: int) -> dict[Any, float]:
    """Mean seconds of each job. They take turns, so that a change in load meets all alike."""
    spent: dict[Any, float] = defaultdict(float)
    for index in range(repeats + 1):
        for name, job in jobs.items():
            start = time.process_time()
            job(index)
            spent[name] += (time.process_time() - start) / repeats if index else 0
    return dict(spent)


def frame_times(code_rate: str, names: tuple[str, ...], frames: int = 40) -> dict[str, float]:
    """Seconds for a whole coded frame, each receiver at its own waterfall."""
    simulations = {name: Simulation(Experiment(name, "16qam", code_rate)) for name in names}
    return in_turns({name: s.at(waterfall(s)).tally for name, s in simulations.items()}, frames)


def receiver_costs(repeats: int = 100) -> dict[str, float]:
    """Time from samples to LLRs against the conventional receiver's, for 16-QAM at 3 dB.

    A turbo receiver has no such step of its own, so it is compared by whole frames.
    """
    jobs = {}
    for name, receiver in RECEIVERS.items():
        if receiver.kind != "turbo":
            source = Simulation(Experiment(name, "16qam", "3/4")).at(3.0)
            _, sent, received = source.frame(0)
            jobs[name] = lambda _, d=source.detector, r=received, s=sent: d.llrs(r, s)
    seconds = in_turns(jobs, repeats)
    return {name: spent / seconds["conventional"] for name, spent in seconds.items()}


def write_costs(costs: dict[str, float], path: Path) -> None:
    """For Table I, which shows a cost only while the receiver's code is the one measured."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["receiver", "code", "relative_time"])
        for name, cost in costs.items():
            writer.writerow([name, receiver_identity(RECEIVERS[name]), f"{cost:.1f}"])


def size_times(sizes: tuple[int, ...], repeats: int = 60) -> dict[int, tuple[float, float]]:
    """Seconds a bit for an uncoded batch, and seconds a sample for one FFT of such a batch."""
    jobs: dict[Any, Callable[[int], object]] = {}
    bits, samples = {}, {}
    for size in sizes:
        simulation = Simulation(Experiment("pairwise-ml", size=size))
        blocks = np.ones((simulation.batch_frames, size), np.float32)
        bits[size], samples[size] = len(blocks) * simulation.bits_per_frame, blocks.size
        jobs[size, "link"] = lambda i, s=simulation: s.tally(4.0, i, s.batch_frames)
        jobs[size, "fft"] = lambda _, b=blocks: np.fft.rfft(b)
    spent = in_turns(jobs, repeats)
    return {n: (spent[n, "link"] / bits[n], spent[n, "fft"] / samples[n]) for n in sizes}
