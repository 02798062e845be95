"""Checking the log against itself, and the tables and stored files against the log."""

import json
from collections.abc import Iterator
from pathlib import Path

from noticegen.core.values.findings import Finding, NoticeError, Where, quoted
from noticegen.desk.store import log
from noticegen.desk.store.blobs import blob
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import TABLES, Entry, apply


def audit(desk: Desk, earlier_head: str | None = None) -> log.Head:
    """The head of the chain, or NoticeError with everything that is amiss."""
    with desk.transaction(writing=False):
        # The later checks take the log as the truth, so they say nothing once it is broken.
        faults = list(_chain_faults(desk)) or [*_table_faults(desk), *_file_faults(desk), *_password_faults(desk)]
        if desk.value("PRAGMA integrity_check") != "ok":
            faults.append("the file's indexes or pages are damaged")
        if earlier_head and not desk.value("SELECT 1 FROM log WHERE hash = ?", earlier_head.strip().lower()):
            faults.append(f"the log does not pass through {quoted(earlier_head)}: it was rewritten or cut short")
        head = log.head(desk)
    if faults:
        where = Where(str(desk.path))
        raise NoticeError(Finding.error("audit", where, f"{fault}. Compare with a backup.") for fault in faults)
    return head


def _chain_faults(desk: Desk) -> Iterator[str]:
    previous, number = "", 0
    for *fields, stored in desk.run("SELECT id, at, actor, action, notice, details, hash FROM log ORDER BY id"):
        if fields[0] != number + 1:
            yield f"log entry {number + 1} was removed"
        elif any(isinstance(field, bytes) for field in (previous, *fields)) or log.chained(previous, *fields) != stored:
            yield f"log entry {fields[0]} was changed"
        previous, number = stored, fields[0]
    if not number or number != desk.value("SELECT seq FROM sqlite_sequence WHERE name = 'log'"):
        yield f"log entry {number + 1} was removed"


def _table_faults(desk: Desk) -> Iterator[str]:
    with Desk(Path(":memory:")) as replayed:
        replayed.migrate()
        for at, actor, action, notice, details in desk.run(
            "SELECT at, actor, action, notice, details FROM log ORDER BY id"
        ):
            apply(replayed, Entry(at, actor, action, notice, json.loads(details)))
        for table in TABLES:
            found, logged = (set(map(tuple, copy.run(f"SELECT * FROM {table}"))) for copy in (desk, replayed))
            for key in sorted({" ".join(map(str, row[:2])) for row in found ^ logged}):
                yield f"the row {quoted(key)} of the table {table} is not as the log has it"


def _file_faults(desk: Desk) -> Iterator[str]:
    wanted: dict[str, str] = {}
    for action, notice, text in desk.run(
        "SELECT action, notice, details FROM log WHERE action IN ('submit', 'earlier', 'add-venue')"
    ):
        details = json.loads(text)
        if action != "add-venue":
            owner = f"notice {notice}, revision {details['revision']}"
            files = [file for kind in details["files"].values() for file in kind.items()]
        else:
            owner, files = f"the venue {details['id']}", details["files"].items()
        wanted |= {digest: f"{quoted(name)} of {owner}" for name, digest in files}
    for notice, _, digest in desk.run("SELECT * FROM signatures"):
        wanted[digest] = f"with the signature of notice {notice}"
    for notice, digest in desk.run("SELECT notice, hash FROM records WHERE hash NOT NULL"):
        wanted.setdefault(digest, f"with the record of notice {notice}")
    for digest, what in wanted.items():
        if blob(desk, digest) is None:
            yield f"the stored file {what} was changed or removed"


def _password_faults(desk: Desk) -> Iterator[str]:
    for name, mark, stored in desk.run("SELECT name, password_mark, hash FROM users LEFT JOIN passwords USING (name)"):
        if log.digest(str(stored).encode()) != mark:
            yield f"the password of {name} was changed outside the desk"
