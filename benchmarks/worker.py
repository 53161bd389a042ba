"""Times the jobs on standard input, one a line, with whichever version is on the path."""

import json
import os
import sys
import time
from functools import lru_cache

from optical_ofdm.montecarlo import Experiment, Simulation


@lru_cache(maxsize=1)
def simulation(receiver: str, code_rate: str | None) -> Simulation:
    return Simulation(Experiment(receiver, "16qam", code_rate))


def main() -> None:
    # Cores differ in speed from moment to moment, so both versions get the same one.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for line in sys.stdin:
        receiver, code_rate, snr_db, first, frames = json.loads(line)
        start = time.process_time()
        tally = simulation(receiver, code_rate).count(snr_db, first, first + frames)
        print(json.dumps([time.process_time() - start, tally.bit_errors]), flush=True)


if __name__ == "__main__":
    main()
