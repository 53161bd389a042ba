"""Removing store entries that no config uses."""

from collections.abc import Iterable
from pathlib import Path

from optical_ofdm.config import Config
from optical_ofdm.errors import InputError
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.tasks import Work
from optical_ofdm.store import TEMPORARY_SUFFIX, Store, writing


def prune(root: Path, configs: Iterable[Config], dry_run: bool = False) -> list[Path]:
    """Remove the entries under `root` that none of the configs uses, and list them.

    An entry that is used stays whole, with any frames beyond the config's budget.
    """
    store = Store(root / layout.STORE)
    if not store.root.is_dir():
        raise InputError(f"{root} has no store: {store.root} is not a folder")
    used = {store.path(subject) for config in configs for subject in Work(config).subjects()}
    with store.locked():
        unused = [path for path in store.paths() if path not in used]
        unused += sorted(store.root.glob(f"*{TEMPORARY_SUFFIX}"))
        for path in () if dry_run else unused:
            with writing(path):
                path.unlink()
    return unused
