"""The compiled loops of the link, in float32. Numba is imported when one is first asked for.

They check no shapes or indices: the functions of `link` that call them do.
"""

from optical_ofdm import lazy

__getattr__ = lazy.exports(
    __name__,
    {
        "intensity": ["noisy_halves"],
        "labels": ["nearest_levels", "take"],
        "noise": ["box_muller"],
        "symbols": ["four_level_llrs", "posterior_moments", "summed_llrs"],
    },
)
