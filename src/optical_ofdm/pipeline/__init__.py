"""What the workflow's rules call. Nothing here imports Snakemake."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.pipeline.pruning import prune
    from optical_ofdm.pipeline.run import Run

__getattr__ = lazy.exports(__name__, {"pruning": ["prune"], "run": ["Run"]})
__all__ = ["Run", "prune"]
