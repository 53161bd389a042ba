"""How a simulation job's time and memory grow with its frames."""

import multiprocessing
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from decoders import system_entry

from optical_ofdm.montecarlo import Experiment
from optical_ofdm.pipeline.counts import StoredCounter
from optical_ofdm.store import Store


def stored_point(frames: int) -> tuple[int, float, int]:
    with tempfile.TemporaryDirectory() as folder:
        counter = StoredCounter(Store(Path(folder)), Experiment(code_rate="9/10"), compute=True)
        counter.count(3.86, 0, 1)  # Loads the kernels.
        start = time.process_time()
        counter.count(3.86, 1, 1 + frames)
        counter.save()
        seconds = time.process_time() - start
    peak = system_entry("/proc/self/status", "VmHWM") or "0"
    return frames, seconds, 1024 * int(peak.split()[0])


def by_frames() -> Iterator[tuple[int, float, int]]:
    for frames in (300, 3000):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield pool.submit(stored_point, frames).result()
