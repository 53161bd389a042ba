import pandas as pd
from outside import ROOT

from optical_ofdm.paper.report import readme_summary
from optical_ofdm.paper.report.manual import refreshed
from optical_ofdm.paper.report.overview import overview

CLAIMS = ROOT / "results" / "claims.parquet"


def test_the_manual_quotes_the_committed_results():
    for path, text in refreshed(ROOT).items():
        assert "<!-- /" in text
        assert path.read_text(encoding="utf-8") == text, (
            "run python -m optical_ofdm.paper.report.manual"
        )


def all_holding():
    claims = pd.read_parquet(CLAIMS).set_index("id", drop=False)
    return claims.assign(verdict="holds", turns_on="", correction="", parts_refuted=0)


def test_the_summary_counts_and_lists_what_does_not_hold():
    claims = all_holding().iloc[:4].assign(verdict=["holds", "holds", "fails", "partly"])
    text = readme_summary({"claims": claims})
    assert text.startswith("- **Do the theorems stand?** Those that this config can judge do.")
    assert "reproduce?** This config cannot say." in text
    assert "Of 24 claims, 2 hold, 1 holds partly, 1 fails and 20 are not judged." in text
    assert [line.split()[1] for line in text.splitlines() if line[:4] == "| C0"] == ["C03", "C04"]


def test_a_wrong_unit_breaks_no_theorem():
    claims = all_holding()
    claims.loc["C20", ["verdict", "parts_refuted", "correction"]] = "fails", 1, "mend the unit"
    theorems, simulations, corrections, _ = overview({"claims": claims}).values()
    assert theorems.startswith("Yes.")
    assert simulations.startswith("Yes.")
    assert corrections == "Section IV (C20): mend the unit."


def test_noise_an_open_choice_and_a_guess_need_no_correction():
    claims = all_holding()
    claims.loc[["C16", "C17", "C21"], "verdict"] = "partly"
    claims.loc[["C17", "C21"], "parts_refuted"] = 1
    claims.loc["C17", "turns_on"] = "the interleaver"
    _, simulations, corrections, _ = overview({"claims": claims}).values()
    assert "C16 and C17 hold partly. C17 turns on the interleaver" in simulations
    assert corrections.startswith("None")
