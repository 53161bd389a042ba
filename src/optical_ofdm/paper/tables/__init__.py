"""The rows of each result table."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.paper.tables.information import constellation_rows, rate_rows

__getattr__ = lazy.exports(__name__, {"information": ["constellation_rows", "rate_rows"]})
__all__ = ["constellation_rows", "rate_rows"]
