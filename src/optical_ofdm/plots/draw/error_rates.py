"""Error rates against SNR: one plot with its ranking, or several side by side."""

import math

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from optical_ofdm.plots import marks, naming, rows, style
from optical_ofdm.plots.sweeps import Group, Series, link_of

_PLOT_HEIGHT = 2.75
_ROW_HEIGHT = 0.128
_LIMITS = {"conventional": "Conventional limit", "bound": "Paper's bound"}


@style.styled
def ranked_curves(tables: rows.Tables, curves: list[Series], title: str) -> Figure:
    """Curves too close to tell apart are told apart below, where each has a row."""
    heights = _PLOT_HEIGHT, 0.4 + _ROW_HEIGHT * len(curves)
    figure = style.new_figure(style.COLUMN, sum(heights))
    upper, lower = figure.subfigures(2, 1, squeeze=False, height_ratios=heights, hspace=0)[:, 0]
    axes = upper.subplots()
    key = draw_curves(axes, tables, curves)
    axes.set_title(marks.flagged(title, [curve["where"] for curve in curves], style.COLUMN - 0.5))
    marks.legend(upper, key, len(key), fontsize=style.SMALL, handlelength=1.8, columnspacing=1)
    _ranking(lower, tables, curves)
    return figure


def draw_curves(axes: Axes, tables: rows.Tables, curves: list[Series]) -> marks.Key:
    """Draws the curves of one link with its limits, and returns the key to all but the curves."""
    link = curves[0]["where"]
    points = [rows.points(tables, curve) for curve in curves]
    level, thresholds = rows.thresholds(tables, curves)
    reached = any(math.isfinite(row["snr_db"]) for row in thresholds)
    for curve, found, threshold in zip(curves, points, thresholds, strict=True):
        look = marks.look_of(curve)
        if "code_rate" in link:
            _fitted_threshold(axes, found, threshold, level, look)
            look = look | {"markersize": 0.75 * look["markersize"]}
        marks.ber_curve(axes, found, look, marks.label_of(curve))
    if reached:
        axes.axhline(level, **style.LINES["level"], zorder=1)
    marks.ber_axes(axes, points, level if reached else math.nan)
    axes.margins(x=0.03)

    limits, key = rows.limits(tables, link), []
    for name, label in _LIMITS.items():
        if math.isfinite(snr_db := limits[f"{name}_db"]):
            key.append((label, axes.axvline(snr_db, **style.LINES[name], linewidth=0.8, zorder=1)))
    return [*key, *marks.bound_key(points)]


def _fitted_threshold(
    axes: Axes, points: pd.DataFrame, threshold: rows.Row, level: float, look: style.Look
) -> None:
    """A faint line leads to the threshold from the last point above it, so the eye can follow."""
    above = points[(points["ber"] > level) & (points["snr_db"] < threshold["snr_db"])].tail(1)
    lead = [*above["snr_db"], threshold["snr_db"]], [*above["ber"], level]
    axes.plot(*lead, color=look["color"], linewidth=0.5, alpha=0.5)
    marks.interval(axes, threshold, "snr_db", level, look)


def _ranking(place: SubFigure, tables: rows.Tables, curves: list[Series]) -> None:
    level, thresholds = rows.thresholds(tables, curves)
    ranked = sorted(
        zip(curves, thresholds, strict=True),
        key=lambda pair: -pair[1]["snr_db"] if math.isfinite(pair[1]["snr_db"]) else -math.inf,
    )
    key, axes = place.subplots(1, 2, width_ratios=(1, 8), gridspec_kw={"wspace": 0})
    marks.category_rows(key, [marks.label_of(curve) for curve, _ in ranked])
    key.set(xlim=(0, 1), xticks=[], frame_on=False)
    for band in list(key.patches):
        band.remove()
    marks.category_rows(axes, [_value(row["snr_db"]) for _, row in ranked])
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0)
    for height, (curve, row) in enumerate(ranked):
        look = marks.look_of(curve)
        key.plot([0, 0.5, 1], [height] * 3, markevery=[1], **look)
        marks.interval(axes, row, "snr_db", height, look)
    axes.set_xlabel(f"Optical SNR at BER {marks.power_of_ten(level)} (dB)")
    if not any(math.isfinite(row["snr_db"]) for row in thresholds):
        axes.set_xticks([])
        marks.note(axes, "Not reached")


def _value(snr_db: float) -> str:
    return marks.number(snr_db) if math.isfinite(snr_db) else "\u2013"


@style.styled
def curve_grid(tables: rows.Tables, groups: list[Group]) -> Figure:
    """One small plot a group, under one legend."""
    columns = len(groups) if len(groups) <= 3 else 2 if len(groups) == 4 else 3
    lines = math.ceil(len(groups) / columns)
    figure = style.new_figure(style.PAGE, 3.1 if lines == 1 else 0.4 + 2.05 * lines)
    panels = figure.subplots(lines, columns, squeeze=False).ravel()
    others: dict[str, Artist] = {}
    for index, (axes, group) in enumerate(zip(panels, groups, strict=False)):
        others |= draw_curves(axes, tables, group["curves"])
        link = link_of(group)
        title = marks.flagged(naming.link_name(link), [link], style.PAGE / columns - 0.3)
        marks.panel_title(axes, index, title)
        if index % columns:
            axes.set_ylabel("")
    share_ber_range(list(panels[: len(groups)]))

    key = [*marks.receiver_key(c for group in groups for c in group["curves"]), *others.items()]
    spare = panels[len(groups) :]
    for axes in spare:
        axes.set_axis_off()
    if len(spare) and len(key) <= 14:
        marks.legend(spare[0], key, 1, loc="center")
    else:
        marks.legend(figure, key, marks.legend_columns(key, style.PAGE))
    return figure


def share_ber_range(panels: list[Axes]) -> None:
    lows, highs = zip(*(axes.get_ylim() for axes in panels), strict=True)
    for axes in panels:
        axes.set_ylim(min(lows), max(highs))
