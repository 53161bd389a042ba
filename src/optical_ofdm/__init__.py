"""Information rates, receivers and coded error rates of optical wireless OFDM.

>>> from optical_ofdm import Experiment, sweep
>>> sweep(Experiment("pairwise-ml", "16qam"), snr_db=[4, 5], frames=100)["bits"].tolist()
[6400, 6400]
"""

import sys
from typing import TYPE_CHECKING

from optical_ofdm import aliases, lazy

if TYPE_CHECKING:
    from optical_ofdm.dvbs2 import Code
    from optical_ofdm.errors import InputError, OpticalOfdmError, ReceiverError
    from optical_ofdm.link import Link, make_link
    from optical_ofdm.measured import load_response
    from optical_ofdm.montecarlo import Experiment, StopRule, best_bias, sweep, threshold
    from optical_ofdm.paper.tables.frames import rate_table
    from optical_ofdm.plots import plot_ber, plot_rates, plot_response, save_figure
    from optical_ofdm.receivers import make_detector

sys.meta_path.append(aliases.MovedModules())

__version__ = "0.1.0"
__getattr__ = lazy.exports(
    __name__,
    {
        "dvbs2": ["Code"],
        "errors": ["InputError", "OpticalOfdmError", "ReceiverError"],
        "link": ["Link", "make_link"],
        "measured": ["load_response"],
        "montecarlo": ["Experiment", "StopRule", "best_bias", "sweep", "threshold"],
        "plots": ["plot_ber", "plot_rates", "plot_response", "save_figure"],
        "receivers": ["make_detector"],
        "paper.tables.frames": ["rate_table"],
    },
)
__all__ = [
    "Code",
    "Experiment",
    "InputError",
    "Link",
    "OpticalOfdmError",
    "ReceiverError",
    "StopRule",
    "best_bias",
    "load_response",
    "make_detector",
    "make_link",
    "plot_ber",
    "plot_rates",
    "plot_response",
    "rate_table",
    "save_figure",
    "sweep",
    "threshold",
]
