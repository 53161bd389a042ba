import re

import pandas as pd
from outside import ROOT

from optical_ofdm.report import readme_summary

CLAIMS = ROOT / "results" / "claims.parquet"


def test_the_readme_shows_the_committed_verdicts():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    shown = re.search(r"<!-- verdicts -->(.*)<!-- /verdicts -->", readme, re.DOTALL)
    expected = readme_summary({"claims": pd.read_parquet(CLAIMS)})
    assert shown and shown[1].strip() == expected.strip(), f"the README should show:\n{expected}"


def test_the_summary_counts_and_lists_what_does_not_hold():
    claims = pd.read_parquet(CLAIMS).iloc[:4].assign(verdict=["holds", "holds", "fails", "partly"])
    lines = readme_summary({"claims": claims}).splitlines()
    assert lines[0] == "Of 21 claims, 2 hold, 1 holds partly, 1 fails and 17 are not judged."
    assert [line.split()[1] for line in lines[4:]] == ["C03", "C04"]
