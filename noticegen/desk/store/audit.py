"""The audit checks the log's chain of hashes, and then checks the tables and stored files against the log."""

from collections.abc import Iterator
from pathlib import Path

from noticegen.core.values.findings import Finding, NoticeError, Where, quoted
from noticegen.desk.store import log
from noticegen.desk.store.blobs import intact_content
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import TABLES, apply


def audit(desk: Desk, earlier_head: str | None = None) -> log.LogHead:
    """Return the head of the log, or raise an error that lists every fault.

    `earlier_head` is the hash from an earlier audit, which the log must still contain.
    """
    with desk.transaction(writing=False):
        # The later checks take the log as the truth, so they say nothing once it is broken.
        faults = list(_chain_faults(desk))
        if not faults:
            for check in (_table_faults, _file_faults, _password_faults):
                faults += check(desk)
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
    previous_hash, previous_id = "", 0
    for *fields, stored_hash in desk.run("SELECT id, at, actor, action, notice, details, hash FROM log ORDER BY id"):
        entry_id = fields[0]
        has_bytes = any(isinstance(field, bytes) for field in (previous_hash, *fields))  # the desk writes none
        if entry_id != previous_id + 1:
            yield f"log entry {previous_id + 1} was removed"
        elif has_bytes or log.entry_hash(previous_hash, *fields) != stored_hash:
            yield f"log entry {entry_id} was changed"
        previous_hash, previous_id = stored_hash, entry_id
    if not previous_id or previous_id != log.highest_id_used(desk):
        yield f"log entry {previous_id + 1} was removed"


def _table_faults(desk: Desk) -> Iterator[str]:
    with Desk(Path(":memory:")) as replayed:
        replayed.migrate()
        for entry in log.entries(desk, "TRUE ORDER BY id"):
            apply(replayed, entry)
        for table in TABLES:
            found, logged = (set(map(tuple, copy.run(f"SELECT * FROM {table}"))) for copy in (desk, replayed))
            for key in sorted({" ".join(map(str, row[:2])) for row in found ^ logged}):
                yield f"the row {quoted(key)} of the table {table} is not as the log has it"


def _file_faults(desk: Desk) -> Iterator[str]:
    descriptions: dict[str, str] = {}
    for entry in log.entries(desk, "action IN ('submit', 'earlier', 'add-venue')"):
        details = entry.details
        if entry.action == "add-venue":
            owner, files = f"the venue {details['id']}", details["files"].items()
        else:
            owner = f"notice {entry.notice}, revision {details['revision']}"
            files = [file for group in details["files"].values() for file in group.items()]
        descriptions |= {digest: f"{quoted(name)} of {owner}" for name, digest in files}
    for notice, _, digest in desk.run("SELECT * FROM signatures"):
        descriptions[digest] = f"with the signature of notice {notice}"
    for notice, digest in desk.run("SELECT notice, hash FROM records WHERE hash NOT NULL"):
        descriptions.setdefault(digest, f"with the record of notice {notice}")
    for digest, what in descriptions.items():
        if intact_content(desk, digest) is None:
            yield f"the stored file {what} was changed or removed"


def _password_faults(desk: Desk) -> Iterator[str]:
    for name, mark, stored in desk.run("SELECT name, password_mark, hash FROM users LEFT JOIN passwords USING (name)"):
        if log.digest(str(stored).encode()) != mark:
            yield f"the password of {name} was changed outside the desk"
