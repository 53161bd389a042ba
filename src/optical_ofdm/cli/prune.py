"""`optical-ofdm prune`."""

import argparse

from optical_ofdm.cli.bundle import default_config
from optical_ofdm.cli.configs import asked_config
from optical_ofdm.cli.output import note
from optical_ofdm.config import Config, load_config
from optical_ofdm.errors import InputError
from optical_ofdm.pipeline import layout, prune


def run(arguments: argparse.Namespace) -> int:
    directory = arguments.directory
    store = directory / layout.STORE
    if not store.is_dir():
        raise InputError(f"{store} does not exist; DIR must be the folder of a run")
    configs = _configs(arguments)
    deleted = prune(directory, configs, arguments.dry_run, outdated_only=not arguments.unused)
    for path in deleted:
        print(path)
    note(f"{'Would delete' if arguments.dry_run else 'Deleted'} {len(deleted)} stored files.")
    if kept := set(prune(directory, configs, dry_run=True)) - set(deleted):
        note(
            f"Kept {len(kept)} that the configs named here do not use, but another may. "
            "--unused deletes them too, and with --dry-run lists them."
        )
    return 0


def _configs(arguments: argparse.Namespace) -> list[Config]:
    """The default, each file alone, and all the options together, as a run would take them."""
    default = default_config(arguments.directory)
    configs, each_valid = [load_config([default])], True
    for file in arguments.configfile:
        try:
            configs.append(load_config([default, file]))
        except InputError:  # It may build on an earlier file.
            each_valid = False
    try:
        configs.append(asked_config(arguments))
    except InputError:
        # Files that are valid alone may exclude each other, and then no run took them together.
        if not each_valid or arguments.config or arguments.receiver:
            raise
    return configs
