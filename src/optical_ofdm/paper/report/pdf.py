"""The PDF. Typst gets the text as JSON strings, so none of it is ever read as markup."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import typst
from matplotlib import get_data_path

from optical_ofdm.paper.claims import Tables
from optical_ofdm.paper.report.sections import content
from optical_ofdm.paper.report.sources import PAPER_SOURCE, PAPER_TITLE, Sources

_TEMPLATE = Path(__file__).with_name("report.typ")


def pdf_report(tables: Tables, output: str, **fields: Any) -> dict[str, bytes]:
    """The same bytes on every run: no date, no path, and no font of the system."""
    sources = Sources(tables, **fields)
    blocks = [block.as_data() for block in content(sources)]
    data = {"paper": PAPER_TITLE, "source": PAPER_SOURCE, "blocks": blocks}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "report.json").write_text(json.dumps(data), encoding="utf-8")
        for figure in sources.figures:
            shutil.copy(sources.file(figure["name"], "pdf"), folder)
        pdf = typst.compile(
            str(shutil.copy(_TEMPLATE, folder)),
            font_paths=[str(Path(get_data_path(), "fonts", "ttf"))],
            ignore_system_fonts=True,
        )
    return {output: pdf}
