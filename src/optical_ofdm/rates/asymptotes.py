"""Closed forms of the limits at low and high SNR."""

import math
from typing import NamedTuple


class Asymptote(NamedTuple):
    name: str
    value: float
    unit: str


def asymptotic_limits() -> list[Asymptote]:
    """Each limit in every unit in which it is quoted.

    At low SNR a rate is proportional to the variance that the receiver sees. The clipped signal
    has `(1 - 1/pi) P / 2`, of which the odd subcarriers hold `P / 4`. At high SNR the sign is
    known, which halves the noise. Layers with shares `2^-l` reach `log2(pi E^2 / 8) / 2`, where
    capacity is `log2(e E^2 / (2 pi)) / 2`.
    """
    low = (1 - 1 / math.pi) / 2 / (1 / 4)
    return [
        Asymptote("low_snr_gain", 0.0, "bit"),
        Asymptote("low_snr_gain_percent", 100 * (low - 1), "%"),
        *_in_db("low_snr_gain", low),
        Asymptote("high_snr_gain", math.log2(2) / 4, "bit"),
        Asymptote("high_snr_gain_percent", 0.0, "%"),
        *_in_db("high_snr_gain", 2),
        Asymptote("clipped_gap", math.log2(8 / 2) / 4, "bit"),
        *_in_db("clipped_gap", 8 / 2),
        Asymptote("layered_gap", math.log2(4 * math.e / math.pi**2) / 2, "bit"),
        *_in_db("layered_gap", 4 * math.e / math.pi**2),
        *_layered_gain(2),
        *_layered_gain(3),
    ]


def _layered_gain(layers: int) -> list[Asymptote]:
    """The high-SNR gain of joint over successive decoding.

    One sample of each group of `2^L` is dark, so the signal lies in a coordinate plane. Successive
    decoding drops the group's mean, a projection that shrinks volumes there by `sqrt(2^L)`. That
    loss is spread over the signal's `2^L - 1` dimensions.
    """
    name, members = f"high_snr_gain_{layers}_layers", 2**layers
    return [
        Asymptote(name, math.log2(members) / (2 * members), "bit"),
        *_in_db(name, members ** (1 / (members - 1))),
    ]


def _in_db(name: str, electrical_ratio: float) -> list[Asymptote]:
    return [
        Asymptote(f"{name}_db", 5 * math.log10(electrical_ratio), "optical dB"),
        Asymptote(f"{name}_electrical_db", 10 * math.log10(electrical_ratio), "electrical dB"),
    ]
