"""What the schemes share: an orthogonal transform between coordinates and pairs of samples."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import fft

from optical_ofdm.arrays import Complexes, Floats
from optical_ofdm.link import kernels

# Up to this many pairs a matrix product is faster than an FFT.
_LARGEST_MATRIX = 128
# For these numbers of pairs, which fill whole vectors, a kernel is faster than BLAS.
_SMALL_MATRICES = (16, 32)


class Scheme(ABC):
    """A block carries `pairs` real coordinates in `samples` channel uses.

    Arrays hold one block a row. The pair `(a, b)` carries `max(x, 0)` and `max(-x, 0)`, where
    `x = to_samples(coordinates)`.
    """

    size: int
    samples: int
    pairs: int
    # Whether a block is all of `a`, then all of `b`.
    in_halves = False

    @abstractmethod
    def spectrum(self, coordinates: Floats) -> Complexes:
        """Subcarriers 0 to `size / 2`; Hermitian symmetry gives the others."""

    @abstractmethod
    def front_end(self, received: Floats) -> tuple[Floats, Floats]:
        """The pairs `(a, b)` of each block."""

    @abstractmethod
    def _demodulate(self, x: Floats) -> Floats:
        """`to_coordinates` by FFT."""

    def bipolar(self, coordinates: Floats) -> Floats:
        """The block before it is made unipolar."""
        if self._prefers_matrix(coordinates):
            return coordinates @ self._bipolar_matrix
        return fft.irfft(self.spectrum(coordinates), self.size, norm="ortho")

    def transmit(self, coordinates: Floats) -> Floats:
        """Intensities, for an unclipped signal with the variance of the coordinates."""
        block = self.bipolar(coordinates)
        return block.clip(0, np.inf, out=block)

    def to_samples(self, coordinates: Floats) -> Floats:
        if self._prefers_matrix(coordinates):
            return _product(coordinates, self._matrix)
        if self.in_halves:
            return np.ascontiguousarray(self.bipolar(coordinates)[:, : self.pairs])
        return np.subtract(*self.front_end(self.transmit(coordinates)))

    def to_coordinates(self, x: Floats) -> Floats:
        if self._prefers_matrix(x):
            return _product(x, self._inverse_matrix)
        return self._demodulate(x)

    def to_scaled_coordinates(self, x: Floats, factor: float) -> Floats:
        """`to_coordinates(x) * factor`, which a matrix gives without a second pass."""
        if self._prefers_matrix(x):
            return _product(x, self._inverse_matrix * np.float32(factor))
        return self.to_coordinates(x) * factor

    def _prefers_matrix(self, blocks: Floats) -> bool:
        return self.pairs <= _LARGEST_MATRIX and blocks.dtype == np.float32

    @cached_property
    def _bipolar_matrix(self) -> Floats:
        return self.bipolar(np.eye(self.pairs)).astype(np.float32)

    @cached_property
    def _matrix(self) -> Floats:
        return self.to_samples(np.eye(self.pairs)).astype(np.float32, "C")

    @cached_property
    def _inverse_matrix(self) -> Floats:
        return np.ascontiguousarray(self._matrix.T)


def _product(blocks: Floats, matrix: Floats) -> Floats:
    if len(matrix) not in _SMALL_MATRICES or blocks.shape[1:] != (len(matrix),):
        return blocks @ matrix
    product = np.empty(blocks.shape, np.float32)
    kernels.small_product(np.ascontiguousarray(blocks), matrix, product)
    return product


def halves(received: Floats, pairs: int) -> tuple[Floats, Floats]:
    """Copies of the first `pairs` samples of each block, and of the rest."""
    if received.dtype != np.float32 or received.shape[1:] != (2 * pairs,):
        return received[:, :pairs].copy(), received[:, pairs:].copy()
    a, b = (np.empty((len(received), pairs), np.float32) for _ in range(2))
    kernels.split_halves(np.ascontiguousarray(received).reshape(-1, 2, pairs), a, b)
    return a, b


def blank_spectrum(coordinates: Floats, size: int) -> Complexes:
    return np.zeros((len(coordinates), size // 2 + 1), np.result_type(coordinates, np.complex64))


def as_complex(coordinates: Floats) -> Complexes:
    """Neighbouring coordinates as real and imaginary parts."""
    return np.ascontiguousarray(coordinates).view(np.result_type(coordinates, np.complex64))


def as_real(symbols: Complexes) -> Floats:
    return np.ascontiguousarray(symbols).view(symbols.real.dtype)
