"""The flags that describe a channel, and what `ber` says of it."""

import argparse
from dataclasses import dataclass, field

from optical_ofdm import limits, parsing
from optical_ofdm.cli.parser import Parser, typed, whole


def add_channel_arguments(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--led-cutoff",
        type=typed(lambda text: parsing.led_cutoff("the cutoff", text)),
        metavar="F",
        help="a first-order LED: its cutoff over the sample rate; by default a flat channel",
    )
    add("--taps", type=parsing.path, metavar="FILE", help="a response of your own, from a CSV file")
    add(
        "--prefix",
        type=whole("prefix", 0, limits.MAX_TAPS),
        metavar="N",
        help="samples of cyclic prefix; by default it covers the response",
    )


@dataclass
class GivenChannel:
    """The taps from `--taps`, and what the user should hear of them."""

    taps: tuple[float, ...] | None = None
    notes: list[str] = field(default_factory=list)


def read_channel(arguments: argparse.Namespace) -> GivenChannel:
    from optical_ofdm.config import read_taps

    return GivenChannel(None if arguments.taps is None else read_taps(arguments.taps))
