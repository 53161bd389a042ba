"""A uniform alphabet in Gaussian noise: information, mean square error and bit-wise information.

Everything is per real dimension, in nats, for symbols of mean square 1 and noise of variance
`1 / snr`.
"""

import math

import numpy as np

from optical_ofdm.rates.numerics import Floats, normal_rule


class SymbolChannel:
    """The posterior over `alphabet` on a grid of noise values, for each symbol sent.

    A likelihood ratio is a product of one factor per axis, so a sum over the rival symbols is a
    matrix product. A one-dimensional alphabet gets a second axis with a single node.

    A two-dimensional alphabet is a PSK, which looks the same from every symbol but for its labels.
    So only the first symbol is sent, unless `labelled` is set.
    """

    def __init__(self, alphabet: Floats, snr: float, labelled: bool = False) -> None:
        self._size, self._dimensions = alphabet.shape
        sent = alphabet if labelled or self._dimensions == 1 else alphabet[:1]
        # Axes: coordinate, symbol sent, rival symbol.
        self._gaps = alphabet.T[:, None, :] - sent.T[:, :, None]
        noise, weights = normal_rule(0.2, 8.0)
        distances = math.sqrt(snr) * self._gaps[..., None]
        factors = np.exp(distances * noise - distances**2 / 2)
        self._first = factors[0].transpose(0, 2, 1)
        if self._dimensions == 2:
            self._second, self._weights = factors[1], np.outer(weights, weights)
        else:
            self._second, self._weights = np.ones((self._size, self._size, 1)), weights[:, None]
        self._total = self._first @ self._second

    def information(self) -> float:
        """`I(X; Y)`."""
        return self._average(-np.log(self._total / self._size))

    def error(self) -> float:
        """The mean square error of `E[X | Y]`."""
        return sum(self._average((self._sum(gaps) / self._total) ** 2) for gaps in self._gaps)

    def bitwise_information(self) -> float:
        """The sum of `I(B; Y)` over the label's bits. Needs `labelled`."""
        labels = np.arange(self._size)
        differing = labels[:, None] ^ labels
        return sum(
            self._average(np.log(2 * self._sum(1.0 - (differing >> bit & 1)) / self._total))
            for bit in range(self._size.bit_length() - 1)
        )

    def _sum(self, coefficients: Floats) -> Floats:
        return self._first @ (coefficients[:, :, None] * self._second)

    def _average(self, values: Floats) -> float:
        return float(np.sum(values.mean(axis=0) * self._weights)) / self._dimensions
