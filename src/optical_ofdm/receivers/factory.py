"""Detectors from names, with unsupported combinations refused."""

from optical_ofdm.errors import InputError
from optical_ofdm.link import Link
from optical_ofdm.receivers.builtin import RECEIVERS, Receiver
from optical_ofdm.receivers.detector import Detector
from optical_ofdm.receivers.loader import receiver_function
from optical_ofdm.receivers.lookup import ReceiverLike, find_receiver

_NEEDING_PAIRS = ("pairs", "genie")


def check_supported(receiver: Receiver, link: Link) -> None:
    if not link.scheme.paired and receiver.kind in _NEEDING_PAIRS:
        others = (name for name, other in RECEIVERS.items() if other.kind not in _NEEDING_PAIRS)
        raise InputError(
            f"receiver {receiver.name} needs pairs of samples, which DCO-OFDM does not have; "
            f"allowed: {', '.join(others)}, or your own receiver that returns LLRs"
        )
    if link.channel is not None and not receiver.dispersive:
        allowed = ", ".join(name for name, other in RECEIVERS.items() if other.dispersive)
        raise InputError(
            f"receiver {receiver.name} is not supported on a dispersive channel; allowed: {allowed}"
        )


def make_detector(receiver: ReceiverLike, link: Link) -> Detector:
    """
    >>> import numpy as np
    >>> from optical_ofdm.link import make_link
    >>> link, rng = make_link("16qam", snr_db=10), np.random.default_rng(1)
    >>> labels = link.random_labels(100, rng)
    >>> received = link.send(link.modulate(labels), link.random_noise(100, rng))
    >>> bool((make_detector("pairwise-ml", link).decide(received) == labels).all())
    True
    """
    found = find_receiver(receiver)
    check_supported(found, link)
    return Detector(found.name, found.kind, receiver_function(found), link, found.equalises)
