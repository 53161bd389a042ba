"""`optical-ofdm prune`."""

import argparse

from optical_ofdm.cli.bundle import default_config
from optical_ofdm.cli.output import note
from optical_ofdm.config import load_config
from optical_ofdm.errors import InputError
from optical_ofdm.pipeline import prune
from optical_ofdm.pipeline.layout import STORE


def run(arguments: argparse.Namespace) -> int:
    directory = arguments.directory
    if not (directory / STORE).is_dir():
        raise InputError(f"{directory / STORE} does not exist; DIR must be the folder of a run")
    default = default_config(directory)
    configs = [load_config([default]), *(load_config([default, f]) for f in arguments.configfile)]
    unused = prune(directory, configs, arguments.dry_run)
    for path in unused:
        print(path)
    note(f"{'Would delete' if arguments.dry_run else 'Deleted'} {len(unused)} stored files.")
    return 0
