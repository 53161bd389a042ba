"""Flooding sum-product on likelihood ratios in float32.

With P = p(0)/p(1) the posterior of a bit and R the message that a check last sent it,

    t = (P - R) / (P + R)     is tanh(LLR / 2) of what the bit tells the check,
    T = the product of the check's t,
    R = (t + T) / (t - T)     is the check's next message,

and P is the channel's ratio times the bit's messages. That is the tanh rule with no tanh or log.
The decoder keeps t for each edge and T for each check. These imply R and P, so neither is stored
while it iterates.
"""

from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from optical_ofdm.dvbs2.arrays import Bits, Llrs
from optical_ofdm.dvbs2.bit_order import decisions, from_rows, to_rows
from optical_ofdm.dvbs2.decoder import LdpcDecoder
from optical_ofdm.dvbs2.definitions import CodeDefinition
from optical_ofdm.dvbs2.graph import code_graph
from optical_ofdm.dvbs2.vectors import LANES, Edges, Emitter, blank_rows, failing_layer, kernel

# The numbers of checks that a bit can have, over all 21 codes.
_DEGREES = (2, 3, 4, 8, 11, 12, 13)

# T starts just under 1, which keeps messages within LLRs of about 17, as Sionna's limit does.
_NEARLY_ONE = 1 - 2.0**-23
# A quotient t is 0 or at least 2^-25 in size. With this added, R is never 0 / 0.
_NEARLY_ZERO = 2.0**-30
# A posterior within this factor of 1, an LLR of 66, can meet any message without overflow.
_MAX_RATIO = 2.0**96
_EVEN_ODDS = np.float32(1)


class FloodingDecoder(LdpcDecoder):
    """Every check hears the previous iteration, as in Sionna."""

    def __init__(self, definition: CodeDefinition) -> None:
        super().__init__(definition)
        starts, rows, shifts = code_graph(definition)
        layers = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        by_row = np.argsort(rows, kind="stable")
        row_starts = np.cumsum([0, *np.bincount(rows)])
        self._checks = Edges(starts, rows, shifts)
        self._bits = Edges(row_starts, layers[by_row], -shifts[by_row] % LANES)
        # One entry more, since the kernel reads ahead to prefetch a row.
        self._slots = np.append(np.argsort(by_row), 0)
        self._rotations = np.zeros(self._n // LANES, np.int64)
        self._channel, self._posterior, self._tanhs, self._products = (
            blank_rows(count, np.float32, 1)
            for count in (self._n // LANES, self._n // LANES, len(rows), len(starts) - 1)
        )
        self._blank = True

    def bits(self) -> Bits:
        if self._blank:
            return np.zeros(self._k, np.uint8)
        return decisions(self._posterior, _EVEN_ODDS, self._k, self._rotations)

    def extrinsic(self) -> Llrs:
        if self._blank:
            return np.zeros(self._n, np.float32)
        ratios = from_rows(self._posterior / self._channel, self._k, self._rotations)
        return np.log(ratios, out=ratios)

    def _forget(self) -> None:
        self._blank = True

    def _iterate(self, llrs: Llrs, iterations: int, early_stop: bool) -> tuple[int, bool]:
        to_rows(np.exp(llrs, out=llrs), self._k, self._rotations, self._channel)
        self._blank = False
        tables = self._checks, self._bits, self._slots
        memory = self._channel, self._tanhs, self._products, self._posterior
        spent = 0
        while True:
            fresh = self.iterations + spent == 0
            spent += _flood(*tables, *memory, fresh, iterations - spent, early_stop)
            solved = failing_layer(self._checks, self._posterior, _EVEN_ODDS, 0) < 0
            if solved or spent == iterations:
                return spent, solved


class _Ratios(Emitter):
    element, element_bytes = ir.FloatType(), 4

    def clamp(self, ratio: Any) -> Any:
        for beyond, limit in ((">", _MAX_RATIO), ("<", 1 / _MAX_RATIO)):
            outside = self.builder.fcmp_ordered(beyond, ratio, self.constant(limit))
            ratio = self.builder.select(outside, self.constant(limit), ratio)
        return ratio

    def tanh(self, zero: Any, one: Any) -> Any:
        """t from two weights, of one sign, for the bit being 0 and being 1."""
        b = self.builder
        return b.fadd(b.fdiv(b.fsub(zero, one), b.fadd(zero, one)), self.constant(_NEARLY_ZERO))

    def weights(self, t: Any, product: Any) -> tuple[Any, Any]:
        """The numerator and denominator of R."""
        return self.builder.fadd(t, product), self.builder.fsub(t, product)


def _posterior(e: _Ratios, channel: Any, weights: list[tuple[Any, Any]]) -> Any:
    """Division sets the pace, so four messages share one. Their weights lie from 2^-54 to 2."""
    b, ratio, headroom = e.builder, channel, e.constant(2.0**100)
    for i in range(0, len(weights), 4):
        zeros, ones = zip(*weights[i : i + 4], strict=True)
        if len(zeros) > 2:
            zeros, ones = (headroom, *zeros), (headroom, *ones)
        ratio = e.clamp(b.fmul(ratio, b.fdiv(reduce(b.fmul, zeros), reduce(b.fmul, ones))))
    return ratio


def _next_tanhs(e: _Ratios, channel: Any, weights: list[tuple[Any, Any]]) -> list[Any]:
    b = e.builder
    if len(weights) > 3:
        posterior = _posterior(e, channel, weights)
        return [e.tanh(b.fmul(posterior, one), zero) for zero, one in weights]
    # With so few edges it is cheaper to multiply the other messages than to take one out.
    tanhs = []
    for i in range(len(weights)):
        zeros, ones = zip(*weights[:i], *weights[i + 1 :], strict=True)
        tanhs.append(e.tanh(reduce(b.fmul, zeros, channel), reduce(b.fmul, ones)))
    return tanhs


def _bit_step(write_posterior: bool) -> Any:
    """The work on one row of bits, unrolled over its edges: new t, or else its posteriors."""

    def emit(e: _Ratios, row: Any, *arrays: Any) -> None:
        starts, layers, turns, channel, tanhs, products, posterior = arrays
        b = e.builder
        first = e.entry(starts, row)
        edges = b.sub(e.entry(starts, row, 1), first)
        for degree in _DEGREES:
            with b.if_then(b.icmp_signed("==", edges, e.index(degree))):
                told = [e.row(tanhs, first, i) for i in range(degree)]
                checks = [
                    (e.row(products, e.entry(layers, first, i)), e.entry(turns, first, i))
                    for i in range(degree)
                ]
                with cgutils.for_range(b, e.index(len(e.offsets))) as loop:
                    offset = b.mul(loop.index, e.index(e.width))
                    ratio = e.load(e.row(channel, row), offset)
                    weights = [
                        e.weights(e.load(t, offset), e.load_turned(product, offset, turn))
                        for t, (product, turn) in zip(told, checks, strict=True)
                    ]
                    if write_posterior:
                        ratio = _posterior(e, ratio, weights)
                        e.store(ratio, e.row(posterior, row), offset)
                    else:
                        for t, value in zip(told, _next_tanhs(e, ratio, weights), strict=True):
                            e.store(value, t, offset)
                if not write_posterior:
                    for t in told:
                        e.repeat_start(t)

    return _Ratios.inlined(emit)


_update_bits = _bit_step(write_posterior=False)
_write_posterior = _bit_step(write_posterior=True)


@_Ratios.inlined
def _update_checks(e: _Ratios, layer: Any, *arrays: Any) -> None:
    """T of one layer, gathered in registers."""
    starts, slots, turns, tanhs, products = arrays
    b = e.builder
    running = [cgutils.alloca_once_value(b, e.constant(_NEARLY_ONE)) for _ in e.offsets]
    with cgutils.for_range(b, e.entry(starts, layer, 1), e.entry(starts, layer)) as loop:
        told, turn = e.row(tanhs, e.entry(slots, loop.index)), e.entry(turns, loop.index)
        coming = e.row(tanhs, e.entry(slots, loop.index, 1))
        for offset, product in zip(e.offsets, running, strict=True):
            e.prefetch(coming, offset)
            b.store(b.fmul(b.load(product), e.load_turned(told, offset, turn)), product)
    for offset, product in zip(e.offsets, running, strict=True):
        e.store(b.load(product), e.row(products, layer), offset)
    e.repeat_start(e.row(products, layer))


@kernel
def _start_bits(starts: np.ndarray, channel: np.ndarray, tanhs: np.ndarray) -> None:
    """Before any check has spoken, a bit tells them all its channel value."""
    one, nearly_zero = np.float32(1), np.float32(_NEARLY_ZERO)
    for row in range(len(channel)):
        ratios, first = channel[row], tanhs[starts[row]]
        for j in range(len(ratios)):
            first[j] = (ratios[j] - one) / (ratios[j] + one) + nearly_zero
        for told in tanhs[starts[row] + 1 : starts[row + 1]]:
            for j in range(len(ratios)):
                told[j] = first[j]


@kernel
def _surely_unsolved(
    checks: Edges, bits: Edges, channel: np.ndarray, tanhs: np.ndarray, products: np.ndarray
) -> bool:
    """Look for one failing check among those with T < 0, working out only its own posteriors."""
    for layer in range(len(products)):
        negative = 0
        for lane in range(LANES):
            negative += products[layer, lane] < 0
        for lane in range(LANES if negative else 0):
            if products[layer, lane] >= 0:
                continue
            odd = False
            begin = 1 if layer == lane == 0 else checks.starts[layer]
            for edge in range(begin, checks.starts[layer + 1]):
                row, m = checks.others[edge], (lane + checks.turns[edge]) % LANES
                ratio = np.float64(channel[row, m])
                for slot in range(bits.starts[row], bits.starts[row + 1]):
                    t = tanhs[slot, m]
                    product = products[bits.others[slot], (m + bits.turns[slot]) % LANES]
                    ratio *= (t + product) / (t - product)
                odd ^= bool(ratio < 1)
            if odd:
                return True
    return False


@kernel
def _flood(
    checks: Edges,
    bits: Edges,
    slots: np.ndarray,
    channel: np.ndarray,
    tanhs: np.ndarray,
    products: np.ndarray,
    posterior: np.ndarray,
    fresh: bool,
    iterations: int,
    early_stop: bool,
) -> int:
    """Iterate until there is reason to look at all checks, and write the posteriors.

    `tanhs` follows the edges of `bits`, and `slots` says where it holds each edge of `checks`.
    A `fresh` start ignores what `tanhs` and `products` hold. Returns the iterations spent.
    """
    starts, layers, turns = bits
    check_starts, _, check_turns = checks
    if fresh and iterations == 0:
        products[:] = 0  # every message is then 1, whatever t is
    spent = 0
    while spent < iterations:
        if fresh and spent == 0:
            _start_bits(starts, channel, tanhs)
        else:
            for row in range(len(channel)):
                _update_bits(row, starts, layers, turns, channel, tanhs, products, posterior)
        # The lane that is no part of the graph must leave T alone, and then hear R = 1.
        tanhs[slots[0], LANES - 1] = 1
        for layer in range(len(products)):
            _update_checks(layer, check_starts, slots, check_turns, tanhs, products)
        tanhs[slots[0], LANES - 1] = 2.0**30
        spent += 1
        if early_stop and not _surely_unsolved(checks, bits, channel, tanhs, products):
            break
    for row in range(len(channel)):
        _write_posterior(row, starts, layers, turns, channel, tanhs, products, posterior)
    return spent
