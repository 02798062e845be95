"""This module opens a desk, and upgrades it if an earlier release wrote it."""

import os
import sqlite3
from pathlib import Path

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.register import indexing
from noticegen.desk.store.database import APPLICATION_ID, FILE_NAME, MIGRATIONS, Desk, back_up, now, unusable_desk_error


def open_desk(location: Path) -> Desk:
    """Open the desk in the folder `location`, or the backup that `location` names."""
    is_backup = os.path.isfile(location)
    path = location if is_backup else location / FILE_NAME
    if not os.path.isfile(path):
        message = "there is no desk here. Create one with noticegen desk init, or name its folder with --desk."
        raise refusal("no-desk", Where(str(location)), message)
    try:
        desk = Desk(path)
        version = desk.value("PRAGMA user_version")
        if desk.value("PRAGMA application_id") != APPLICATION_ID:
            raise refusal("no-desk", Where(str(path)), "this is not a noticegen desk. Name the desk's folder.")
        if version > len(MIGRATIONS):
            raise refusal("no-desk", Where(str(path)), "this desk is from a later noticegen. Upgrade.")
        if version < len(MIGRATIONS):
            _back_up_before_upgrade(desk)
            with desk.transaction():
                desk.migrate()
                indexing.index_notices_of_older_releases(desk)
        if not is_backup and desk.value("PRAGMA journal_mode") != "wal":
            desk.run("PRAGMA journal_mode = WAL")  # a restored backup: let readers and a writer work at once again
        desk.run("PRAGMA synchronous = FULL")
        desk.run("PRAGMA fullfsync = ON")  # on macOS, a plain sync leaves the data in the drive's cache
    except sqlite3.Error as error:
        raise unusable_desk_error(path, error) from None
    return desk


def _back_up_before_upgrade(desk: Desk) -> None:
    """Copy the file before it is migrated. An earlier release refuses a migrated file, so this is the way back."""
    copy = desk.path.with_name(f"{desk.path.stem}-before-upgrade-{now().replace(':', '')}.sqlite3")
    if not copy.exists():  # another command may be opening the desk in the same second
        back_up(desk, copy)
