"""The verdicts in brief, for the README."""

from collections import Counter

from optical_ofdm.paper.claims import CLAIMS, Tables, listed
from optical_ofdm.paper.report.sources import NOT_JUDGED, verdicts
from optical_ofdm.text import markdown

_VERBS = {
    "holds": ("holds", "hold"),
    "partly": ("holds partly", "hold partly"),
    "fails": ("fails", "fail"),
    NOT_JUDGED: ("is not judged", "are not judged"),
}


def tally(tables: Tables) -> str:
    counts = Counter(verdicts(tables).values())
    words = (f"{n} {verbs[n > 1]}" for verdict, verbs in _VERBS.items() if (n := counts[verdict]))
    return f"Of {len(CLAIMS)} claims, {listed(words)}."


def readme_summary(tables: Tables) -> str:
    """The tally, and a row for each claim that does not hold. Needs only `tables["claims"]`."""
    reconstructed = {claim.id for claim in CLAIMS if claim.reconstructed}
    doubted = [row for row in tables["claims"].itertuples() if row.verdict != "holds"]
    lines = [tally(tables)]
    if doubted:
        lines += ["", "| Claim | The paper says | We find | Verdict |", "|---|---|---|---|"]
    for row in doubted:
        cells = (row.id + " †" * (row.id in reconstructed), row.statement, row.measured)
        lines.append(f"| {' | '.join(map(markdown, cells))} | {row.verdict} |")
    if any(row.id in reconstructed for row in doubted):
        lines += ["", "† Rests on our reconstructions of receivers that the paper only names."]
    return "\n".join(lines) + "\n"
