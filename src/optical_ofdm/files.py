"""Writing files so that a crash, a full disk or a second run never leaves half of one."""

import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from optical_ofdm.errors import StoreError

TEMPORARY_SUFFIX = ".partial"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the file system into an error that names the place and the cause."""
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"cannot write {path}: {error.strerror or error}. Stored results are unharmed; "
            "free some space or make the folder writable, then run the same command again"
        ) from None


def write_atomically(path: Path, content: bytes) -> None:
    temporary = path.with_name(f".{uuid.uuid4().hex}{TEMPORARY_SUFFIX}")
    with writing(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with temporary.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
        finally:
            with suppress(OSError):
                temporary.unlink()


def move(path: Path, target: Path) -> None:
    with writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)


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


@contextmanager
def holding_lock(lock_file: Path, folder: object) -> Iterator[None]:
    lock = wait_for_lock(lock_file, folder)
    try:
        yield
    finally:
        lock.release()
