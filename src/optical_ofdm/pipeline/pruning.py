"""Removing store entries that are out of date, or that given configs do not use."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from optical_ofdm import parsing
from optical_ofdm.config import Config, load_config
from optical_ofdm.errors import InputError, StoreError
from optical_ofdm.montecarlo import Experiment
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.keys import curve_subject, receiver_identity
from optical_ofdm.pipeline.tasks import Work
from optical_ofdm.receivers import RECEIVERS
from optical_ofdm.store import TEMPORARY_SUFFIX, Store, read_entry, writing

# The parameters that choose which code runs.
_CHOICES = ("scheme", "code_rate", "frame", "decoder", "schedule")


def prune(
    root: Path, configs: Iterable[Config], dry_run: bool = False, *, outdated_only: bool = False
) -> list[Path]:
    """Remove the entries under `root` that none of the configs uses, and list them.

    With `outdated_only`, those that another config could still use stay too. An entry that is
    used stays whole, with any frames beyond the config's budget.
    """
    store = Store(root / layout.STORE)
    if not store.root.is_dir():
        raise InputError(f"{root} has no store: {store.root} is not a folder")
    used = {store.path(subject) for config in configs for subject in Work(config).subjects()}
    with store.locked():
        unused = [path for path in store.paths() if path not in used]
        if outdated_only:
            unused = list(filter(_is_outdated, unused))
        unused += sorted(store.root.glob(f"*{TEMPORARY_SUFFIX}"))
        for path in () if dry_run else unused:
            with writing(path):
                path.unlink()
    return unused


def _is_outdated(path: Path) -> bool:
    """Whether this package's code behind an entry has changed. In doubt, it has not."""
    try:
        description = read_entry(path)[0]
        parameters, stored = description["parameters"], description["code"]
        possible = _possible_code(description["kind"], parameters)
    except (StoreError, InputError, OSError, KeyError):
        return False
    return any(part in stored and stored[part] not in now for part, now in possible.items())


def _possible_code(kind: str, parameters: Mapping[str, Any]) -> dict[str, set[str]]:
    """For each part of the code that can be judged, the fingerprints that it may have now.

    A user's own receiver cannot be: an entry does not say where its file is.
    """
    possible: dict[str, set[str]] = {}
    if kind == "counts":
        choices = {name: parameters[name] for name in _CHOICES if name in parameters}
        code = curve_subject(Experiment(**choices)).description["code"]
        possible = {part: {now} for part, now in code.items() if part != "receiver"}
    elif functions := _table_functions().get(parameters["table"]):
        possible["function"] = functions
    if receiver := RECEIVERS.get(parameters.get("receiver", "")):
        possible["receiver"] = {receiver_identity(receiver)}
    return possible


@cache
def _table_functions() -> dict[str, set[str]]:
    """An entry of rows does not name its scheme, so the code of any scheme counts as current."""
    functions: dict[str, set[str]] = {}
    for scheme in parsing.SCHEMES:
        for calls in Work(load_config(overrides={"scheme": scheme})).calls:
            code = calls.subject.description["code"]
            functions.setdefault(calls.table, set()).add(code["function"])
    return functions
