"""The jobs that fill the store."""

import json
from pathlib import Path

from optical_ofdm.config import Config
from optical_ofdm.montecarlo import Simulation
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.tasks import Work
from optical_ofdm.store import Store, write_atomically


def current_work() -> Work:
    """The work of the run that started this job."""
    return Work(Config.model_validate_json(layout.CONFIG.read_bytes()))


def store_of(config: Config) -> Store:
    """With `reuse=false` a run fills a store of its own, which outlives an interruption."""
    return Store(layout.STORE if config.reuse else layout.FRESH_STORE)


def compute(name: str) -> None:
    work = current_work()
    # Keys first, so that they describe the code as it is now loaded.
    work.tasks[name].subjects()
    done = work.tasks[name].run(store_of(work.config))
    write_atomically(Path(layout.receipt(name)), json.dumps(done).encode())
    for entry, frames in done["frames"].items():
        print(f"{entry}: simulated {frames:,} frames")


def compile_kernels() -> None:
    """One frame through each built-in kernel, so that parallel jobs do not all compile them."""
    kinds = {}
    for curve in current_work().curves:
        experiment = curve.experiment
        if experiment.receiver.source != "own" and experiment.decoder == "compiled":
            added = experiment.receiver.name if experiment.receiver.source == "addition" else ""
            kinds[experiment.coded, experiment.schedule, experiment.dispersive, added] = experiment
    for experiment in kinds.values():
        Simulation(experiment).count(0.0, 0, 1)
    write_atomically(layout.KERNELS, b"")
