import pandas as pd
from outside import ROOT

from optical_ofdm.paper.report import readme_summary
from optical_ofdm.paper.report.manual import refreshed

CLAIMS = ROOT / "results" / "claims.parquet"


def test_the_manual_quotes_the_committed_results():
    for path, text in refreshed(ROOT).items():
        assert "<!-- /" in text
        assert path.read_text(encoding="utf-8") == text, (
            "run python -m optical_ofdm.paper.report.manual"
        )


def test_the_summary_counts_and_lists_what_does_not_hold():
    claims = pd.read_parquet(CLAIMS).iloc[:4].assign(verdict=["holds", "holds", "fails", "partly"])
    lines = readme_summary({"claims": claims}).splitlines()
    assert lines[0] == "Of 21 claims, 2 hold, 1 holds partly, 1 fails and 17 are not judged."
    assert [line.split()[1] for line in lines[4:]] == ["C03", "C04"]
