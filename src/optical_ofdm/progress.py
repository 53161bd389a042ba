"""The progress bar of the commands and the workflow."""

import sys

from tqdm import tqdm

QUIET_SECONDS = 2.0


def progress_bar(template: str, total: int | None = None) -> tqdm:
    """Progress on standard error. A short run shows none, and a log gets it less often."""
    interval = 0.2 if sys.stderr.isatty() else 2.5 * QUIET_SECONDS
    timing = {"delay": QUIET_SECONDS, "mininterval": interval}
    return tqdm(total=total, bar_format=template, leave=False, miniters=1, **timing)
