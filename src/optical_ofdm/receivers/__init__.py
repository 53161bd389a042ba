"""Receivers: what each one computes, the list of them, and their calibration."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy
from optical_ofdm.receivers.builtin import RECEIVERS, Receiver
from optical_ofdm.receivers.lookup import ReceiverLike, find_receiver, own_receiver, receiver_names

if TYPE_CHECKING:
    from optical_ofdm.receivers.detector import Detector
    from optical_ofdm.receivers.factory import check_supported, make_detector
    from optical_ofdm.receivers.gmi import Gmi, generalised_mutual_information
    from optical_ofdm.receivers.interface import Decoding, Observation

__getattr__ = lazy.exports(
    __name__,
    {
        "detector": ["Detector"],
        "gmi": ["Gmi", "generalised_mutual_information"],
        "interface": ["Decoding", "Observation"],
        "factory": ["check_supported", "make_detector"],
    },
)
__all__ = [
    "RECEIVERS",
    "Decoding",
    "Detector",
    "Gmi",
    "Observation",
    "Receiver",
    "ReceiverLike",
    "check_supported",
    "find_receiver",
    "generalised_mutual_information",
    "make_detector",
    "own_receiver",
    "receiver_names",
]
