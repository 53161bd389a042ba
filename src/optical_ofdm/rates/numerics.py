"""The quadrature rule and the global search that the rates share."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

Floats = NDArray[np.float64]
LN2 = math.log(2)
NOISE_ENTROPY = math.log(2 * math.pi * math.e) / 2


def log_normal(x: Floats, variance: float = 1.0) -> Floats:
    """The log density of `N(0, variance)`."""
    return -(x**2) / (2 * variance) - math.log(2 * math.pi * variance) / 2


def normal_density(x: float) -> float:
    return math.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)


def even_nodes(step: float, reach: float) -> Floats:
    """Nodes of the trapezoid rule, each of weight `step`, from `-reach` to `reach`.

    For an analytic integrand that dies off at both ends, the error falls exponentially in
    `1 / step`. Gauss-Hermite converges far more slowly on the logarithm of a mixture.
    """
    count = round(reach / step)
    return step * np.arange(-count, count + 1.0)


def normal_rule(step: float, reach: float = 8.5) -> tuple[Floats, Floats]:
    """Nodes and weights for a mean over `N(0, 1)`.

    >>> nodes, weights = normal_rule(0.5)
    >>> round(float(weights @ nodes**4), 9)
    3.0
    """
    nodes = even_nodes(step, reach)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


def highest_peak(function: Callable[[float], float], scan: Floats) -> tuple[float, float]:
    """The place and height of the maximum: every peak that `scan` shows is refined."""
    heights = np.array([function(float(place)) for place in scan])
    padded = np.pad(heights, 1, constant_values=-np.inf)
    peaks = []
    for index in np.flatnonzero((heights > padded[:-2]) & (heights >= padded[2:])).tolist():
        around = scan[max(index - 1, 0)], scan[min(index + 1, len(scan) - 1)]
        found = minimize_scalar(lambda x: -function(x), bounds=around, options={"xatol": 1e-6})
        peaks += [(float(scan[index]), float(heights[index])), (float(found.x), -float(found.fun))]
    return max(peaks, key=lambda peak: peak[1])
