"""Random bytes and Gaussian noise from a generator's raw bits.

NumPy keeps those bits the same from version to version, which it does not promise for its
distributions. So stored frames can be replayed after an upgrade.
"""

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.arrays import Floats
from optical_ofdm.link import kernels


def random_bytes(count: int, rng: np.random.Generator) -> NDArray[np.uint8]:
    words = rng.bit_generator.random_raw(-(-count // 8))
    return words.astype("<u8", copy=False).view(np.uint8)[:count]


def gaussian_noise(count: int, rng: np.random.Generator) -> Floats:
    """Variance 1, by Box and Muller's method, which vectorises; `count` is even.

    The radius ends at 6.66, past which lies a share of 2e-10 of all pairs.
    """
    noise = random_bytes(4 * count, rng).view("<i4").astype(np.float32).reshape(2, -1)
    kernels.box_muller(noise)
    return noise.ravel()
