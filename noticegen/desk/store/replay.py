"""This module applies each kind of log entry to the tables.

The audit replays the whole log through it, so it must go on reading every entry that any release has written.
"""

import json
from dataclasses import dataclass, replace
from typing import Any

from noticegen.desk.store.database import Desk

_DESK_TABLES = ("users", "members", "venues")
_NOTICE_TABLES = ("notices", "revisions", "numbers", "new_isins", "deliveries", "signatures")
_INDEX_TABLES = ("subjects", "subject_codes", "follows", "records")
TABLES = _DESK_TABLES + _NOTICE_TABLES + _INDEX_TABLES
"""The audited tables, which only log entries change."""
_SUMMARY_COLUMNS = ("venue", "number", "company", "title", "stage", "ex_date", "specimen", "corrects")

Details = dict[str, Any]
"""The JSON of a log entry, whose fields depend on its action and on the release that wrote it."""


@dataclass(frozen=True)
class LogEntry:
    at: str
    actor: str | None
    action: str
    notice: int | None
    details: Details
    id: int = 0


def _set_state(desk: Desk, entry: LogEntry, state: str) -> None:
    desk.run("UPDATE notices SET state = ?, changed_at = ? WHERE id = ?", state, entry.at, entry.notice)


def _submit(desk: Desk, entry: LogEntry) -> None:
    notice, details, summary = entry.notice, entry.details, entry.details["summary"]
    row = {key: summary[key] for key in _SUMMARY_COLUMNS}
    row.update(id=notice, state="in-review", revision=details["revision"], promises="", changed_at=entry.at)
    desk.run("DELETE FROM notices WHERE id = ?", notice)
    desk.insert("notices", row)
    revision = {key: details[key] for key in ("revision", "hash", "event_file", "source")}
    revision.update(notice=notice, drafter=entry.actor, submitted_at=entry.at)
    revision.update(files=json.dumps(details["files"]), accepted=json.dumps(details["accepted"]))
    desk.insert("revisions", revision)
    desk.run("INSERT OR IGNORE INTO numbers VALUES (?, ?, ?)", summary["venue"], details["number_key"], notice)
    desk.run("DELETE FROM new_isins WHERE notice = ?", notice)
    desk.run("DELETE FROM deliveries WHERE notice = ?", notice)  # none of them has reached anyone
    for isin, series in details["new_isins"].items():
        desk.run("INSERT INTO new_isins VALUES (?, ?, ?)", notice, isin, series)


def _index(desk: Desk, notice: int | None, details: Details) -> None:
    """Store what ties a notice to its corporate actions: its shares, the notices that it follows, and its record."""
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


def _review(desk: Desk, entry: LogEntry) -> None:
    details = entry.details
    sql = "UPDATE revisions SET verdict = ?, reviewer = ?, reviewed_at = ?, reason = ? "
    sql += "WHERE notice = ? AND revision = ? AND hash = ?"
    review = (details["verdict"], entry.actor, entry.at, details["reason"])
    desk.run(sql, *review, entry.notice, details["revision"], details["hash"])
    _set_state(desk, entry, details["verdict"])
    if details.get("signed"):
        desk.run("INSERT INTO signatures VALUES (?, ?, ?)", entry.notice, details["revision"], details["signed"])


def _update_sending_state(desk: Desk, entry: LogEntry, *states: str) -> None:
    """Set a notice in one of these states to sent if no delivery is outstanding, and otherwise to sending.

    Other states stay. So a sent notice stays sent after a bounce, and a withdrawn one stays withdrawn.
    """
    if desk.value("SELECT state FROM notices WHERE id = ?", entry.notice) in states:
        # The first condition stands by itself so that SQLite uses the partial index deliveries_open.
        sql = "SELECT 1 FROM deliveries WHERE notice = ? AND status != 'sent' "
        sql += "AND status NOT IN ('dropped', 'given-up') LIMIT 1"
        _set_state(desk, entry, "sending" if desk.value(sql, entry.notice) else "sent")


def _set_delivery_status(desk: Desk, entry: LogEntry, email: str, status: str, detail: str) -> None:
    sql = "UPDATE deliveries SET status = ?, detail = ?, changed_at = ? WHERE notice = ? AND email = ?"
    desk.run(sql, status, detail, entry.at, entry.notice, email)


def _send(desk: Desk, entry: LogEntry) -> None:
    details = entry.details
    for email, firm, message_id in details["added"]:
        sql = "INSERT INTO deliveries VALUES (?, ?, ?, ?, 'pending', '', ?)"
        desk.run(sql, entry.notice, email, firm, message_id, entry.at)
    for email in details["again"]:
        _set_delivery_status(desk, entry, email, "pending", "")
    for email, message_id in details.get("renewed", ()):
        desk.run("UPDATE deliveries SET message_id = ? WHERE notice = ? AND email = ?", message_id, entry.notice, email)
    for email, detail in details.get("dropped", ()):
        _set_delivery_status(desk, entry, email, "dropped", detail)
    for email in details.get("withdrawn", ()):  # the first release dropped an address in this way
        desk.run("DELETE FROM deliveries WHERE notice = ? AND email = ?", entry.notice, email)
    _update_sending_state(desk, entry, "approved", "sending")


def _delivery(desk: Desk, entry: LogEntry) -> None:
    _set_delivery_status(desk, entry, entry.details["email"], entry.details["status"], entry.details["detail"])
    _update_sending_state(desk, entry, "sending")


def apply(desk: Desk, entry: LogEntry) -> None:
    """Change the tables as this entry says."""
    details = entry.details
    match entry.action:
        case "add-user":
            sql = "INSERT INTO users VALUES (?, ?, 0, ?, ?)"
            desk.run(sql, details["name"], " ".join(details["roles"]), details["mark"], details.get("email"))
        case "set-email":
            desk.run("UPDATE users SET email = ? WHERE name = ?", details["email"], details["name"])
        case "set-roles":
            desk.run("UPDATE users SET roles = ? WHERE name = ?", " ".join(details["roles"]), details["name"])
        case "disable-user":
            desk.run("UPDATE users SET disabled = ? WHERE name = ?", details["disabled"], details["name"])
        case "reset-password":
            desk.run("UPDATE users SET password_mark = ? WHERE name = ?", details["mark"], details["name"])
        case "members":
            desk.run("DELETE FROM members")
            for position, (firm, email, venues) in enumerate(details["members"]):
                desk.run("INSERT INTO members VALUES (?, ?, ?, ?)", position, firm, email, json.dumps(venues))
        case "add-venue":
            sql = "REPLACE INTO venues VALUES (?, ?, ?, ?)"
            desk.run(sql, details["id"], details["name"], details["file"], json.dumps(details["files"]))
        case "submit":
            _submit(desk, entry)
        case "earlier":  # a notice from before the desk is stored like a submitted one, and counts as sent
            _submit(desk, replace(entry, actor=entry.actor or ""))
            desk.run("UPDATE notices SET state = 'sent', is_earlier = 1 WHERE id = ?", entry.notice)
        case "file":
            _index(desk, entry.notice, details)
        case "review":
            _review(desk, entry)
        case "withdraw":
            _set_state(desk, entry, "withdrawn")
        case "send":
            _send(desk, entry)
        case "delivery" | "bounce" | "confirm":
            _delivery(desk, entry)
        case "give-up":  # the address may never have been tried, and so have no row yet
            sql = "INSERT OR IGNORE INTO deliveries VALUES (?, ?, ?, '', '', '', '')"
            desk.run(sql, entry.notice, details["email"], details["firm"])
            _delivery(desk, entry)
        case "init" | "backup" | "instruments" | "earlier-table" | "announcements" | "dismiss":
            pass  # these change no audited table
        case "mismatch" | "put-aside" | "take-up" | "copy" | "comment" | "took-over":
            pass  # these are read from the log itself
        case unknown:
            raise KeyError(unknown)
