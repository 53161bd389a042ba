"""Error counts."""

from collections.abc import Iterable
from typing import NamedTuple


class Tally(NamedTuple):
    """The errors in some frames. Tallies add up, so runs resume and merge.

    `squared_errors` sums the square of each frame's bit errors, which gives their burstiness.
    The `ldpc_` counts are taken on the message before BCH decoding, and are zero when uncoded.
    """

    frame_errors: int = 0
    bit_errors: int = 0
    squared_errors: int = 0
    ldpc_frame_errors: int = 0
    ldpc_bit_errors: int = 0


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


class Point(NamedTuple):
    """The counts at one SNR."""

    snr_db: float
    frames: int
    bits_per_frame: int
    errors: Tally

    @property
    def bits(self) -> int:
        return self.frames * self.bits_per_frame

    @property
    def ber(self) -> float:
        return self.errors.bit_errors / self.bits
