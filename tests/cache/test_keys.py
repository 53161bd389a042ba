"""What each kind of edit does to the keys of the paper's curves."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from checkout import edit, environment
from optical_ofdm.pipeline.keys import curve_roots
from optical_ofdm.pipeline.tasks import Work
from outside import ROOT

from optical_ofdm.config import load_config
from optical_ofdm.errors import StoreError
from optical_ofdm.montecarlo import Experiment, Simulation
from optical_ofdm.receivers import RECEIVERS

fingerprints = importlib.import_module("optical_ofdm.store.fingerprint")
PRINT_KEYS = """
from optical_ofdm.config import Config
from optical_ofdm.pipeline.tasks import Work
print(*(subject.name for subject in Work(Config()).subjects()))
"""


@pytest.fixture(scope="module")
def keys():
    return {subject.name for subject in Work(load_config()).subjects()}


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    return tmp_path / "src" / "optical_ofdm"


def lost_keys(keys, package):
    folder = package.parents[1]
    command = [sys.executable, "-c", PRINT_KEYS]
    printed = subprocess.check_output(command, env=environment(folder), cwd=folder, text=True)
    return keys - set(printed.split())


def test_words_plots_line_ends_and_a_new_receiver_change_no_key(keys, package):
    pairwise = package / "receivers" / "pairwise.py"
    edit(
        pairwise, '"""`a+` if `a >= b`, else `-b+`."""', '"""Other words."""\n    # And a comment.'
    )
    edit(pairwise, "link: Link", "link: object")
    edit(package / "link" / "schemes" / "aco.py", "must be a multiple", "has to be a multiple")
    pairwise.write_text(pairwise.read_text() + "\n\ndef new(a, b, link):\n    return a\n")
    entry = '    Receiver("new", "New", f"{_HERE}.pairwise:new", "addition"),\n'
    edit(package / "receivers" / "catalog.py", "_BUILT_IN = (\n", "_BUILT_IN = (\n" + entry)
    for path in (package / "plots").rglob("*.py"):
        path.write_text(path.read_text() + "\nEDITED = 1\n")
    for path in package.rglob("*"):
        if path.suffix in (".py", ".txt", ".csv"):
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert lost_keys(keys, package) == set()


@pytest.mark.parametrize(
    ("file", "old", "new", "depends"),
    [
        (
            "receivers/pairwise.py",
            "np.maximum(a, b), 0), a - b)",
            "np.maximum(a, b), 0.1), a - b)",
            lambda key: "pairwise-ml" in key or "cth-2" in key,
        ),
        (
            "dvbs2/data/ldpc/normal_1_2.txt",
            "54 2534 ",
            "54 2535 ",
            lambda key: "_r1-2_" in key,
        ),
        (
            "dvbs2/decoder.py",
            "MAX_LLR = 20.0",
            "MAX_LLR = 19.0",
            lambda key: key.startswith("coded"),
        ),
        ("dvbs2/sionna_decoder.py", "else 1)", "else 2)", lambda key: False),
        ("link/schemes/flip.py", "2 * size", "size * 2", lambda key: "_flip_" in key),
    ],
)
def test_an_edit_changes_the_keys_that_depend_on_it_and_no_others(
    keys, package, file, old, new, depends
):
    edit(package / file, old, new)
    lost = lost_keys(keys, package)
    checks = {key for key in lost if key.startswith("decoder_check")}
    assert lost - checks == set(filter(depends, keys))
    assert bool(checks) == file.startswith("dvbs2")


@pytest.mark.parametrize("name", RECEIVERS)
def test_all_code_that_a_frame_runs_is_in_its_key(name):
    receiver, ran = RECEIVERS[name], set()
    link = {"led_cutoff": 0.2} if receiver.dispersive else {"scheme": "flip"}
    experiment = Experiment(name, "16qam", "1/2", frame="short", **link)

    def watch(frame, event, _):
        module, function = frame.f_globals.get("__name__", ""), frame.f_code.co_qualname
        written = frame.f_code.co_filename.endswith(".py") and function[0] != "<"
        if event == "call" and module.startswith("optical_ofdm") and written:
            ran.add((module, function.split(".")[0]))

    Simulation(experiment).count(0.0, 0, 1)
    sys.setprofile(watch)
    try:
        Simulation(experiment).count(1.0, 0, 1)
    finally:
        sys.setprofile(None)
    roots = [receiver.function, *(r for part in curve_roots(experiment).values() for r in part)]
    covered = set().union(*map(fingerprints.reached, roots))
    bookkeeping = {"optical_ofdm.montecarlo.simulation", "optical_ofdm.montecarlo.tally"}
    assert len(ran) > 10
    assert {module for module, _ in ran - covered} <= fingerprints.NOT_FOLLOWED | bookkeeping


def test_a_users_file_counts_with_the_modules_beside_it(tmp_path):
    found = []
    for number, (helper, remark) in enumerate(
        [("K = 1", ""), ("K = 1", "# a remark"), ("K = 2", "")]
    ):
        folder = tmp_path / str(number)
        folder.mkdir()
        (folder / "helper.py").write_text(helper)
        (folder / "mine.py").write_text(f"import helper\ndef mine(a, b, link): ...\n{remark}")
        found.append(fingerprints.fingerprint(f"{folder}/mine.py:mine"))
    assert found[0] == found[1] != found[2]


def test_results_are_not_stored_after_an_edit_during_the_job(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprints, "_READ", {})
    file = tmp_path / "mine.py"
    file.write_text("def mine(a, b, link): return a")
    fingerprints.fingerprint(f"{file}:mine")
    file.write_text("def mine(a, b, link): return a  # a remark")
    os.utime(file, (1, 1))
    fingerprints.require_unchanged_sources()
    file.write_text("def mine(a, b, link): return b")
    os.utime(file, (2, 2))
    with pytest.raises(StoreError, match=r"mine\.py was edited"):
        fingerprints.require_unchanged_sources()


@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_fingerprints_are_the_same_on_other_pythons(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")) / "versions"
    python = next(pyenv.glob(f"{version}.*/bin/python"), None) or shutil.which(f"python{version}")
    if python is None:
        pytest.skip(f"Python {version} is not installed")
    work = Work(load_config())
    roots = {calls.function for calls in work.calls} | {r.function for r in RECEIVERS.values()}
    for curve in work.curves:
        roots.update(*curve_roots(curve.experiment).values())
    # The store's package is left unimported, since that Python lacks its dependencies.
    script = f"""
import json, sys, types
store = sys.modules["optical_ofdm.store"] = types.ModuleType("store")
store.__path__ = [{str(ROOT / "src" / "optical_ofdm" / "store")!r}]
from optical_ofdm.store.fingerprint import fingerprint
print(json.dumps({{root: fingerprint(root) for root in sys.argv[1:]}}))
"""
    printed = subprocess.check_output([python, "-B", "-c", script, *roots], env=environment(ROOT))
    assert json.loads(printed) == {root: fingerprints.fingerprint(root) for root in roots}
