"""What every script of the workflow does around its work."""

import io
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from optical_ofdm.errors import OpticalOfdmError


class _Log(io.TextIOWrapper):
    """A log file that can also show its lines on the terminal."""

    shown = False

    def write(self, text: str) -> int:
        if self.shown:
            print(text, end="", file=sys.stderr, flush=True)
        return super().write(text)


@contextmanager
def logged(log_file: str, shown: bool = False) -> Iterator[None]:
    """The whole of a job. What it prints goes to its log, and an error to the terminal too."""
    # A scheduler's SIGTERM then unwinds like Ctrl-C, which saves the frames in hand.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _Log(Path(log_file).open("wb"), "utf-8", line_buffering=True) as log, redirect_stdout(log):
        log.shown = shown
        try:
            yield
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            log.shown = True
            print(
                f"Error: {error}" if isinstance(error, OpticalOfdmError) else traceback.format_exc()
            )
            sys.exit(1)
    # Unloading the libraries would take a fifth of a short job. Every file is closed by now.
    sys.stderr.flush()
    os._exit(0)
