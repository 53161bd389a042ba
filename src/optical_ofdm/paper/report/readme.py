"""The verdicts in brief, for the README."""

from optical_ofdm.paper.claims import CLAIMS, Tables
from optical_ofdm.paper.report.overview import overview
from optical_ofdm.text import markdown

_HEADER = ["| Claim | Kind | The paper says | We find | Verdict |", "|---|---|---|---|---|"]


def readme_summary(tables: Tables) -> str:
    """The overview, and a row for each claim that is in doubt. Needs only `tables["claims"]`."""
    reconstructed = {claim.id for claim in CLAIMS if claim.reconstructed}
    rows = tables["claims"].itertuples()
    doubted = [row for row in rows if row.verdict != "holds" or row.turns_on]
    lines = [
        f"- **{question}** {markdown(answer)}" for question, answer in overview(tables).items()
    ]
    if doubted:
        lines += ["", *_HEADER]
    for row in doubted:
        name = row.id + " †" * (row.id in reconstructed)
        verdict = row.verdict + f"; turns on {row.turns_on}" * bool(row.turns_on)
        cells = (name, row.kind, row.statement, row.measured, verdict)
        lines.append(f"| {' | '.join(map(markdown, cells))} |")
    if any(row.id in reconstructed for row in doubted):
        lines += ["", "† Rests on our reconstructions of receivers that the paper only names."]
    return "\n".join(lines) + "\n"
