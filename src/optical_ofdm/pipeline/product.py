"""A set of files that one job makes, and the order that tells the job how.

Snakemake goes by file times, which git does not keep, and it cannot see into imported modules.
So each product has an order among its inputs, which is rewritten exactly when the product's
files are not those that its present code, options and input files gave.
"""

import hashlib
import json
import os
import time
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from optical_ofdm.pipeline import layout
from optical_ofdm.store import digest, write_atomically


@dataclass(frozen=True)
class Product:
    """`step` names a function in `pipeline.steps`, which hands `tables` and `options` to
    `function`. `files` are further inputs, and `code` changes whenever the code does."""

    name: str
    step: str
    outputs: tuple[str, ...]
    function: str = ""
    tables: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)
    code: str = ""

    @property
    def inputs(self) -> list[str]:
        return [*map(layout.table, self.tables), *self.files]

    @classmethod
    def ordered(cls, name: str) -> "Product":
        return cls(**json.loads(Path(layout.order(name)).read_bytes())["product"])

    def write_order(self) -> None:
        # The serial makes the content new, or Snakemake would see an equal checksum and skip it.
        order = {"serial": uuid.uuid4().hex, "product": asdict(self)}
        write_atomically(Path(layout.order(self.name)), json.dumps(order).encode())
        for output in map(Path, self.outputs):
            if output.exists() and output.stat().st_mtime > time.time():
                os.utime(output, (0, 0))

    def state(self) -> str:
        return digest([asdict(self), [_file_hash(path) for path in (*self.inputs, *self.outputs)]])

    def write_record(self) -> None:
        write_atomically(Path(layout.record(self.name)), json.dumps(self.state()).encode())

    def is_current(self) -> bool:
        try:
            recorded = json.loads(Path(layout.record(self.name)).read_bytes())
            return recorded == self.state() == self.ordered(self.name).state()
        except (OSError, ValueError, KeyError, TypeError):
            return False


def _file_hash(path: str) -> str | None:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except FileNotFoundError:
        return None


def source_hash(*folders: str) -> str:
    """Of these subpackages and the shared modules, for cheap products that any edit remakes."""
    package = Path(__file__).resolve().parents[1]
    files = [path for folder in folders for path in sorted((package / folder).rglob("*"))]
    files += sorted(package.glob("*.py"))
    return digest(
        [_file_hash(str(f)) for f in files if f.is_file() and "__pycache__" not in f.parts]
    )
