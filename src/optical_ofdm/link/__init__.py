"""The link: constellations, OFDM schemes and channels."""

from optical_ofdm import aliases
from optical_ofdm.link.channels import Channel, led_taps
from optical_ofdm.link.constellations import Constellation, constellation
from optical_ofdm.link.factory import make_channel, make_link
from optical_ofdm.link.link import Link
from optical_ofdm.link.mapping import bit_llrs, label_bits, labels_of, nearest_labels, soft_symbols
from optical_ofdm.link.noise import random_bytes
from optical_ofdm.link.schemes import make_scheme
from optical_ofdm.link.schemes.base import Scheme

__getattr__ = aliases.link_attribute
__all__ = [
    "Channel",
    "Constellation",
    "Link",
    "Scheme",
    "bit_llrs",
    "constellation",
    "label_bits",
    "labels_of",
    "led_taps",
    "make_channel",
    "make_link",
    "make_scheme",
    "nearest_labels",
    "random_bytes",
    "soft_symbols",
]
