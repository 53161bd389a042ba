"""How the paper's loose words are read. Every claim uses these same margins."""

from optical_ofdm.paper.claims.interval import Interval, Outcome

ABOUT = 0.10
NEAR_DB = 1.0
NEGLIGIBLE = 0.05
MUCH_SMALLER = 0.5
ALIKE_DB = 0.15
# The relative accuracy that the integrated rates are tested to.
ACCURACY = 1e-6

READINGS = {
    "a quoted figure": "ours rounds to it",
    "about, or nears, a value": f"within {100 * ABOUT:g} % of it",
    "near an SNR": f"within {NEAR_DB:g} dB of it",
    "almost nothing": f"under {100 * NEGLIGIBLE:g} % of the whole",
    "much smaller": f"under {100 * MUCH_SMALLER:g} %",
    "alike, or does well": f"within {ALIKE_DB:g} dB",
}


def rounds_to(value: float, quoted: str) -> bool:
    """
    >>> rounds_to(1.346, "1.35"), rounds_to(1.344, "1.35")
    (True, False)
    """
    return bool(abs(value - float(quoted)) <= 0.5 * 10 ** -len(quoted.partition(".")[2]))


def about(measured: Interval, quoted: float) -> Outcome:
    return measured.within(quoted * (1 - ABOUT), quoted * (1 + ABOUT))
