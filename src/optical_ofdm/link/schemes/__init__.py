"""Unipolar OFDM schemes. Each turns real coordinates into intensities, and samples into pairs."""

from typing import TYPE_CHECKING

from optical_ofdm import parsing
from optical_ofdm.loading import load

if TYPE_CHECKING:
    from optical_ofdm.link.schemes.base import Scheme

SCHEMES = {
    "aco": "optical_ofdm.link.schemes.aco:AcoOfdm",
    "flip": "optical_ofdm.link.schemes.flip:FlipOfdm",
    "pam-dmt": "optical_ofdm.link.schemes.pam_dmt:PamDmt",
}


def make_scheme(name: str, size: int) -> "Scheme":
    return load(SCHEMES[parsing.scheme(name)])(size)
