import errno
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optical_ofdm.errors import StoreError
from optical_ofdm.montecarlo import Tally
from optical_ofdm.pipeline.counts import Batches, merge_counts
from optical_ofdm.store import Store, Subject, read_entry
from optical_ofdm.store.entries import FORMAT

SUBJECT = Subject("A/title", {"kind": "counts", "parameters": {"seed": 1}})
SAMPLES = Path(__file__).parent / "samples"


def newer(old, new):
    return new


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "store")
    store.add(SUBJECT, {"x": [1, 2.5]}, newer)
    return store


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_sample_of_each_format_opens_whole(version):
    entries = [read_entry(path) for path in (SAMPLES / f"format{version}").glob("*.json")]
    items = {description["kind"]: items for description, items in entries}
    batches = Batches.from_item(items["counts"]["0.5"])
    assert batches == Batches({0, 1, 2, 7}, {1: Tally(1, 40, 1600, 1, 40), 7: Tally(0, 0, 0, 1, 3)})
    assert items["rows"]["snr_db=0.0"] == {"columns": ["snr_db", "rate"], "rows": [[0.0, 0.25]]}


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: b"",
        lambda text: text.replace(b"2.5", b"2.6"),
        lambda text: text.replace(b'"format":1', b'"format":0'),
        lambda text: b"\xff" * len(text),
        lambda text: b"[1]",
    ],
)
def test_a_damaged_file_is_named_and_set_aside(store, damage, capsys):
    path = store.path(SUBJECT)
    path.write_bytes(broken := damage(path.read_bytes()))
    with pytest.raises(StoreError, match=path.name):
        Store(store.root, repair=False).read(SUBJECT)
    assert store.read(SUBJECT) == {}
    assert path.name in capsys.readouterr().err
    assert (store.root / "damaged" / path.name).read_bytes() == broken


def test_crlf_line_ends_are_no_damage(store):
    path = store.path(SUBJECT)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert store.read(SUBJECT) == {"x": [1, 2.5]}


def test_a_later_format_is_refused_and_left_alone(store):
    store.path(SUBJECT).write_text(json.dumps({"format": FORMAT + 1, "laid out": "anew"}))
    with pytest.raises(StoreError, match="upgrade"):
        store.read(SUBJECT)
    assert store.path(SUBJECT).exists()


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_failed_write_is_explained_and_harms_nothing(store, monkeypatch, code):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(StoreError, match=os.strerror(code)):
        store.add(SUBJECT, {"y": 1}, newer)
    assert store.read(SUBJECT) == {"x": [1, 2.5]}
    assert not list(store.root.glob("*.partial"))


def test_writers_at_once_lose_nothing(store):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: Store(store.root).add(SUBJECT, {str(n): n}, newer), range(24)))
    assert len(store.read(SUBJECT)) == 25


@settings(derandomize=True, deadline=None)
@given(*[st.dictionaries(st.integers(0, 30), st.integers(0, 3))] * 2)
def test_merged_counts_hold_every_batch_with_its_newest_tally(old, new):
    def batches(errors):
        made = Batches()
        for batch, count in errors.items():
            made.add(batch, Tally(count, count, count))
        return made

    merged = merge_counts(batches(old).to_item(), batches(new).to_item())
    assert Batches.from_item(merged) == batches(old | new)
