"""A curve of the config, run against the store."""

import math
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from optical_ofdm import limits
from optical_ofdm.config import Curve
from optical_ofdm.montecarlo import (
    Experiment,
    Planner,
    Point,
    Tally,
    ber_interval,
    ber_threshold,
    point_rows,
    total,
)
from optical_ofdm.pipeline.counts import StoredCounter
from optical_ofdm.pipeline.keys import curve_subject
from optical_ofdm.store import Store

CURVE_TABLES = ("uncoded", "coded", "dispersion", "error_floor")
_FLOOR_STEP = 500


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
    """Frames past the waterfall, until the BER is surely under `floor_ber` or they run out."""
    if not curve.floor_frames:
        return []
    threshold = ber_threshold(points, curve.stop.threshold_ber, counter.coded).snr_db
    if math.isnan(threshold):
        return []
    # On a coarse grid, so that a slightly different threshold finds the same frames stored.
    snr_db = min(math.ceil((threshold + curve.floor_offset_db) * 20) / 20, limits.MAX_SNR_DB)
    below = [point for point in points if point.snr_db < snr_db]
    floor = Point(snr_db, 0, counter.bits_per_frame, Tally())
    while True:
        frames = min(floor.frames + max(floor.frames // 8, _FLOOR_STEP), curve.floor_frames)
        errors = total([floor.errors, counter.count(snr_db, floor.frames, frames)])
        floor = floor._replace(frames=frames, errors=errors)
        if frames == curve.floor_frames or ber_interval([*below, floor])[1] < curve.floor_ber:
            return [floor]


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
        names = ("floor_frames", "floor_offset_db", "floor_ber")
        budget |= {name: getattr(curve, name) for name in names}
    return {"entry": subject.name, **subject.description, "budget": budget}


def curve_table_rows(
    table: str, curves: Iterable[Curve], store: Store, compute: bool
) -> list[dict[str, Any]]:
    """Where two panels share a point, the row with more frames stands."""
    waterfalls: dict[Experiment, list[Point]] = {}
    floors: dict[Experiment, list[Point]] = {}
    # Experiments that differ only in what they do not use, such as an uncoded `frame`, are one.
    first: dict[str, Experiment] = {}
    for curve in curves:
        experiment = first.setdefault(curve_subject(curve.experiment).name, curve.experiment)
        searched = curve if table == "error_floor" else replace(curve, floor_frames=0)
        result = run_curve(searched, store, compute)
        waterfalls.setdefault(experiment, []).extend(result.points)
        floors.setdefault(experiment, []).extend(result.floor)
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
