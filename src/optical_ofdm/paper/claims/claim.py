"""What a claim is, and how its parts give a verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from optical_ofdm.paper.claims.interval import Outcome

if TYPE_CHECKING:
    import pandas as pd

Tables = Mapping[str, "pd.DataFrame"]

VERDICTS = ("holds", "partly", "fails")
# What the paper offers a claim as: proved, read off a computed curve, simulated, taken from
# another work, or expected.
Kind = Literal["theorem", "reading", "simulation", "cited", "guess"]

QUADRATURE = "Deterministic quadrature."
CLOSED_FORM = "Closed form."
DEFINED = "Simulation of receivers that the paper defines."
RECONSTRUCTED = (
    "Simulation; rests on reconstructed receivers, which may differ from the published ones."
)


class CannotJudgeError(Exception):
    """The tables lack what a claim needs. The message says what."""


@dataclass(frozen=True)
class Finding:
    """`measured` answers the paper's figure. `remark` is context that no verdict rests on.

    `turns_on` names what the paper leaves open, if another choice there changes the outcome.
    `correction` says what would mend the claim, and counts only if a part is refuted.
    """

    measured: str
    parts: Sequence[Outcome]
    remark: str = ""
    turns_on: str = ""
    correction: str = ""

    def count(self, outcome: Outcome) -> int:
        return sum((None if part is None else bool(part)) is outcome for part in self.parts)

    @property
    def verdict(self) -> str:
        """
        >>> [Finding("", parts).verdict for parts in ([True], [True, None], [False, None])]
        ['holds', 'partly', 'fails']
        """
        if self.count(True) == len(self.parts):
            return "holds"
        return "partly" if self.count(True) else "fails"


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    kind: Kind
    where: str
    paper: str
    rule: str
    basis: str
    tables: tuple[str, ...]
    function: Callable[[Tables], Finding]

    @property
    def reconstructed(self) -> bool:
        return self.basis == RECONSTRUCTED

    def judge(self, tables: Tables) -> Finding:
        finding = self.function({name: tables[name] for name in self.tables})
        if finding.count(None) == len(finding.parts):
            raise CannotJudgeError("the intervals are too wide to decide any part of it")
        return finding


def claim(
    id: str,
    statement: str,
    *,
    kind: Kind,
    where: str,
    paper: str,
    rule: str,
    basis: str,
    tables: str,
) -> Callable[[Callable[[Tables], Finding]], Claim]:
    """Keeps a claim's words beside the function that judges it."""
    names = tuple(tables.split())
    return lambda function: Claim(id, statement, kind, where, paper, rule, basis, names, function)
