"""The log is the only way to change the audited tables. Each entry's hash covers the entry before it."""

import hashlib
import json
import secrets
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from noticegen.desk.store.database import Desk, new_desk, not_allowed, now
from noticegen.desk.store.replay import Details, LogEntry, apply

_NO_ISIN = "a share without an ISIN"


@dataclass(frozen=True)
class LogHead:
    """The id and the hash of the log's last entry. That hash covers the whole log."""

    entries: int
    """The number of entries, which is also the id of the last one."""
    hash: str


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def printable_line(text: str) -> str:
    """Return a user's text as one line without control characters, so that it is safe to log and to print."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def required_reason(text: str, if_blank: str) -> str:
    """Return the reason that a user gave for a step, as one line. Refuse a blank one with the message `if_blank`."""
    if reason := printable_line(text):
        return reason
    raise not_allowed(if_blank)


def entry_hash(previous: str, *fields: object) -> str:
    """Return an entry's hash, from the previous hash and the entry's id, time, actor, action, notice and details."""
    return digest(json.dumps([previous, *fields]).encode())


def head(desk: Desk) -> LogHead:
    last = desk.row("SELECT id, hash FROM log ORDER BY id DESC LIMIT 1")
    return LogHead(*last) if last else LogHead(0, "")


def record(desk: Desk, actor: str | None, action: str, notice: int | None = None, /, **details: Any) -> None:
    """Append an entry, and apply it to the tables. `actor` is None for a command that is run without an account."""
    with desk.transaction():
        # Counting on from the highest id ever used keeps the gap visible where the last entries were removed.
        entry_id = highest_id_used(desk) + 1
        at, text = now(), json.dumps(details)
        fields = (entry_id, at, actor, action, notice, text)
        desk.written_entries[entry_id] = entry_hash(head(desk).hash, *fields)
        desk.run("INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?)", *fields, desk.written_entries[entry_id])
        apply(desk, LogEntry(at, actor, action, notice, json.loads(text), entry_id))


def highest_id_used(desk: Desk) -> int:
    return desk.value("SELECT seq FROM sqlite_sequence WHERE name = 'log'") or 0


def entries(desk: Desk, clause: str, *values: object) -> Iterator[LogEntry]:
    """Yield the entries that this SQL selects. It is what follows WHERE."""
    sql = f"SELECT at, actor, action, notice, details, id FROM log WHERE {clause}"
    for at, actor, action, notice, details, entry_id in desk.run(sql, *values):
        yield LogEntry(at, actor, action, notice, json.loads(details), entry_id)


def entries_written_by(desk: Desk) -> list[LogEntry]:
    """Return the entries that this connection has written, except those that were rolled back."""
    return [
        entry
        for id_and_hash in desk.written_entries.items()
        for entry in entries(desk, "id = ? AND hash = ?", *id_and_hash)
    ]


def start_desk(folder: Path) -> None:
    with new_desk(folder) as desk:
        # The random id makes this desk's chain unlike that of any other.
        record(desk, None, "init", id=secrets.token_hex(16))


def history(desk: Desk, notice: int | None, most: int = -1) -> list[LogEntry]:
    """Return the last `most` entries about a notice, oldest first. With None, return the entries about no notice.

    Single deliveries, comments and the entries that index a notice (whose action is `file`) are left out.
    """
    clause = "notice IS ? AND action NOT IN ('delivery', 'copy', 'file', 'comment') ORDER BY id DESC LIMIT ?"
    return list(entries(desk, clause, notice, most))[::-1]


def entries_about(desk: Desk, notice_ids: Collection[int], message_ids: Collection[int]) -> list[LogEntry]:
    """Return every entry that is about one of these notices, or that loads or dismisses one of these messages."""
    ids = """
    SELECT id FROM log WHERE notice IN (SELECT value FROM json_each(?1))
    UNION SELECT id FROM log WHERE ?2 != '[]' AND notice IS NULL AND CASE action
        WHEN 'dismiss' THEN json_extract(details, '$.message') IN (SELECT value FROM json_each(?2))
        WHEN 'announcements' THEN EXISTS (
            SELECT 1 FROM json_each(details, '$.messages') WHERE value IN (SELECT value FROM json_each(?2))
        ) END
    """
    values = (json.dumps(list(notice_ids)), json.dumps(list(message_ids)))
    return list(entries(desk, f"id IN ({ids}) ORDER BY id", *values))


def notices_since(desk: Desk, entry: int) -> set[int] | None:
    """Return the ids of the notices that later entries are about, or None if an entry may affect every notice."""
    sql = "SELECT DISTINCT notice FROM log WHERE id > ? "
    sql += "AND (notice NOT NULL OR action IN ('announcements', 'dismiss', 'instruments', 'members', 'earlier-table'))"
    found = set(desk.column(sql, entry))
    return None if None in found else found


def in_words(entry: LogEntry) -> str:
    """Return the line that describes an entry to a user."""
    details = entry.details
    match entry.action:
        case "submit":
            return f"Submitted revision {details['revision']} as {details['summary']['number']}"
        case "earlier" if details["revision"] > 1:
            return "Replaced it from a changed row of the table of earlier notices"
        case "earlier":
            return "Registered it as a notice from before the desk"
        case "earlier-table":
            return f"Registered earlier notices of {details['venue']}: {details['count']:,}"
        case "review":
            return _review_in_words(details)
        case "mismatch":
            typed = "; ".join(f"{label} {value}" for label, value in details["typed"].values())
            return f"Keyed in figures that differ from those of revision {details['revision']}: {typed}"
        case "comment":
            return f"Commented: {details['text']}"
        case "took-over":
            return f"Shared the work on its draft with {', '.join(details['names'])}"
        case "withdraw":
            return f"Withdrew it: {details['reason']}"
        case "put-aside":
            return f"Put what is owed on it aside: {details['reason']}"
        case "take-up":
            return "Took what is owed on it up again"
        case "send" if details.get("copy"):
            return f"Asked for another copy to {details['copy']}"
        case "send":
            return _sending_in_words(details)
        case "give-up":
            return f"Gave up on {details['email']}: {details['reason']}"
        case "bounce":
            return f"Read a bounce for {details['email']}"
        case "confirm":
            return f"Confirmed the delivery for {details['email']}"
        case "set-email" if details["email"]:
            return f"Set the address of {details['name']} to {details['email']}"
        case "set-email":
            return f"Removed the address of {details['name']}"
        case "set-roles":
            return f"Set the roles of {details['name']} to {', '.join(details['roles'])}"
        case "members":
            return f"Set the member list to {len(details['members'])} address{'es' * (len(details['members']) != 1)}"
        case "instruments":
            as_of = f", as of {details['as_of']}" if details.get("as_of") else ""
            return f"Loaded the instrument list of {details['venue']}, with {details['rows']:,} rows{as_of}"
        case "announcements":
            shares = ", ".join(isin or _NO_ISIN for isin in details["withdrawn"])
            withdrawals = f", with withdrawals for {shares}" if shares else ""
            return f"Loaded announcements for {details['venue']}: {details['count']} new{withdrawals}"
        case "dismiss":
            what = "the withdrawal" if details["withdraws"] else "an announcement"
            return f"Dismissed {what} for {details['isin'] or _NO_ISIN}: {details['reason']}"
        case "add-user":
            address = f" with the address {details['email']}" if details.get("email") else ""
            return f"Added the account {details['name']} ({', '.join(details['roles'])}){address}"
        case "disable-user":
            return f"{'Disabled' if details['disabled'] else 'Enabled'} the account {details['name']}"
        case "reset-password":
            return f"Reset the password of {details['name']}"
        case "add-venue":
            return f"Installed the venue {details['id']}"
    return {"init": "Created the desk", "backup": "Made a backup"}[entry.action]


def _review_in_words(details: Details) -> str:
    verb = "Took back the approval of" if details.get("taken_back") else details["verdict"].title()
    text = f"{verb} revision {details['revision']}"
    if details.get("keyed"):
        text += f", having keyed in: {', '.join(details['keyed'])}"
    if details.get("prices"):
        text += f" (prices from {details['prices']})"
    if details["reason"]:
        text += f": {details['reason']}"
    return f"{text}, and signed it" if details.get("signed") else text


def _sending_in_words(details: Details) -> str:
    groups = {
        "added": details["added"],
        "to go again": details["again"],
        "no longer members": details.get("dropped") or details.get("withdrawn"),
    }
    counts = ", ".join(f"{len(addresses)} {label}" for label, addresses in groups.items() if addresses)
    return f"Started sending (addresses: {counts})" if counts else "Went on sending"
