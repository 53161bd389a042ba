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
from optical_ofdm.store.locks import wait_for_lock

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
    "wait_for_lock",
    "write_atomically",
    "writing",
]
