"""One run at a time in a folder."""

import sys
from pathlib import Path

from filelock import FileLock, Timeout

from optical_ofdm.store.files import writing


def wait_for_lock(lock_file: Path, folder: object) -> FileLock:
    """The lock, acquired; a wait is announced. The system frees it even after SIGKILL."""
    lock = FileLock(lock_file, thread_local=False)
    with writing(lock_file.parent):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            notice = f"Another run is using {folder}. Waiting for it to end."
            print(notice, file=sys.stderr, flush=True)
            lock.acquire()
    return lock
