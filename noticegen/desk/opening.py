"""Opening a desk, and bringing one from an earlier release up to date."""

import os
import sqlite3
from pathlib import Path

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.register import filing
from noticegen.desk.store.database import APPLICATION_ID, FILE_NAME, MIGRATIONS, Desk, back_up, now, unusable


def open_desk(place: Path) -> Desk:
    """The desk in a folder, or a backup of one."""
    path = place if os.path.isfile(place) else place / FILE_NAME
    if not os.path.isfile(path):
        message = "there is no desk here. Create one with noticegen desk init, or name its folder with --desk."
        raise refusal("no-desk", Where(str(place)), message)
    try:
        desk = Desk(path)
        version = desk.value("PRAGMA user_version")
        if desk.value("PRAGMA application_id") != APPLICATION_ID:
            raise refusal("no-desk", Where(str(path)), "this is not a noticegen desk. Name the desk's folder.")
        if version > len(MIGRATIONS):
            raise refusal("no-desk", Where(str(path)), "this desk is from a later noticegen. Upgrade.")
        if version < len(MIGRATIONS):
            _keep_as_it_was(desk)
            with desk.transaction():
                desk.migrate()
                filing.file_earlier_notices(desk)
        if path != place and desk.value("PRAGMA journal_mode") != "wal":
            desk.run("PRAGMA journal_mode = WAL")  # a restored backup: let readers and a writer work at once again
        desk.run("PRAGMA synchronous = FULL")
        desk.run("PRAGMA fullfsync = ON")  # on macOS, a plain sync leaves the data in the drive's cache
    except sqlite3.Error as error:
        raise unusable(path, error) from None
    return desk


def _keep_as_it_was(desk: Desk) -> None:
    """An earlier release refuses a migrated file, so this copy is the way back. That holds for a backup too."""
    copy = desk.path.with_name(f"{desk.path.stem}-before-upgrade-{now().replace(':', '')}.sqlite3")
    if not copy.exists():  # another command may be opening the desk in the same second
        back_up(desk, copy)
