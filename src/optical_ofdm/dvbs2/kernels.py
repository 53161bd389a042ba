"""Sum-product kernels on likelihood ratios, a row of 360 at a time.

With P = p(0)/p(1) the posterior of a bit and R the message that a check last sent it,

    t = (P - R) / (P + R)     is tanh(LLR / 2) of what the bit tells the check,
    T = the product of the check's t,
    R = (t + T) / (t - T)     is the check's next message,

and P is the channel's ratio times the bit's messages. That is the tanh rule with no tanh or log.
`graph` explains rows, layers and lanes, and the one lane that is no part of the graph.

The loops over a row are written as LLVM vectors, which LLVM maps to whatever the processor has.
Both schedules are in one file because Numba's cache notices edits only in a kernel's own file.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

_LANES = 360
_VECTOR = 16
# A row, then its first vector again so that a rotated read can run past its end.
STRIDE = 384
# The numbers of checks that a bit can have, over all 21 codes.
_DEGREES = (2, 3, 4, 8, 11, 12, 13)

# T starts just under 1, which keeps messages within LLRs of about 17, as Sionna's limit does.
_NEARLY_ONE = 1 - 2.0**-23
# A quotient t is 0 or at least 2^-25 in size. With this added, R is never 0 / 0.
_NEARLY_ZERO = 2.0**-30
# A posterior within this factor of 1, an LLR of 66, can meet any message without overflow.
MAX_RATIO = 2.0**96


class Edges(NamedTuple):
    """Edges in groups: those from `starts[i]` up to `starts[i + 1]` belong to layer or row `i`.

    Lane `j` of the group meets lane `(j + turn) mod 360` of row `other` in another array.
    """

    starts: np.ndarray
    others: np.ndarray
    turns: np.ndarray


class _Emitter:
    """Writes vector instructions. A row is a pointer to its first float."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder
        self.vector = ir.VectorType(ir.FloatType(), _VECTOR)
        self.offsets = [self.index(offset) for offset in range(0, _LANES, _VECTOR)]

    def index(self, value: int) -> Any:
        return ir.IntType(64)(value)

    def constant(self, value: float) -> Any:
        return self.vector([value] * _VECTOR)

    def at(self, pointer: Any, index: Any, ahead: int = 0) -> Any:
        return self.builder.gep(pointer, [self.builder.add(index, self.index(ahead))])

    def entry(self, table: Any, index: Any, ahead: int = 0) -> Any:
        return self.builder.load(self.at(table, index, ahead))

    def row(self, array: Any, index: Any, ahead: int = 0) -> Any:
        return self.at(array, self.builder.mul(index, self.index(STRIDE)), ahead * STRIDE)

    def load(self, row: Any, offset: Any) -> Any:
        pointer = self.builder.bitcast(self.at(row, offset), self.vector.as_pointer())
        return self.builder.load(pointer, align=4)

    def load_turned(self, row: Any, offset: Any, turn: Any) -> Any:
        b = self.builder
        wraps = b.icmp_signed(">=", turn, b.sub(self.index(_LANES), offset))
        return self.load(b.select(wraps, self.at(row, turn, -_LANES), self.at(row, turn)), offset)

    def store(self, value: Any, row: Any, offset: Any) -> None:
        pointer = self.builder.bitcast(self.at(row, offset), self.vector.as_pointer())
        self.builder.store(value, pointer, align=4)

    def repeat_start(self, row: Any) -> None:
        self.store(self.load(row, self.index(0)), row, self.index(_LANES))

    def prefetch(self, row: Any, offset: Any) -> None:
        """Ask for a cache line ahead of its use. Any address is safe."""
        b, flag = self.builder, ir.IntType(32)
        pointer = b.bitcast(self.at(row, offset), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, flag, flag, flag])
        function = cgutils.get_or_insert_function(b.module, kind, "llvm.prefetch.p0")
        b.call(function, [pointer, flag(0), flag(3), flag(1)])

    def clamp(self, ratio: Any) -> Any:
        for beyond, limit in ((">", MAX_RATIO), ("<", 1 / MAX_RATIO)):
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


def _emitted(emit: Callable[..., None]) -> Any:
    """Let kernels call `emit(emitter, ...)`, which gets arrays as pointers to their data."""

    def typer(typing_context: Any, *arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> None:
            values = cgutils.unpack_tuple(builder, packed[0])
            for i, kind in enumerate(arguments):
                if isinstance(kind, numba.types.Array):
                    values[i] = context.make_array(kind)(context, builder, values[i]).data
            emit(_Emitter(builder), *values)

        return numba.void(numba.types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(typer)


@numba.njit(cache=True)
def failing_layer(checks: Edges, posterior: np.ndarray, suspect: int) -> int:
    """A layer with a check that fails, or -1. The search starts at `suspect`."""
    layers = len(checks.starts) - 1
    odd = np.empty(_LANES, np.int32)
    for step in range(layers):
        layer = (suspect + step) % layers
        odd[:] = 0
        for edge in range(checks.starts[layer], checks.starts[layer + 1]):
            turn, bits = checks.turns[edge], posterior[checks.others[edge]]
            late_bits, late_odd = bits[turn:], odd[_LANES - turn :]
            for j in range(_LANES - turn):
                odd[j] ^= late_bits[j] < 1
            for j in range(turn):
                late_odd[j] ^= bits[j] < 1
            if edge == 0:
                odd[0] = 0
        failed = 0
        for j in range(_LANES):
            failed |= odd[j]
        if failed:
            return layer
    return -1


# Flooding keeps t for each edge and T for each check. These imply the check messages, so neither
# those nor the posteriors are stored while it iterates.


def _posterior(e: _Emitter, channel: Any, weights: list[tuple[Any, Any]]) -> Any:
    """Division sets the pace, so four messages share one. Their weights lie from 2^-54 to 2."""
    b, ratio, headroom = e.builder, channel, e.constant(2.0**100)
    for i in range(0, len(weights), 4):
        zeros, ones = zip(*weights[i : i + 4], strict=True)
        if len(zeros) > 2:
            zeros, ones = (headroom, *zeros), (headroom, *ones)
        ratio = e.clamp(b.fmul(ratio, b.fdiv(reduce(b.fmul, zeros), reduce(b.fmul, ones))))
    return ratio


def _next_tanhs(e: _Emitter, channel: Any, weights: list[tuple[Any, Any]]) -> list[Any]:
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

    def emit(e: _Emitter, row: Any, *arrays: Any) -> None:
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
                    offset = b.mul(loop.index, e.index(_VECTOR))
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

    return _emitted(emit)


_update_bits = _bit_step(write_posterior=False)
_write_posterior = _bit_step(write_posterior=True)


@_emitted
def _update_checks(e: _Emitter, layer: Any, *arrays: Any) -> None:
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


@numba.njit(cache=True, error_model="numpy")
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


@numba.njit(cache=True, error_model="numpy")
def _surely_unsolved(
    checks: Edges, bits: Edges, channel: np.ndarray, tanhs: np.ndarray, products: np.ndarray
) -> bool:
    """Look for one failing check among those with T < 0, working out only its own posteriors."""
    for layer in range(len(products)):
        negative = 0
        for lane in range(_LANES):
            negative += products[layer, lane] < 0
        for lane in range(_LANES if negative else 0):
            if products[layer, lane] >= 0:
                continue
            odd = False
            begin = 1 if layer == lane == 0 else checks.starts[layer]
            for edge in range(begin, checks.starts[layer + 1]):
                row, m = checks.others[edge], (lane + checks.turns[edge]) % _LANES
                ratio = np.float64(channel[row, m])
                for slot in range(bits.starts[row], bits.starts[row + 1]):
                    t = tanhs[slot, m]
                    product = products[bits.others[slot], (m + bits.turns[slot]) % _LANES]
                    ratio *= (t + product) / (t - product)
                odd ^= bool(ratio < 1)
            if odd:
                return True
    return False


@numba.njit(cache=True)
def flood(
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
        tanhs[slots[0], _LANES - 1] = 1
        for layer in range(len(products)):
            _update_checks(layer, check_starts, slots, check_turns, tanhs, products)
        tanhs[slots[0], _LANES - 1] = 2.0**30
        spent += 1
        if early_stop and not _surely_unsolved(checks, bits, channel, tanhs, products):
            break
    for row in range(len(channel)):
        _write_posterior(row, starts, layers, turns, channel, tanhs, products, posterior)
    return spent


# The layered schedule keeps R for each edge and P for each bit. An edge reads its row of P through
# a rotation and writes it back as it lies in the registers, so that stores are aligned. A row thus
# stays rotated by the edge that wrote it last, and the turns allow for that.


@_emitted
def _listen(e: _Emitter, begin: Any, end: Any, *arrays: Any) -> None:
    """Put T of a layer in the first row of `scratch`, and t of each edge in the rows after it."""
    rows, turns, posterior, messages, scratch = arrays
    b = e.builder
    running = [cgutils.alloca_once_value(b, e.constant(_NEARLY_ONE)) for _ in e.offsets]
    with cgutils.for_range(b, end, begin) as loop:
        edge = loop.index
        bits, turn = e.row(posterior, e.entry(rows, edge)), e.entry(turns, edge)
        coming = e.row(posterior, e.entry(rows, edge, 1))
        sent, heard = e.row(messages, edge), e.row(scratch, b.sub(edge, begin), 1)
        for offset, product in zip(e.offsets, running, strict=True):
            e.prefetch(coming, offset)
            t = e.tanh(e.load_turned(bits, offset, turn), e.load(sent, offset))
            e.store(t, heard, offset)
            b.store(b.fmul(b.load(product), t), product)
    for offset, product in zip(e.offsets, running, strict=True):
        e.store(b.load(product), scratch, offset)


@_emitted
def _answer(e: _Emitter, edge: Any, slot: Any, row: Any, turn: Any, *arrays: Any) -> None:
    """Multiply an edge's messages and its row of posteriors by the new R over the old.

    Clamping a posterior would leave it at odds with its messages for good, which makes an error
    floor. A step that would take it out of range is left out on both sides instead.
    """
    posterior, messages, scratch = arrays
    b = e.builder
    target, sent, heard = e.row(posterior, row), e.row(messages, edge), e.row(scratch, slot, 1)
    bits = [e.load_turned(target, offset, turn) for offset in e.offsets]
    for offset, old in zip(e.offsets, bits, strict=True):
        zero, one = e.weights(e.load(heard, offset), e.load(scratch, offset))
        message = e.load(sent, offset)
        step = b.fdiv(zero, b.fmul(one, message))
        new = b.fmul(old, step)
        in_range = b.and_(
            b.fcmp_ordered("<=", new, e.constant(MAX_RATIO)),
            b.fcmp_ordered(">=", new, e.constant(1 / MAX_RATIO)),
        )
        e.store(b.select(in_range, b.fmul(message, step), message), sent, offset)
        e.store(b.select(in_range, new, old), target, offset)
    e.repeat_start(target)


@numba.njit(cache=True)
def sweep_layers(
    checks: Edges,
    turns_at_layer: np.ndarray,
    turns_at_edge: np.ndarray,
    messages: np.ndarray,
    posterior: np.ndarray,
    scratch: np.ndarray,
    iterations: int,
    early_stop: bool,
) -> tuple[int, bool]:
    """The iterations spent and whether all checks hold.

    The turns of `checks` hold between iterations. A layer may meet a row twice: both edges then
    listen to it as the earlier layers left it, and answer one after the other.
    """
    starts, rows, _ = checks
    messages[0, 0] = 0  # the lane that is no part of the graph gets t = 1 and no step in range
    suspect = numba.int64(0)
    for spent in range(iterations):
        if early_stop:
            suspect = failing_layer(checks, posterior, suspect)
            if suspect < 0:
                return spent, True
        for layer in range(len(starts) - 1):
            begin, end = starts[layer], starts[layer + 1]
            _listen(begin, end, rows, turns_at_layer, posterior, messages, scratch)
            for edge in range(begin, end):
                row, turn = rows[edge], turns_at_edge[edge]
                _answer(edge, edge - begin, row, turn, posterior, messages, scratch)
    return iterations, failing_layer(checks, posterior, suspect) < 0
