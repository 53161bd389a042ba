"""The reports: a PDF, an HTML page, LaTeX for a manuscript, and the verdicts in Markdown."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.paper.report.readme import readme_summary

__getattr__ = lazy.exports(__name__, {"readme": ["readme_summary"]})
__all__ = ["readme_summary"]
