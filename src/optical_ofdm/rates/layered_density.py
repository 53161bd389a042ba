"""The output of layered ACO-OFDM with Gaussian symbols, and its information by sampling.

With `L` layers, the `2^L` samples that lie `N / 2^L` apart form a group that is independent of
the rest. The last layer adds `max(x, 0)` to the group's even members and `max(-x, 0)` to the odd
ones, and each of these halves is a group of the other `L - 1` layers.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.special import ndtr, roots_legendre

from optical_ofdm.rates.numerics import LN2, Floats, log_normal
from optical_ofdm.rates.sampling import Estimate, controlled_mean, normal_draws

_NODES = 16
_WINDOW = 5.0  # posterior deviations to either side
_BATCH_NODES = 8_192  # innermost nodes at a time, so that the nested rule stays in the cache


def group_density(received: Floats, powers: Sequence[float], nodes: int = _NODES) -> Floats:
    """The density of groups, along the first axis, whose layers have these unclipped variances.

    It is `p(odd) F(even) + p(even) F(odd)`, where `p` has one layer fewer and
    `F(r)` is the integral over `x > 0` of `N(x; 0, P_L) p(r - x)`.
    """
    *lower, power = powers
    shrink = power / (1 + power)
    if not lower:
        a, b = received
        lit = np.exp(shrink * received**2 / 2 - (a**2 + b**2) / 2)
        lit *= ndtr(math.sqrt(shrink) * received)
        return (lit[0] + lit[1]) / (2 * math.pi * math.sqrt(1 + power))

    halves = received.reshape(-1, 2, *received.shape[1:])
    # The lower layers leave some member of a half dark, so its least sample is near x.
    centre, reach = shrink * halves.min(axis=0)[..., None], _WINDOW * math.sqrt(shrink)
    low, high = np.maximum(centre - reach, 0), np.maximum(centre, 0) + reach
    places, weights = _unit_rule(nodes)
    x = low + (high - low) * places
    prior = (high - low) * np.exp(log_normal(x, power))
    lifted = (prior * group_density(halves[..., None] - x, lower, nodes)) @ weights
    plain = group_density(halves, lower, nodes)
    return plain[0] * lifted[1] + plain[1] * lifted[0]


def sampled_rate(powers: Sequence[float], samples: int, rng: np.random.Generator) -> Estimate:
    """The mean of `log2(p(r | s) / p(r)) / 2^L` over `samples` groups."""
    members = 2 ** len(powers)
    noise = normal_draws((members, samples), rng)
    sent = np.zeros_like(noise)
    # Sums of known mean that the log density follows closely, at low SNR or at high.
    controls = [noise.sum(axis=0), np.sum(noise**2 - 1, axis=0)]
    for layer, power in enumerate(powers, start=1):
        unit = normal_draws((members >> layer, samples), rng)
        clipped = np.tile(np.maximum(np.vstack([unit, -unit]), 0), (2 ** (layer - 1), 1))
        sent += math.sqrt(power) * clipped
        controls += [
            np.sum(unit**2 - 1, axis=0),
            np.sum(np.abs(unit) - math.sqrt(2 / math.pi), axis=0),
            np.sum(noise * clipped, axis=0),
            np.sum(noise * (sent == 0), axis=0),
            np.sum((noise**2 - 1) * (sent == 0), axis=0),
        ]
    batch_size = _BATCH_NODES // (2 * _NODES) ** (len(powers) - 1)
    batches = np.array_split(sent + noise, math.ceil(samples / batch_size), axis=1)
    density = np.concatenate([group_density(batch, powers) for batch in batches])
    nats = log_normal(noise).sum(axis=0) - np.log(density)
    return controlled_mean(nats / (members * LN2), np.column_stack(controls))


@cache
def _unit_rule(nodes: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre on [0, 1]."""
    places, weights = roots_legendre(nodes)
    return (places + 1) / 2, weights / 2
