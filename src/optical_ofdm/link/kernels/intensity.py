"""The received samples of a flat channel, in one pass."""

from optical_ofdm.arrays import Floats
from optical_ofdm.link.kernels.compiler import kernel
from optical_ofdm.link.kernels.vector import LANES, load, maximum, store


@kernel
def noisy_halves(x: Floats, amplitude: float, noise: Floats, received: Floats) -> None:
    """`amplitude` times `max(x, 0)`, then `max(-x, 0)`, plus noise.

    `noise` and `received` have shape `(blocks, 2, pairs)`.
    """
    for block in range(len(x)):
        for i in range(0, x.shape[1], LANES):
            signal = amplitude * load(x, (block, i))
            store(received, (block, 0, i), load(noise, (block, 0, i)) + maximum(0.0, signal))
            store(received, (block, 1, i), load(noise, (block, 1, i)) + maximum(0.0, -signal))
