"""Error rates against SNR: one plot with its ranking, or several side by side."""

import math
from itertools import pairwise

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Rectangle

from optical_ofdm.paper.figures import selection
from optical_ofdm.paper.figures.selection import Measured
from optical_ofdm.paper.figures.sweeps import Group, is_addition, link_of
from optical_ofdm.plots import lettering, marks, naming, style
from optical_ofdm.plots.series import Series

Box = tuple[tuple[float, float], tuple[float, float]]  # ranges of SNR and BER

_FEWEST_IN_A_CROWD = 6
_CLOSE = 0.1  # of the distance from the best threshold to the worst
_LEAST_ENLARGEMENT = 1.75  # of the SNR axis
_ROW_HEIGHT = 0.128
_LIMITS = {"conventional": "Conventional limit", "bound": "Paper's bound"}
_TRUE_LIMIT = {"predicted": "True limit (prediction)"}


@style.styled
def ranked_curves(tables: selection.Tables, curves: list[Series], title: str) -> Figure:
    """All curves, the crowded ones enlarged, and a row for each, which also serves as the key."""
    plot = selection.measured(tables, curves)
    crowd = _crowd(plot)
    heights = 4.2 if crowd else 2.85, 0.55 + _ROW_HEIGHT * len(curves)
    figure = style.new_figure(style.COLUMN, sum(heights))
    upper, lower = figure.subfigures(2, 1, squeeze=False, height_ratios=heights, hspace=0)[:, 0]
    ratios = (1.2, 1) if crowd else (1,)
    whole, *details = upper.subplots(len(ratios), squeeze=False, height_ratios=ratios)[:, 0]
    key = draw_curves(whole, plot)
    marks.panel_title(whole, 0, lettering.flagged(title, [plot.link], style.COLUMN - 0.7))
    if crowd:
        draw_curves(details[0], plot)
        _enlarge(whole, details[0], crowd)
    marks.legend(upper, key, 2, fontsize=style.SMALL)
    marks.panel_title(_ranking(lower, plot), len(ratios), "Thresholds")
    return figure


@style.styled
def curve_grid(tables: selection.Tables, groups: list[Group]) -> Figure:
    """One small plot a group, under one legend."""
    columns = len(groups) if len(groups) <= 3 else 2 if len(groups) == 4 else 3
    lines = math.ceil(len(groups) / columns)
    figure = style.new_figure(style.PAGE, 3.1 if lines == 1 else 0.4 + 2.05 * lines)
    panels = figure.subplots(lines, columns, squeeze=False).ravel()
    others: dict[str, Artist] = {}
    for index, (axes, group) in enumerate(zip(panels, groups, strict=False)):
        others |= draw_curves(axes, selection.measured(tables, group["curves"]))
        link = link_of(group)
        title = lettering.flagged(naming.link_name(link), [link], style.PAGE / columns - 0.3)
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


def draw_curves(axes: Axes, plot: Measured) -> marks.Key:
    """Draws the curves of one link with its limits, and returns the key to all but the curves."""
    for curve, points, threshold in zip(plot.curves, plot.points, plot.thresholds, strict=True):
        look = marks.look_of(curve)
        if plot.coded:
            _fitted_threshold(axes, points, threshold, plot.level, look)
            look = look | {"markersize": 0.75 * look["markersize"]}
        marks.ber_curve(axes, points, look, marks.label_of(curve))
    if plot.reached:
        axes.axhline(plot.level, **style.LINES["level"], zorder=1)
    marks.ber_axes(axes, plot.points, plot.level if plot.reached else math.nan)
    axes.margins(x=0.03)
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])

    key: marks.Key = []
    beyond = any(map(is_addition, plot.curves))
    for name, label in (_LIMITS | _TRUE_LIMIT if beyond else _LIMITS).items():
        if math.isfinite(snr_db := plot.limits[f"{name}_db"]):
            key.append((label, axes.axvline(snr_db, **style.LINES[name], linewidth=0.8, zorder=1)))
    if plot.reached and plot.coded:
        key.append(("Threshold, with its interval", marks.interval_sample()))
    return [*key, *marks.bound_key(plot.points)]


def _fitted_threshold(
    axes: Axes, points: pd.DataFrame, threshold: selection.Row, level: float, look: style.Look
) -> None:
    """A faint line leads to the threshold from the last point above it, so the eye can follow."""
    pairs = zip(points["snr_db"], points["ber"], strict=True)
    above = [(snr_db, ber) for snr_db, ber in pairs if ber > level and snr_db < threshold["snr_db"]]
    for snr_db, ber in above[-1:]:
        lead = [snr_db, threshold["snr_db"]], [ber, level]
        axes.plot(*lead, color=look["color"], linewidth=0.5, alpha=0.5)
    # No marker, which would pass for a measured point.
    marks.interval(axes, threshold, "snr_db", level, {"color": look["color"]})


def _crowd(plot: Measured) -> Box | None:
    """Where curves lie too close to follow. Uncoded ones part at low BER, so only that is shown."""
    places = plot.reached
    if len(places) < _FEWEST_IN_A_CROWD:
        return None
    close = (places[-1] - places[0]) * _CLOSE
    crowded = [snr_db for pair in pairwise(places) if pair[1] - pair[0] <= close for snr_db in pair]
    if not crowded:
        return None
    first, top = (places[0], 1.0) if plot.coded else (crowded[0], 30 * plot.level)
    snrs = [first, *crowded]
    for threshold, points in zip(plot.thresholds, plot.points, strict=True):
        if first <= threshold["snr_db"] <= crowded[-1]:
            snrs += list(points["snr_db"][points["ber"].between(plot.level, top)])
    margin = 0.07 * (max(snrs) - min(snrs)) + 0.01
    left, right = min(snrs) - margin, max(snrs) + margin
    shown = [snr_db for points in plot.points for snr_db in points["snr_db"]]
    shown += filter(math.isfinite, (plot.limits[f"{name}_db"] for name in _LIMITS))
    if max(shown, default=right) - min(shown, default=left) < _LEAST_ENLARGEMENT * (right - left):
        return None
    return (left, right), (plot.level / 2, top)


def _enlarge(whole: Axes, detail: Axes, box: Box) -> None:
    (left, right), (bottom, top) = box
    top = min(top, whole.get_ylim()[1])
    detail.set(xlim=(left, right), ylim=(bottom, top))
    marks.panel_title(detail, 1, "The shaded part, enlarged")
    shade = Rectangle((left, bottom), right - left, top - bottom, color="#eef0f3", zorder=0)
    whole.add_artist(shade)


def _ranking(place: SubFigure, plot: Measured) -> Axes:
    ranked = sorted(
        zip(plot.curves, plot.thresholds, strict=True),
        key=lambda pair: -_known(pair[1]),
    )
    key, axes = place.subplots(1, 2, width_ratios=(1, 8), gridspec_kw={"wspace": 0})
    marks.category_rows(key, [marks.label_of(curve) for curve, _ in ranked], shaded=False)
    key.set(xlim=(0, 1), xticks=[], frame_on=False)
    axes.yaxis.tick_right()
    marks.category_rows(axes, [_value(row) for _, row in ranked])
    for height, (curve, row) in enumerate(ranked):
        look = marks.look_of(curve)
        key.plot([0, 0.5, 1], [height] * 3, markevery=[1], **look)
        marks.interval(axes, row, "snr_db", height, look)
        if math.isnan(row["snr_db"]):
            marks.open_end(axes, row["snr_db_low"], height, look, to_right=True)
    axes.locator_params(axis="x", nbins=7, steps=[1, 2, 5, 10])
    axes.set_xlabel(f"Optical SNR at BER {lettering.power_of_ten(plot.level)} (dB)")
    axes.margins(x=0.08)
    if not any(math.isfinite(_known(row)) for row in plot.thresholds):
        axes.set_xticks([])
        marks.note(axes, "Not reached")
    return axes


def _known(threshold: selection.Row) -> float:
    """The threshold, or the least that it can be."""
    return next(filter(math.isfinite, (threshold["snr_db"], threshold["snr_db_low"])), math.inf)


def _value(threshold: selection.Row) -> str:
    if math.isfinite(threshold["snr_db"]):
        return lettering.number(threshold["snr_db"])
    least = threshold["snr_db_low"]
    return f">{lettering.number(least)}" if math.isfinite(least) else "\u2013"
