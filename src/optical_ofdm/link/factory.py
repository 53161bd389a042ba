"""Links from names and numbers as users give them, with every impossible choice refused."""

from collections.abc import Sequence, Sized

from optical_ofdm import limits, parsing
from optical_ofdm.errors import InputError
from optical_ofdm.link.channels import Channel, led_taps
from optical_ofdm.link.constellations import constellation as named_constellation
from optical_ofdm.link.link import Link
from optical_ofdm.link.schemes import make_scheme


def make_channel(
    led_cutoff: float | None = None, taps: Sequence[float] | None = None, prefix: int | None = None
) -> Channel | None:
    """The channel, or `None` for a flat one. The prefix covers the response unless it is given."""
    if led_cutoff is not None and taps is not None:
        raise InputError("give led_cutoff or taps, not both")
    if prefix is not None:
        prefix = parsing.whole_number("prefix", prefix, 0, limits.MAX_TAPS)
    if led_cutoff is not None:
        low, high = limits.MIN_LED_CUTOFF, limits.MAX_LED_CUTOFF
        taps = led_taps(parsing.number("led_cutoff", led_cutoff, low, high))
    if taps is None:
        return None
    if isinstance(taps, str) or not isinstance(taps, Sized):
        raise InputError(
            f"taps must be a list of numbers, not {parsing.shown(taps)}; "
            "optical_ofdm.config.read_taps reads a file"
        )
    if len(taps) > limits.MAX_TAPS:
        raise InputError(f"a response may have at most {limits.MAX_TAPS} taps, not {len(taps)}")
    response = [parsing.number("a tap", tap, -limits.MAX_TAP, limits.MAX_TAP) for tap in taps]
    if max(map(abs, response), default=0) < 1 / limits.MAX_TAP:
        raise InputError(f"the response needs a tap of size {1 / limits.MAX_TAP:g} or more")
    while response[-1] == 0:
        response.pop()
    if len(response) == 1 and abs(response[0] - 1) < 1e-7:
        return None
    return Channel(tuple(response), len(response) - 1 if prefix is None else prefix)


def make_link(
    constellation: str = "16qam",
    snr_db: float = 0.0,
    *,
    scheme: str = "aco",
    size: int = 64,
    led_cutoff: float | None = None,
    taps: Sequence[float] | None = None,
    prefix: int | None = None,
    bias: float | str | None = None,
    peak_db: float | None = None,
) -> Link:
    """
    >>> link = make_link("16-QAM", snr_db=4)
    >>> link.bits_per_block, link.scheme.samples
    (64, 64)
    """
    scheme = parsing.scheme(scheme)
    modulation = named_constellation(parsing.constellation(constellation))
    channel = make_channel(led_cutoff, taps, prefix)
    if scheme == "pam-dmt" and modulation.dimensions != 1:
        raise InputError(
            f"scheme pam-dmt sends one axis of a QAM and cannot carry {modulation.name}; "
            "use a QAM, or scheme aco or flip"
        )
    size = parsing.whole_number("size", size, 2, limits.MAX_SIZE)
    peak_db = None if peak_db is None else parsing.peak_db(peak_db)
    return Link(
        make_scheme(scheme, size, bias), modulation, parsing.snr_db(snr_db), channel, peak_db
    )
