"""Outside reference files, which are not part of the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def outside_file(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"the outside reference {relative} is not beside this checkout")
    return path
