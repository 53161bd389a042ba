"""Measured channels: an impulse response from a file or from arrays, turned into taps."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.measured.api import (
        channel_taps,
        load_response,
        read_response,
        usable_response,
    )
    from optical_ofdm.measured.reading import OPTIONS, Reading
    from optical_ofdm.measured.response import Response, sum_note

__getattr__ = lazy.exports(
    __name__,
    {
        "api": ["channel_taps", "load_response", "read_response", "usable_response"],
        "reading": ["OPTIONS", "Reading"],
        "response": ["Response", "sum_note"],
    },
)
__all__ = [
    "OPTIONS",
    "Reading",
    "Response",
    "channel_taps",
    "load_response",
    "read_response",
    "sum_note",
    "usable_response",
]
