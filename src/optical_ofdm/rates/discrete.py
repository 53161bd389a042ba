"""Rates of ACO-OFDM with QAM or PSK symbols, and the SNRs at which they reach a code's rate."""

from optical_ofdm.link.constellations import constellation as named
from optical_ofdm.rates.gaussian import gain_at
from optical_ofdm.rates.numerics import LN2
from optical_ofdm.rates.snr import Snr, at_each, limit_db, signal_power
from optical_ofdm.rates.symbols import SymbolChannel


def constellation_rate(constellation: str, snr_db: Snr) -> Snr:
    """The conventional rate: a quarter of the constellation's information at SNR `pi E^2`.

    >>> round(constellation_rate("16qam", 20), 6)
    1.0
    """
    return at_each(snr_db, lambda snr: _conventional(constellation, snr))


def constellation_bound(constellation: str, snr_db: Snr) -> Snr:
    """The conventional rate plus the Gaussian gain (Proposition 4), not capped at `log2(M) / 4`."""
    return at_each(snr_db, lambda snr: _bound(constellation, snr))


def constellation_genie_rate(constellation: str, snr_db: Snr) -> Snr:
    """The rate of the sign-aided estimate, which has half the noise (Proposition 5)."""
    return at_each(snr_db, lambda snr: _channel(constellation, snr, 1).information() / (2 * LN2))


def bicm_rate(constellation: str, snr_db: Snr) -> Snr:
    """The conventional rate of a decoder that takes one LLR for each Gray-labelled bit."""
    return at_each(snr_db, lambda snr: _bitwise(constellation, snr))


def conventional_limit_db(constellation: str, bits_per_use: float) -> float:
    """The SNR at which `constellation_rate` equals `bits_per_use`: a coded figure's solid line.

    >>> round(conventional_limit_db("16qam", 0.9), 2)
    3.57
    """
    return limit_db(
        lambda snr: _conventional(constellation, snr), bits_per_use, uncoded_rate(constellation)
    )


def bound_limit_db(constellation: str, bits_per_use: float) -> float:
    """The SNR at which `constellation_bound` equals `bits_per_use`: the dashed line."""
    return limit_db(
        lambda snr: _bound(constellation, snr), bits_per_use, uncoded_rate(constellation)
    )


def bicm_limit_db(constellation: str, bits_per_use: float) -> float:
    """The SNR at which `bicm_rate` equals `bits_per_use`."""
    return limit_db(
        lambda snr: _bitwise(constellation, snr), bits_per_use, uncoded_rate(constellation)
    )


def uncoded_rate(constellation: str) -> float:
    """`log2(M) / 4`, at which every rate of the constellation saturates."""
    return named(constellation).bits_per_symbol / 4


def _channel(constellation: str, snr_db: float, noise: float) -> SymbolChannel:
    return SymbolChannel(named(constellation).alphabet, signal_power(snr_db) / noise)


def _conventional(constellation: str, snr_db: float) -> float:
    return _channel(constellation, snr_db, 2).information() / (2 * LN2)


def _bound(constellation: str, snr_db: float) -> float:
    return _conventional(constellation, snr_db) + gain_at(snr_db)


def _bitwise(constellation: str, snr_db: float) -> float:
    channel = SymbolChannel(named(constellation).alphabet, signal_power(snr_db) / 2, labelled=True)
    return channel.bitwise_information() / (2 * LN2)
