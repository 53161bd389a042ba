"""The workflow, its config and the stored results, wherever this package was installed from."""

from pathlib import Path

from optical_ofdm.errors import OpticalOfdmError
from optical_ofdm.pipeline import layout
from optical_ofdm.store import write_atomically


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
    source = bundle_root() / layout.STORE
    for entry in source.glob("*.json"):
        target = directory / layout.STORE / entry.name
        if not target.exists():
            write_atomically(target, entry.read_bytes())
