"""`prune` deletes what is out of date, and valid results only when asked."""

from pathlib import Path

import pytest

from optical_ofdm.cli import main
from optical_ofdm.config import load_config
from optical_ofdm.montecarlo import Experiment
from optical_ofdm.pipeline import Work, layout
from optical_ofdm.pipeline.keys import curve_subject
from optical_ofdm.store import Store, Subject

FEW = "{uncoded: {receivers: [conventional]}, coded: {receivers: []}, beyond: {enabled: false}}"


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    Path("config/config.yaml").write_text(FEW)
    Path("mine.py").write_text("def mine(a, b, link):\n    return a - b\n")
    return Store(layout.STORE)


def add(store, subject):
    store.add(subject, {"x": 1}, max)
    return store.path(subject)


def curve(*arguments, **options):
    return curve_subject(Experiment(*arguments, **options))


def older(subject, part):
    code = subject.description["code"] | {part: "0" * 16}
    return Subject(subject.title, subject.description | {"code": code})


def test_by_default_only_results_of_changed_code_go(store, capsys):
    sionna, own = curve("ep", "4qam", "1/2", decoder="sionna"), curve("mine.py:mine")
    calls = Work(load_config(overrides={"scheme": "flip"})).calls_of("gmi")[0].subject
    valid = [sionna, own, older(own, "receiver"), calls, curve(scheme="pam-dmt", seed=3)]
    kept = [add(store, subject) for subject in valid] + [store.root / "later.json"]
    kept[-1].write_text('{"format": 99}')
    changed = [older(sionna, part) for part in sionna.description["code"]]
    changed += [older(own, "link"), older(calls, "function"), older(calls, "receiver")]
    gone = sorted(str(add(store, subject)) for subject in changed)

    assert main(["prune", "--dry-run"]) == 0
    assert capsys.readouterr().out.splitlines() == gone
    assert len(store.paths()) == len(kept) + len(gone)
    assert main(["prune"]) == 0
    assert "Kept 6 " in capsys.readouterr().err
    assert store.paths() == sorted(kept)


def test_unused_keeps_what_the_options_name(store):
    Path("a.yaml").write_text("size: 32")
    Path("b.yaml").write_text("scheme: flip")
    together = curve("mine.py:mine", size=32, scheme="flip", seed=2)
    kept = [add(store, s) for s in (curve(), curve(size=32), curve(scheme="flip"), together)]
    add(store, curve(seed=3))
    options = "--unused --configfile a.yaml b.yaml --config seed=2 --receiver mine.py"
    assert main(["prune", *options.split()]) == 0
    assert store.paths() == sorted(kept)


def test_files_may_exclude_each_other_but_a_wrong_option_deletes_nothing(store):
    Path("a.yaml").write_text("taps: [1, 0.5]")
    Path("b.yaml").write_text("led_cutoff: 0.1")
    unused = add(store, curve(seed=3))
    assert main(["prune", "--unused", "--config", "sed=3"]) == 2
    assert unused.exists()
    assert main(["prune", "--unused", "--configfile", "a.yaml", "b.yaml"]) == 0
    assert not unused.exists()


def test_a_file_may_build_on_an_earlier_one(store):
    Path("a.yaml").write_text("own_receivers: [mine.py]")
    Path("b.yaml").write_text("experiments: [{size: 32, receivers: [mine]}]")
    used = add(store, curve("mine.py:mine", size=32))
    assert main(["prune", "--unused", "--configfile", "b.yaml"]) == 2
    assert main(["prune", "--unused", "--configfile", "a.yaml", "b.yaml"]) == 0
    assert used.exists()
