"""The compiled loops of the link, in float32. Numba is imported when one is first asked for.

They check no shapes or indices: the functions of `link` that call them do.
"""

from functools import cache

from optical_ofdm import lazy

_find = lazy.exports(
    __name__,
    {
        "intensity": ["noisy_halves", "split_halves"],
        "labels": ["error_counts", "nearest_labels", "nearest_levels", "take"],
        "noise": ["box_muller", "sfc64"],
        "symbols": ["four_level_llrs", "posterior_moments", "summed_llrs"],
        "transform": ["small_product"],
    },
)
__getattr__ = cache(_find)
