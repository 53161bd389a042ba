"""What the best receiver gains, and what the correlation between samples costs."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optical_ofdm.paper.figures import selection
from optical_ofdm.plots import lettering, marks, style

_BITS = "bit per channel use"


@style.styled
def gain(tables: selection.Tables) -> Figure:
    table = selection.window(tables["rates"], -20, 20)
    figure = style.new_figure(style.COLUMN, 4.5)
    bits, percent, decibels = panels = figure.subplots(3, sharex=True)
    titles = ("In rate", "Relative to the conventional rate", "As SNR")
    labels = (f"Gain ({_BITS})", "Gain (%)", "Gain (optical dB)")
    for index, column in enumerate(("gain", "gain_percent", "gain_db")):
        _curve(panels[index], table, column, style.RED, labels[index])
        marks.panel_title(panels[index], index, titles[index])

    _limit(bits, selection.limit_value(tables, "high_snr_gain"), "High", "{:g} bit", 0.02)
    _limit(percent, selection.limit_value(tables, "low_snr_gain_percent"), "Low", "{:.1f} %", 0.98)
    _db_limit(decibels, tables, "high_snr_gain", "High", 0.02)
    _db_limit(decibels, tables, "low_snr_gain", "Low", 0.98, below=True)
    _mark_peak(percent, table)
    for axes in (bits, percent):
        axes.margins(y=0.18)
        axes.set_ylim(bottom=0)
    decibels.margins(y=0.2)
    _electrical_axis(decibels)
    figure.align_ylabels()
    return figure


@style.styled
def correlation_gap(tables: selection.Tables) -> Figure:
    table = selection.window(tables["rates"], -20, 40)
    figure = style.new_figure(style.COLUMN, 3.3)
    bits, decibels = panels = figure.subplots(2, sharex=True)
    _curve(bits, table, "clipped_gap", style.BLUE, f"Gap ({_BITS})")
    _curve(decibels, table, "clipped_gap_db", style.BLUE, "Gap (optical dB)")
    _limit(bits, selection.limit_value(tables, "clipped_gap"), "High", "{:g} bit", 0.02)
    _db_limit(decibels, tables, "clipped_gap", "High", 0.02)
    for index, title in enumerate(("In rate", "As SNR")):
        marks.panel_title(panels[index], index, title)
        panels[index].margins(y=0.18)
        panels[index].set_ylim(bottom=0)
    _electrical_axis(decibels)
    figure.align_ylabels()
    return figure


def _curve(axes: Axes, table: pd.DataFrame, column: str, colour: str, label: str) -> None:
    if column in table:
        axes.plot(table["snr_db"], table[column], color=colour, linewidth=1.4)
    axes.set_ylabel(label)
    axes.margins(x=0)


def _limit(axes: Axes, value: float, end: str, form: str, x: float, below: bool = False) -> None:
    if math.isnan(value):
        return
    axes.axhline(value, **style.LINES["limit"])
    axes.annotate(
        f"{end}-SNR limit: {form.format(value)}",
        (x, value),
        (0, -2 if below else 1.5),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        ha="left" if x < 0.5 else "right",
        va="top" if below else "bottom",
        fontsize=style.SMALL,
    )


def _db_limit(
    axes: Axes, tables: selection.Tables, name: str, end: str, x: float, below: bool = False
) -> None:
    electrical = selection.limit_value(tables, f"{name}_electrical_db")
    form = f"{{:.2f}} optical dB, {electrical:.2f} electrical dB"
    _limit(axes, selection.limit_value(tables, f"{name}_db"), end, form, x, below)


def _mark_peak(axes: Axes, table: pd.DataFrame) -> None:
    """Only a peak inside the grid: at an end, the curve may go on rising."""
    at = int(table["gain_percent"].argmax()) if "gain_percent" in table and len(table) else 0
    if 0 < at < len(table) - 1:
        peak = table["snr_db"].iloc[at], table["gain_percent"].iloc[at]
        axes.plot(*peak, marker="o", color=style.RED)
        text = f"Peak: {peak[1]:.1f} % at {lettering.number(peak[0], 'g')} dB"
        axes.annotate(
            text, peak, (3, 3.5), textcoords="offset points", ha="right", fontsize=style.SMALL
        )


def _electrical_axis(axes: Axes) -> None:
    right = axes.secondary_yaxis("right", (lambda db: 2 * db, lambda db: db / 2))  # type: ignore[operator]
    right.set_ylabel(axes.get_ylabel().replace("optical", "electrical"))
    axes.set_xlabel(style.SNR_AXIS)
