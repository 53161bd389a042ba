"""Curves run against the store give the counts of a run from nothing."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from optical_ofdm.config import Curve, load_config
from optical_ofdm.montecarlo import Experiment, Planner, Simulation, StopRule
from optical_ofdm.montecarlo.coded import CodedFrames
from optical_ofdm.pipeline import prune
from optical_ofdm.pipeline.counts import NotStoredError
from optical_ofdm.pipeline.curves import curve_table_rows, run_curve
from optical_ofdm.pipeline.tasks import Work
from optical_ofdm.store import Store

UNCODED = Curve(Experiment("pairwise-ml", "4qam"), StopRule(20, 2_500, 1.0, 1e-4))
CODED = Curve(Experiment("conventional", "4qam", "1/2", frame="short"), StopRule(2, 10, 0.1))


def direct(curve):
    return Planner(Simulation(curve.experiment), curve.stop).sweep()


def larger(curve):
    stop = curve.stop
    budget = replace(stop, frame_errors=4 * stop.frame_errors, max_frames=3 * stop.max_frames)
    return replace(curve, stop=budget)


@pytest.mark.parametrize("curve", [UNCODED, CODED])
def test_a_larger_budget_adds_frames_and_a_smaller_one_ignores_them(tmp_path, curve):
    store = Store(tmp_path / "grown")
    with pytest.raises(NotStoredError):
        run_curve(curve, store, compute=False)
    small = run_curve(curve, store, compute=True)
    grown = run_curve(larger(curve), store, compute=True)
    from_nothing = run_curve(larger(curve), Store(tmp_path / "empty"), compute=True)
    assert grown.points == from_nothing.points == direct(larger(curve)) != small.points
    assert 0 < grown.simulated_frames < from_nothing.simulated_frames
    assert run_curve(curve, store, compute=False).points == small.points == direct(curve)


def test_jobs_that_share_a_curve_divide_its_frames_and_agree(tmp_path):
    curve = replace(CODED, snr_db=(-2.5,), stop=StopRule(10**6, 600, 0.1))
    with ThreadPoolExecutor(3) as pool:
        parts = list(pool.map(lambda k: run_curve(curve, Store(tmp_path), True, k, 3), range(3)))
    alone = Planner(Simulation(curve.experiment), curve.stop).measure(curve.snr_db)
    assert [part.points for part in parts] == [alone] * 3
    assert sum(part.simulated_frames for part in parts) < 3 * 600


def test_an_interrupted_curve_keeps_its_frames(tmp_path, monkeypatch):
    real, calls = CodedFrames.frame, iter(range(10**6))

    def interrupted(*arguments):
        if next(calls) == 15:
            raise KeyboardInterrupt
        return real(*arguments)

    whole = run_curve(CODED, Store(tmp_path / "whole"), compute=True)
    monkeypatch.setattr(CodedFrames, "frame", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run_curve(CODED, Store(tmp_path), compute=True)
    rest = run_curve(CODED, Store(tmp_path), compute=True)
    assert (rest.points, rest.simulated_frames) == (whole.points, whole.simulated_frames - 15)


def test_a_floor_search_ends_once_its_limit_is_under_the_level(tmp_path):
    stop = StopRule(10, 100, 0.1, threshold_ber=1e-2)
    curve = Curve(CODED.experiment, stop, (-4, -1), 5_000, floor_offset_db=2, floor_ber=1.0)

    def search(**changes):
        curves = [replace(curve, **changes)]
        return curve_table_rows("error_floor", curves, Store(tmp_path), compute=True)[0]

    first = search()
    assert (first["frames"], first["bit_errors"]) == (500, 0)
    # Without errors the limit falls as one over the frames.
    assert search(floor_ber=first["ber_high"] / 2.5)["frames"] == 1_500
    assert search(floor_ber=1e-12, floor_frames=1_600)["frames"] == 1_600


@pytest.mark.parametrize("unused", [{"frame": "short"}, {"led_cutoff": 10}])
def test_experiments_that_differ_in_nothing_they_use_give_one_curve(tmp_path, unused):
    twin = replace(UNCODED, experiment=Experiment("pairwise-ml", "4qam", **unused))
    alone, both = (
        curve_table_rows("uncoded", curves, Store(tmp_path), compute=True)
        for curves in ([UNCODED], [UNCODED, twin])
    )
    assert both == alone


def test_prune_removes_what_no_config_uses(tmp_path):
    store, configs = Store(tmp_path / "results" / "store"), [load_config(overrides={"seed": 2})]
    used, unused = (Work(config).subjects()[0] for config in (*configs, load_config()))
    for subject in (used, unused):
        store.add(subject, {"x": 1}, max)
    assert prune(tmp_path, configs, dry_run=True) == [store.path(unused)]
    assert len(store.paths()) == 2
    prune(tmp_path, configs)
    assert store.paths() == [store.path(used)]
