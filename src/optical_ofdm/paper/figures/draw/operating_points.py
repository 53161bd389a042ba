"""The rates of constellations, with the coded modes placed among them."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optical_ofdm.paper.figures import selection
from optical_ofdm.paper.figures.sweeps import Group, link_of
from optical_ofdm.parsing import constellation_label
from optical_ofdm.plots import lettering, marks, naming, style

_SNR_RANGE = (-5.0, 6.0)


@style.styled
def operating_points(
    tables: selection.Tables, groups: list[Group], constellations: list[str]
) -> Figure:
    figure = style.new_figure(style.PAGE, 4.6)
    ratios = (1.4, 1) if groups else (1,)
    panels = figure.subplots(1, len(ratios), squeeze=False, width_ratios=ratios)[0]
    curves = [curve for group in groups for curve in group["curves"]]
    level, thresholds = selection.thresholds(tables, curves)
    reached = [row["snr_db"] for row in thresholds if math.isfinite(row["snr_db"])]
    low = min([_SNR_RANGE[0], *(math.floor(snr_db) - 1 for snr_db in reached)])
    high = max([_SNR_RANGE[1], *(math.ceil(snr_db) + 1 for snr_db in reached)])
    _rates(panels[0], tables, constellations, low, high)
    if groups:
        at_level = f"at BER {lettering.power_of_ten(level)}"
        marks.panel_title(panels[0], 0, f"Rates, and the coded modes {at_level}")
        marks.panel_title(panels[1], 1, "The same points, mode by mode")
        _modes(panels[0], panels[1], tables, groups)
        key = marks.receiver_key(curves, lines=False)
        marks.legend(figure, key, min(marks.legend_columns(key, style.PAGE), 5))
    return figure


def _rates(axes: Axes, tables: selection.Tables, names: list[str], low: float, high: float) -> None:
    table = selection.window(tables["constellation_rates"], low, high)
    gaussian = selection.window(tables["rates"], low, high).rename(columns={"improved": "bound"})
    inputs = [(constellation_label(name), table[table["constellation"] == name]) for name in names]
    ends: list[tuple[float, str, str]] = []
    for index, (name, rates) in enumerate([*inputs, ("Gaussian", gaussian)]):
        colour = style.GREY if rates is gaussian else style.family_look(index)["color"]
        for column, label in (("conventional", name), ("bound", f"{name} + gain")):
            look: style.Look = dict(style.LINES[column], color=colour, linewidth=0.8)
            axes.plot(rates["snr_db"], rates[column], label=label, **look)
            ends += [(rate, label, colour) for rate in rates[column].tail(1)]
    key: marks.Key = [
        ("Conventional receiver", marks.sample(style.LINES["conventional"])),
        ("With the gain: the paper's bound", marks.sample(style.LINES["bound"])),
    ]
    marks.legend(axes, key, 1, loc="upper left", frameon=True, edgecolor="none", framealpha=1)
    axes.set(xlabel=style.SNR_AXIS, ylabel=style.RATE_AXIS, ylim=(0, None))
    axes.margins(x=0)
    _label_ends(axes, ends)


def _label_ends(axes: Axes, ends: list[tuple[float, str, str]]) -> None:
    """Names at the right edge, moved up where they would overlap."""
    height, apart = -math.inf, 0.028 * axes.get_ylim()[1]
    for rate, label, colour in sorted(ends):
        height = max(rate - apart / 4, height + apart)
        _edge_label(axes, 1.01, height, label, color=colour)


def _edge_label(axes: Axes, x: float, rate: float, label: str, **look: Any) -> None:
    place = axes.get_yaxis_transform()
    axes.text(x, rate, label, transform=place, va="center", fontsize=style.SMALL, **look)


def _modes(rates: Axes, distances: Axes, tables: selection.Tables, groups: list[Group]) -> None:
    modes = [naming.mode_name(link_of(group)) for group in groups]
    marks.category_rows(distances, [mode.replace(", ", "\n") for mode in modes])
    by_rate: dict[float, list[str]] = {}
    for row, (group, mode) in enumerate(zip(groups, modes, strict=True)):
        curves, limits = group["curves"], selection.limits(tables, link_of(group))
        _, thresholds = selection.thresholds(tables, curves)
        heights = marks.staggered(row, len(curves))
        for curve, threshold, height in zip(curves, thresholds, heights, strict=True):
            look = style.dot(marks.look_of(curve))
            rates.plot([threshold["snr_db"]], [limits["rate"]], zorder=3, **look)
            marks.interval(distances, threshold, "snr_db", height, look, limits["bound_db"])
        limit = limits["conventional_db"] - limits["bound_db"]
        distances.plot([limit] * 2, [row - 0.5, row + 0.5], **style.LINES["conventional"])
        if math.isfinite(limits["rate"]):
            by_rate.setdefault(round(limits["rate"], 3), []).append(mode.replace(", rate", ""))
    for rate, names in by_rate.items():
        rates.axhline(rate, zorder=1, **style.LINES["level"] | {"linewidth": 0.4})
        cover = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        _edge_label(rates, 0.02, rate, "\n".join(names), bbox=cover, linespacing=1)
    distances.axvline(0, **style.LINES["bound"])
    distances.set_xlabel("Optical SNR above the paper's bound (dB)")
