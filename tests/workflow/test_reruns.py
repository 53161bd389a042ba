"""What a run simulates after each kind of change."""

import re
import shutil
import subprocess

import pandas as pd
import pytest
from checkout import TINY, command, copy_checkout, edit, simulated, snakemake, table_bytes
from outside import ROOT

from optical_ofdm import Experiment, sweep
from optical_ofdm.config import load_config
from optical_ofdm.pipeline import Work
from optical_ofdm.store import Store

TABLES = ("results/uncoded.parquet", "results/coded.parquet", "--configfile", "tiny.yaml")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = copy_checkout(tmp_path_factory.mktemp("finished"))
    (folder / "tiny.yaml").write_text(TINY)
    assert len(simulated(snakemake(folder, *TABLES))) == 4
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_a_clone_of_the_committed_store_has_nothing_to_simulate(tmp_path):
    plan = snakemake(copy_checkout(tmp_path, "results"), "--dry-run")
    assert "rule draw_figure:" in plan
    for rule in ("simulate_curves", "integrate_rates", "compare_decoders", "compile_kernels"):
        assert f"rule {rule}:" not in plan


def test_the_committed_store_shows_no_coded_floor_down_to_one_in_a_million():
    work = Work(load_config([ROOT / "config/floor.yaml"]))
    rows = work.rows("error_floor", Store(ROOT / "results/store", repair=False), compute=False)
    assert len(rows) == len(work.curves_of("error_floor")) > 14
    assert max(row["ber_high"] for row in rows) < 1e-6


def test_an_edited_receiver_is_simulated_again_even_without_snakemakes_records(folder):
    for records in ("build", ".snakemake"):
        shutil.rmtree(folder / records)
    before = pd.read_parquet(folder / "results" / "coded.parquet").groupby("receiver")
    edit(folder / "src/optical_ofdm/receivers/pairwise.py", "b), 0), a - b)", "b), 1), a - b)")
    output = snakemake(folder, *TABLES)
    assert simulated(output) == {"uncoded_4qam_pairwise-ml", "coded_4qam_r1-2_pairwise-ml"}
    assert "Reused 2 curves" in output
    assert "Computed 2 curves" in output
    after = pd.read_parquet(folder / "results" / "coded.parquet").groupby("receiver")
    same = {name: rows.equals(before.get_group(name)) for name, rows in after}
    assert same == {"conventional": True, "pairwise-ml": False}


@pytest.mark.slow
def test_an_own_receiver_alone_is_simulated_on_one_thread(folder):
    (folder / "mine.py").write_text(
        "import os\n\ndef my_own_1(a, b, link):\n"
        "    assert os.environ['OMP_NUM_THREADS'] == os.environ['OPENBLAS_NUM_THREADS'] == '1'\n"
        "    return a - b / 2\n"
    )
    own = ("--config", "own_receivers=[{file: mine.py, name: my_own_1}]")
    output = snakemake(folder, *TABLES, *own, OMP_NUM_THREADS="8")
    assert simulated(output) == {"uncoded_4qam_my_own_1", "coded_4qam_r1-2_my_own_1"}
    edit(folder / "mine.py", "b / 2", "b / 0 * 0")
    output = snakemake(folder, *TABLES[:1], *TABLES[2:], *own, fails=True)
    assert "Error: receiver my_own_1 returned NaN" in output
    assert "Traceback" not in output


def test_a_damaged_entry_and_a_changed_table_are_made_again(folder):
    before, [entry] = table_bytes(folder), folder.glob("results/store/uncoded_4qam_conventional*")
    entry.write_bytes(entry.read_bytes()[:-40])
    (folder / "results" / "coded.parquet").write_bytes(b"changed")
    output = snakemake(folder, *TABLES)
    assert f"{entry.name} is truncated" in output
    assert simulated(output) == {"uncoded_4qam_conventional"}
    assert output.count("(Rule: simulate_curves)") == 1
    assert table_bytes(folder) == before


@pytest.mark.slow
def test_reuse_false_computes_everything_to_the_same_tables(folder):
    before = table_bytes(folder)
    assert len(simulated(snakemake(folder, *TABLES, "--config", "reuse=false", cores=8))) == 4
    assert table_bytes(folder) == before
    assert not (folder / "build" / "fresh-store").exists()


def test_a_sweep_on_sionna_counts_what_the_compiled_decoder_does(folder):
    snakemake(folder, "results/coded.parquet", "--configfile", "config/miniature-sionna.yaml")
    table = pd.read_parquet(folder / "results" / "coded.parquet")
    assert set(table["decoder"]) == {"sionna"}
    compiled = Experiment("conventional", "4qam", "4/5", frame="short", iterations=10)
    expected = sweep(compiled, table["snr_db"], frames=4)["bit_errors"].tolist()
    assert table["bit_errors"].tolist() == pytest.approx(expected, abs=2)
    assert expected[0] > 0 == expected[-1]


def test_a_wrong_config_is_refused_before_any_job(folder):
    output = snakemake(folder, "--config", "coded={max_frame: 1e3}", fails=True)
    assert "max_frames" in output
    assert "Traceback" not in output
    assert "Building DAG" not in output


@pytest.mark.parametrize(
    ("options", "cause"), [("ro", "Read-only file system"), ("size=64k", "No space left")]
)
def test_a_folder_that_cannot_be_written_gives_a_plain_error(tmp_path, options, cause):
    script = f'mount -t tmpfs -o {options} none "$0" && cd "$0" && exec "$@"'
    mounted = ["unshare", "--mount", "sh", "-c", script, tmp_path]
    if not shutil.which("unshare") or subprocess.run([*mounted, "true"]).returncode:
        pytest.skip("this user cannot mount a file system")
    run = command("--snakefile", ROOT / "Snakefile", "--configfile", ROOT / "config/miniature.yaml")
    done = subprocess.run([*mounted, *run], capture_output=True, text=True)
    assert done.returncode == 2
    assert re.search(f"Error: cannot write .*{cause}", done.stderr)
    assert "Traceback" not in done.stderr
