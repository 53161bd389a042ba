"""Plots of any rows, and the style that all figures share."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy
from optical_ofdm.backend import tolerate_missing_backend

if TYPE_CHECKING:
    from optical_ofdm.plots.naming import link_names
    from optical_ofdm.plots.output import figure_bytes, save_figure
    from optical_ofdm.plots.quick import plot_ber, plot_rates
    from optical_ofdm.plots.response import plot_response

tolerate_missing_backend()

__getattr__ = lazy.exports(
    __name__,
    {
        "naming": ["link_names"],
        "output": ["figure_bytes", "save_figure"],
        "quick": ["plot_ber", "plot_rates"],
        "response": ["plot_response"],
    },
)
__all__ = ["figure_bytes", "link_names", "plot_ber", "plot_rates", "plot_response", "save_figure"]
