"""The costly work of a config, cut into jobs that fill the store."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from optical_ofdm.config import Config, Curve, panels
from optical_ofdm.pipeline.call_catalog import all_calls
from optical_ofdm.pipeline.calls import Calls
from optical_ofdm.pipeline.counts import NotStoredError
from optical_ofdm.pipeline.curves import curve_provenance, curve_table_rows, feeds, run_curve
from optical_ofdm.pipeline.keys import curve_subject, curve_title
from optical_ofdm.store import Store, Subject

# A job takes a second or two to start, so short curves share one.
_CURVES_PER_JOB = {True: 4, False: 8}


@dataclass(frozen=True, eq=False)
class Task:
    """One job. `share` of `shares` jobs divide a curve's frames among them."""

    name: str
    rule: str
    curves: tuple[Curve, ...] = ()
    calls: tuple[Calls, ...] = ()
    share: int = 0
    shares: int = 1

    def feeds(self, table: str) -> bool:
        by_calls = any(calls.table == table for calls in self.calls)
        return by_calls or any(feeds(curve, table) for curve in self.curves)

    def subjects(self) -> list[Subject]:
        of_curves = [curve_subject(curve.experiment) for curve in self.curves]
        return of_curves + [calls.subject for calls in self.calls]

    def run(self, store: Store) -> dict[str, Any]:
        """Compute what the store lacks, and say how much that was."""
        frames = {
            curve_subject(curve.experiment).name: simulated
            for curve in self.curves
            if (
                simulated := run_curve(curve, store, True, self.share, self.shares).simulated_frames
            )
        }
        return {"frames": frames, "calls": sum(calls.fill(store) for calls in self.calls)}


def is_stored(curve: Curve, store: Store) -> bool:
    try:
        run_curve(curve, store, compute=False)
    except NotStoredError:
        return False
    return True


class Work:
    """All the curves and calls of one config."""

    def __init__(self, config: Config) -> None:
        self.config, self.panels = config, panels(config)
        self.curves = list(dict.fromkeys(c for panel in self.panels for c in panel.curves))
        self.calls = all_calls(config, self.panels)

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {task.name: task for task in (*self._curve_tasks(), *self._call_tasks())}

    def subjects(self) -> list[Subject]:
        return [subject for task in self.tasks.values() for subject in task.subjects()]

    def curves_of(self, table: str) -> list[Curve]:
        return [curve for curve in self.curves if feeds(curve, table)]

    def calls_of(self, table: str) -> list[Calls]:
        return [calls for calls in self.calls if calls.table == table]

    def rows(self, table: str, store: Store, compute: bool) -> list[dict[str, Any]]:
        rows = curve_table_rows(table, self.curves_of(table), store, compute)
        for calls in self.calls_of(table):
            if compute:
                calls.fill(store)
            rows += [row for _, found in calls.stored_rows(store) for row in found]
        return rows

    def provenance(self, table: str) -> list[dict[str, Any]]:
        """The parameters, budgets and code fingerprints behind a table."""
        of_curves = [curve_provenance(curve) for curve in self.curves_of(table)]
        return of_curves + [calls.provenance() for calls in self.calls_of(table)]

    def _curve_tasks(self) -> Iterator[Task]:
        number = 0
        for coded, alike in groupby(self.curves, lambda curve: curve.experiment.coded):
            curves, shares = list(alike), self.config.jobs_per_curve if coded else 1
            size = _CURVES_PER_JOB[coded] if self.config.jobs_per_curve == 1 else 1
            for first in range(0, len(curves), size):
                group, number = tuple(curves[first : first + size]), number + 1
                name = f"{number:03d}_{curve_title(group[0].experiment).lower()}"
                rule = "simulate_sionna" if _uses_sionna(group) else "simulate_curves"
                for share in range(shares):
                    suffix = f"_part{share + 1}" if shares > 1 else ""
                    yield Task(name + suffix, rule, group, share=share, shares=shares)

    def _call_tasks(self) -> Iterator[Task]:
        for table in dict.fromkeys(calls.table for calls in self.calls):
            rule = "compare_decoders" if table == "decoder_check" else "integrate_rates"
            yield Task(table, rule, calls=tuple(self.calls_of(table)))


def _uses_sionna(curves: tuple[Curve, ...]) -> bool:
    return any(c.experiment.coded and c.experiment.decoder == "sionna" for c in curves)
