"""Progress on standard error. A short run shows none."""

import shutil
import sys
import time
from typing import Self

QUIET_SECONDS = 2.0
_SECONDS_APART = {True: 0.2, False: 5.0}  # on a terminal, and in a log
_CLEAR_LINE = "\r\x1b[K"


class Progress:
    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._start = time.monotonic()
        self._due = QUIET_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def show(self, message: str) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed < self._due:
            return
        self._due = elapsed + _SECONDS_APART[self._terminal]
        line = f"[{elapsed:.0f} s] {message}"
        if self._terminal:
            line = _CLEAR_LINE + line[: shutil.get_terminal_size().columns - 1]
        print(line, end="" if self._terminal else "\n", file=sys.stderr, flush=True)
