"""This module reads the notices on the desk, with their revisions and their deliveries."""

import datetime
import json
import sqlite3
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.open_fractions import CASH_IN_LIEU
from noticegen.core.calculation.result import Result
from noticegen.core.notices.kind import CORRECTS, KINDS, UNRECORDED, NoticeKind
from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import Files, IssuedFiles
from noticegen.reading.pdf_file import EVENT_FILE, issued_files
from noticegen.rendering import FORMATS

STATES = ("in-review", "rejected", "approved", "sending", "sent", "withdrawn")


def stages_where(is_wanted: Callable[[NoticeKind], bool]) -> str:
    """Return the stages of these kinds of notice as a list for SQL's IN."""
    stages = dict.fromkeys(f"'{kind.stage}'" for kind in KINDS if is_wanted(kind))
    return f"({', '.join(stages)})"


_AMENDS = f"stage IN {stages_where(lambda kind: kind.cancels)} OR corrects NOT NULL"
_MAY_HAVE_TASKS = f"""
-- It is under way.
SELECT id, ex_date FROM notices WHERE state IN ('in-review', 'approved', 'sending')
-- It was rejected, and is recent or keeps other notices on hold.
UNION SELECT id, ex_date FROM notices WHERE state = 'rejected'
    AND (ex_date >= ?1 OR changed_at >= ?1 OR {_AMENDS})
-- It is recent, and promises a further notice.
UNION SELECT id, ex_date FROM notices INDEXED BY notices_promising
    WHERE promises != '' AND (ex_date IS NULL OR ex_date >= ?1 OR changed_at >= ?1) AND state = 'sent'
-- A firm on the member list has missed it.
UNION SELECT id, ex_date FROM notices WHERE id IN (
    SELECT notice FROM deliveries INDEXED BY deliveries_open WHERE status != 'sent' AND status != 'given-up'
    AND (email IN (SELECT email FROM members) OR firm IN (SELECT firm FROM members)))
-- It promises a notice of cash in lieu, and its series have not expired.
UNION SELECT id, ex_date FROM notices INDEXED BY notices_promising
    WHERE promises != '' AND promises = '{CASH_IN_LIEU}' AND state = 'sent'
    AND EXISTS (SELECT 1 FROM records WHERE notice = id AND last_expiry >= ?1)
ORDER BY ex_date NULLS LAST, id
"""


@dataclass(frozen=True)
class NoticeRow:
    """A row of the table `notices`, which describes the notice's latest revision."""

    id: int
    state: str
    revision: int
    venue: str
    number: str
    company: str
    title: str
    stage: str
    ex_date: str | None
    specimen: bool
    corrects: int | None
    """The id of the notice that it corrects and replaces."""
    changed_at: str
    date: str | None
    is_earlier: bool = False
    """Whether it went out before the desk. Such a notice counts as sent, but has no review, mail or deliveries."""

    @property
    def kind(self) -> NoticeKind:
        """Its kind, except that the row does not show whether it is an update or a reversal."""
        return NoticeKind.of(self.stage, [CORRECTS] if self.corrects else [])

    @property
    def is_open_to_review(self) -> bool:
        return self.state in ("in-review", "rejected")

    @property
    def is_issued(self) -> bool:
        """Whether its sending has begun. `may_have_arrived` says whether it may have reached anybody."""
        return self.state in ("sending", "sent")


@dataclass(frozen=True)
class Revision:
    """One submitted version of a notice, with its review. Its files never change."""

    notice: int
    revision: int
    drafter: str
    submitted_at: str
    hash: str
    """One hash for all of its files. A review applies to this hash only."""
    event_file: str
    """The name of the event file among its inputs. It is empty for an earlier notice that has only a PDF."""
    source: str
    """The hash of the event file as it was handed in, before the desk wrote a number into it."""
    files: Mapping[str, Mapping[str, str]]
    """The hash of each file by name, in the groups `inputs`, `outputs`, `mail` and `review`.

    A notice from before the desk has no `mail`. Under `issued` it has the inputs that our PDFs have inside them.
    """
    accepted: list[dict[str, str]]
    """The warnings that the drafter accepted, each with its check, message and reason."""
    verdict: str | None
    reviewer: str | None
    reviewed_at: str | None
    reason: str | None
    signed: str | None
    """The hash of its PDF with the desk's signature, which then stands in for the plain one."""

    @property
    def pdf_name(self) -> str:
        return next((name for name in self.files["outputs"] if name.endswith(".pdf")), "the notice")

    def hashes(self, group: str, ending: str = "") -> dict[str, str]:
        """Return the hash of each file in a group whose name has this ending. A signed PDF replaces the plain one."""
        hashes = {name: hash for name, hash in self.files[group].items() if name.endswith(ending)}
        if self.signed and group == "outputs":
            hashes |= {name: self.signed for name in hashes if name.endswith(".pdf")}
        return hashes

    def read(self, desk: Desk, group: str, ending: str = "") -> dict[str, bytes]:
        return blobs.get(desk, self.hashes(group, ending))

    def content(self, desk: Desk, group: str, ending: str) -> bytes:
        return next(iter(self.read(desk, group, ending).values()))

    def attachments(self, desk: Desk) -> list[tuple[str, str, bytes]]:
        """Return the name, the media type and the content of each file that is attached to its e-mail."""
        return [
            (name, format.mailed_as, content)
            for format in FORMATS.values()
            if format.mailed_as
            for name, content in self.read(desk, "outputs", format.ending).items()
            if format.has_content(content)
        ]

    def result(self, desk: Desk) -> Result:
        """Return the notice calculated again, under the rules that were stored with it."""
        if "issued" in self.files:
            return calculate(read_notice(EVENT_FILE, self.as_issued(desk)))
        return _calculated(self.content(desk, "outputs", ".pdf"), self.pdf_name)

    def stored_result(self, desk: Desk) -> dict[str, Any]:
        """Return the JSON result as it was stored at submission."""
        self.require_event()
        stored: dict[str, Any] = json.loads(self.content(desk, "outputs", ".json"))
        return stored

    def as_issued(self, desk: Desk) -> Files:
        """Return the inputs inside its PDF. Unlike those that were handed in, they have the rules of the time."""
        self.require_event()
        if "issued" in self.files:
            return IssuedFiles(self.read(desk, "issued"))
        return issued_files(self.content(desk, "outputs", ".pdf"), self.pdf_name)

    def require_event(self) -> None:
        """Refuse a notice of which the desk has only the PDF."""
        if not self.event_file:
            problem = "it is from before the desk, and was registered without an event file."
            remedy = "Add one to its row in the table of earlier notices, and replace the row."
            raise refusal("no-data", Where(self.pdf_name), f"{problem} {remedy}")


@lru_cache(maxsize=32)
def _calculated(pdf: bytes, label: str) -> Result:
    return calculate(read_notice(EVENT_FILE, issued_files(pdf, label)))


@dataclass(frozen=True)
class Delivery:
    """One message of a notice to one address."""

    email: str
    firm: str
    message_id: str
    status: str = "pending"
    detail: str = ""
    changed_at: str = ""
    is_copy: bool = False
    """Whether it is a further copy for a firm that has the notice. What becomes of it leaves the first as it is."""

    @property
    def outcome(self) -> str:
        return f"{self.status} {self.detail}".strip()


def where(desk: Desk, clause: str, *values: object) -> list[NoticeRow]:
    """Return the notices that this SQL selects. It is what follows WHERE."""
    columns = ", ".join(field.name for field in fields(NoticeRow))
    return [NoticeRow(*row) for row in desk.rows(f"SELECT {columns} FROM notices WHERE {clause}", *values)]


def notice(desk: Desk, notice_id: int | str) -> NoticeRow:
    """Return the notice with this id. A text may also be a notice's number, if only one notice has that number."""
    text = str(notice_id).encode(errors="replace").decode()
    found = where(desk, "id = ?", text) or (numbered(desk, text) if isinstance(notice_id, str) else [])
    if len(found) != 1:
        problem = "Several venues have a notice" if found else "There is no notice"
        raise refusal("no-notice", Where(), f"{problem} {quoted(text)}. Look it up in the list of notices.")
    return found[0]


def require_not_earlier(row: NoticeRow) -> None:
    """Refuse to review or to mail a notice from before the desk."""
    if row.is_earlier:
        raise not_allowed(f"{row.number} went out before the desk, so it is neither reviewed nor mailed here.")


def without_event(desk: Desk, venue: str, symbols: Collection[str], first: str, last: str) -> list[NoticeRow]:
    """Return the earlier notices without an event that are on these shares, with an ex-date from `first` to `last`."""
    clause = "state = 'sent' AND ex_date BETWEEN ? AND ? AND stage = ? AND lower(venue) = lower(?)"
    found = where(desk, clause, first, last, UNRECORDED.stage, venue)
    return [each for each in found if set(each.company.split(", ")).intersection(symbols)]


def revisions(desk: Desk, notice_id: int) -> list[Revision]:
    sql = (
        "SELECT r.*, s.hash AS signed FROM revisions r LEFT JOIN signatures s "
        "ON (s.notice, s.revision, 'approved') = (r.notice, r.revision, verdict) WHERE r.notice = ? ORDER BY r.revision"
    )
    rows = desk.rows(sql, notice_id)
    return [Revision(**dict(row) | {key: json.loads(row[key]) for key in ("files", "accepted")}) for row in rows]


def revision(desk: Desk, row: NoticeRow, number: int | None = None) -> Revision:
    """Return the revision with this number, or else the latest."""
    for found in revisions(desk, row.id):
        if found.revision == (row.revision if number is None else number):
            return found
    message = f"{row.number} has no revision {number}. Its latest is {row.revision}."
    raise refusal("no-notice", Where(), message)


def has_signatures(desk: Desk) -> bool:
    return bool(desk.value("SELECT 1 FROM signatures LIMIT 1"))


def deliveries(desk: Desk, notice_id: int) -> list[Delivery]:
    sql = "SELECT email, firm, message_id, status, detail, changed_at FROM deliveries WHERE notice = ? ORDER BY rowid"
    return [Delivery(*row) for row in desk.rows(sql, notice_id)]


def copies(desk: Desk, notice_id: int) -> list[Delivery]:
    """Return the further copies that were asked for, each with its latest status."""
    entries = log.entries(desk, "notice = ? AND action = 'copy' ORDER BY id", notice_id)
    every = (Delivery(**entry.details, changed_at=entry.at, is_copy=True) for entry in entries)
    return list({copy.message_id: copy for copy in every}.values())


def copy_of(desk: Desk, message_id: str) -> tuple[int, Delivery] | None:
    """Return the further copy that has this Message-ID, with the id of its notice."""
    sql = "SELECT notice FROM log WHERE action = 'copy' AND json_extract(details, '$.message_id') = ?"
    notice_id = desk.value(sql, message_id)
    return notice_id and (notice_id, next(copy for copy in copies(desk, notice_id) if copy.message_id == message_id))


def record_status(desk: Desk, actor: str | None, notice_id: int, delivery: Delivery, status: str, detail: str) -> None:
    """Log the new status of a delivery, or of a further copy."""
    details = {"email": delivery.email, "status": status, "detail": detail}
    if delivery.is_copy:
        log.record(desk, actor, "copy", notice_id, firm=delivery.firm, message_id=delivery.message_id, **details)
    else:
        log.record(desk, actor, "delivery", notice_id, **details)


def may_have_arrived(desk: Desk, row: NoticeRow) -> bool:
    """Return whether any firm may have the notice. Until then it can be revised or withdrawn.

    A message that left without an answer from the server counts, and goes on counting after it has been sent again.
    """
    if row.state != "sending":
        return row.state == "sent"
    unanswered: set[str] = set()  # the addresses whose message left, and that the server has not refused
    for entry in log.entries(desk, "notice = ? AND action IN ('delivery', 'send') ORDER BY id", row.id):
        status = entry.details.get("status")
        if status == "sent" or (entry.action == "send" and unanswered):
            return True
        if status == "unknown":
            unanswered.add(entry.details["email"])
        elif entry.action == "delivery":
            unanswered.discard(entry.details["email"])
    return bool(unanswered)


def numbered(desk: Desk, number: str) -> list[NoticeRow]:
    """Return the notices of any venue whose number is written exactly like this."""
    return where(desk, "number = ? ORDER BY id", number)


def lately_sent(desk: Desk, most: int) -> list[NoticeRow]:
    return where(desk, "state = 'sent' AND NOT is_earlier ORDER BY changed_at DESC LIMIT ?", most)


def issued(desk: Desk) -> list[NoticeRow]:
    """Return the notices whose sending has begun."""
    return where(desk, "state IN ('sending', 'sent') ORDER BY id")


def reason_put_aside(desk: Desk, notice_id: int) -> str | None:
    """Return why a notice's tasks were put aside, or None if they were not or if the notice has had a step since."""
    last = log.history(desk, notice_id, 1)
    return str(last[0].details["reason"]) if last and last[0].action == "put-aside" else None


def amending_ids(desk: Desk) -> list[int]:
    """Return the ids of the cancellations, corrections and updates whose sending has begun."""
    sql = (
        "SELECT id FROM notices JOIN subjects ON notice = id WHERE state IN ('sending', 'sent') "
        f"AND ({_AMENDS} OR json_extract(subjects, '$[0].updates') NOT NULL)"
    )
    return desk.column(sql)


def open_ids(desk: Desk, since: datetime.date) -> list[int]:
    """Return the ids of the notices that may have a task, by ex-date. Those from `since` on count as recent."""
    return desk.column(_MAY_HAVE_TASKS, since.isoformat())


def next_id(desk: Desk) -> int:
    return int(desk.value("SELECT coalesce(max(id), 0) + 1 FROM notices"))


def numbers_given_to(desk: Desk, source: bytes) -> list[str]:
    """Return the numbers of the notices that were submitted with exactly this event file."""
    sql = "SELECT number FROM revisions JOIN notices ON id = notice WHERE source = ? GROUP BY id"
    return desk.column(sql, log.digest(source))


def with_new_isin(desk: Desk, isin: str) -> list[sqlite3.Row]:
    """Return each notice that gives this ISIN to a new series, with that series, its venue and its ex-date."""
    sql = "SELECT id, series, venue, ex_date FROM new_isins JOIN notices ON id = notice WHERE isin = ?"
    return desk.rows(sql, isin)


def first_sent_at(desk: Desk, row: NoticeRow) -> str:
    """Return the time of the first attempt to deliver the notice, or the date of a notice from before the desk."""
    if row.is_earlier:
        return f"{row.date}T00:00:00Z"
    sql = "SELECT min(at) FROM log WHERE notice = ? AND action = 'delivery'"
    return str(desk.value(sql, row.id) or row.changed_at)


def first_deliveries(desk: Desk) -> list[tuple[int, str]]:
    """Return the id of each notice that has reached an address, with the time at which it first did, oldest first."""
    sql = """
    SELECT notice, at FROM log WHERE id IN (
        SELECT (
            SELECT id FROM log WHERE notice = notices.id AND action IN ('delivery', 'confirm')
            AND json_extract(details, '$.status') = 'sent' ORDER BY id LIMIT 1
        ) FROM notices
    ) ORDER BY id
    """
    return [(notice_id, at) for notice_id, at in desk.rows(sql)]


def delivery_of(desk: Desk, message_id: str) -> sqlite3.Row | None:
    return desk.row("SELECT notice, email, status FROM deliveries WHERE message_id = ?", message_id)


def has_bounced(desk: Desk, message_id: str) -> bool:
    sql = "SELECT 1 FROM log WHERE action = 'bounce' AND json_extract(details, '$.message_id') = ?"
    return bool(desk.value(sql, message_id))
