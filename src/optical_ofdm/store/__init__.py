"""The content-keyed store of costly results."""

from optical_ofdm.store.entries import (
    DamagedEntryError,
    Items,
    Store,
    Subject,
    compact,
    digest,
    read_entry,
)
from optical_ofdm.store.files import TEMPORARY_SUFFIX, write_atomically, writing
from optical_ofdm.store.fingerprint import fingerprint, require_unchanged_sources

__all__ = [
    "TEMPORARY_SUFFIX",
    "DamagedEntryError",
    "Items",
    "Store",
    "Subject",
    "compact",
    "digest",
    "fingerprint",
    "read_entry",
    "require_unchanged_sources",
    "write_atomically",
    "writing",
]
