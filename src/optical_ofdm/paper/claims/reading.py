"""How the paper's loose words are read. Every claim uses these same margins and this one rule."""

import math

from optical_ofdm.paper.claims.interval import Interval, Outcome

ABOUT = 0.10
NEAR_DB = 1.0
NEGLIGIBLE = 0.05
MUCH_SMALLER = 0.5
ALIKE_DB = 0.15
# The relative accuracy that the integrated rates are tested to.
ACCURACY = 1e-6

LOOSE_RULE = (
    "A loose figure has a margin, and is refuted only if our whole interval lies beyond it. "
    "An interval that straddles the edge meets it, unless it is wider than the margin itself."
)
MARGINS = {
    "about, nears, up to or within a figure": f"{100 * ABOUT:g} % of that figure",
    "near an SNR": f"{NEAR_DB:g} dB",
    "alike, or does well": f"{ALIKE_DB:g} dB",
}
READINGS = {
    "a limit or a range, quoted in digits": "ours rounds to it",
    "almost nothing": f"under {100 * NEGLIGIBLE:g} % of the whole",
    "much smaller": f"under {100 * MUCH_SMALLER:g} %",
}


def rounds_to(value: float, quoted: str) -> bool:
    """
    >>> rounds_to(1.346, "1.35"), rounds_to(1.344, "1.35")
    (True, False)
    """
    return bool(abs(value - float(quoted)) <= 0.5 * 10 ** -len(quoted.partition(".")[2]))


def loosely(measured: Interval, low: float, high: float, margin: float) -> Outcome:
    """Whether it lies from `low` to `high`, give or take `margin`, by `LOOSE_RULE`."""
    outcome = measured.within(low - margin, high + margin)
    return True if outcome is None and measured.high - measured.low <= margin else outcome


def about(measured: Interval, quoted: float) -> Outcome:
    return loosely(measured, quoted, quoted, ABOUT * quoted)


def within(distance: Interval, quoted: float) -> Outcome:
    """
    >>> within(Interval(1.02, 0.99, 1.05), 1), within(Interval(1.2, 1.17, 1.23), 1)
    (True, False)
    """
    return loosely(distance, -math.inf, quoted, ABOUT * quoted)
