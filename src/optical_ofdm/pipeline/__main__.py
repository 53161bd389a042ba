"""One job of the workflow: `python -m optical_ofdm.pipeline ACTION [NAME]`."""

import gc
import os
import signal
import sys

from optical_ofdm.errors import OpticalOfdmError
from optical_ofdm.loading import load

_ACTIONS = {
    "compile": "optical_ofdm.pipeline.jobs:compile_kernels",
    "compute": "optical_ofdm.pipeline.jobs:compute",
    "make": "optical_ofdm.pipeline.steps:make",
    "verify": "optical_ofdm.verify.command:verify",
}


def main(action: str, *arguments: str) -> int:
    # A scheduler's SIGTERM then unwinds like Ctrl-C, which stores the frames in hand.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        load(_ACTIONS[action])(*arguments)
    except OpticalOfdmError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    if sys.argv[1] != "make":
        sys.exit(main(*sys.argv[1:]))
    # These jobs are short and many, and collecting garbage and unloading take a quarter of each.
    gc.disable()
    status = main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(status)
