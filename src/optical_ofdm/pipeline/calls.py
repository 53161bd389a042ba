"""Tables whose rows come from calls of a function, with each call's rows kept in the store."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import find_spec
from typing import Any

from optical_ofdm.loading import load
from optical_ofdm.pipeline.counts import SAVE_EVERY_SECONDS, NotStoredError
from optical_ofdm.pipeline.keys import receiver_identity
from optical_ofdm.receivers import Receiver
from optical_ofdm.store import Items, Store, Subject, compact, fingerprint

Row = dict[str, Any]


def has_sionna() -> bool:
    return find_spec("sionna") is not None


def replace_rows(stored: Any, new: Any) -> Any:
    return new


@dataclass(frozen=True, eq=False)
class Calls:
    """Calls of one function that share a store entry.

    `roots` and `data` name what the function depends on without naming it in its source.
    """

    table: str
    function: str
    arguments: Sequence[Row]
    receiver: Receiver | None = None
    roots: Sequence[str] = ()
    data: Mapping[str, str] = field(default_factory=dict)
    needs_sionna: bool = False

    @cached_property
    def subject(self) -> Subject:
        code = {"function": fingerprint(self.function, *self.roots), **self.data}
        parameters = {"table": self.table}
        if self.receiver is not None:
            code["receiver"] = receiver_identity(self.receiver)
            parameters["receiver"] = self.receiver.name
        description = {"kind": "rows", "parameters": parameters, "code": code}
        return Subject("_".join(parameters.values()), description)

    @property
    def computable(self) -> bool:
        return not self.needs_sionna or has_sionna()

    def provenance(self) -> Row:
        return {"entry": self.subject.name, **self.subject.description, "calls": self.arguments}

    def call(self, arguments: Row) -> list[Row]:
        extra = {} if self.receiver is None else {"receiver": self.receiver}
        return load(self.function)(**arguments, **extra)

    def missing(self, store: Store) -> list[Row]:
        stored = store.read(self.subject)
        return [arguments for arguments in self.arguments if _item_name(arguments) not in stored]

    def fill(self, store: Store) -> int:
        """Make the missing calls, and say how many they were."""
        missing = self.missing(store) if self.computable else []
        unsaved: Items = {}
        saved_at = time.monotonic()
        try:
            for arguments in missing:
                unsaved[_item_name(arguments)] = _as_columns(self.call(arguments))
                if time.monotonic() - saved_at > SAVE_EVERY_SECONDS:
                    store.add(self.subject, unsaved, replace_rows)
                    unsaved, saved_at = {}, time.monotonic()
        finally:
            if unsaved:
                store.add(self.subject, unsaved, replace_rows)
        return len(missing)

    def stored_rows(self, store: Store) -> list[tuple[Row, list[Row]]]:
        """Each call with its rows. Calls that cannot be made without Sionna are left out."""
        stored, found = store.read(self.subject), []
        for arguments in self.arguments:
            if (item := stored.get(_item_name(arguments))) is not None:
                found.append((arguments, _as_rows(item)))
            elif self.computable:
                raise NotStoredError(f"{self.subject.name} for {compact(arguments)}")
        return found


def _item_name(arguments: Row) -> str:
    return " ".join(f"{name}={arguments[name]}" for name in sorted(arguments))


def _as_columns(rows: list[Row]) -> Items:
    return {"columns": list(rows[0]), "rows": [list(row.values()) for row in rows]}


def _as_rows(item: Items) -> list[Row]:
    return [dict(zip(item["columns"], row, strict=True)) for row in item["rows"]]
