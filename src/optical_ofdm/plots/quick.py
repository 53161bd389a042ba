"""Plots of any rows, for the command line and for research."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from optical_ofdm.errors import InputError
from optical_ofdm.montecarlo.experiment import SETTINGS
from optical_ofdm.parsing import constellation_label
from optical_ofdm.plots import lettering, marks, naming, style, waterfalls
from optical_ofdm.plots.naming import CONSTELLATION_RATES, GAUSSIAN_RATES
from optical_ofdm.receivers import RECEIVERS
from optical_ofdm.text import matplotlib_text

Rows: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]]

_WIDTH = 4.8
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)))


@style.styled
def plot_ber(
    frame: Rows, title: str | None = None, labels: Mapping[str, str] | None = None
) -> Figure:
    """Error rates with their intervals, from the rows of one sweep or of many.

    The legend names what sets each curve apart. `labels` gives receivers other names in it.

    >>> row = {"receiver": "ep", "snr_db": 4, "ber": 2e-3, "ber_low": 1e-3, "ber_high": 3e-3}
    >>> [text.get_text() for text in plot_ber([row]).legends[0].get_texts()]
    ['EP']
    """
    table = _table(frame, "receiver", "snr_db", "ber", "ber_low", "ber_high")
    settings = [column for column in SETTINGS if column in table]
    varying = _telling_apart(table, settings)
    grouped = table.sort_values("snr_db").groupby(["receiver", *varying], dropna=False)
    order = list(table["receiver"].unique())
    curves = sorted((rows for _, rows in grouped), key=lambda c: order.index(c["receiver"].iloc[0]))
    links = [_link(rows) for rows in curves]
    variants = list(dict.fromkeys(tuple(link.get(key) for key in varying) for link in links))
    own = [name for name in order if name not in RECEIVERS]

    figure = style.new_figure(_WIDTH, 3.4 + 0.08 * len(curves))
    axes = figure.subplots()
    waterfalls.ber_axes(axes, *waterfalls.ber_range(curves))
    key: marks.Key = []
    for place, (rows, link) in enumerate(zip(curves, links, strict=True)):
        name, known = link["receiver"], RECEIVERS.get(link["receiver"])
        source = known.source if known else "own"
        look = style.receiver_look(name, source, (list(RECEIVERS) if known else own).index(name))
        if varying:
            variant = variants.index(tuple(link.get(key) for key in varying))
            look |= {"linestyle": _DASHES[variant % len(_DASHES)]}
            look |= {"color": style.family_look(variant)["color"]} if len(order) == 1 else {}
        label = lettering.receiver_label(
            (labels or {}).get(name, known.label if known else name), source
        )
        label = ", ".join([label, *map(matplotlib_text, _described(link, varying))])
        waterfalls.ber_curve(axes, rows, look, label, place)
        key.append((label, marks.sample(look)))
    if title is None:
        usual = naming.PAPER_CODE | {"decoder": "compiled"}
        shared = [c for c in settings if c != "seed" and table[c].nunique(dropna=False) == 1]
        title = ", ".join(
            _described(links[0], [c for c in shared if links[0].get(c) != usual.get(c)])
        )
    axes.set_title(lettering.flagged(title, links, _WIDTH - 0.5))
    key += waterfalls.bound_key(curves)
    marks.legend(figure, key, marks.legend_columns(key, _WIDTH))
    return figure


def _telling_apart(table: pd.DataFrame, settings: list[str]) -> list[str]:
    """Each setting that splits the rows further than those before it."""
    kept: list[str] = []
    parts = 1
    for column in settings:
        split = len(table[[*kept, column]].drop_duplicates())
        if split > parts:
            kept, parts = [*kept, column], split
    return kept


def _link(rows: pd.DataFrame) -> dict[str, Any]:
    first = rows.head(1).to_dict("records")[0]
    return {column: value for column, value in first.items() if pd.notna(value)}


def _described(link: Mapping[str, Any], columns: list[str]) -> list[str]:
    named = [column for column in columns if column in link or column == "code_rate"]
    return [naming.describe(column, link.get(column)) for column in named]


@style.styled
def plot_rates(frame: Rows, title: str | None = None) -> Figure:
    """Information rates against SNR: those of Gaussian symbols, or of constellations."""
    table = _table(frame, "snr_db", "conventional").sort_values("snr_db", kind="stable")
    figure = style.new_figure(_WIDTH, 3.8)
    axes = figure.subplots()
    key: marks.Key = []
    dots: style.Look = {"marker": "o", "markersize": 2.5} if table["snr_db"].nunique() < 20 else {}
    if "constellation" in table:
        for index, (name, rows) in enumerate(table.groupby("constellation", sort=False)):
            for column, label in CONSTELLATION_RATES.items():
                if column in rows:
                    colour = style.family_look(index)["color"]
                    look: style.Look = dict(style.LINES[column], color=colour, **dots)
                    (line,) = axes.plot(rows["snr_db"], rows[column], **look)
                    key.append((matplotlib_text(f"{constellation_label(name)}: {label}"), line))
    else:
        for column, label in GAUSSIAN_RATES.items():
            if column in table:
                (line,) = axes.plot(table["snr_db"], table[column], **style.LINES[column], **dots)
                key.append((label, line))
    axes.set(xlabel=style.SNR_AXIS, ylabel=style.RATE_AXIS, ylim=(0, None))
    axes.set_title(lettering.wrapped(title or "", _WIDTH - 0.5))
    marks.legend(figure, key, marks.legend_columns(key, _WIDTH))
    return figure


def _table(rows: Rows, *columns: str) -> pd.DataFrame:
    table = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    if table.empty:
        raise InputError("there are no rows to plot")
    if missing := [column for column in columns if column not in table]:
        raise InputError(f"these rows lack {', '.join(missing)}; needed: {', '.join(columns)}")
    return table
