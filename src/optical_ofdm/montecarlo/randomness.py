"""Random numbers that depend on the experiment, the seed and an index alone."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.link import random_bytes
from optical_ofdm.montecarlo.experiment import Experiment


def stream_name(experiment: Experiment, snr_db: float | None) -> str:
    """Receivers, decoders, interleavers, LEDs and channels are left out, so they share frames.

    The frames of a ladder have no `snr_db`.
    """
    code = (experiment.code_rate, experiment.frame) if experiment.coded else ()
    link = (experiment.scheme, experiment.size, experiment.constellation)
    place = "ladder" if snr_db is None else float(snr_db)
    return "|".join(map(str, (experiment.seed, *link, *code, place)))


def generator(*identity: object) -> np.random.Generator:
    """An independent stream for each distinct sequence of names and numbers."""
    digest = hashlib.sha256("|".join(map(str, identity)).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest[:16], "big")))


def random_bits(count: int, rng: np.random.Generator) -> NDArray[np.uint8]:
    return np.unpackbits(random_bytes(-(-count // 8), rng), count=count)


def interleaver(length: int) -> NDArray[np.intp]:
    """A fixed pseudo-random permutation, the same for every seed."""
    return np.argsort(generator("interleaver").bit_generator.random_raw(length), kind="stable")
