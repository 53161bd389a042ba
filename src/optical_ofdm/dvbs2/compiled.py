"""The compiled decoders: their memory, and the way into and out of likelihood ratios."""

import math

import numpy as np

from optical_ofdm.dvbs2.arrays import Bits, Llrs
from optical_ofdm.dvbs2.catalog import CodeDefinition
from optical_ofdm.dvbs2.decoder import LdpcDecoder
from optical_ofdm.dvbs2.graph import LANES, Graph, code_graph
from optical_ofdm.dvbs2.kernels import (
    STRIDE,
    WIDTH,
    Plan,
    decide,
    extrinsic_ratios,
    flood,
    set_channel,
    sweep_layers,
)


class _CompiledDecoder(LdpcDecoder):
    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        graph = code_graph(definition)
        self._plan = _plan(graph)
        self._messages = _aligned(len(graph.rows), WIDTH)
        self._channel = _aligned(self._n // LANES, STRIDE)
        self._posterior = _aligned(self._n // LANES, STRIDE)
        self._scratch = _aligned(np.diff(graph.starts).max() + 1, WIDTH)
        self._forget()

    def bits(self) -> Bits:
        bits = np.zeros(self._k, np.uint8)
        if not self._blank:
            decide(self._posterior, self._plan.resting, bits)
        return bits

    def extrinsic(self) -> Llrs:
        if self._blank:
            return np.zeros(self._n, np.float32)
        ratios = np.empty(self._n, np.float32)
        extrinsic_ratios(self._posterior, self._channel, self._plan.resting, self._k, ratios)
        return np.log(ratios, out=ratios)

    def _forget(self) -> None:
        self._blank = True

    def _take(self, llrs: Llrs) -> None:
        if self._blank:
            self._messages.fill(1)
            self._messages[0, 0] = 0  # the lane that is no part of the graph
        ratios = np.exp(llrs, out=llrs)
        resting = self._plan.resting
        set_channel(ratios, resting, self._k, self._blank, self._channel, self._posterior)
        self._blank = False


class FloodingDecoder(_CompiledDecoder):
    """Every check hears the previous iteration, as in Sionna."""

    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        self._spare = _aligned(*self._posterior.shape)

    def _iterate(self, llrs: Llrs, iterations: int, early_stop: bool) -> tuple[int, bool]:
        self._take(llrs)
        memory = self._messages, self._channel, self._posterior, self._spare, self._scratch
        spent, solved = flood(self._plan, *memory, iterations, early_stop)
        if spent % 2:
            self._posterior, self._spare = self._spare, self._posterior
        return spent, solved


class LayeredDecoder(_CompiledDecoder):
    """Each layer of 360 checks hears the layers before it in the same iteration."""

    def _iterate(self, llrs: Llrs, iterations: int, early_stop: bool) -> tuple[int, bool]:
        self._take(llrs)
        memory = self._messages, self._posterior, self._scratch
        return sweep_layers(self._plan, *memory, iterations, early_stop)


def _plan(graph: Graph) -> Plan:
    """Follow the rotation in which each row is stored through one iteration."""
    starts, rows, shifts = graph
    resting = np.zeros(rows.max() + 1, np.int64)
    for row, shift in zip(rows, shifts, strict=True):
        resting[row] = shift
    stored = resting.copy()
    at_layer, at_edge = np.empty_like(shifts), np.empty_like(shifts)
    for layer in map(range, starts, starts[1:]):
        at_layer[layer] = stored[rows[layer]]
        for edge in layer:
            at_edge[edge], stored[rows[edge]] = stored[rows[edge]], shifts[edge]
    first = np.zeros_like(rows)
    first[np.unique(rows, return_index=True)[1]] = 1
    turns = [(shifts - rotation) % LANES for rotation in (resting[rows], at_layer, at_edge)]
    return Plan(starts, rows, first, resting, *turns)


def _aligned(*shape: int) -> Llrs:
    """Ones that start on a 64-byte cache line."""
    size = math.prod(shape)
    memory = np.ones(size + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + size].reshape(shape)
