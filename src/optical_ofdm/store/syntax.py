"""Python source reduced to what can change a result, the same on every Python version."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from optical_ofdm.errors import InputError

_IGNORED_FIELDS = {"annotation", "returns", "type_comment", "type_ignores", "kind", "ctx"}


def _is_inert(node: object) -> bool:
    """A docstring or another bare constant."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _counted(names: tuple[str, ...]) -> list[str]:
    return sorted(set(names) - _IGNORED_FIELDS)


@cache
def _fields(node: ast.AST) -> list[tuple[str, object]]:
    fields = []
    for name in () if isinstance(node, ast.Raise) else _counted(node._fields):
        value = getattr(node, name, None)
        if isinstance(value, list):
            value = [v for v in value if not _is_inert(v) and not _is_empty_text(node, v)]
        # Later Pythons add fields, which are empty in code that earlier ones can read.
        if value is not None and value != []:
            fields.append((name, value))
    return fields


def _is_empty_text(parent: ast.AST, node: object) -> bool:
    """Some Pythons leave empty pieces in an f-string."""
    return isinstance(parent, ast.JoinedStr) and isinstance(node, ast.Constant) and not node.value


def canonical(node: object) -> str:
    if isinstance(node, ast.AST):
        inner = ",".join(f"{name}={canonical(value)}" for name, value in _fields(node))
        return f"{type(node).__name__}({inner})"
    if isinstance(node, list):
        return f"[{','.join(map(canonical, node))}]"
    return ascii(node)


@cache
def _walk(statement: ast.AST) -> list[ast.AST]:
    """The nodes that count, with a dotted name as one node."""
    nodes = [statement]
    for node in nodes:
        if _dotted(node) is None:
            for _, value in _fields(node):
                children = value if isinstance(value, list) else [value]
                nodes += [child for child in children if isinstance(child, ast.AST)]
    return nodes


def _dotted(node: ast.AST) -> tuple[str, ...] | None:
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (start := _dotted(node.value)):
        return (*start, node.attr)
    return None


def imported_names(
    nodes: Iterable[ast.AST], package: str, whole: bool = False
) -> Iterator[tuple[str, str]]:
    """Each name that an import binds, with its absolute target.

    `import a.b` binds `a` to `a`; with `whole`, the target is `a.b`.
    """
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                first = alias.name.partition(".")[0]
                yield alias.asname or first, alias.name if alias.asname or whole else first
        elif isinstance(node, ast.ImportFrom):
            parents = package.split(".") if package else []
            start = parents[: len(parents) + 1 - node.level] if node.level else []
            for alias in node.names:
                parts = [*start, node.module, None if alias.name == "*" else alias.name]
                yield alias.asname or alias.name, ".".join(filter(None, parts))


@dataclass(frozen=True)
class Module:
    tree: ast.Module
    package: str
    definitions: dict[str, list[ast.stmt]]
    imports: dict[str, str]

    def _nodes(self, name: str) -> Iterator[ast.AST]:
        return (node for statement in self.definitions[name] for node in _walk(statement))

    def names_used(self, name: str) -> set[tuple[str, ...]]:
        used = {path for node in self._nodes(name) if (path := _dotted(node))}
        return used | {(_LOOSE,)}

    def local_imports(self, name: str) -> list[str]:
        return [target for _, target in imported_names(self._nodes(name), self.package, True)]


# Top-level statements that define nothing may change anything in their module.
_LOOSE = "<module>"


def read_module(path: Path, name: str) -> Module:
    try:
        tree = ast.parse(path.read_bytes(), str(path))
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"cannot read {path} as Python: {error}") from None
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    definitions: dict[str, list[ast.stmt]] = {}
    imports: dict[str, str] = {}
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            definitions.setdefault(statement.name, []).append(statement)
        elif _only_imports(statement):
            imports.update(imported_names(ast.walk(statement), package))
        elif not _is_inert(statement):
            for bound in _bound_names(statement) or [_LOOSE]:
                definitions.setdefault(bound, []).append(statement)
    return Module(tree, package, definitions, imports)


def _only_imports(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):
        return all(map(_only_imports, statement.body + statement.orelse))
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _bound_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.Assign):
        targets = statement.targets
    elif isinstance(statement, ast.AnnAssign | ast.AugAssign):
        targets = [statement.target]
    else:
        return []
    return [
        node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)
    ]
