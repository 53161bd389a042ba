"""SIGTERM, as a scheduler sends it at a time limit, taken like Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Terminated(KeyboardInterrupt):
    """SIGTERM has arrived."""


def _terminate(*unused: object) -> None:
    raise Terminated


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """A handler that the caller has set stays in charge."""
    ours = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if not ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
