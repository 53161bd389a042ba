"""The two posteriors of expectation propagation, compiled, in float32.

The loops vectorise because they call no library function: `exp`, `log` and the Mills ratio are
polynomials here. They share one file with their callers, since Numba's cache sees no other file.
"""

import numpy as np
from numba import njit

from optical_ofdm.arrays import Floats

_FAST = {"contract", "nnan", "ninf", "nsz", "reassoc"}
_kernel = njit(cache=True, error_model="numpy", fastmath=_FAST)

_f32 = np.float32
_ZERO, _HALF, _ONE, _TWO, _FOUR = _f32(0), _f32(0.5), _f32(1), _f32(2), _f32(4)
_LN2, _LOG2E, _ROOT_2PI = _f32(np.log(2)), _f32(1 / np.log(2)), _f32(np.sqrt(2 * np.pi))
# exp of this is lost beside 1, and its products stay clear of the slow subnormal range.
_NEGLIGIBLE = _f32(-60)
# Symbols at a time: their weights stay in the first-level cache.
_CHUNK = 512


@_kernel
def _exp(x: np.float32) -> np.float32:
    """For `x <= 0`, by a Chebyshev interpolant of `2^f` on `|f| <= 1/2`."""
    power = max(x, _NEGLIGIBLE) * _LOG2E
    whole = np.rint(power)
    f = power - whole
    tail = _f32(0.0555035711) + f * (_f32(0.00967603192) + f * _f32(0.00133908634))
    fraction = _ONE + f * (_f32(0.693147188) + f * (_f32(0.240221075) + f * tail))
    return fraction * np.int32((np.int32(whole) + 127) << 23).view(np.float32)


@_kernel
def _log(x: np.float32) -> np.float32:
    """For normal `x > 0`, by the series of `2 atanh` on a mantissa from `2^-0.5` to `2^0.5`."""
    bits = _f32(x).view(np.int32)
    exponent = np.int32(bits - 0x3F3504F3) >> 23
    mantissa = np.int32(bits - (exponent << 23)).view(np.float32)
    s = (mantissa - _ONE) / (mantissa + _ONE)
    ss = s * s
    series = s * (_TWO + ss * (_f32(2 / 3) + ss * (_f32(2 / 5) + ss * _f32(2 / 7))))
    return _f32(np.int32(exponent)) * _LN2 + series


@_kernel
def _mills(t: np.float32) -> np.float32:
    """`Q(t) / phi(t)` for `t >= 0`, to 2e-6, by a Chebyshev interpolant in `4 / (4 + t)`."""
    s = _FOUR / (_FOUR + t)
    ss = s * s
    low = _f32(0.250000116) + s * _f32(0.249983936)
    low += ss * (_f32(0.234835388) + s * _f32(0.19761704))
    high = _f32(0.191635698) + s * _f32(0.00778660487)
    high += ss * (_f32(0.22165059) - s * _f32(0.100196611))
    return s * (low + ss * ss * high)


@njit(cache=True, error_model="numpy", fastmath=_FAST, forceinline=True)
def _signs(even: np.float32, odd: np.float32) -> tuple[np.float32, np.float32, np.float32]:
    """`R(even + odd)`, `R(even - odd)` and 1, each over the sum of the first two.

    With `R(z) = Phi(z) / phi(z)`, those are the probabilities of the two signs of `x`.
    """
    high, low = even + abs(odd), even - abs(odd)
    top = max(high, _ZERO)
    # R grows as exp(z^2 / 2), so that factor of the larger is divided out of all three.
    unit = _exp(-_HALF * top * top)
    rival = _exp(-_TWO * abs(odd * even))
    likely, unlikely = _mills(abs(high)) * unit, _mills(abs(low)) * unit
    likely = _ROOT_2PI - likely if high > 0 else likely
    unlikely = _ROOT_2PI * rival - unlikely if low > 0 else unlikely
    scale = _ONE / (likely + unlikely)
    positive = likely if odd >= 0 else unlikely
    negative = unlikely if odd >= 0 else likely
    return positive * scale, negative * scale, unit * scale


@_kernel
def sample_posterior(pull: Floats, lift: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """The moments of `x` under the density `exp(pull x + lift |x| - precision x^2 / 2)`.

    Blocks are rows, with one `precision` each. Returns `shift` and each block's mean `excess`:
    the mean is `(pull + shift) / precision`, and the variance `(1 + excess) / precision`.
    In this form neither is a difference of large numbers, at any SNR.
    """
    blocks, pairs = pull.shape
    shift, excess = np.empty_like(pull), np.empty((blocks, 1), np.float32)
    for block in range(blocks):
        spread, total = _ONE / np.sqrt(precision[block, 0]), _ZERO
        for i in range(pairs):
            odd, even = spread * pull[block, i], spread * lift[block, i]
            positive, negative, edge = _signs(even, odd)
            shift[block, i] = (positive - negative) * lift[block, i]
            total += even * (_TWO * positive * negative * even + edge)
        excess[block, 0] = _TWO * total / _f32(pairs)
    return shift, excess


@_kernel
def magnitude_posterior(pull: Floats, lift: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """The mean of `|x|` under the density of `sample_posterior`, and each block's mean variance."""
    blocks, pairs = pull.shape
    mean, variance = np.empty_like(pull), np.empty((blocks, 1), np.float32)
    for block in range(blocks):
        spread, total = _ONE / np.sqrt(precision[block, 0]), _ZERO
        for i in range(pairs):
            odd, even = spread * pull[block, i], spread * lift[block, i]
            positive, negative, edge = _signs(even, odd)
            size = even + (positive - negative) * odd + _TWO * edge
            mean[block, i] = spread * size
            doubt = _FOUR * positive * negative * odd * odd
            ratio = _ONE + doubt + edge * (_TWO * even + _FOUR * (edge - size))
            total += max(ratio, _ZERO)
        variance[block, 0] = total * spread * spread / _f32(pairs)
    return mean, variance


@_kernel
def _weigh(
    pull: Floats, precision: Floats, priors: Floats, alphabet: Floats, start: int, weights: Floats
) -> int:
    """Fill `weights[k]` with the posterior of symbol `k`, for a chunk; the likeliest gets 1.

    The last row is working space. Returns the length of the chunk.
    """
    count, top = min(_CHUNK, len(precision) - start), weights[-1]
    sharpness, first, last = precision[start:], pull[0, start:], pull[-1, start:]
    for k in range(len(alphabet)):
        score, one = weights[k], alphabet[k, 0]
        two = alphabet[k, 1] if len(pull) == 2 else _ZERO
        energy = _HALF * (one * one + two * two)
        for j in range(count):
            score[j] = one * first[j] + two * last[j] - energy * sharpness[j]
        for bit in range(len(priors)):
            if k >> (len(priors) - 1 - bit) & 1:
                prior = priors[bit, start:]
                for j in range(count):
                    score[j] -= prior[j]
        for j in range(count):
            top[j] = max(top[j], score[j]) if k else score[j]
    for k in range(len(alphabet)):
        score = weights[k]
        for j in range(count):
            score[j] = _exp(score[j] - top[j])
    return count


@_kernel
def symbol_posterior(
    pull: Floats, precision: Floats, priors: Floats, alphabet: Floats
) -> tuple[Floats, Floats]:
    """The mean of each symbol `s`, and its variance summed over the dimensions.

    Its likelihood is `exp(pull . s - precision |s|^2 / 2)`. Symbols are columns: `pull` has a row
    for each dimension, and `priors` a row of LLRs for each bit, or no rows.
    """
    mean, variance = np.zeros_like(pull), np.zeros_like(precision)
    weights = np.empty((len(alphabet) + 1, _CHUNK), np.float32)
    total = weights[-1]
    for start in range(0, len(precision), _CHUNK):
        count = _weigh(pull, precision, priors, alphabet, start, weights)
        total[:] = 0
        for k in range(len(alphabet)):
            for j in range(count):
                total[j] += weights[k, j]
        for j in range(count):
            total[j] = _ONE / total[j]
        spread = variance[start:]
        for axis in range(len(pull)):
            centre = mean[axis, start:]
            for k in range(len(alphabet)):
                level, weight = alphabet[k, axis], weights[k]
                for j in range(count):
                    centre[j] += level * weight[j] * total[j]
            for k in range(len(alphabet)):
                level, weight = alphabet[k, axis], weights[k]
                for j in range(count):
                    spread[j] += (level - centre[j]) * (level - centre[j]) * weight[j] * total[j]
    return mean, variance


@_kernel
def extrinsic_llrs(pull: Floats, precision: Floats, priors: Floats, alphabet: Floats) -> Floats:
    """Each bit's posterior LLR less its own prior, for the arguments of `symbol_posterior`.

    The posterior saturates near 60, so the priors must stay well below that.
    """
    llrs = np.empty_like(priors)
    weights = np.empty((len(alphabet) + 1, _CHUNK), np.float32)
    sums = np.empty((2, _CHUNK), np.float32)
    zeros, ones = sums[0], sums[1]
    for start in range(0, len(precision), _CHUNK):
        count = _weigh(pull, precision, priors, alphabet, start, weights)
        for bit in range(len(priors)):
            sums[:] = 0
            for k in range(len(alphabet)):
                total, weight = sums[k >> (len(priors) - 1 - bit) & 1], weights[k]
                for j in range(count):
                    total[j] += weight[j]
            llr, prior = llrs[bit, start:], priors[bit, start:]
            for j in range(count):
                llr[j] = _log(zeros[j] / ones[j]) - prior[j]
    return llrs


@_kernel
def weighted_sum(weight: Floats, values: Floats, other_weight: Floats, other: Floats) -> Floats:
    """With one weight a block. NumPy takes several times as long to broadcast over short rows."""
    total = np.empty_like(values)
    for block in range(len(values)):
        first, second = weight[block, 0], other_weight[block, 0]
        for i in range(values.shape[1]):
            total[block, i] = first * values[block, i] + second * other[block, i]
    return total


@_kernel
def linear_correction(
    mean: Floats, variance: Floats, pull: Floats, precision: Floats
) -> tuple[Floats, Floats]:
    """Observe coordinates of prior `N(mean, variance)`, each with its own `precision`.

    The posterior, given one variance a block and divided by the prior, is a message. Returns
    the pull of that message at the prior's mean, and its precision.
    """
    blocks, pairs = mean.shape
    correction, gained = np.empty_like(mean), np.empty_like(variance)
    for block in range(blocks):
        kept, learnt, spread = _ZERO, _ZERO, variance[block, 0]
        for i in range(pairs):
            shrink = _ONE / (_ONE + spread * precision[i])
            kept += shrink
            learnt += shrink * precision[i]
            correction[block, i] = (pull[block, i] - precision[i] * mean[block, i]) * shrink
        gained[block, 0], scale = learnt / kept, _f32(pairs) / kept
        for i in range(pairs):
            correction[block, i] *= scale
    return correction, gained
