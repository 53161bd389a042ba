"""The messages between the symbols, the samples and the even subcarriers."""

import numpy as np

from optical_ofdm.arrays import Floats
from optical_ofdm.link import Link
from optical_ofdm.receivers.ep import kernels
from optical_ofdm.receivers.ep.message import Message, divided
from optical_ofdm.receivers.ep.subcarriers import (
    EvenSubcarriers,
    flat_even_message,
    noise_precision,
    odd_message,
    power_gain,
)
from optical_ofdm.receivers.interface import Observation

# The least variance that a step hands on, over that of the noise. Without it a block of wrong
# symbols that seem certain confirms itself.
VARIANCE_FLOOR = 0.3
# The share of a new message about |x| that replaces the old one.
EVEN_DAMPING = 0.7


class Propagation:
    """Expectation propagation on some blocks, in the units of the symbols.

    It starts from what the conventional receiver knows; each `round` adds what `|x|` tells.
    """

    def __init__(self, received: Floats, link: Link) -> None:
        a, b = link.scheme.front_end(received.astype(np.float32, copy=False))
        self._scheme = link.scheme
        self._alphabet = link.constellation.alphabet.astype(np.float32)
        self._floor = VARIANCE_FLOOR / (1 + 2 * noise_precision(link) * power_gain(link))
        silence = Message(np.zeros_like(a), np.zeros((len(a), 1), np.float32))

        self._odd = odd_message(a - b, link)
        self._even_subcarriers = None if link.channel is None else EvenSubcarriers(a + b, link)
        self._even = flat_even_message(a + b, link) if link.channel is None else silence
        self._from_samples = silence
        self._mean, self._variance = silence
        self._rounds = 0
        self._tell_letters()

    def round(self, damping: float, priors: Floats | None = None) -> None:
        """Symbols, then samples. `damping` is the share of the new message about `x`.

        `priors` are LLRs of shape `(letter_bits, blocks, letters)`.
        """
        self._symbol_step(damping if self._rounds else 1, priors)
        prior = Message(self._mean / self._variance, 1 / self._variance)
        pull = self._scheme.to_samples(prior.pull)
        if self._even_subcarriers is not None:
            self._even_step(self._even_subcarriers, Message(pull, prior.precision))
        self._sample_step(prior, pull)
        self._rounds += 1
        self._tell_letters()

    def observation(self) -> Observation:
        """What is known of each symbol from all else, without its own constellation."""
        variance = 1 / (self._odd.precision + self._from_samples.precision)
        return Observation((self._odd.pull + self._from_samples.pull) * variance, variance)

    def llrs(self, priors: Floats) -> Floats:
        """Each bit's LLR, given the priors of the other bits of its letter."""
        rows = priors.reshape(len(priors), -1)
        return kernels.extrinsic_llrs(*self._letters, rows, self._alphabet).reshape(priors.shape)

    def _tell_letters(self) -> None:
        """Join the two messages about the symbols, with a column for each letter."""
        dimensions = self._alphabet.shape[1]
        pull = (self._odd.pull + self._from_samples.pull).reshape(-1, dimensions)
        precision = self._odd.precision[::dimensions] + self._from_samples.precision
        self._letters = Message(np.ascontiguousarray(pull.T), precision.ravel())

    def _symbol_step(self, damping: float, priors: Floats | None) -> None:
        blocks, pairs = self._mean.shape
        letters = len(self._letters.precision)
        rows = np.empty((0, letters), np.float32) if priors is None else priors.reshape(-1, letters)
        mean, variances = kernels.letter_posterior(*self._letters, rows, self._alphabet)
        average = np.full((letters // blocks, 1), 1 / pairs, np.float32)
        mean, variance = divided(
            mean.T.reshape(blocks, pairs),
            variances.reshape(blocks, -1) @ average,
            self._from_samples,
        )
        self._mean = _mixed(self._mean, mean, damping)
        self._variance = _mixed(self._variance, np.maximum(variance, self._floor), damping)

    def _even_step(self, subcarriers: EvenSubcarriers, x: Message) -> None:
        old = self._even
        posterior = kernels.magnitude_posterior(x.pull, old.pull, x.precision + old.precision)
        new = subcarriers.message(*divided(*posterior, old))
        damping = EVEN_DAMPING if self._rounds else 1
        self._even = Message(
            _mixed(old.pull, new.pull, damping), _mixed(old.precision, new.precision, damping)
        )

    def _sample_step(self, prior: Message, pull: Floats) -> None:
        """`prior` is about the symbol coordinates, and `pull` is its pull on the samples."""
        even = self._even
        shift, excess = kernels.sample_posterior(pull, even.pull, prior.precision + even.precision)
        # x gains at least nothing from |x|, and at most all that is known of |x|.
        excess = np.clip(excess, 0, even.precision / prior.precision)
        scale = 1 / (1 + excess)
        self._from_samples = Message(
            (self._scheme.to_coordinates(shift) - excess * prior.pull) * scale,
            np.maximum(even.precision - excess * prior.precision, 0) * scale,
        )


def _mixed(old: Floats, new: Floats, share: float) -> Floats:
    return new if share == 1 else old + share * (new - old)
