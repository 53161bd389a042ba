"""The config: its model, how files are read into it, and the curves that it asks for."""

from optical_ofdm.config.loader import load_config, snakemake_config
from optical_ofdm.config.model import Config
from optical_ofdm.config.plan import Curve, Panel, notices, panels, receivers
from optical_ofdm.config.taps import read_taps

__all__ = [
    "Config",
    "Curve",
    "Panel",
    "load_config",
    "notices",
    "panels",
    "read_taps",
    "receivers",
    "snakemake_config",
]
