"""Sum-product kernels on likelihood ratios, a row of 360 at a time.

With P = p(0)/p(1) the posterior of a bit and R the message that a check last sent it,

    t = (P - R) / (P + R)     is tanh(LLR / 2) of what the bit tells the check,
    T = the product of the check's t,
    R' = (t + T) / (t - T)    is the check's new message,

and a posterior is the channel's ratio times the bit's messages. That is the tanh rule exactly,
at two divisions an edge.

An edge reads a row through a rotation, and writes it back as it lies in the registers, so that
every store is aligned. A row thus stays rotated by the shift of the edge that wrote it last;
`Plan` holds the rotations that follow from this.

The loops over a row are written as LLVM vectors, which LLVM maps to whatever the processor has.
All is in one file because Numba's cache notices edits only in a kernel's own file.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

_LANES = 360
_VECTOR = 16
WIDTH = 368  # a row of messages, in whole vectors; the last 8 lanes are idle
STRIDE = 384  # a row of bits, then its first vector again so that a read can run past the end

# T starts just under 1, which keeps messages within LLRs of about 17, as Sionna's limit does.
_NEARLY_ONE = 1 - 2.0**-23
# Added to t, this turns an exact 0 into something to divide by and is lost in rounding otherwise.
_NEARLY_ZERO = 2.0**-50
# A posterior within this factor of 1, an LLR of 66, can meet any message or channel value.
_MAX_RATIO = 2.0**96


class Plan(NamedTuple):
    """A `Graph` as the kernels walk it. A turn is the rotation with which an edge reads its row."""

    starts: np.ndarray
    rows: np.ndarray
    first: np.ndarray  # whether an edge is the first of its row in an iteration
    resting: np.ndarray  # each row's rotation between iterations
    turns_at_rest: np.ndarray
    turns_at_layer: np.ndarray  # as the earlier layers left the row
    turns_at_edge: np.ndarray  # as the earlier edges left it; a layer may meet a row twice


class _Emitter:
    """Writes vector instructions. A row is a pointer to its first float."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.ir = context, builder
        self.vector = ir.VectorType(ir.FloatType(), _VECTOR)
        self.offsets = range(0, WIDTH, _VECTOR)

    def constant(self, value: float) -> Any:
        return self.vector([value] * _VECTOR)

    def at(self, pointer: Any, index: Any) -> Any:
        return self.ir.gep(pointer, [ir.IntType(64)(index) if isinstance(index, int) else index])

    def row(self, array: Any, index: Any, length: int) -> Any:
        return self.at(array, self.ir.mul(index, index.type(length)))

    def load(self, row: Any, offset: Any) -> Any:
        pointer = self.ir.bitcast(self.at(row, offset), self.vector.as_pointer())
        return self.ir.load(pointer, align=4)

    def store(self, value: Any, row: Any, offset: int) -> None:
        pointer = self.ir.bitcast(self.at(row, offset), self.vector.as_pointer())
        self.ir.store(value, pointer, align=4)

    def load_turned(self, row: Any, offset: int, turn: Any) -> Any:
        wraps = self.ir.icmp_signed(">=", turn, turn.type(_LANES - offset))
        start = self.at(row, turn)
        return self.load(self.ir.select(wraps, self.at(start, -_LANES), start), offset)

    def store_bits(self, values: list[Any], row: Any) -> None:
        self.store(values[0], row, _LANES)

    def clamp(self, value: Any) -> Any:
        for beyond, limit in ((">", _MAX_RATIO), ("<", 1 / _MAX_RATIO)):
            bound = self.constant(limit)
            value = self.ir.select(self.ir.fcmp_ordered(beyond, value, bound), bound, value)
        return value


def _emitted(emit: Callable[..., None]) -> Any:
    """Let kernels call `emit(emitter, ...)`, which gets arrays as pointers to their data."""

    def typer(typing_context: Any, *arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> None:
            values = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, numba.types.Array)
                else value
                for kind, value in zip(
                    signature.args[0], cgutils.unpack_tuple(builder, packed[0]), strict=True
                )
            ]
            emit(_Emitter(context, builder), *values)

        return numba.void(numba.types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(typer)


@_emitted
def _listen(
    e: _Emitter,
    begin: Any,
    end: Any,
    rows: Any,
    turns: Any,
    posterior: Any,
    messages: Any,
    scratch: Any,
) -> None:
    """Put T of a layer in the first row of `scratch`, and t of each edge in the rows after it."""
    b = e.ir
    products = [cgutils.alloca_once_value(b, e.constant(_NEARLY_ONE)) for _ in e.offsets]
    with cgutils.for_range(b, b.sub(end, begin)) as loop:
        edge = b.add(begin, loop.index)
        bits = e.row(posterior, b.load(e.at(rows, edge)), STRIDE)
        turn = b.load(e.at(turns, edge))
        sent = e.row(messages, edge, WIDTH)
        heard = e.row(e.at(scratch, WIDTH), loop.index, WIDTH)
        for offset, product in zip(e.offsets, products, strict=True):
            p, r = e.load_turned(bits, offset, turn), e.load(sent, offset)
            t = b.fadd(b.fdiv(b.fsub(p, r), b.fadd(p, r)), e.constant(_NEARLY_ZERO))
            e.store(t, heard, offset)
            b.store(b.fmul(b.load(product), t), product)
    for offset, product in zip(e.offsets, products, strict=True):
        e.store(b.load(product), scratch, offset)


@_emitted
def _answer_flooding(
    e: _Emitter,
    edge: Any,
    slot: Any,
    row: Any,
    turn: Any,
    source: Any,
    target: Any,
    messages: Any,
    scratch: Any,
) -> None:
    """Send an edge's new messages, and write its row of `source` times them to `target`."""
    b = e.ir
    source, target = e.row(source, row, STRIDE), e.row(target, row, STRIDE)
    sent, heard = e.row(messages, edge, WIDTH), e.row(scratch, slot, WIDTH)
    bits = [e.load_turned(source, offset, turn) for offset in e.offsets]
    for i, offset in enumerate(e.offsets):
        t, product = e.load(heard, offset), e.load(scratch, offset)
        r = b.fdiv(b.fadd(t, product), b.fsub(t, product))
        e.store(r, sent, offset)
        bits[i] = e.clamp(b.fmul(bits[i], r))
        e.store(bits[i], target, offset)
    e.store(bits[0], target, _LANES)


@_emitted
def _answer_layered(
    e: _Emitter,
    edge: Any,
    slot: Any,
    row: Any,
    turn: Any,
    posterior: Any,
    messages: Any,
    scratch: Any,
) -> None:
    """Multiply an edge's messages and its row of posteriors by R'/R.

    Clamping a posterior would leave it at odds with its messages for good, which makes an error
    floor. A step that would take it out of range is left out on both sides instead.
    """
    b = e.ir
    target = e.row(posterior, row, STRIDE)
    sent, heard = e.row(messages, edge, WIDTH), e.row(scratch, slot, WIDTH)
    bits = [e.load_turned(target, offset, turn) for offset in e.offsets]
    for i, offset in enumerate(e.offsets):
        t, product, r = e.load(heard, offset), e.load(scratch, offset), e.load(sent, offset)
        step = b.fdiv(b.fadd(t, product), b.fmul(b.fsub(t, product), r))
        p = b.fmul(bits[i], step)
        in_range = b.and_(
            b.fcmp_ordered("<=", p, e.constant(_MAX_RATIO)),
            b.fcmp_ordered(">=", p, e.constant(1 / _MAX_RATIO)),
        )
        e.store(b.select(in_range, b.fmul(r, step), r), sent, offset)
        bits[i] = b.select(in_range, p, bits[i])
        e.store(bits[i], target, offset)
    e.store(bits[0], target, _LANES)


@numba.njit(cache=True)
def _failing_layer(plan: Plan, posterior: np.ndarray, suspect: int) -> int:
    """A layer with a check that fails, or -1. The search starts at the one that failed last."""
    layers = len(plan.starts) - 1
    odd = np.empty(_LANES, np.int32)
    for step in range(layers):
        layer = (suspect + step) % layers
        odd[:] = 0
        for edge in range(plan.starts[layer], plan.starts[layer + 1]):
            turn = plan.turns_at_rest[edge]
            bits = posterior[plan.rows[edge]]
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


@numba.njit(cache=True)
def flood(
    plan: Plan,
    messages: np.ndarray,
    channel: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    scratch: np.ndarray,
    iterations: int,
    early_stop: bool,
) -> tuple[int, bool]:
    """The iterations spent and whether all checks hold. Each one swaps `old` and `new`."""
    starts, rows, first, _, turns_at_rest, _, turns_at_edge = plan
    suspect = numba.int64(0)
    for spent in range(iterations):
        if early_stop:
            suspect = _failing_layer(plan, old, suspect)
            if suspect < 0:
                return spent, True
        for layer in range(len(starts) - 1):
            begin, end = starts[layer], starts[layer + 1]
            _listen(begin, end, rows, turns_at_rest, old, messages, scratch)
            for edge in range(begin, end):
                row, turn, slot = rows[edge], turns_at_edge[edge], 1 + edge - begin
                source = channel if first[edge] else new
                _answer_flooding(edge, slot, row, turn, source, new, messages, scratch)
            if layer == 0:  # take back the lane that is no part of the graph; R = 0 gives t = 1
                new[rows[0], 0] = new[rows[0], _LANES] = channel[rows[0], _LANES - 1]
                messages[0, 0] = 0
        old, new = new, old
    return iterations, _failing_layer(plan, old, suspect) < 0


@numba.njit(cache=True)
def sweep_layers(
    plan: Plan,
    messages: np.ndarray,
    posterior: np.ndarray,
    scratch: np.ndarray,
    iterations: int,
    early_stop: bool,
) -> tuple[int, bool]:
    """The iterations spent and whether all checks hold.

    The lane that is no part of the graph has R = 0, so t = 1 and its step is never in range.
    """
    starts, rows, _, _, _, turns_at_layer, turns_at_edge = plan
    suspect = numba.int64(0)
    for spent in range(iterations):
        if early_stop:
            suspect = _failing_layer(plan, posterior, suspect)
            if suspect < 0:
                return spent, True
        for layer in range(len(starts) - 1):
            begin, end = starts[layer], starts[layer + 1]
            _listen(begin, end, rows, turns_at_layer, posterior, messages, scratch)
            for edge in range(begin, end):
                row, turn, slot = rows[edge], turns_at_edge[edge], 1 + edge - begin
                _answer_layered(edge, slot, row, turn, posterior, messages, scratch)
    return iterations, _failing_layer(plan, posterior, suspect) < 0


@numba.njit(cache=True, error_model="numpy")
def set_channel(
    ratios: np.ndarray,
    resting: np.ndarray,
    k: int,
    blank: bool,
    channel: np.ndarray,
    posterior: np.ndarray,
) -> None:
    """Put ratios in codeword order in the place of the channel's, in the posteriors too."""
    message_rows = k // _LANES
    q = len(resting) - message_rows
    line = np.ones(STRIDE, np.float32)
    low, high = np.float32(1 / _MAX_RATIO), np.float32(_MAX_RATIO)
    for row in range(len(resting)):
        if row < message_rows:
            turn, bits = resting[row], ratios[row * _LANES :]
            late_bits, late_line = bits[turn:], line[_LANES - turn :]
            for j in range(_LANES - turn):
                line[j] = late_bits[j]
            for j in range(turn):
                late_line[j] = bits[j]
        else:
            bits = ratios[k + row - message_rows :]
            for j in range(_LANES):
                line[j] = bits[numba.uint64(q * j)]
        for j in range(_VECTOR):
            line[_LANES + j] = line[j]
        if blank:
            for j in range(STRIDE):
                posterior[row, j] = line[j]
        else:
            for j in range(STRIDE):
                ratio = posterior[row, j] * (line[j] / channel[row, j])
                posterior[row, j] = min(max(ratio, low), high)
        for j in range(STRIDE):
            channel[row, j] = line[j]


@numba.njit(cache=True, error_model="numpy")
def extrinsic_ratios(
    posterior: np.ndarray, channel: np.ndarray, resting: np.ndarray, k: int, ratios: np.ndarray
) -> None:
    """Write posterior over channel to `ratios`, in codeword order."""
    message_rows = k // _LANES
    q = len(resting) - message_rows
    line = np.empty(_LANES, np.float32)
    for row in range(len(resting)):
        for j in range(_LANES):
            line[j] = posterior[row, j] / channel[row, j]
        if row < message_rows:
            turn, bits = resting[row], ratios[row * _LANES :]
            late_bits, late_line = bits[turn:], line[_LANES - turn :]
            for j in range(_LANES - turn):
                late_bits[j] = line[j]
            for j in range(turn):
                bits[j] = late_line[j]
        else:
            bits = ratios[k + row - message_rows :]
            for j in range(_LANES):
                bits[numba.uint64(q * j)] = line[j]


@numba.njit(cache=True)
def decide(posterior: np.ndarray, resting: np.ndarray, decisions: np.ndarray) -> None:
    """Write the hard decisions on the message rows, in codeword order."""
    for row in range(len(decisions) // _LANES):
        turn, line, bits = resting[row], posterior[row], decisions[row * _LANES :]
        late_bits, late_line = bits[turn:], line[_LANES - turn :]
        for j in range(_LANES - turn):
            late_bits[j] = line[j] < 1
        for j in range(turn):
            bits[j] = late_line[j] < 1
