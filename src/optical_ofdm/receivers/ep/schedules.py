"""The two receivers: in what order the steps run, and how often."""

import numpy as np

from optical_ofdm.arrays import Floats
from optical_ofdm.link import Link
from optical_ofdm.receivers.ep.propagation import Propagation
from optical_ofdm.receivers.interface import Decoding, Observation

FLAT_ROUNDS = 4
DISPERSIVE_ROUNDS = 6
DAMPING = 0.7
FEEDBACK_INTERVAL = 3
SUREST_PRIOR = 20.0


def _settled(received: Floats, link: Link) -> Propagation:
    propagation = Propagation(received, link)
    for _ in range(FLAT_ROUNDS if link.channel is None else DISPERSIVE_ROUNDS):
        propagation.round(DAMPING)
    return propagation


def ep(received: Floats, link: Link) -> Observation:
    """Expectation propagation between the samples and the constellation."""
    return _settled(received, link).observation()


def turbo_ep(received: Floats, link: Link, decoding: Decoding) -> None:
    """`ep`, with the decoder's extrinsic LLRs as priors of the symbols."""
    propagation = _settled(received, link)
    shape = (link.constellation.letter_bits, len(received), link.letters_per_block)
    priors = np.zeros(shape, np.float32)
    while not decoding.run(propagation.llrs(priors), FEEDBACK_INTERVAL) and decoding.remaining:
        priors = np.clip(decoding.extrinsic(), -SUREST_PRIOR, SUREST_PRIOR)
        propagation.round(1, priors)
