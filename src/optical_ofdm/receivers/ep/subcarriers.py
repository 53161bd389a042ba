"""What the received samples say of the symbols and of `|x|`, each through a linear channel.

`a - b` carries `x` on the odd subcarriers, and `a + b` carries `|x|` on the even ones, each in
noise of variance 2. Everything is in the units of the symbols, in which `x` has variance 1.
"""

from functools import lru_cache

import numpy as np

from optical_ofdm.arrays import Complexes, Floats
from optical_ofdm.link import Link, Scheme, make_scheme
from optical_ofdm.receivers.ep.kernels import linear_correction, weighted_sum
from optical_ofdm.receivers.ep.message import Message

# float32 samples are trusted to this share of the signal's power, however small the noise.
_ROUNDING = 1e-12
# A subcarrier with less precision than this carries nothing; the floor keeps divisions finite.
_NOTHING = 1e-20


def power_gain(link: Link) -> float:
    return 1.0 if link.channel is None else float(np.square(link.channel.taps).sum())


def noise_precision(link: Link) -> float:
    """One over the noise variance of `a - b` and of `a + b`.

    The echo that outlasts a short prefix counts as noise: a tap `d` samples too late replaces
    `d` samples of the block by others, and an intensity has variance `(1 - 1/pi) / 2`.
    """
    variance = 2 / link.signal_variance + _ROUNDING * power_gain(link)
    if link.channel is not None:
        late = np.square(link.channel.taps[link.channel.prefix :])
        share = np.minimum(np.arange(len(late)) / link.scheme.size, 1)
        variance += 2 * (1 - 1 / np.pi) * float(late @ share)
    return 1 / variance


def odd_message(difference: Floats, link: Link) -> Message:
    """About the symbol coordinates, with a precision for each."""
    precision = noise_precision(link)
    pull = link.scheme.to_scaled_coordinates(difference, precision / link.amplitude)
    if link.channel is None:
        return Message(pull, np.full(link.scheme.pairs, precision, np.float32))
    gains = link.channel.gains(link.scheme.size)[1::2]
    each = np.maximum(precision * abs(gains) ** 2, _NOTHING)
    return Message(_matched(pull, gains), np.repeat(each, 2).astype(np.float32))


def flat_even_message(total: Floats, link: Link) -> Message:
    """About `|x|`. A flat channel shows each sample alone, so the message never changes."""
    precision = noise_precision(link)
    return Message(
        total * (precision / link.amplitude), np.full((len(total), 1), precision, np.float32)
    )


class EvenSubcarriers:
    """The linear MMSE estimate of `|x|` on a dispersive channel."""

    def __init__(self, total: Floats, link: Link) -> None:
        assert link.channel is not None
        self._dft = _real_dft(link.scheme.pairs)
        precision, gains = noise_precision(link), link.channel.gains(link.scheme.size)[::2]
        seen = self._dft.to_scaled_coordinates(total, precision / link.amplitude)
        ends = gains[[0, -1]].real.astype(np.float32)
        self._pull = np.hstack([seen[:, :2] * ends, _matched(seen[:, 2:], gains[1:-1])])
        each = np.concatenate([ends, np.repeat(abs(gains[1:-1]), 2)]) ** 2
        self._precision = np.maximum(precision * each, _NOTHING).astype(np.float32)

    def message(self, mean: Floats, variance: Floats) -> Message:
        """The posterior of `|x|` under the prior `N(mean, variance)`, over that prior."""
        correction, precision = linear_correction(
            self._dft.to_coordinates(mean), variance, self._pull, self._precision
        )
        pull = weighted_sum(
            precision, mean, np.ones_like(precision), self._dft.to_samples(correction)
        )
        return Message(pull, precision)


@lru_cache(maxsize=4)
def _real_dft(length: int) -> Scheme:
    """The even subcarriers are the DFT of half a block, and Flip-OFDM has that as a real transform.

    Its coordinates begin with the first and the last subcarrier, which are real.
    """
    return make_scheme("flip", length)


def _matched(coordinates: Floats, gains: Complexes) -> Floats:
    """Each subcarrier, a pair of neighbouring coordinates, times its conjugate gain."""
    subcarriers = np.ascontiguousarray(coordinates).view(np.complex64)
    return (subcarriers * gains.conj().astype(np.complex64)).view(np.float32)
