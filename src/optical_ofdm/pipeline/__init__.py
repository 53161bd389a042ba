"""What the workflow's rules call. Nothing here imports Snakemake."""

from typing import TYPE_CHECKING

from optical_ofdm import lazy

if TYPE_CHECKING:
    from optical_ofdm.pipeline.calls import Calls, Row
    from optical_ofdm.pipeline.counts import Batches, NotStoredError, StoredCounter
    from optical_ofdm.pipeline.curves import CURVE_TABLES, feeds, run_curve
    from optical_ofdm.pipeline.jobs import compile_kernels, current_work
    from optical_ofdm.pipeline.parquet import stored_table
    from optical_ofdm.pipeline.product import Product
    from optical_ofdm.pipeline.pruning import prune
    from optical_ofdm.pipeline.run import Run
    from optical_ofdm.pipeline.steps import derived
    from optical_ofdm.pipeline.tasks import Work

__getattr__ = lazy.exports(
    __name__,
    {
        "calls": ["Calls", "Row"],
        "counts": ["Batches", "NotStoredError", "StoredCounter"],
        "curves": ["CURVE_TABLES", "feeds", "run_curve"],
        "jobs": ["compile_kernels", "current_work"],
        "parquet": ["stored_table"],
        "product": ["Product"],
        "pruning": ["prune"],
        "run": ["Run"],
        "steps": ["derived"],
        "tasks": ["Work"],
    },
)
__all__ = [
    "CURVE_TABLES",
    "Batches",
    "Calls",
    "NotStoredError",
    "Product",
    "Row",
    "Run",
    "StoredCounter",
    "Work",
    "compile_kernels",
    "current_work",
    "derived",
    "feeds",
    "layout",
    "prune",
    "run_curve",
    "stored_table",
]
