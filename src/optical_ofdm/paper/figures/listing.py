"""The figures and text tables that a config gives. Listing them imports no plotting library."""

import inspect
from typing import TYPE_CHECKING

from optical_ofdm.paper.figures import extra_specs, paper_specs
from optical_ofdm.paper.figures.specs import FigureSpec, TableSpec
from optical_ofdm.paper.figures.sweeps import groups

if TYPE_CHECKING:
    from optical_ofdm.config import Config

__all__ = ["FigureSpec", "TableSpec", "figures", "text_tables"]

# Every generator in these two modules takes the config and its groups of curves, and yields the
# figures that these feed. They are taken in the order in which they are written.
_FIGURES = [
    function
    for module in (paper_specs, extra_specs)
    for function in vars(module).values()
    if inspect.isgeneratorfunction(function) and function.__module__ == module.__name__
]


def figures(config: "Config") -> list[FigureSpec]:
    """The paper's figures in its order, then the others.

    >>> from optical_ofdm.config import Config
    >>> figures(Config())[7].name
    'fig08_gain'
    """
    found = groups(config)
    specs = [spec for listed in _FIGURES for spec in listed(config, found)]
    return sorted(specs, key=lambda spec: (spec.number is None, spec.number or 0))


def text_tables(config: "Config") -> list[TableSpec]:
    return [paper_specs.receiver_table(groups(config)), paper_specs.gap_table()]
