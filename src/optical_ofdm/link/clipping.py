"""What clipping does to a Gaussian signal."""

import math
from typing import NamedTuple


class Clipping(NamedTuple):
    """The moments of `y = clip(x, low, high) - low`, for a standard Gaussian `x`.

    By Bussgang's theorem, `y` is its `mean`, plus `gain` times `x`, plus a distortion that is
    uncorrelated with `x`.
    """

    gain: float
    mean: float
    mean_square: float

    @property
    def variance(self) -> float:
        return max(self.mean_square - self.mean**2, 0.0)

    @property
    def distortion(self) -> float:
        """The variance of the distortion."""
        return max(self.variance - self.gain**2, 0.0)


def clipping(low: float, high: float = math.inf) -> Clipping:
    """
    >>> [round(moment, 4) for moment in clipping(0)]
    [0.5, 0.3989, 0.5]
    """
    above_low, above_high = _above(low), _above(high)
    width = 0.0 if math.isinf(high) else high - low
    return Clipping(
        above_low.gain - above_high.gain,
        above_low.mean - above_high.mean,
        above_low.mean_square - above_high.mean_square - 2 * width * above_high.mean,
    )


def _above(level: float) -> Clipping:
    """The moments of `max(x - level, 0)`."""
    if math.isinf(level):
        return Clipping(0.0, 0.0, 0.0)
    tail = math.erfc(level / math.sqrt(2)) / 2
    mean = math.exp(-(level**2) / 2) / math.sqrt(2 * math.pi) - level * tail
    return Clipping(tail, mean, tail - level * mean)
