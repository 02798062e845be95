"""What each kind of log entry does to the tables.

The audit runs the whole log through these again and compares, so they must keep reading every entry ever written.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from noticegen.desk.store.database import Desk

TABLES = (
    *("users", "members", "venues", "notices", "revisions", "numbers", "new_isins", "deliveries"),
    *("subjects", "subject_codes", "follows", "signatures", "records"),
)


Details = dict[str, Any]
"""The JSON of a log entry, whose fields depend on its action and on the release that wrote it."""


@dataclass(frozen=True)
class Entry:
    at: str
    actor: str | None
    action: str
    notice: int | None
    details: Details


def _set_state(desk: Desk, entry: Entry, state: str) -> None:
    desk.run("UPDATE notices SET state = ?, changed_at = ? WHERE id = ?", state, entry.at, entry.notice)


def _add_user(desk: Desk, entry: Entry, details: Details) -> None:
    sql = "INSERT INTO users VALUES (?, ?, 0, ?, ?)"
    desk.run(sql, details["name"], " ".join(details["roles"]), details["mark"], details.get("email"))


def _set_email(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run("UPDATE users SET email = ? WHERE name = ?", details["email"], details["name"])


def _set_roles(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run("UPDATE users SET roles = ? WHERE name = ?", " ".join(details["roles"]), details["name"])


def _disable_user(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run("UPDATE users SET disabled = ? WHERE name = ?", details["disabled"], details["name"])


def _reset_password(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run("UPDATE users SET password_mark = ? WHERE name = ?", details["mark"], details["name"])


def _members(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run("DELETE FROM members")
    for position, (firm, email, venues) in enumerate(details["members"]):
        desk.run("INSERT INTO members VALUES (?, ?, ?, ?)", position, firm, email, json.dumps(venues))


def _add_venue(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run(
        "REPLACE INTO venues VALUES (?, ?, ?, ?)",
        details["id"],
        details["name"],
        details["file"],
        json.dumps(details["files"]),
    )


def _submit(desk: Desk, entry: Entry, details: Details) -> None:
    notice, summary = entry.notice, details["summary"]
    facts = [
        summary[key] for key in ("venue", "number", "company", "title", "stage", "ex_date", "specimen", "corrects")
    ]
    sql = "REPLACE INTO notices VALUES (?, 'in-review', ?, ?, ?, ?, ?, ?, ?, ?, ?, '', ?, NULL, 0)"
    desk.run(sql, notice, details["revision"], *facts, entry.at)
    desk.run(
        "INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, NULL, NULL)",
        *(
            notice,
            details["revision"],
            entry.actor,
            entry.at,
            details["hash"],
            details["event_file"],
            details["source"],
        ),
        *(json.dumps(details["files"]), json.dumps(details["accepted"])),
    )
    desk.run("INSERT OR IGNORE INTO numbers VALUES (?, ?, ?)", summary["venue"], details["number_key"], notice)
    desk.run("DELETE FROM new_isins WHERE notice = ?", notice)
    desk.run("DELETE FROM deliveries WHERE notice = ?", notice)  # none of them has reached anyone
    for isin, series in details["new_isins"].items():
        desk.run("INSERT INTO new_isins VALUES (?, ?, ?)", notice, isin, series)


def _earlier(desk: Desk, entry: Entry, details: Details) -> None:
    """A notice from before the desk is stored as a submitted one is, and counts as sent at once."""
    _submit(desk, replace(entry, actor=entry.actor or ""), details)
    desk.run("UPDATE notices SET state = 'sent', is_earlier = 1 WHERE id = ?", entry.notice)


def _file(desk: Desk, entry: Entry, details: Details) -> None:
    notice = entry.notice
    desk.run("UPDATE notices SET promises = ?, date = ? WHERE id = ?", details["promises"], details.get("date"), notice)
    desk.run("REPLACE INTO subjects VALUES (?, ?, ?)", notice, details["apart"], json.dumps(details["subjects"]))
    desk.run("DELETE FROM subject_codes WHERE notice = ?", notice)
    desk.run("DELETE FROM follows WHERE notice = ?", notice)
    for code in {code for subject in details["subjects"] for code in (*subject["codes"], *subject.get("brings", ()))}:
        sql = "INSERT INTO subject_codes SELECT venue, ex_date, ?, id FROM notices WHERE id = ? AND ex_date NOT NULL"
        desk.run(sql, code, notice)
    if "record" in details:
        record = (details["record"], details["holds_from"], details["last_expiry"])
        desk.run("REPLACE INTO records VALUES (?, ?, ?, ?)", notice, *record)
    for key in details["follows"]:
        desk.run("INSERT INTO follows SELECT id, venue, ? FROM notices WHERE id = ?", key, notice)


def _review(desk: Desk, entry: Entry, details: Details) -> None:
    desk.run(
        "UPDATE revisions SET verdict = ?, reviewer = ?, reviewed_at = ?, reason = ? WHERE notice = ? AND hash = ? "
        "AND revision = ?",
        *(
            details["verdict"],
            entry.actor,
            entry.at,
            details["reason"],
            entry.notice,
            details["hash"],
            details["revision"],
        ),
    )
    _set_state(desk, entry, details["verdict"])
    if details.get("signed"):
        desk.run("INSERT INTO signatures VALUES (?, ?, ?)", entry.notice, details["revision"], details["signed"])


def _settle(desk: Desk, entry: Entry, *states: str) -> None:
    """Other states stay: a sent notice whatever bounces, and one that was withdrawn while a sender was at work."""
    if desk.value("SELECT state FROM notices WHERE id = ?", entry.notice) in states:
        sql = "SELECT 1 FROM deliveries WHERE notice = ? AND status != 'sent' "
        sql += "AND status NOT IN ('dropped', 'given-up') LIMIT 1"
        _set_state(desk, entry, "sending" if desk.value(sql, entry.notice) else "sent")


def _set_status(desk: Desk, entry: Entry, email: str, status: str, detail: str) -> None:
    sql = "UPDATE deliveries SET status = ?, detail = ?, changed_at = ? WHERE notice = ? AND email = ?"
    desk.run(sql, status, detail, entry.at, entry.notice, email)


def _send(desk: Desk, entry: Entry, details: Details) -> None:
    for email, firm, message_id in details["added"]:
        sql = "INSERT INTO deliveries VALUES (?, ?, ?, ?, 'pending', '', ?)"
        desk.run(sql, entry.notice, email, firm, message_id, entry.at)
    for email in details["again"]:
        _set_status(desk, entry, email, "pending", "")
    for email, message_id in details.get("renewed", ()):
        desk.run("UPDATE deliveries SET message_id = ? WHERE notice = ? AND email = ?", message_id, entry.notice, email)
    for email, detail in details.get("dropped", ()):
        _set_status(desk, entry, email, "dropped", detail)
    for email in details.get("withdrawn", ()):  # how format 1 dropped an address
        desk.run("DELETE FROM deliveries WHERE notice = ? AND email = ?", entry.notice, email)
    _settle(desk, entry, "approved", "sending")


def _delivery(desk: Desk, entry: Entry, details: Details) -> None:
    _set_status(desk, entry, details["email"], details["status"], details["detail"])
    _settle(desk, entry, "sending")


def _give_up(desk: Desk, entry: Entry, details: Details) -> None:
    sql = "INSERT OR IGNORE INTO deliveries VALUES (?, ?, ?, '', '', '', '')"  # the address may never have been tried
    desk.run(sql, entry.notice, details["email"], details["firm"])
    _delivery(desk, entry, details)


_BY_ACTION: dict[str, Callable[[Desk, Entry, Details], None]] = {
    "add-user": _add_user,
    "set-email": _set_email,
    "set-roles": _set_roles,
    "disable-user": _disable_user,
    "reset-password": _reset_password,
    "members": _members,
    "add-venue": _add_venue,
    "submit": _submit,
    "earlier": _earlier,
    "file": _file,
    "review": _review,
    "withdraw": lambda desk, entry, details: _set_state(desk, entry, "withdrawn"),
    "send": _send,
    "delivery": _delivery,
    "bounce": _delivery,
    "confirm": _delivery,
    "give-up": _give_up,
}
_ONLY_RECORDED = (
    "init",
    "backup",
    "instruments",
    "earlier-table",
    "mismatch",
    "put-aside",
    "take-up",
    "announcements",
    "dismiss",
    "copy",
    "comment",
    "took-over",
)


def apply(desk: Desk, entry: Entry) -> None:
    if entry.action not in _ONLY_RECORDED:
        _BY_ACTION[entry.action](desk, entry, entry.details)
