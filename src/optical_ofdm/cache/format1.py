"""Reading format 1, the JSON files under `results/store`. They are never changed or removed.

An entry has `format`, `checksum`, `description` and `items`. An item of counts is named by its SNR,
and holds the runs of batches that are `done` and the tally of each batch with `errors`. An item of
rates is named by the arguments of a call, and holds `columns` and `rows`. There are no witnesses,
so some batches are simulated again, and an entry that fails is named and not used.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from optical_ofdm.cache.curves import StoredCurve
from optical_ofdm.cache.parquet import Row, digest, refuse_later_format
from optical_ofdm.cache.rates import StoredRates, labelled
from optical_ofdm.cache.result import Result
from optical_ofdm.errors import DamagedFileError, StoreError
from optical_ofdm.montecarlo import Simulation, Tally


def entries(result: Result, root: Path) -> list[Path]:
    """The files whose title is that of the result."""
    return sorted((root / "store").glob(f"{result.family.rpartition('-')[0]}-{'?' * 16}.json"))


def read_rows(path: Path, result: Result) -> list[Row]:
    """What an entry holds of the result; nothing if it is about another."""
    try:
        entry = json.loads(path.read_bytes())
        refuse_later_format(path, entry["format"])
        description, items = entry["description"], entry["items"]
        intact = entry["checksum"] == digest([entry["format"], description, items])
    except OSError as error:
        raise StoreError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DamagedFileError(f"{path} is truncated or not a stored result") from None
    if not intact or not path.stem.endswith(digest(description)):
        raise DamagedFileError(f"{path} does not match its checksum")
    if description["parameters"] != result.parameters:
        return []
    if isinstance(result, StoredCurve):
        return list(_counts(items, Simulation(result.curve.experiment).batch_frames))
    assert isinstance(result, StoredRates)
    return list(_rates(items, result))


def _counts(items: Row, batch_frames: int) -> Iterator[Row]:
    """An item is named `snr`, or `snr/frames` for a short batch. Later rows override earlier."""
    for name, item in items.items():
        snr_db, _, short = name.partition("/")
        runs = [(start, stop - start, Tally()) for start, stop in item["done"]]
        if short:
            runs = [(batch, 1, Tally()) for run in item["done"] for batch in range(*run)]
        runs += [(int(batch), 1, Tally(*tally)) for batch, tally in item["errors"].items()]
        for first, batches, tally in runs:
            frames = batches * int(short or batch_frames)
            place = {"snr_db": float(snr_db), "first_frame": first * batch_frames}
            yield place | {"frames": frames, **tally._asdict()}


def _rates(items: Row, result: StoredRates) -> Iterator[Row]:
    for arguments in result.grid:
        if item := items.get(" ".join(f"{name}={arguments[name]}" for name in sorted(arguments))):
            rows = [dict(zip(item["columns"], row, strict=True)) for row in item["rows"]]
            yield from labelled(arguments, rows)
