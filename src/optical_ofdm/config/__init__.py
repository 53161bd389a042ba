"""The config: its model, how files are read into it, and the curves that it asks for."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.config.loader import load_config
    from optical_ofdm.config.phrases import full_title, prefix_notice
    from optical_ofdm.config.plan import Config, notices, panels, receivers
    from optical_ofdm.config.taps import read_taps

__getattr__ = lazy.exports(
    __name__,
    {
        "loader": ["load_config"],
        "phrases": ["full_title", "prefix_notice"],
        "plan": ["Config", "notices", "panels", "receivers"],
        "taps": ["read_taps"],
    },
)
__all__ = [
    "Config",
    "full_title",
    "load_config",
    "notices",
    "panels",
    "prefix_notice",
    "read_taps",
    "receivers",
]
