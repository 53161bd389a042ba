"""Figures and text tables, drawn from result tables. Nothing here computes or simulates."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.plots.catalog import figures, text_tables
    from optical_ofdm.plots.naming import link_names
    from optical_ofdm.plots.output import figure_bytes, save_figure
    from optical_ofdm.plots.quick import plot_ber, plot_rates
    from optical_ofdm.plots.specs import FigureSpec, TableSpec
    from optical_ofdm.plots.tabular.files import TextTable, table_files

__getattr__ = lazy.exports(
    __name__,
    {
        "catalog": ["figures", "text_tables"],
        "naming": ["link_names"],
        "output": ["figure_bytes", "save_figure"],
        "quick": ["plot_ber", "plot_rates"],
        "specs": ["FigureSpec", "TableSpec"],
        "tabular.files": ["TextTable", "table_files"],
    },
)
__all__ = [
    "FigureSpec",
    "TableSpec",
    "TextTable",
    "figure_bytes",
    "figures",
    "link_names",
    "plot_ber",
    "plot_rates",
    "save_figure",
    "table_files",
    "text_tables",
]
