"""Gaussian noise from uniform numbers."""

from optical_ofdm.arrays import Floats
from optical_ofdm.link.kernels.compiler import kernel
from optical_ofdm.link.kernels.elementary import cos_sin, log_ratio
from optical_ofdm.link.kernels.vector import LANES, full, load, sqrt, store


@kernel
def box_muller(values: Floats) -> None:
    """In place, on two rows that are uniform from `-2^31` to `2^31`: radii, then angles."""
    for i in range(0, values.shape[1], LANES):
        radius = sqrt(2.0 * log_ratio(full(2.0**31), abs(load(values, (0, i))) + 0.5))
        cos, sin = cos_sin(load(values, (1, i)) * 2.0**-31)
        store(values, (0, i), radius * cos)
        store(values, (1, i), radius * sin)
