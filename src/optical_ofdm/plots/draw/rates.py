"""Information rates beside the bounds on capacity."""

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optical_ofdm.plots import marks, rows, style

GAUSSIAN_RATES = {
    "conventional": "ACO-OFDM, conventional",
    "improved": "ACO-OFDM, best receiver",
    "clipped_gaussian": "IID clipped Gaussian",
    "geometric": "Best geometric input",
    "lower_lmw": "Lower bound (LMW)",
    "upper_lmw": "Upper bound (LMW)",
    "upper_hk": "Upper bound (HK)",
    "upper_cma": "Upper bound (CMA)",
}
CONSTELLATION_RATES = {
    "conventional": "conventional",
    "bound": "paper's bound",
    "predicted": "true rate (prediction)",
}


@style.styled
def rates(tables: rows.Tables) -> Figure:
    figure = style.new_figure(style.PAGE, 3.6)
    whole, low = figure.subplots(1, 2, width_ratios=(1.25, 1))
    key = _draw(whole, rows.window(tables["rates"], -10, 20))
    whole.set_ylim(bottom=0)
    marks.panel_title(whole, 0, "Linear scale")
    _draw(low, rows.window(tables["rates"], -10, 6))
    if len(tables["rates"]):
        low.set_yscale("log")
    marks.panel_title(low, 1, "Low SNR, logarithmic scale")
    marks.legend(figure, key, 3)
    return figure


def _draw(axes: Axes, table: pd.DataFrame) -> list[tuple[str, Artist]]:
    key: list[tuple[str, Artist]] = []
    for column, label in GAUSSIAN_RATES.items():
        if column in table:
            (line,) = axes.plot(table["snr_db"], table[column], label=label, **style.LINES[column])
            key.append((label, line))
    if "upper" in table:
        band = axes.fill_between(
            table["snr_db"], table["lower"], table["upper"], color=style.PALE, linewidth=0
        )
        key.insert(5, ("Capacity lies here", band))
    axes.set(xlabel=style.SNR_AXIS, ylabel=style.RATE_AXIS)
    axes.margins(x=0)
    return key
