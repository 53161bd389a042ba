"""Names from earlier releases. Each leads to the name that the code uses today."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType
from typing import Any

_MOVED_MODULES = {
    "optical_ofdm.dvbs2.catalog": "optical_ofdm.dvbs2.definitions",
    "optical_ofdm.pipeline": "optical_ofdm.cache",
    "optical_ofdm.pipeline.parquet": "optical_ofdm.cache.parquet",
}
_RENAMED_IN_LINK = {"soft_letters": "soft_symbols"}


class ConstellationAliases:
    letter_bits = property(attrgetter("bits_per_label"))


class LinkAliases:
    letters_per_block = property(attrgetter("labels_per_block"))


class ReceiverAliases:
    standing = property(attrgetter("source"))


def link_attribute(name: str) -> Any:
    """The `__getattr__` of the package `link`."""
    if name not in _RENAMED_IN_LINK:
        raise AttributeError(f"module 'optical_ofdm.link' has no attribute {name!r}")
    return getattr(sys.modules["optical_ofdm.link"], _RENAMED_IN_LINK[name])


class MovedModules:
    """An import hook that fills a module of an old name from the module that replaced it."""

    def find_spec(self, name: str, *unused: Any) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if name in _MOVED_MODULES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        current = vars(importlib.import_module(_MOVED_MODULES[module.__name__]))
        vars(module).update({name: current[name] for name in current if name[0] != "_"})
