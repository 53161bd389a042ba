"""The compiled decoders: the memory and the tables of edges that their kernels work on."""

import numpy as np

from optical_ofdm.dvbs2.arrays import Bits, Llrs
from optical_ofdm.dvbs2.catalog import CodeDefinition
from optical_ofdm.dvbs2.decoder import LdpcDecoder
from optical_ofdm.dvbs2.graph import LANES, code_graph
from optical_ofdm.dvbs2.kernels import MAX_RATIO, STRIDE, Edges, failing_layer, flood, sweep_layers
from optical_ofdm.dvbs2.rows import decisions, extrinsic_ratios, to_rows


class _CompiledDecoder(LdpcDecoder):
    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        self._channel = _aligned_rows(self._n // LANES)
        self._posterior = _aligned_rows(self._n // LANES)
        self._rotations = np.zeros(self._n // LANES, np.int64)
        self._blank = True

    def bits(self) -> Bits:
        if self._blank:
            return np.zeros(self._k, np.uint8)
        return decisions(self._posterior, self._k, self._rotations)

    def extrinsic(self) -> Llrs:
        if self._blank:
            return np.zeros(self._n, np.float32)
        ratios = extrinsic_ratios(self._posterior, self._channel, self._k, self._rotations)
        return np.log(ratios, out=ratios)

    def _forget(self) -> None:
        self._blank = True

    def _set_channel(self, llrs: Llrs) -> None:
        to_rows(np.exp(llrs, out=llrs), self._k, self._rotations, self._channel)
        self._blank = False


class FloodingDecoder(_CompiledDecoder):
    """Every check hears the previous iteration, as in Sionna."""

    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        starts, rows, shifts = code_graph(definition)
        layers = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        by_row = np.argsort(rows, kind="stable")
        row_starts = np.cumsum([0, *np.bincount(rows)])
        self._checks = Edges(starts, rows, shifts)
        self._bits = Edges(row_starts, layers[by_row], -shifts[by_row] % LANES)
        self._slots = _with_lookahead(np.argsort(by_row))
        self._tanhs = _aligned_rows(len(rows))
        self._products = _aligned_rows(len(starts) - 1)

    def _iterate(self, llrs: Llrs, iterations: int, early_stop: bool) -> tuple[int, bool]:
        self._set_channel(llrs)
        tables = self._checks, self._bits, self._slots
        memory = self._channel, self._tanhs, self._products, self._posterior
        spent = 0
        while True:
            fresh = self.iterations + spent == 0
            spent += flood(*tables, *memory, fresh, iterations - spent, early_stop)
            solved = failing_layer(self._checks, self._posterior, 0) < 0
            if solved or spent == iterations:
                return spent, solved


class LayeredDecoder(_CompiledDecoder):
    """Each layer of 360 checks hears the layers before it in the same iteration."""

    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        starts, rows, shifts = code_graph(definition)
        for row, shift in zip(rows, shifts, strict=True):
            self._rotations[row] = shift
        # Follow each row's rotation through one iteration.
        rotations = self._rotations.copy()
        at_layer, at_edge = np.empty_like(shifts), np.empty_like(shifts)
        for layer in map(range, starts, starts[1:]):
            at_layer[layer] = rotations[rows[layer]]
            for edge in layer:
                at_edge[edge], rotations[rows[edge]] = rotations[rows[edge]], shifts[edge]
        self._checks = Edges(starts, _with_lookahead(rows), (shifts - rotations[rows]) % LANES)
        self._turns = (shifts - at_layer) % LANES, (shifts - at_edge) % LANES
        self._messages = _aligned_rows(len(rows))
        self._scratch = _aligned_rows(np.diff(starts).max() + 1)

    def _iterate(self, llrs: Llrs, iterations: int, early_stop: bool) -> tuple[int, bool]:
        posterior = self._posterior
        if self._blank:
            self._set_channel(llrs)
            self._messages.fill(1)
            posterior[:] = self._channel
        else:
            posterior /= self._channel
            self._set_channel(llrs)
            with np.errstate(over="ignore", under="ignore"):
                posterior *= self._channel
            posterior.clip(1 / MAX_RATIO, MAX_RATIO, out=posterior)
        memory = self._messages, posterior, self._scratch
        return sweep_layers(self._checks, *self._turns, *memory, iterations, early_stop)


def _with_lookahead(table: np.ndarray) -> np.ndarray:
    """Kernels read one entry ahead, to prefetch its row."""
    return np.append(table, table[0])


def _aligned_rows(count: int) -> np.ndarray:
    """Rows of ones, each starting on a 64-byte cache line."""
    memory = np.ones(count * STRIDE + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + count * STRIDE].reshape(count, STRIDE)
