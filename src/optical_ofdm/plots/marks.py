"""Pieces that many figures share: error-rate curves, intervals and legends."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D
from matplotlib.markers import TICKRIGHT
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, NullLocator
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from optical_ofdm.plots import lettering, style
from optical_ofdm.plots.series import Series
from optical_ofdm.plots.style import Look

Key = list[tuple[str, Artist]]  # the entries of a legend

Z_95 = 1.96
# A bar at the bound, and an arrow down from it.
BOUND_MARKER = Path(
    [(-0.3, 0), (0.3, 0), (0, 0), (0, -1), (-0.25, -0.6), (0, -1), (0.25, -0.6)],
    [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO],
)
_BAR_MARKER = Path(
    [(-1, 0), (1, 0), (-1, -0.22), (-1, 0.22), (1, -0.22), (1, 0.22)],
    [Path.MOVETO, Path.LINETO] * 3,
)
_BOUND: Look = {
    "marker": BOUND_MARKER,
    "markersize": 11,
    "markerfacecolor": "none",
    "markeredgewidth": 0.6,
    "linestyle": "none",
}


def look_of(curve: Series) -> Look:
    return style.receiver_look(curve["where"]["receiver"], curve["source"], curve["slot"])


def label_of(curve: Series) -> str:
    return lettering.receiver_label(curve["label"], curve["source"])


def sample(look: Look) -> Line2D:
    return Line2D([], [], **look)


def interval_sample() -> Artist:
    return Line2D([], [], color=style.INK, linestyle="none", marker=_BAR_MARKER, markersize=16)


def receiver_key(curves: Iterable[Series], lines: bool = True) -> Key:
    """One entry a receiver. Two of a user's receivers may share a label."""
    unique = {curve["where"]["receiver"]: curve for curve in curves}.values()
    extra = {} if lines else {"linestyle": "none"}
    return [(label_of(curve), sample(look_of(curve) | extra)) for curve in unique]


def bound_key(curves: Iterable[pd.DataFrame]) -> Key:
    needed = any((points["ber"] == 0).any() for points in curves)
    centred = BOUND_MARKER.transformed(Affine2D().translate(0, 0.5))
    look: Look = dict(_BOUND, color=style.INK, marker=centred, markersize=5.5)
    return [("No errors: upper bound", sample(look))] * needed


def legend(place: FigureBase | Axes, key: Key, columns: int, **placing: Any) -> None:
    """By default under a figure, where it covers nothing."""
    if key:
        labels, handles = zip(*key, strict=True)
        placing.setdefault("loc", "outside lower center")
        place.legend(handles, labels, ncols=columns, **placing)


def legend_columns(key: Key, inches: float) -> int:
    """As many as fit."""
    for columns in range(len(key), 1, -1):
        widths = np.array_split([lettering.width(label) + 0.42 for label, _ in key], columns)
        if sum(max(column) for column in widths) <= inches:
            return columns
    return 1


def ber_curve(axes: Axes, points: pd.DataFrame, look: Look, label: str) -> None:
    """Points with their intervals. One without errors is an arrow down from `ber_high`."""
    snr_db, ber, low, high = points[["snr_db", "ber", "ber_low", "ber_high"]].to_numpy(float).T
    counted, clean = ber > 0, ber == 0
    thin: Look = {"color": look["color"], "linewidth": 0.45, "alpha": 0.7}
    axes.vlines(snr_db[counted], low[counted], high[counted], **thin)
    axes.plot(snr_db[counted], ber[counted], label=label, **look)
    # The curve runs on or under a faint line to its first bound, if that is lower.
    for last in np.flatnonzero(counted[:-1] & clean[1:] & (high[1:] < ber[:-1] / 2))[-1:]:
        lead: Look = dict(thin, alpha=0.5)
        axes.plot(snr_db[last : last + 2], [ber[last], high[last + 1]], **lead)
    axes.plot(snr_db[clean], high[clean], color=look["color"], **_BOUND)


def ber_axes(axes: Axes, curves: Iterable[pd.DataFrame], level: float = math.nan) -> None:
    """A logarithmic axis that holds every point and bound, and the `level` if there is one."""
    shown = [v for p in curves for v in np.where(p["ber"] > 0, p["ber"], p["ber_high"] / 2)]
    values = [value for value in (*shown, level) if value > 0] or [1e-5, 0.1]
    axes.set_ylim(min(*values, max(values) / 10) / 2, min(max(values) * 3, 1))
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(numticks=12))
    # Minor ticks as the markers of one line: as tick objects they are slow to lay out.
    axes.yaxis.set_minor_locator(NullLocator())
    steps = np.outer(np.logspace(-15, -1, 15), range(2, 10)).ravel()
    ticks: Look = {"marker": TICKRIGHT, "markersize": 1.3, "markeredgewidth": 0.4, "color": "black"}
    place = axes.get_yaxis_transform()
    axes.add_artist(Line2D(0 * steps, steps, transform=place, linestyle="none", **ticks))
    axes.set(xlabel=style.SNR_AXIS, ylabel="Bit error rate")


def interval(
    axes: Axes, row: Mapping[str, Any], column: str, height: float, look: Look, origin: float = 0
) -> None:
    """A marker at `row[column] - origin`, on a bar from `column_low` to `column_high`.

    An end that is not known is an arrow.
    """
    value, low, high = (row[column + end] - origin for end in ("", "_low", "_high"))
    bar: Look = {"color": look["color"], "linewidth": 0.7, "markeredgewidth": 0.6}
    if math.isnan(value):
        return
    ends = [value if math.isnan(end) else end for end in (low, high)]
    axes.plot(ends, [height, height], marker="|", markersize=3.5, **bar)
    for end, to_right in ((low, False), (high, True)):
        if math.isnan(end):
            open_end(axes, value, height, look, to_right)
    marker: Look = dict(look, linestyle="none", zorder=3)
    axes.plot([value], [height], **marker)


def open_end(axes: Axes, x: float, height: float, look: Look, to_right: bool) -> None:
    turned = BOUND_MARKER.transformed(Affine2D().rotate_deg(90 if to_right else -90))
    arrow: Look = dict(_BOUND, color=look["color"], marker=turned)
    axes.plot([x], [height], **arrow)


def with_bars(
    axes: Axes, x: ArrayLike, y: ArrayLike, low: ArrayLike, high: ArrayLike, look: Look
) -> None:
    """A line through points, each on an upright bar."""
    axes.vlines(x, low, high, color=look["color"], linewidth=0.6)
    axes.plot(x, y, **look)


def panel_title(axes: Axes, index: int, title: str = "") -> None:
    axes.set_title(f"({chr(ord('a') + index % 26)}) {title}".rstrip(), linespacing=1.15)


def note(axes: Axes, text: str) -> None:
    """Says why a panel is empty."""
    centred: Look = {"ha": "center", "va": "center", "color": style.GREY}
    axes.text(0.5, 0.5, text, transform=axes.transAxes, **centred)


def category_rows(axes: Axes, labels: Sequence[str], shaded: bool = True) -> None:
    """Rows 0, 1, ... from the top down, every other one shaded."""
    axes.set_yticks(range(len(labels)), labels, linespacing=1.1)
    axes.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    for row in range(0, len(labels), 2) if shaded else ():
        axes.axhspan(row - 0.5, row + 0.5, color="#f4f5f7", linewidth=0, zorder=0)


def staggered(row: int, count: int) -> list[float]:
    """Heights within a row, so that close markers do not hide each other."""
    return [row + 0.92 * ((index + 1) / (count + 1) - 0.5) for index in range(count)]
