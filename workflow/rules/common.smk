"""Reads the config, and works out what is out of date before any job starts."""

import os
import re
import shlex
import sys
from contextlib import contextmanager
from pathlib import Path

HOME = Path(workflow.main_snakefile).resolve().parent

# A checkout runs its own source, whichever copy of the package is installed.
if (HOME / "src" / "optical_ofdm").is_dir():
    sys.path.insert(0, str(HOME / "src"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [str(HOME / "src"), os.environ.get("PYTHONPATH")])
    )

from optical_ofdm.config import snakemake_config
from optical_ofdm.errors import OpticalOfdmError
from optical_ofdm.pipeline import Run, layout
from optical_ofdm.pipeline.jobs import current_work

JOB = f"{shlex.quote(sys.executable)} -P -m optical_ofdm.pipeline"
LOGGED = "2>&1 | tee {log:q}"


@contextmanager
def plain_errors():
    try:
        yield
    except OpticalOfdmError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def read_config():
    local = Path("config/config.yaml")
    return snakemake_config(
        local if local.exists() else HOME / local,
        workflow.overwrite_configfiles,
        workflow.config_settings.config_args,
    )


with plain_errors():
    if workflow.is_main_process:
        RUN = Run(read_config(), HOME)
        RUN.prepare()
    else:
        # A cluster job reads this file again, and must see the config of the run that sent it.
        RUN = Run(current_work().config, HOME)


def names_of(rule_name):
    """A wildcard constraint that matches the tasks or products of one rule and nothing else."""
    return "|".join(map(re.escape, RUN.names(rule_name))) or "(?!)"


def product_inputs(wildcards):
    return RUN.inputs(wildcards.name)


def kernel_inputs(wildcards):
    """Only a task with work left waits for the kernels, or compiling them would rerun them all."""
    return [ancient(layout.KERNELS)] if RUN.is_pending(wildcards.name) else []
