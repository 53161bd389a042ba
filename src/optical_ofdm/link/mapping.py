"""Between bits, letters and coordinates.

Coordinates have shape `(blocks, coordinates)`, and labels `(blocks, letters)`. Bits and LLRs
have shape `(letter_bits, blocks, letters)`: `bits[0]` is the highest bit of every letter.
"""

import numpy as np

from optical_ofdm.arrays import Bits, Floats, Labels
from optical_ofdm.link.constellations import Constellation

# exp of this is lost beside 1 in float32, and stays clear of the slow subnormal range.
_NEGLIGIBLE = -60.0


def labels_of(bits: Bits) -> Labels:
    labels = bits[0].copy()
    for plane in bits[1:]:
        labels += labels + plane
    return labels


def label_bits(labels: Labels, constellation: Constellation) -> Bits:
    return np.stack([(labels >> k) & 1 for k in reversed(range(constellation.letter_bits))])


def coordinates_of(labels: Labels, constellation: Constellation) -> Floats:
    letters = constellation.alphabet.astype(np.float32).take(labels, axis=0)
    return letters.reshape(len(labels), -1)


def nearest_labels(values: Floats, constellation: Constellation) -> Labels:
    """Hard decisions: the label of the letter nearest to each value."""
    count = len(constellation.alphabet)
    if constellation.dimensions == 1:
        top = float(constellation.alphabet[0, 0])
        place = np.clip((top - values) * ((count - 1) / (2 * top)), 0, count - 1)
        position = np.rint(place).astype(np.uint8)
    else:
        first = float(np.arctan2(constellation.alphabet[0, 1], constellation.alphabet[0, 0]))
        turn = (np.arctan2(values[:, 1::2], values[:, ::2]) - first) * (count / (2 * np.pi))
        position = (np.rint(turn).astype(np.int16) % count).astype(np.uint8)
    return position ^ (position >> 1)


def _log_likelihoods(
    values: Floats, variance: Floats | float, constellation: Constellation
) -> Floats:
    """Shape `(alphabet, blocks, letters)`, up to a term that all letters share."""
    precision = np.broadcast_to(1 / np.asarray(variance, dtype=values.dtype), values.shape)
    step = constellation.dimensions
    alphabet = constellation.alphabet.astype(values.dtype)[:, :, None, None]
    total = alphabet[:, 0] * (values[:, ::step] - alphabet[:, 0] / 2) * precision[:, ::step]
    if step == 2:
        total += alphabet[:, 1] * (values[:, 1::2] - alphabet[:, 1] / 2) * precision[:, 1::2]
    return total


def _log_sum_exp(terms: Floats) -> Floats:
    """Over the first axis. Overwrites `terms`."""
    if len(terms) == 1:
        return terms[0]
    largest = terms.max(axis=0)
    terms -= largest
    np.exp(np.maximum(terms, _NEGLIGIBLE, out=terms), out=terms)
    return largest + np.log(terms.sum(axis=0))


def bit_llrs(values: Floats, variance: Floats | float, constellation: Constellation) -> Floats:
    """Exact `log p(0)/p(1)` for letters seen in Gaussian noise of `variance` per coordinate.

    >>> from optical_ofdm.link import constellation
    >>> bit_llrs(np.array([[0.5, -1.0]]), 0.25, constellation("4qam")).tolist()
    [[[4.0, -8.0]]]
    """
    scores = _log_likelihoods(values, variance, constellation)
    ones = label_bits(np.arange(len(scores), dtype=np.uint8), constellation).astype(bool)
    return np.stack([_log_sum_exp(scores[~one]) - _log_sum_exp(scores[one]) for one in ones])


def soft_letters(
    values: Floats, variance: Floats | float, constellation: Constellation
) -> tuple[Floats, Floats]:
    """Posterior mean and variance of each coordinate, for equally likely letters."""
    weights = _log_likelihoods(values, variance, constellation)
    weights -= weights.max(axis=0)
    np.exp(np.maximum(weights, _NEGLIGIBLE, out=weights), out=weights)
    weights /= weights.sum(axis=0)
    alphabet = constellation.alphabet.astype(values.dtype)
    by_letter = weights.reshape(len(alphabet), -1).T
    mean = (by_letter @ alphabet).reshape(values.shape)
    square = (by_letter @ alphabet**2).reshape(values.shape)
    return mean, np.maximum(square - mean**2, 0)
