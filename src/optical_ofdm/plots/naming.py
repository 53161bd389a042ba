"""Which experiments are the paper's, and what the others are called."""

import re
from collections.abc import Mapping
from typing import Any

from optical_ofdm.spelling import constellation_label, scheme_label

Link = Mapping[str, Any]  # the columns that say which experiment a row belongs to

_FIGURE_NUMBERS = {
    ("4qam", None): 2,
    ("16qam", None): 3,
    ("64qam", None): 4,
    ("16qam", "9/10"): 11,
    ("16qam", "4/5"): 12,
    ("16qam", "3/4"): 13,
    ("16qam", "3/5"): 14,
    ("16qam", "1/2"): 15,
    ("16qam", "2/5"): 16,
    ("4qam", "4/5"): 17,
}
_PAPER_LINK = {
    "scheme": "aco",
    "size": 64,
    "frame": "normal",
    "schedule": "flooding",
    "iterations": 50,
    "led_cutoff": None,
    "taps": None,
}


def describe(column: str, value: Any) -> str:
    """One setting in words.

    >>> describe("size", 128), describe("code_rate", None)
    ('N = 128', 'uncoded')
    """
    match column:
        case "scheme":
            return scheme_label(value)
        case "constellation":
            return constellation_label(value)
        case "code_rate":
            return f"rate {value}" if value else "uncoded"
        case "size":
            return f"N = {value:.0f}"
        case "frame":
            return f"{value} frames"
        case "iterations":
            return f"{value:.0f} iterations"
        case "led_cutoff":
            return f"LED cutoff {value:g}"
        case "taps":
            return f"{len(value.split())} taps"
        case "decoder" | "schedule":
            return f"{value} {column}"
    return f"{column} {value:.0f}"


def differences(link: Link) -> list[str]:
    """How a link differs from the paper's, its constellation and code rate aside."""
    changed = [key for key, usual in _PAPER_LINK.items() if link.get(key) not in (usual, None)]
    if link.get("prefix_too_short"):
        changed.append("prefix")
    return [describe(key, link[key]) for key in changed]


def mode_name(link: Link) -> str:
    return ", ".join(describe(key, link.get(key)) for key in ("constellation", "code_rate"))


def link_name(link: Link) -> str:
    return ", ".join([mode_name(link), *differences(link)])


def figure_number(link: Link) -> int | None:
    """The number of the paper's figure that shows just this experiment."""
    mode = link["constellation"], link.get("code_rate")
    return None if differences(link) else _FIGURE_NUMBERS.get(mode)


def figure_name(link: Link) -> str:
    """
    >>> figure_name({"constellation": "16qam", "code_rate": "9/10", "size": 64})
    'fig11_coded_16qam_9-10'
    >>> figure_name({"constellation": "16qam", "size": 128, "led_cutoff": 0.15})
    'extra_uncoded_16qam_n-128_led-cutoff-0-15'
    """
    number, rate = figure_number(link), link.get("code_rate")
    words = ["coded" if rate else "uncoded", link["constellation"], rate, *differences(link)]
    start = f"fig{number:02}" if number else "extra"
    return "_".join([start, *(slug(word) for word in words if word)])


def slug(text: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", text.lower()))[:48].rstrip("-")
