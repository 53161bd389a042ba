"""The config that `--configfile`, `--config` and `--receiver` ask for together."""

import argparse
import re

from optical_ofdm.cli.bundle import default_config
from optical_ofdm.config import Config, load_config
from optical_ofdm.errors import InputError


def asked_config(arguments: argparse.Namespace) -> Config:
    """Read by the command, since the paths that the user typed start at the current folder."""
    files = [default_config(arguments.directory), *arguments.configfile]
    config = load_config(files, arguments.config)
    if not arguments.receiver:
        return config
    values = config.model_dump()
    values["own_receivers"] = [*values["own_receivers"], *arguments.receiver]
    try:
        return load_config(overrides=values)
    except InputError as error:
        cause = re.sub(r"^(--)?config: (own_receivers\S*: )?", "", str(error))
        raise InputError(f"argument --receiver: {cause}") from None
