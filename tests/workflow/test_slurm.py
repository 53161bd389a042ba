"""The cluster profile on a real one-node Slurm. Needs root and Debian's Slurm packages."""

import subprocess
from pathlib import Path

import psutil
import pytest
from checkout import TINY, copy_checkout, curve_bytes, snakemake, table_bytes
from outside import ROOT

pytestmark = pytest.mark.slurm
SCRIPT = ROOT / "workflow" / "slurm" / "one-node.sh"
LADDER = """
experiments: [{constellation: 4qam, code_rate: 4/5, receivers: [conventional], method: ladder,
               iterations: 10, max_frames: 1000, threshold_ber: 1e-4}]
"""


@pytest.fixture
def slurm():
    subprocess.run([SCRIPT, "start"], check=True)
    yield
    subprocess.run([SCRIPT, "stop"], check=True)


def test_a_small_config_gives_the_tables_of_a_local_run(slurm, tmp_path):
    daemons = [p for p in psutil.process_iter() if p.name() in ("slurmd", "slurmctld")]
    listening = {c.laddr.ip for p in daemons for c in p.net_connections() if c.status == "LISTEN"}
    assert listening == {"127.0.0.1"}

    local, cluster = (copy_checkout(tmp_path / name) for name in ("local", "cluster"))
    for folder in (local, cluster):
        (folder / "tiny.yaml").write_text(TINY + LADDER)
    snakemake(local, "tables", "--configfile", "tiny.yaml")
    profile = ("--profile", "workflow/profiles/slurm", "--config", "jobs_per_curve=2")
    output = snakemake(cluster, "--configfile", "tiny.yaml", *profile)
    assert output.count("has been submitted with SLURM jobid") > 20
    assert table_bytes(cluster) == table_bytes(local)
    assert curve_bytes(cluster) == curve_bytes(local)
    assert (cluster / "paper/report.pdf").exists()


def test_the_script_leaves_a_slurm_that_is_set_up_alone():
    conf = Path("/etc/slurm/slurm.conf")
    if conf.exists():
        pytest.skip("this machine has a Slurm of its own")
    conf.write_text("ClusterName=theirs\n")
    try:
        for action in ("start", "stop"):
            assert subprocess.run([SCRIPT, action], capture_output=True).returncode == 1
        assert conf.read_text() == "ClusterName=theirs\n"
    finally:
        conf.unlink()
