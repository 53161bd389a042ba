"""One run of the workflow, as the Snakefile sees it."""

import json
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from optical_ofdm.config import Config, notices
from optical_ofdm.errors import SIONNA_HINT, MissingExtraError
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.calls import has_sionna, replace_rows
from optical_ofdm.pipeline.counts import merge_counts
from optical_ofdm.pipeline.jobs import store_of
from optical_ofdm.pipeline.products import products
from optical_ofdm.pipeline.tasks import Task, Work, is_stored
from optical_ofdm.store import Store, Subject, read_entry, wait_for_lock, write_atomically, writing

# The cache keeps each lock, and so holds it until the process ends.
_hold_folder = cache(wait_for_lock)


def _say(text: str) -> None:
    print(text, file=sys.stderr)


class Run:
    def __init__(self, config: Config, home: Path) -> None:
        self.work = Work(config)
        self.products = products(self.work, home)
        self._pending: list[Task] = []
        self._stored = {"curves": 0, "calls": 0}

    def names(self, step: str) -> list[str]:
        """The tasks or products of a rule."""
        tasks = [name for name, task in self.work.tasks.items() if task.rule == step]
        return tasks + [name for name, product in self.products.items() if product.step == step]

    def inputs(self, name: str) -> list[str]:
        feeding = [task.name for task in self.work.tasks.values() if task.feeds(name)]
        return [layout.order(name), *self.products[name].inputs, *map(layout.receipt, feeding)]

    def is_pending(self, task: str) -> bool:
        return self.work.tasks[task] in self._pending

    def outputs(self, *folders: Path) -> list[str]:
        paths = (path for product in self.products.values() for path in product.outputs)
        return [path for path in paths if Path(path).parent in folders]

    def prepare(self) -> None:
        """Set the receipts and orders from which Snakemake learns what is out of date."""
        _hold_folder(layout.LOCK.resolve(), "this folder")
        config = self.work.config
        for notice in notices(config):
            _say(f"Note: {notice}")
        write_atomically(layout.CONFIG, config.model_dump_json().encode())
        self._find_pending(store_of(config))
        for task in self.work.tasks.values():
            self._set_receipt(task)
        for name, product in self.products.items():
            waits = not config.reuse or any(task.feeds(name) for task in self._pending)
            if waits or not product.is_current():
                product.write_order()

    def finish(self) -> None:
        if not self.work.config.reuse:
            _adopt(layout.FRESH_STORE, Store(layout.STORE))
        receipts = list(_read_receipts(self._pending))
        entries = {entry for receipt in receipts for entry in receipt["frames"]}
        frames = sum(sum(receipt["frames"].values()) for receipt in receipts)
        _say(
            f"Reused {self._stored['curves']:,} curves and {self._stored['calls']:,} rate points "
            f"from the store. Computed {len(entries):,} curves ({frames:,} frames) and "
            f"{sum(receipt['calls'] for receipt in receipts):,} rate points."
        )

    def _find_pending(self, store: Store) -> None:
        open_curves = {curve for curve in self.work.curves if not is_stored(curve, store)}
        missing = {calls: len(calls.missing(store)) for calls in self.work.calls}
        open_calls = {calls for calls, count in missing.items() if count and calls.computable}
        if any(count and not calls.computable for calls, count in missing.items()):
            _say(f"Note: the decoders are not compared for every code. For that, {SIONNA_HINT}")
        self._pending = [
            task
            for task in self.work.tasks.values()
            if open_curves & set(task.curves) or open_calls & set(task.calls)
        ]
        if any(task.rule == "simulate_sionna" for task in self._pending) and not has_sionna():
            raise MissingExtraError(f"decoder sionna needs Sionna and PyTorch: {SIONNA_HINT}")
        calls_in_all = sum(len(calls.arguments) for calls in self.work.calls)
        self._stored = {
            "curves": len(self.work.curves) - len(open_curves),
            "calls": calls_in_all - sum(missing.values()),
        }
        _say(
            f"The store holds {self._stored['curves']:,} of {len(self.work.curves):,} curves and "
            f"{self._stored['calls']:,} of {calls_in_all:,} rate points, to be reused."
        )

    def _set_receipt(self, task: Task) -> None:
        receipt = Path(layout.receipt(task.name))
        if task in self._pending:
            with writing(receipt):
                receipt.unlink(missing_ok=True)
                layout.KERNELS.unlink(missing_ok=True)
        elif not receipt.exists():
            write_atomically(receipt, b'{"frames": {}, "calls": 0}')


def _read_receipts(tasks: Iterable[Task]) -> Iterable[dict]:
    paths = (Path(layout.receipt(task.name)) for task in tasks)
    return (json.loads(path.read_bytes()) for path in paths if path.exists())


def _adopt(fresh: Path, store: Store) -> None:
    """Put what was computed anew in place of what was stored. Other stored frames stay."""
    for path in Store(fresh).paths():
        description, items = read_entry(path)
        merge = merge_counts if description["kind"] == "counts" else replace_rows
        store.add(Subject(path.stem.rpartition("-")[0], description), items, merge)
    with writing(fresh):
        shutil.rmtree(fresh, ignore_errors=True)
