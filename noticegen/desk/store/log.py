"""The hash-chained log. Recording an entry is the only way to change the register."""

import hashlib
import json
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from noticegen.desk.store.database import Desk, created, now
from noticegen.desk.store.replay import Entry, apply


@dataclass(frozen=True)
class Head:
    entries: int
    hash: str


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def printable_line(text: str) -> str:
    """Text from outside, fit for an entry and for a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def chained(previous: str, *fields: object) -> str:
    """An entry's hash, from that of the one before and its own id, time, actor, action, notice and details."""
    return digest(json.dumps([previous, *fields]).encode())


def head(desk: Desk) -> Head:
    last = desk.row("SELECT id, hash FROM log ORDER BY id DESC LIMIT 1")
    return Head(*last) if last else Head(0, "")


def record(desk: Desk, actor: str | None, action: str, notice: int | None = None, /, **details: Any) -> None:
    """`actor` is None for whoever administers the folder."""
    with desk.transaction():
        last, at = head(desk), now()
        # Counting on from the highest id ever used keeps the gap visible where the last entries were removed.
        number = (desk.value("SELECT seq FROM sqlite_sequence WHERE name = 'log'") or 0) + 1
        fields = (number, at, actor, action, notice, json.dumps(details))
        desk.recorded[number] = chained(last.hash, *fields)
        desk.run("INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?)", *fields, desk.recorded[number])
        apply(desk, Entry(at, actor, action, notice, json.loads(fields[-1])))


def recorded_here(desk: Desk) -> list[Entry]:
    """Return the entries that this connection has written, except those that were rolled back."""
    entries = []
    sql = "SELECT at, actor, action, notice, details FROM log WHERE id = ? AND hash = ?"
    for number, entry_hash in desk.recorded.items():
        for at, actor, action, notice, details in desk.rows(sql, number, entry_hash):
            entries.append(Entry(at, actor, action, notice, json.loads(details)))
    return entries


def start_desk(folder: Path) -> None:
    with created(folder) as desk:
        # The random id makes this desk's chain unlike that of any other.
        record(desk, None, "init", id=secrets.token_hex(16))


def history(desk: Desk, notice: int | None, most: int = -1) -> list[Entry]:
    """Return the latest entries about one notice, or about none, oldest first.

    Single deliveries, filing and comments are left out.
    """
    sql = (
        "SELECT at, actor, action, notice, details FROM log WHERE notice IS ? "
        "AND action NOT IN ('delivery', 'copy', 'file', 'comment') ORDER BY id DESC LIMIT ?"
    )
    rows = reversed(desk.rows(sql, notice, most))
    return [Entry(at, actor, action, about, json.loads(details)) for at, actor, action, about, details in rows]


def notices_since(desk: Desk, entry: int) -> set[int] | None:
    """Those that later entries are about. None if one of the entries may bear on any."""
    sql = "SELECT DISTINCT notice FROM log WHERE id > ? "
    sql += "AND (notice NOT NULL OR action IN ('announcements', 'dismiss', 'instruments', 'members', 'earlier-table'))"
    found = {row[0] for row in desk.rows(sql, entry)}
    return None if None in found else found


def in_words(entry: Entry) -> str:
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
            verb = "Took back the approval of" if details.get("taken_back") else details["verdict"].title()
            keyed = f", having keyed in: {', '.join(details['keyed'])}" if details.get("keyed") else ""
            keyed += f" (prices from {details['prices']})" if details.get("prices") else ""
            reason = f": {details['reason']}" if details["reason"] else ""
            return f"{verb} revision {details['revision']}{keyed}{reason}" + (
                ", and signed it" if details.get("signed") else ""
            )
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
            parts = {
                "added": details["added"],
                "to go again": details["again"],
                "no longer members": details.get("dropped") or details.get("withdrawn"),
            }
            counts = ", ".join(f"{len(addresses)} {what}" for what, addresses in parts.items() if addresses)
            return f"Started sending (addresses: {counts})" if counts else "Went on sending"
        case "give-up":
            return f"Gave up on {details['email']}: {details['reason']}"
        case "bounce" | "confirm":
            return f"{'Read a bounce' if entry.action == 'bounce' else 'Confirmed the delivery'} for {details['email']}"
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
            withdrawals = f", with withdrawals for {', '.join(details['withdrawn'])}" if details["withdrawn"] else ""
            return f"Loaded announcements for {details['venue']}: {details['count']} new{withdrawals}"
        case "dismiss":
            what = "the withdrawal" if details["withdraws"] else "an announcement"
            return f"Dismissed {what} for {details['isin'] or 'a share without an ISIN'}: {details['reason']}"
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
