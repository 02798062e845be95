"""This module caches the archive's listings, so that `publish` works out only those that have changed."""

import sqlite3
from collections.abc import Mapping
from contextlib import suppress

from noticegen.desk.store.database import Desk


def log_length(desk: Desk, code_hash: str) -> int:
    """Return the log's length when the cache was written, or 0 if source code with another hash wrote it."""
    return int(desk.value("SELECT entries FROM archive_state WHERE code = ?", code_hash) or 0)


def load(desk: Desk) -> dict[int, str]:
    return {row[0]: row[1] for row in desk.rows("SELECT notice, listing FROM archive_listings")}


def changed_notices(desk: Desk, entry: int) -> set[int]:
    """Return the ids of the notices that the log's entries after this one are about."""
    return set(desk.column("SELECT notice FROM log WHERE id > ? AND notice NOT NULL", entry))


def update(desk: Desk, code_hash: str, old_length: int, new_length: int, listings: Mapping[int, str]) -> None:
    """Store the new listings, unless another run has updated the cache since the log had `old_length` entries."""
    with suppress(sqlite3.OperationalError), desk.transaction():  # a backup may be open for reading only
        if log_length(desk, code_hash) == old_length:
            if not old_length:
                desk.run("DELETE FROM archive_listings")
            desk.connection.executemany("REPLACE INTO archive_listings VALUES (?, ?)", listings.items())
            desk.run("DELETE FROM archive_state")
            desk.run("INSERT INTO archive_state VALUES (?, ?)", code_hash, new_length)
