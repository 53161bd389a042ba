import numpy as np
import pytest


@pytest.fixture
def noisy_frames():
    """Yields codewords and their LLRs at a given Es/N0 of QPSK, which is BPSK's plus 3 dB."""

    def frames(code, es_n0_db, count, seed=0):
        rng, snr = np.random.default_rng(seed), 10 ** (float(es_n0_db) / 10)
        for _ in range(count):
            (word,) = code.encode(rng.integers(0, 2, (1, code.k_bch), np.uint8))
            noise = rng.standard_normal(code.n, np.float32)
            yield word, 2 * snr * (1 - 2 * word.astype(np.float32)) + 2 * snr**0.5 * noise

    return frames
