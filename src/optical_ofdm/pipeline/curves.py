"""A curve of the config, run against the store."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

from optical_ofdm import limits
from optical_ofdm.config import Curve
from optical_ofdm.montecarlo import Experiment, Planner, Point, ber_threshold, point_rows
from optical_ofdm.pipeline.counts import StoredCounter
from optical_ofdm.pipeline.keys import curve_subject
from optical_ofdm.store import Store

CURVE_TABLES = ("uncoded", "coded", "dispersion", "error_floor")


class CurveResult(NamedTuple):
    points: list[Point]
    floor: list[Point]
    simulated_frames: int


def run_curve(
    curve: Curve, store: Store, compute: bool, share: int = 0, shares: int = 1
) -> CurveResult:
    counter = StoredCounter(store, curve.experiment, compute, share, shares)
    planner = Planner(counter, curve.stop)
    try:
        points = planner.sweep() if curve.snr_db is None else planner.measure(curve.snr_db)
        floor = _floor_points(curve, counter, points)
    finally:
        counter.save()
    return CurveResult(points, floor, counter.simulated_frames)


def _floor_points(curve: Curve, counter: StoredCounter, points: list[Point]) -> list[Point]:
    """A fixed number of frames past the waterfall, where only a floor would leave errors."""
    if not curve.floor_frames:
        return []
    threshold = ber_threshold(points, curve.stop.threshold_ber, counter.coded).snr_db
    if math.isnan(threshold):
        return []
    # On a coarse grid, so that a slightly different threshold finds the same frames stored.
    snr_db = min(math.ceil((threshold + curve.floor_offset_db) * 20) / 20, limits.MAX_SNR_DB)
    errors = counter.count(snr_db, 0, curve.floor_frames)
    return [Point(snr_db, curve.floor_frames, counter.bits_per_frame, errors)]


def feeds(curve: Curve, table: str) -> bool:
    if table == "error_floor":
        return curve.floor_frames > 0
    experiment = curve.experiment
    flat_table = "coded" if experiment.coded else "uncoded"
    return table == ("dispersion" if experiment.dispersive else flat_table)


def curve_provenance(curve: Curve) -> dict[str, Any]:
    subject = curve_subject(curve.experiment)
    budget = asdict(curve.stop) | {"snr_db": curve.snr_db}
    if curve.floor_frames:
        budget |= {"floor_frames": curve.floor_frames, "floor_offset_db": curve.floor_offset_db}
    return {"entry": subject.name, **subject.description, "budget": budget}


def curve_table_rows(
    table: str, curves: Iterable[Curve], store: Store, compute: bool
) -> list[dict[str, Any]]:
    """Where two panels share a point, the row with more frames stands."""
    waterfalls: dict[Experiment, list[Point]] = {}
    floors: dict[Experiment, list[Point]] = {}
    for curve in curves:
        result = run_curve(curve, store, compute)
        waterfalls.setdefault(curve.experiment, []).extend(result.points)
        floors.setdefault(curve.experiment, []).extend(result.floor)
    rows = []
    for experiment, points in waterfalls.items():
        if table != "error_floor":
            rows += point_rows(experiment, _longest(points))
            continue
        # The waterfall below a floor point lends it the size of a burst.
        for floor in _longest(floors[experiment]):
            below = [point for point in _longest(points) if point.snr_db < floor.snr_db]
            rows.append(point_rows(experiment, [*below, floor])[-1])
    return rows


def _longest(points: list[Point]) -> list[Point]:
    return list({point.snr_db: point for point in sorted(points)}.values())
