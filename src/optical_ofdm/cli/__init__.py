"""The `optical-ofdm` command. A subcommand's module is imported only when it runs."""

import os
import sys
from collections.abc import Sequence

from optical_ofdm.cli.arguments import parse
from optical_ofdm.errors import InputError, OpticalOfdmError
from optical_ofdm.loading import load

__all__ = ["main"]

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The result is 0, 2 for wrong input, or 1 for any other failure."""
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        status = load(f"optical_ofdm.cli.{arguments.command}:run")(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (OpticalOfdmError, OSError) as error:
        print("optical-ofdm:", *str(error).splitlines(), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return status
