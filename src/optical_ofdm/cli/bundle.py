"""The workflow, its config and the stored results, wherever this package was installed from."""

import os
import shutil
from pathlib import Path

from optical_ofdm.errors import OpticalOfdmError
from optical_ofdm.pipeline.layout import STORE


def bundle_root() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or the checkout."""
    package = Path(__file__).resolve().parents[1]
    for root in (package / "_bundle", package.parents[1]):
        if (root / "Snakefile").is_file():
            return root
    raise OpticalOfdmError("this installation lacks the workflow; install the package again")


def default_config(directory: Path) -> Path:
    own = directory / "config/config.yaml"
    return own if own.is_file() else bundle_root() / "config/config.yaml"


def seed_store(directory: Path) -> None:
    """Copy in the stored results that the folder lacks, each whole or not at all."""
    source = bundle_root() / STORE
    for entry in source.glob("*.json"):
        target = directory / STORE / entry.name
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
            try:
                shutil.copyfile(entry, partial)
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
