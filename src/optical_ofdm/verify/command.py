"""`snakemake verify`: choose the samples, run the checks in parallel, and report."""

import math
import multiprocessing
import os
import random
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from optical_ofdm.config import Curve
from optical_ofdm.errors import CheckError, StoreError
from optical_ofdm.montecarlo import Point, Tally
from optical_ofdm.pipeline import (
    CURVE_TABLES,
    NotStoredError,
    Run,
    StoredCounter,
    Work,
    compile_kernels,
    current_work,
    feeds,
    layout,
    run_curve,
)
from optical_ofdm.store import Store
from optical_ofdm.verify.fresh import STOPPING_ALLOWANCE, Trial, check_trial
from optical_ofdm.verify.outcome import Outcome
from optical_ofdm.verify.rates import check_call
from optical_ofdm.verify.replay import check_replay, pick_batches
from optical_ofdm.verify.tables import check_tables

FALSE_ALARM_RATE = 1e-4
SEED_VARIABLE = "OPTICAL_OFDM_VERIFY_SEED"
Check = Callable[[], Outcome]

_CALLS_PER_ENTRY = {"rates": 40, "constellation_rates": 40, "limits": 7, "densities": 4}
_OTHER_CALLS_PER_ENTRY = 3
_FRESH_FRAMES = {"uncoded": 80_000, "compiled": 60, "sionna": 4}
_LINES_SHOWN = 12


def verify(home: str, threads: str) -> None:
    run = Run(current_work().config, Path(home))
    work, store = run.work, Store(layout.STORE, repair=False)
    seed = int(os.environ.get(SEED_VARIABLE) or secrets.randbits(62))
    print(f"Verifying with seed {seed}; set {SEED_VARIABLE} to repeat this run.", flush=True)
    tables = check_tables(work, run.products.values(), store)
    failures = _report("table rows rebuilt from the store (exact)", [tables])

    rng, curves = random.Random(seed), dict(_stored_curves(work, store))
    chosen = [trial for curve, points in curves.items() for trial in trials(curve, points)]
    alarm_below = FALSE_ALARM_RATE / STOPPING_ALLOWANCE / max(len(chosen), 1)
    stages: dict[str, list[Check]] = {
        "rate points computed anew (to rounding)": list(_call_checks(work, store, rng)),
        "stored batches replayed (exact unless noted)": [
            _replay_check(curve, points, store, rng) for curve, points in curves.items()
        ],
        f"points tested with fresh seeds (false alarms under {FALSE_ALARM_RATE:g} a run)": [
            partial(check_trial, trial, seed, alarm_below) for trial in chosen
        ],
    }
    compile_kernels()
    workers = min(int(threads), os.cpu_count() or 1)
    # The rule's threads go to the workers, one each.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, spawn) if workers > 1 else ThreadPoolExecutor(1) as pool:
        started = {what: [pool.submit(check) for check in stage] for what, stage in stages.items()}
        for what, futures in started.items():
            failures += _report(what, [future.result() for future in futures])
    if failures:
        raise CheckError(f"{len(failures)} stored results do not reproduce. First: {failures[0]}")
    print("All stored results reproduce.")


def _report(what: str, outcomes: list[Outcome]) -> list[str]:
    failures = [line for outcome in outcomes for line in outcome.failures]
    checked = sum(outcome.checked for outcome in outcomes)
    if rounded := sum(outcome.rounded for outcome in outcomes):
        what += f"; {rounded:,} differ by rounding"
    print(f"{'FAILED' if failures else 'ok':6} {checked:7,} {what}", flush=True)
    for line in failures[:_LINES_SHOWN]:
        print(f"  {line}", flush=True)
    if len(failures) > _LINES_SHOWN:
        print(f"  and {len(failures) - _LINES_SHOWN} more")
    return failures


def _stored_curves(work: Work, store: Store) -> Iterator[tuple[Curve, list[Point]]]:
    """What the store lacks has been reported with its table."""
    for curve in work.curves:
        try:
            result = run_curve(curve, store, compute=False)
        except (NotStoredError, StoreError):
            continue
        yield curve, result.points + result.floor


def _table_of(curve: Curve) -> str:
    return next(table for table in CURVE_TABLES if feeds(curve, table))


def _call_checks(work: Work, store: Store, rng: random.Random) -> Iterator[Check]:
    checks = work.calls_of("decoder_check")
    chosen_code = rng.choice(checks) if checks else None
    for calls in work.calls:
        if not calls.computable or (calls in checks and calls is not chosen_code):
            continue
        try:
            stored = calls.stored_rows(store)
        except (NotStoredError, StoreError):
            continue
        count = min(_CALLS_PER_ENTRY.get(calls.table, _OTHER_CALLS_PER_ENTRY), len(stored))
        for arguments, rows in rng.sample(stored, count):
            yield partial(check_call, calls, arguments, rows)


def _replay_check(curve: Curve, points: list[Point], store: Store, rng: random.Random) -> Check:
    """Of every point, a batch with errors and one without."""
    counter = StoredCounter(store, curve.experiment, compute=False)
    picked = {}
    for point in points:
        stored = counter.stored(point.snr_db)
        batches = pick_batches(stored, 1, rng)
        picked[point.snr_db] = {batch: stored.errors.get(batch, Tally()) for batch in batches}
    return partial(check_replay, _table_of(curve), curve, picked)


def trials(curve: Curve, points: list[Point]) -> Iterator[Trial]:
    """Of every curve, the points at which a shift to either side shows most."""
    experiment = curve.experiment

    def nearest(fer: float) -> Point:
        return min(
            points, key=lambda p: abs(math.log((p.errors.frame_errors + 0.5) / p.frames / fer))
        )

    if experiment.coded:
        # Where all fail, new frames pass if the curve lies too high; and the reverse.
        chosen, frames = {nearest(0.7), nearest(0.03)}, _FRESH_FRAMES[experiment.decoder]
    else:
        chosen, frames = {nearest(0.03)}, _FRESH_FRAMES["uncoded"] * 64 // max(experiment.size, 64)
    for point in sorted(chosen):
        yield Trial(_table_of(curve), experiment, point, frames)
