"""The parts of the README and the docs that quote results.

Each stands between `<!-- name -->` and `<!-- /name -->`. In a checkout,
`python -m optical_ofdm.paper.report.manual` writes them anew from `results/`.
"""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from optical_ofdm.files import write_atomically
from optical_ofdm.paper.claims import Tables
from optical_ofdm.paper.figures.tabular.files import TextTable, table_files
from optical_ofdm.paper.report.blocks import Block, Grid
from optical_ofdm.paper.report.readme import readme_summary
from optical_ofdm.paper.report.sections import added_receivers, dispersion, layered_gains

PAGES = ("README.md", "docs/beyond.md")
_UNCODED_BER = 1e-3


def refreshed(root: Path) -> dict[Path, str]:
    """The text that each page should have."""
    tables = {path.stem: pd.read_parquet(path) for path in root.glob("results/*.parquet")}
    parts = _parts(tables)
    return {
        root / page: re.sub(
            r"<!-- (\w+) -->.*?<!-- /\1 -->",
            lambda found: f"<!-- {found[1]} -->\n{parts[found[1]]}<!-- /{found[1]} -->",
            (root / page).read_text(encoding="utf-8"),
            flags=re.DOTALL,
        )
        for page in PAGES
    }


def _parts(tables: Tables) -> dict[str, str]:
    return {
        "verdicts": readme_summary(tables),
        "gains": _first_grid(added_receivers.gains(tables)),
        "dispersion": _first_grid(dispersion.dispersion(tables, _UNCODED_BER)),
        "layers": _first_grid(layered_gains.layers(tables)),
    }


def _first_grid(blocks: Iterable[Block]) -> str:
    grid = next(block for block in blocks if isinstance(block, Grid))
    return table_files(TextTable(tuple(grid.header), tuple(map(tuple, grid.rows))))["md"]


if __name__ == "__main__":
    for path, text in refreshed(Path()).items():
        write_atomically(path, text.encode())
