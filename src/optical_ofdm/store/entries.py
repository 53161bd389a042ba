"""The store: one JSON file an entry, named by the hash of what the entry is about."""

import hashlib
import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock

from optical_ofdm.errors import StoreError
from optical_ofdm.store.files import write_atomically, writing
from optical_ofdm.store.fingerprint import require_unchanged_sources

FORMAT = 1
Items = dict[str, Any]


def compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def digest(value: Any) -> str:
    """The hash of JSON data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Subject:
    """What an entry is about: parameters, seed and code fingerprints. `title` is for people."""

    title: str
    description: Mapping[str, Any]

    @cached_property
    def key(self) -> str:
        return digest(self.description)

    @property
    def name(self) -> str:
        return f"{re.sub(r'[^a-z0-9_-]', '-', self.title.lower())}-{self.key}"


class DamagedEntryError(StoreError):
    """A file does not hold what was written to it."""


def read_entry(path: Path) -> tuple[dict[str, Any], Items]:
    """The description and the items in a file, checked against its checksum and its name."""
    try:
        content = json.loads(path.read_bytes())
        version = content["format"]
        if version > FORMAT:
            raise StoreError(
                f"store file {path} has format {version}, and this version reads up to format "
                f"{FORMAT}; upgrade optical-ofdm"
            )
        description, items = content["description"], content["items"]
        intact = content["checksum"] == digest([version, description, items])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DamagedEntryError(f"store file {path} is truncated or not an entry") from None
    if not intact or not path.stem.endswith(digest(description)):
        raise DamagedEntryError(f"store file {path} does not match its checksum")
    return description, items


def entry_text(description: Mapping[str, Any], items: Items) -> bytes:
    """One item a line, so that a diff shows what was added."""
    lines = ",\n".join(f"{compact(name)}:{compact(items[name])}" for name in sorted(items))
    checksum = digest([FORMAT, description, items])
    return (
        f'{{"format":{FORMAT},"checksum":"{checksum}",\n'
        f'"description":{compact(description)},\n"items":{{\n{lines}\n}}}}\n'
    ).encode()


class Store:
    """Any number of processes may read and add at once.

    A damaged file is named, moved to `damaged/` and treated as empty. With `repair=False` it
    raises instead.
    """

    def __init__(self, root: Path, repair: bool = True) -> None:
        self.root, self._repair = root, repair
        self._lock = FileLock(root / ".lock")

    def path(self, subject: Subject) -> Path:
        return self.root / f"{subject.name}.json"

    def paths(self) -> list[Path]:
        return sorted(self.root.glob("*.json"))

    def read(self, subject: Subject) -> Items:
        return self.read_file(self.path(subject))

    def read_file(self, path: Path) -> Items:
        try:
            return self._items(path)
        except DamagedEntryError:
            if not self._repair:
                raise
        with self.locked():
            # Another process may have replaced it meanwhile.
            try:
                return self._items(path)
            except DamagedEntryError as error:
                self._set_aside(path, error)
                return {}

    def add(self, subject: Subject, items: Items, merge: Callable[[Any, Any], Any]) -> Items:
        """Add items, merging each with a stored one of its name. Returns all the entry's items."""
        require_unchanged_sources()
        with self.locked():
            stored = self.read(subject)
            for name, item in items.items():
                stored[name] = merge(stored[name], item) if name in stored else item
            write_atomically(self.path(subject), entry_text(subject.description, stored))
        return stored

    @contextmanager
    def locked(self) -> Iterator[None]:
        with writing(self.root):
            self.root.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        try:
            yield
        finally:
            self._lock.release()

    def _items(self, path: Path) -> Items:
        try:
            return read_entry(path)[1]
        except FileNotFoundError:
            return {}
        except OSError as error:
            raise StoreError(f"cannot read store file {path}: {error.strerror}") from None

    def _set_aside(self, path: Path, error: DamagedEntryError) -> None:
        folder = self.root / "damaged"
        with writing(folder):
            folder.mkdir(exist_ok=True)
            earlier = len(list(folder.glob(f"{path.name}*")))
            place = path.replace(folder / (f"{path.name}.{earlier}" if earlier else path.name))
        print(f"Warning: {error}. It is now {place}, and will be recomputed.", file=sys.stderr)
