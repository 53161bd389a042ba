"""Finding a receiver by name: built in, registered by an entry point, or in a user's file."""

import ast
import re
from collections.abc import Callable
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from optical_ofdm import parsing
from optical_ofdm.errors import InputError
from optical_ofdm.receivers.builtin import RECEIVERS, Receiver

ENTRY_POINT_GROUP = "optical_ofdm.receivers"
ReceiverLike = Receiver | str | Callable[..., Any]


@cache
def _registered() -> dict[str, str]:
    found = entry_points(group=ENTRY_POINT_GROUP)
    return {point.name: f"{point.module}:{point.attr}" for point in found}


def receiver_names() -> list[str]:
    """Built-in receivers, then those that installed packages register."""
    return [*RECEIVERS, *sorted(_registered().keys() - RECEIVERS.keys())]


def find_receiver(receiver: ReceiverLike) -> Receiver:
    """The receiver meant by a name, by `file.py:function`, or by a function of `(a, b, link)`.

    >>> find_receiver("Pairwise ML").source
    'reconstructed'
    """
    if isinstance(receiver, Receiver):
        return receiver
    if callable(receiver):
        name = getattr(receiver, "__name__", type(receiver).__name__).replace("_", "-")
        return Receiver(name, name, receiver)
    if str(receiver) in RECEIVERS:
        return RECEIVERS[receiver]
    in_file = re.fullmatch(r"(.+\.py)(?::(.*))?", str(receiver))
    if in_file:
        return own_receiver(in_file[1], in_file[2])
    name = parsing.choice("receiver", receiver, receiver_names())
    return RECEIVERS.get(name) or Receiver(_checked_name(name), name, _registered()[name])


def own_receiver(
    file: str | Path, function: str | None = None, name: str | None = None, label: str | None = None
) -> Receiver:
    """The receiver in a user's file. `function` may be left out if only one is public.

    The file is read here, and run only when the receiver is first used.
    """
    path = parsing.path(file).resolve()
    try:
        tree = ast.parse(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"cannot read the receiver file {file}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"the receiver file {file} is not valid Python: {error}") from None
    public = [n.name for n in tree.body if isinstance(n, ast.FunctionDef) and n.name[0] != "_"]
    listed = f"its functions: {', '.join(public) or 'none'}"
    if not function:
        if len(public) != 1:
            raise InputError(f"name the receiver's function, as in {file}:function; {listed}")
        function = public[0]
    elif function not in _bound_names(tree):
        raise InputError(f"{file} has no function {parsing.shown(function)}; {listed}")
    name = _checked_name(name or function.replace("_", "-").strip("-").lower())
    return Receiver(name, label or name, f"{path}:{function}")


def _bound_names(tree: ast.Module) -> set[str]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
    return names


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", name):
        raise InputError(
            f"receiver name {parsing.shown(name)} must be at most 40 letters, digits, hyphens "
            "and underscores; free text goes in its label"
        )
    if name.lower().replace("_", "-") in RECEIVERS:
        raise InputError(f"receiver name {name} is taken by a built-in receiver; choose another")
    return name
