"""Where the workflow keeps its files, relative to the folder that it runs in."""

from pathlib import Path

RESULTS = Path("results")
STORE = RESULTS / "store"
FIGURES = Path("figures")
PAPER = Path("paper")

BUILD = Path("build")
CONFIG = BUILD / "config.json"
LOCK = BUILD / "run.lock"
FRESH_STORE = BUILD / "fresh-store"
KERNELS = BUILD / "kernels.done"
LOGS = BUILD / "logs"


def table(name: str) -> str:
    return f"{RESULTS}/{name}.parquet"


def order(product: str) -> str:
    """Says how to make a product. It is rewritten whenever the product is out of date."""
    return f"{BUILD}/orders/{product}.json"


def record(product: str) -> str:
    """Says which order a product's files came from, and what they held."""
    return f"{BUILD}/records/{product}.json"


def receipt(task: str) -> str:
    """Exists while the store holds all of a task's work."""
    return f"{BUILD}/receipts/{task}.json"
