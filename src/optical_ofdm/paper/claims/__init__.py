"""The paper's claims and slips, judged from the result tables alone."""

from optical_ofdm.paper.claims.claim import VERDICTS, CannotJudgeError, Claim, Tables
from optical_ofdm.paper.claims.coded import distance_to_limit
from optical_ofdm.paper.claims.evidence import (
    HIGH_RATES,
    PAPER_MODES,
    RECONSTRUCTIONS,
    asymptote,
    coded_threshold,
    interval_of,
    matching,
    mode_label,
)
from optical_ofdm.paper.claims.interval import Interval
from optical_ofdm.paper.claims.phrases import listed, span
from optical_ofdm.paper.claims.reading import LOOSE_RULE, MARGINS, READINGS
from optical_ofdm.paper.claims.slips import SLIP_TABLES, slip_table
from optical_ofdm.paper.claims.uncoded import best_uncoded_gain
from optical_ofdm.paper.claims.verdicts import CLAIM_TABLES, CLAIMS, claim_table, unjudged

__all__ = [
    "CLAIMS",
    "CLAIM_TABLES",
    "HIGH_RATES",
    "LOOSE_RULE",
    "MARGINS",
    "PAPER_MODES",
    "READINGS",
    "RECONSTRUCTIONS",
    "SLIP_TABLES",
    "VERDICTS",
    "CannotJudgeError",
    "Claim",
    "Interval",
    "Tables",
    "asymptote",
    "best_uncoded_gain",
    "claim_table",
    "coded_threshold",
    "distance_to_limit",
    "interval_of",
    "listed",
    "matching",
    "mode_label",
    "slip_table",
    "span",
    "unjudged",
]
