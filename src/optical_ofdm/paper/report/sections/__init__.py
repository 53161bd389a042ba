"""The report's text, part by part. The PDF and the HTML page both set these same blocks."""

from collections.abc import Iterator

from optical_ofdm.paper.report.blocks import Block
from optical_ofdm.paper.report.sections import (
    beyond,
    exhibits,
    findings,
    method,
    sensitivity,
    summary,
)
from optical_ofdm.paper.report.sections.outside_check import outside_check
from optical_ofdm.paper.report.sources import Sources

_PARTS = (
    summary.summary,
    findings.claims,
    sensitivity.open_choices,
    findings.slips,
    exhibits.of_the_paper,
    outside_check,
    beyond.beyond,
    exhibits.of_this_config,
    method.method,
)


def content(sources: Sources) -> Iterator[Block]:
    for part in _PARTS:
        yield from part(sources)
