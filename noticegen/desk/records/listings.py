"""What the archive says of each notice. It is kept so that `publish` need not work it all out again."""

import sqlite3
from collections.abc import Mapping
from contextlib import suppress

from noticegen.desk.store.database import Desk


def entries_known_to(desk: Desk, code: str) -> int:
    """Return how many entries the log had when the listings were kept, or 0 if this code has not made them."""
    return int(desk.value("SELECT entries FROM archive_state WHERE code = ?", code) or 0)


def kept(desk: Desk) -> dict[int, str]:
    return {row[0]: row[1] for row in desk.rows("SELECT notice, listing FROM archive_listings")}


def changed_after(desk: Desk, entry: int) -> set[int]:
    """Return the ids of the notices that have had a step since that entry of the log."""
    return {row[0] for row in desk.rows("SELECT notice FROM log WHERE id > ?", entry)} - {None}


def keep(desk: Desk, code: str, since: int, entries: int, listings: Mapping[int, str]) -> None:
    """Bring the listings from one number of entries to another, unless another run has got in between."""
    with suppress(sqlite3.OperationalError), desk.transaction():  # a backup may be open for reading only
        if entries_known_to(desk, code) == since:
            if not since:
                desk.run("DELETE FROM archive_listings")
            desk.connection.executemany("REPLACE INTO archive_listings VALUES (?, ?)", listings.items())
            desk.run("DELETE FROM archive_state")
            desk.run("INSERT INTO archive_state VALUES (?, ?)", code, entries)
