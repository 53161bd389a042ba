"""Information rates of ACO-OFDM and its rivals, and the capacity of their channel.

Rates are in bits per channel use, and `snr_db` is optical SNR, `10 log10(E)` for mean intensity
`E` and noise of variance 1. An argument typed `Snr` takes one SNR or an
array of them. An SNR outside `optical_ofdm.limits` raises `InputError`.

>>> round(improved_rate(0) - conventional_rate(0), 3)
0.151
"""

from optical_ofdm.rates.asymptotes import Asymptote, asymptotic_limits
from optical_ofdm.rates.bounds import (
    lower_bound_lmw,
    upper_bound_cma,
    upper_bound_hk,
    upper_bound_lmw,
)
from optical_ofdm.rates.capacity import Enclosure, capacity_enclosure
from optical_ofdm.rates.clipped import clipped_gap_db, clipped_gaussian_rate
from optical_ofdm.rates.dco import best_dco_bias, dco_rate
from optical_ofdm.rates.densities import conditional_density, density_frame, joint_density
from optical_ofdm.rates.discrete import (
    bicm_limit_db,
    bicm_rate,
    bound_limit_db,
    constellation_bound,
    constellation_genie_rate,
    constellation_rate,
    conventional_limit_db,
    uncoded_rate,
)
from optical_ofdm.rates.exact import exact_rate
from optical_ofdm.rates.gaussian import (
    conventional_rate,
    gain,
    gain_db,
    gaussian_limit_db,
    genie_rate,
    improved_rate,
)
from optical_ofdm.rates.geometric import best_geometric, geometric_rate
from optical_ofdm.rates.layered import (
    Allocation,
    best_joint,
    best_many_layers,
    best_successive,
    joint_rate,
    successive_extra_db,
    successive_rate,
)
from optical_ofdm.rates.ook import best_ook_duty, ook_hard_rate, ook_rate
from optical_ofdm.rates.replica import predicted_limit_db, predicted_rate
from optical_ofdm.rates.sampling import Estimate

__all__ = [
    "Allocation",
    "Asymptote",
    "Enclosure",
    "Estimate",
    "asymptotic_limits",
    "best_dco_bias",
    "best_geometric",
    "best_joint",
    "best_many_layers",
    "best_ook_duty",
    "best_successive",
    "bicm_limit_db",
    "bicm_rate",
    "bound_limit_db",
    "capacity_enclosure",
    "clipped_gap_db",
    "clipped_gaussian_rate",
    "conditional_density",
    "constellation_bound",
    "constellation_genie_rate",
    "constellation_rate",
    "conventional_limit_db",
    "conventional_rate",
    "dco_rate",
    "density_frame",
    "exact_rate",
    "gain",
    "gain_db",
    "gaussian_limit_db",
    "genie_rate",
    "geometric_rate",
    "improved_rate",
    "joint_density",
    "joint_rate",
    "lower_bound_lmw",
    "ook_hard_rate",
    "ook_rate",
    "predicted_limit_db",
    "predicted_rate",
    "successive_extra_db",
    "successive_rate",
    "uncoded_rate",
    "upper_bound_cma",
    "upper_bound_hk",
    "upper_bound_lmw",
]
