"""A fingerprint of the code behind a result, read from the source without running it.

From a root such as `optical_ofdm.rates.gaussian:gain`, it follows names through the top-level
definitions and imports of the package, and hashes the syntax of all that it reaches. Comments,
docstrings, annotations, error messages, layout and line ends do not count.
"""

import ast
import hashlib
import importlib.util
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from optical_ofdm.errors import InputError, StoreError
from optical_ofdm.store.syntax import Module, canonical, imported_names, read_module

PACKAGE = "optical_ofdm"
_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_READ: dict[Path, tuple[str, int, Module]] = {}

# These check input or look names up. What they choose is in a key by name or by fingerprint, so
# a new entry in one of their lists leaves every stored result valid.
NOT_FOLLOWED = frozenset(
    f"{PACKAGE}.{name}"
    for name in (
        "errors",
        "lazy",
        "limits",
        "loading",
        "spelling",
        "dvbs2.definitions",
        "link.schemes",
        "montecarlo.experiment",
        "receivers.builtin",
        "receivers.factory",
        "receivers.loader",
        "receivers.lookup",
    )
)


def fingerprint(*roots: str) -> str:
    """The hash of all that the roots reach. A root is `module:name`, or `file.py:name`.

    Code outside the package counts whole, with the modules beside it that it imports.
    """
    return _digest(_root_digest(root) for root in roots)


def require_unchanged_sources() -> None:
    """Refuse to go on after an edit during a job, whose results might belong to either version."""
    for path, (name, changed_at, module) in _READ.items():
        if path.exists() and path.stat().st_mtime_ns == changed_at:
            continue
        if canonical(read_module(path, name).tree) != canonical(module.tree):
            raise StoreError(f"{path} was edited while this job ran; run the same command again")


def _read(path: Path, name: str) -> Module:
    changed_at = path.stat().st_mtime_ns if path.exists() else 0
    module = read_module(path, name)
    _READ.setdefault(path, (name, changed_at, module))
    return module


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@cache
def _root_digest(root: str) -> str:
    source, _, name = root.rpartition(":")
    if source.partition(".")[0] != PACKAGE or source.endswith(".py"):
        return _digest([name, *sorted(_outside_digests(*_locate(source), set()))])
    if not reached(root):
        raise LookupError(f"{root} names no definition")
    # Without module names, so that moving a definition to another file keeps its results.
    return _digest([name, *sorted(_definition_digest(*place) for place in reached(root))])


@cache
def reached(root: str) -> frozenset[tuple[str, str]]:
    """The `(module, name)` of every top-level definition that a root depends on."""
    module, _, name = root.partition(":")
    found: set[tuple[str, str]] = set()
    waiting = list(_resolve(module, (name,)))
    while waiting:
        place = waiting.pop()
        if place not in found:
            found.add(place)
            waiting += _dependencies(*place)
    return frozenset(found)


def _module_file(name: str, root: Path) -> Path | None:
    base = root.joinpath(*name.split("."))
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


@cache
def _module(name: str) -> Module | None:
    path = _module_file(name, _SOURCE_ROOT) if name.partition(".")[0] == PACKAGE else None
    return None if path is None else _read(path, name)


def _resolve(module_name: str, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The definitions that a dotted name means in a module, through any re-exports."""
    module = _module(module_name)
    if module is None:
        return
    followed = module_name not in NOT_FOLLOWED
    if not path:
        yield from ((module_name, name) for name in module.definitions if followed)
    elif path[0] in module.definitions:
        if followed:
            yield module_name, path[0]
    elif (target := module.imports.get(path[0])) and target != f"{module_name}.{path[0]}":
        yield from _resolve_absolute((*target.split("."), *path[1:]))
    else:
        yield from _resolve(f"{module_name}.{path[0]}", path[1:])


def _resolve_absolute(path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The longest start of the path that is a module's name picks the module."""
    for length in range(max(len(path) - 1, 1), 0, -1):
        if _module(".".join(path[:length])):
            yield from _resolve(".".join(path[:length]), path[length:])
            return


@cache
def _dependencies(module_name: str, name: str) -> tuple[tuple[str, str], ...]:
    module = _module(module_name)
    assert module is not None
    used = module.names_used(name)
    known = (p for p in used if p[0] in module.definitions or p[0] in module.imports)
    found = [place for path in known for place in _resolve(module_name, path)]
    for target in module.local_imports(name):
        found += _resolve_absolute(tuple(target.split(".")))
    return tuple(found)


@cache
def _definition_digest(module_name: str, name: str) -> str:
    module = _module(module_name)
    assert module is not None
    # What an alias stands for counts too: `from math import sin as f` against `cos as f`.
    aliases = {path[0] for path in module.names_used(name)} & module.imports.keys()
    targets = [f"{alias}={_import_identity(module.imports[alias])}" for alias in sorted(aliases)]
    return _digest([*map(canonical, module.definitions[name]), *targets])


def _import_identity(target: str) -> str:
    return target.rpartition(".")[2] if target.startswith(PACKAGE) else target


def _locate(source: str) -> tuple[Path, str, Path]:
    """The file of outside code, its module name, and the folder that its imports start from."""
    if source.endswith(".py"):
        return Path(source), Path(source).stem, Path(source).parent
    spec = importlib.util.find_spec(source)
    if spec is None or not (spec.origin or "").endswith(".py"):
        raise InputError(f"cannot find the Python source of module {source}")
    path = Path(str(spec.origin))
    return path, source, path.parents[source.count(".") + (path.name == "__init__.py")]


def _outside_digests(path: Path, name: str, root: Path, seen: set[Path]) -> Iterator[str]:
    if path in seen:
        return
    seen.add(path)
    module = _read(path, name)
    yield _digest([canonical(module.tree)])
    own_package = name.partition(".")[0] if path.parent != root else None
    for _, target in imported_names(ast.walk(module.tree), module.package, whole=True):
        parts = tuple(target.split("."))
        if parts[0] == PACKAGE:
            for place in _resolve_absolute(parts):
                yield _root_digest(":".join(place))
        elif own_package in (None, parts[0]):
            for length in range(1, len(parts) + 1):
                inner = ".".join(parts[:length])
                # An installed single module has every other package beside it.
                beside = None if root.name == "site-packages" and not own_package else root
                if beside and (file := _module_file(inner, beside)):
                    yield from _outside_digests(file, inner, root, seen)
