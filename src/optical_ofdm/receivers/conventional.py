"""The conventional receiver."""

import numpy as np

from optical_ofdm.arrays import Floats
from optical_ofdm.link import Link
from optical_ofdm.link.schemes.base import as_complex
from optical_ofdm.receivers.interface import Observation

# A subcarrier this weak carries nothing; the floor keeps its division finite.
_WEAKEST_GAIN = 1e-9


def conventional(received: Floats, link: Link) -> Observation:
    """`a - b`, which has noise variance 2; on a dispersive channel, one tap per subcarrier."""
    a, b = link.scheme.front_end(received)
    symbols, variance = link.to_symbols(a - b), 2 / link.signal_variance
    if link.channel is None:
        return Observation(symbols, variance)
    gains = link.channel.gains(link.scheme.size)[1::2]
    gains = np.where(abs(gains) < _WEAKEST_GAIN, _WEAKEST_GAIN, gains)
    equalised = np.multiply(as_complex(symbols), 1 / gains, dtype=np.complex64)
    return Observation(equalised.view(np.float32), np.repeat(variance / abs(gains) ** 2, 2))
