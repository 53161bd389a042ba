"""The rates of constellations, with the coded modes placed among them."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optical_ofdm.plots import marks, naming, rows, style
from optical_ofdm.plots.sweeps import Group, link_of
from optical_ofdm.spelling import constellation_label

_SNR_RANGE = (-6.0, 6.0)


@style.styled
def operating_points(tables: rows.Tables, groups: list[Group], constellations: list[str]) -> Figure:
    figure = style.new_figure(style.PAGE, 4.3)
    panels = figure.subplots(1, 2 if groups else 1, squeeze=False)[0]
    curves = [curve for group in groups for curve in group["curves"]]
    level, thresholds = rows.thresholds(tables, curves)
    reached = [row["snr_db"] for row in thresholds if math.isfinite(row["snr_db"])]
    low = min([_SNR_RANGE[0], *(math.floor(snr_db) - 1 for snr_db in reached)])
    high = max([_SNR_RANGE[1], *(math.ceil(snr_db) + 1 for snr_db in reached)])
    _rates(panels[0], tables, constellations, low, high)
    if groups:
        at_level = f"at BER {marks.power_of_ten(level)}"
        marks.panel_title(panels[0], 0, f"Rates, and the coded modes {at_level}")
        marks.panel_title(panels[1], 1, "The same points, mode by mode")
        _modes(panels[0], panels[1], tables, groups)
        key = marks.receiver_key(curves, lines=False)
        marks.legend(figure, key, min(marks.legend_columns(key, style.PAGE), 5))
    return figure


def _rates(axes: Axes, tables: rows.Tables, names: list[str], low: float, high: float) -> None:
    table = rows.window(tables["constellation_rates"], low, high)
    gaussian = rows.window(tables["rates"], low, high).rename(columns={"improved": "bound"})
    inputs = [(constellation_label(name), table[table["constellation"] == name]) for name in names]
    key: marks.Key = []
    for index, (label, rates) in enumerate([*inputs, ("Gaussian", gaussian)]):
        colour = style.GREY if rates is gaussian else style.family_look(index)["color"]
        for column in ("conventional", "bound"):
            look: style.Look = dict(style.LINES[column], color=colour, linewidth=0.8)
            axes.plot(rates["snr_db"], rates[column], label=f"{label} {column}", **look)
        for _, end in rates.tail(1).iterrows():
            place = end["snr_db"], end["conventional"]
            beside: style.Look = {"textcoords": "offset points", "va": "center", "color": colour}
            axes.annotate(label, place, (2, 0), fontsize=style.SMALL, **beside)
    key += [
        ("Conventional receiver", marks.sample(style.LINES["conventional"])),
        ("With the gain: paper's bound", marks.sample(style.LINES["bound"])),
    ]
    marks.legend(axes, key, 1, loc="upper left")
    axes.set(xlabel=style.SNR_AXIS, ylabel=style.RATE_AXIS, ylim=(0, None))
    axes.margins(x=0)


def _modes(rates: Axes, distances: Axes, tables: rows.Tables, groups: list[Group]) -> None:
    marks.category_rows(
        distances, [naming.mode_name(link_of(g)).replace(", ", "\n") for g in groups]
    )
    for row, group in enumerate(groups):
        curves, limits = group["curves"], rows.limits(tables, link_of(group))
        heights = row + np.linspace(-0.46, 0.46, len(curves) + 2)[1:-1]
        _, thresholds = rows.thresholds(tables, curves)
        for curve, threshold, height in zip(curves, thresholds, heights, strict=True):
            look = marks.look_of(curve)
            small = style.dot(look)
            rates.plot([threshold["snr_db"]], [limits["rate"]], zorder=3, **small)
            marks.interval(distances, threshold, "snr_db", height, small, limits["bound_db"])
        limit = limits["conventional_db"] - limits["bound_db"]
        distances.plot([limit] * 2, [row - 0.5, row + 0.5], **style.LINES["conventional"])
    distances.axvline(0, **style.LINES["bound"])
    distances.set_xlabel("Optical SNR above the paper's bound (dB)")
