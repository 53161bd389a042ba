"""Random numbers that depend on the experiment, the seed and an index alone."""

import hashlib

import numpy as np
from numpy.typing import NDArray


def generator(*identity: object) -> np.random.Generator:
    """An independent stream for each distinct sequence of names and numbers."""
    digest = hashlib.sha256("|".join(map(str, identity)).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest[:16], "big")))


def random_bits(count: int, rng: np.random.Generator) -> NDArray[np.uint8]:
    words = rng.bit_generator.random_raw(-(-count // 64)).astype("<u8")
    return np.unpackbits(words.view(np.uint8), count=count)


def interleaver(length: int) -> NDArray[np.intp]:
    """A fixed pseudo-random permutation, the same for every seed."""
    return np.argsort(generator("interleaver").bit_generator.random_raw(length), kind="stable")
