"""Time `Code.decode` with each decoder and schedule, on the same noisy frames, on one core.

python benchmarks/decoders.py
"""

import multiprocessing
import os
import platform
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from optical_ofdm.dvbs2 import Code, LdpcDecoder
from optical_ofdm.errors import MissingExtraError

# Es/N0 of QPSK in dB, where some normal frames fail and most do not.
WATERFALLS_DB = {"2/5": -0.54, "3/5": 2.03, "4/5": 4.5, "9/10": 6.23}
REFERENCE = ("sionna", "flooding")
VARIANTS = (REFERENCE, ("compiled", "flooding"), ("compiled", "layered"))


class Measurement(NamedTuple):
    rate: str
    decoder: str
    schedule: str
    frames: int
    frame_errors: int
    iterations: float  # a frame
    seconds: float  # of processor time a frame, with BCH decoding and all conversions
    peak_bytes: int | None

    @property
    def iteration_seconds(self) -> float:
        """A frame's time shared among its iterations, which takes the early stop out of a ratio."""
        return self.seconds / self.iterations


def noisy_frames(code: Code, count: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Messages and their LLRs, as batches of one; the same at every call."""
    rng, snr = np.random.default_rng(0), 10 ** (WATERFALLS_DB[code.rate] / 10)
    for _ in range(count):
        message = rng.integers(0, 2, (1, code.k_bch), np.uint8)
        signs = 1 - 2 * code.encode(message).astype(np.float32)
        yield message, 2 * snr * signs + 2 * snr**0.5 * rng.standard_normal(code.n, np.float32)


def measure(rate: str, frames: int = 160, sionna_frames: int = 4) -> list[Measurement]:
    """The decoders take turns, so that a change in the machine's load meets them all alike.

    Sionna spends 50 iterations on any frame, so an even sample of the frames gives its time.
    """
    code = Code(rate)
    runs: dict[tuple[str, str], list[tuple[bool, int, float]]] = {}
    for variant in VARIANTS:
        try:
            code.decode(np.ones((1, code.n)), *variant, iterations=1)  # builds and compiles
            runs[variant] = []
        except MissingExtraError as error:
            print(f"Left out: {error}")
    code.bch_decode(np.eye(1, code.k_ldpc))  # compiles the search for errors
    counters = {variant: code.ldpc_decoder(*variant) for variant in runs if variant != REFERENCE}
    for index, (message, llrs) in enumerate(noisy_frames(code, frames)):
        for variant, results in runs.items():
            if variant == REFERENCE and index % max(frames // sionna_frames, 1):
                continue
            start = time.process_time()
            decoded = code.decode(llrs, *variant)
            seconds = time.process_time() - start
            spent = iterations(counters[variant], llrs[0]) if variant in counters else 50
            results.append(((decoded != message).any(), spent, seconds))
    return [
        Measurement(
            rate,
            *variant,
            len(results),
            sum(bool(failed) for failed, _, _ in results),
            fmean(spent for _, spent, _ in results),
            fmean(seconds for _, _, seconds in results),
            in_new_process(rate, variant),
        )
        for variant, results in runs.items()
    ]


def iterations(decoder: LdpcDecoder, llrs: np.ndarray) -> int:
    """What `Code.decode` spends on this frame, found outside the timed call."""
    decoder.reset()
    decoder.run(llrs, 50)
    return decoder.iterations


def peak_bytes(rate: str, variant: tuple[str, str]) -> int | None:
    """The most memory that this process has held after decoding a frame, where Linux tells."""
    code = Code(rate)
    ((_, llrs),) = noisy_frames(code, 1)
    code.decode(llrs, *variant, iterations=3)
    kibibytes = system_entry("/proc/self/status", "VmHWM")
    return 1024 * int(kibibytes.split()[0]) if kibibytes else None


def in_new_process(rate: str, variant: tuple[str, str]) -> int | None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(peak_bytes, rate, variant).result()


def system_entry(file: str, name: str) -> str | None:
    lines = Path(file).read_text().splitlines() if Path(file).exists() else []
    entries = (line.partition(":") for line in lines)
    return next((value.strip() for key, _, value in entries if key.strip() == name), None)


def processor() -> str:
    name = system_entry("/proc/cpuinfo", "model name") or platform.processor()
    return f"{name} ({platform.machine()})"


def markdown(measurements: Iterable[Measurement]) -> str:
    rows = list(measurements)
    sionna = {row.rate: row for row in rows if (row.decoder, row.schedule) == REFERENCE}
    lines = [
        "| Rate | Decoder | Schedule | ms a frame | Iterations | ms an iteration "
        "| Frame error rate | Peak MB | Times Sionna, a frame | Times Sionna, an iteration |",
        "|---|---|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for row in rows:
        reference = sionna.get(row.rate)
        cells = (
            row.rate,
            row.decoder,
            row.schedule,
            f"{1e3 * row.seconds:.2f}",
            f"{row.iterations:.1f}",
            f"{1e3 * row.iteration_seconds:.3f}",
            f"{row.frame_errors / row.frames:.3f} ({row.frame_errors} of {row.frames})",
            f"{row.peak_bytes / 1e6:.0f}" if row.peak_bytes else "-",
            f"{reference.seconds / row.seconds:.0f}" if reference else "-",
            f"{reference.iteration_seconds / row.iteration_seconds:.0f}" if reference else "-",
        )
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    print(markdown(row for rate in WATERFALLS_DB for row in measure(rate)))
    print(f"\nOne core of {processor()}. Peak memory is that of a whole process.")


if __name__ == "__main__":
    main()
