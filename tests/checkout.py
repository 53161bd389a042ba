"""Copies of the checkout, and runs of the workflow in them."""

import os
import re
import shutil
import subprocess
import sys

from outside import ROOT

WORKFLOW = ["Snakefile", "workflow", "profiles", "config", "src", "benchmarks", "examples", "envs"]

NOTHING_COMPUTED = re.compile(r"Computed 0 of \d+ curves, 0 of \d+ tables of rates and 0 of")

# One quick uncoded and one quick coded curve for each of two receivers, and nothing else costly.
TINY = """
rates: {snr_db: [0, 5], constellations: [], density_snr_db: [0], density_points: 11}
uncoded: {constellations: [4qam], receivers: [conventional, pairwise-ml], max_frames: 3000,
          step_db: 2}
schemes: {schemes: []}
frame: short
coded: {modes: [4qam 1/2], receivers: [conventional, pairwise-ml], max_frames: 30, step_db: 0.1,
        frame_errors: 3, precision_db: null}
decoder_check: {frames: 0}
beyond: {enabled: false}
"""


def copy_checkout(folder, *more):
    """With file times kept, so that compiled kernels stay cached."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in (*WORKFLOW, *more):
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy2
        copy(ROOT / name, folder / name)
    return folder


def command(*arguments, cores=2, python=sys.executable):
    return [str(python), "-m", "snakemake", *map(str, arguments), "--cores", str(cores)]


def environment(folder, **more):
    return os.environ | {"PYTHONPATH": str(folder / "src")} | more


def snakemake(folder, *arguments, cores=2, fails=False, python=sys.executable, **variables):
    """All that the run printed."""
    done = subprocess.run(
        command(*arguments, cores=cores, python=python),
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout


def simulated(output):
    """The titles of the curves that a run had, or would have, a job for."""
    return set(
        re.findall(r"wildcards: name=((?:un)?coded_\S+)-\w{10}-\w{8}$", output, re.MULTILINE)
    )


def frames_simulated(folder):
    """By the latest job of each curve."""
    logs = "".join(path.read_text() for path in folder.glob("build/logs/*coded_*.log"))
    return sum(int(n.replace(",", "")) for n in re.findall(r"simulated ([\d,]+) frames", logs))


def curve_bytes(folder):
    return {path.name: path.read_bytes() for path in folder.glob("results/curves/*.parquet")}


def table_bytes(folder):
    return {path.name: path.read_bytes() for path in (folder / "results").glob("*.parquet")}


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))
