"""This module loads the desk's notices in the form that the ledger needs, and finds those that belong together.

It finds them by their shares and by the notices that they name, which `register/indexing.py` logs on submission.
"""

import datetime
import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

from noticegen.core.ledger.corporate_action import CorporateAction, actions_among
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import StoredNotice, Subject
from noticegen.core.notices.kind import CORRECTS, UPDATE, NoticeKind
from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import notices
from noticegen.desk.records.instruments import LoadedList
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.store import blobs
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry

_MAX_NOTICE_ID = 10**9


@dataclass(frozen=True, eq=False, kw_only=True)
class DeskNotice(StoredNotice):
    """A notice as the ledger knows it, together with its row on the desk, which has its state."""

    row: NoticeRow

    @staticmethod
    def of(
        row: NoticeRow,
        subjects: tuple[Subject, ...],
        follows: frozenset[int],
        apart: int | None,
        sending_order: int | None,
        record: Callable[[], Record],
    ) -> "DeskNotice":
        """Build a notice from its row and its index entry. Its kind shows a reversal as a plain cancellation."""
        links = {CORRECTS: row.corrects, UPDATE.link: subjects[0].updates if subjects else None}
        return DeskNotice(
            id=row.id,
            number=row.number,
            kind=NoticeKind.of(row.stage, [link for link, other in links.items() if link and other]),
            ex_date=datetime.date.fromisoformat(row.ex_date) if row.ex_date else None,
            subjects=subjects,
            follows=follows,
            replaces=next(filter(None, links.values()), None),
            apart=apart,
            sending_order=sending_order,
            record=record,
            row=row,
        )

    @property
    def is_issued(self) -> bool:
        """Whether its sending has begun."""
        return self.sending_order is not None

    @property
    def is_waiting(self) -> bool:
        """Whether it may yet go out, and has not begun to."""
        return not self.is_issued and self.row.state != "withdrawn"

    @property
    def share_codes(self) -> set[str]:
        """The codes of its underlyings, and of the other shares that its contracts deliver."""
        return {code for subject in self.subjects for code in (*subject.codes, *subject.brings)}

    @property
    def amends(self) -> bool:
        """Whether it is a cancellation, a correction or an update."""
        return self.kind.has_reason

    @property
    def name(self) -> str:
        """Its name in a message: "12/24", or "the correction 13/24" if it amends another notice."""
        return f"the {self.kind.name} {self}" if self.amends else str(self)

    def is_issued_before(self, other: "DeskNotice") -> bool:
        """Return whether its sending has begun, and that of the other began later or has not begun."""
        return self.sending_order is not None and (
            other.sending_order is None or self.sending_order < other.sending_order
        )

    def is_linked_to(self, other: "DeskNotice") -> bool:
        """Return whether either of the two follows or replaces the other."""
        return other.id in self.parents or self.id in other.parents


Action = CorporateAction[DeskNotice]


def _selected(desk: Desk, sql: str, *values: object) -> list[DeskNotice]:
    """Return the notices whose ids this query selects."""
    return [load(desk, notice_id) for notice_id in desk.column(sql, *values)]


def load(desk: Desk, notice_id: int) -> DeskNotice:
    row = notices.notice(desk, notice_id)
    apart, subjects = desk.row("SELECT apart, subjects FROM subjects WHERE notice = ?", notice_id) or (None, "[]")
    followed = "SELECT n.notice FROM follows f JOIN numbers n USING (venue, key) WHERE f.notice = ?"
    return DeskNotice.of(
        row,
        tuple(Subject(**subject) for subject in json.loads(subjects)),
        frozenset(desk.column(followed, notice_id)) - {notice_id},
        apart,
        _place_in_sending_order(desk, row) if row.is_issued else None,
        cache(partial(_record, desk, row)),
    )


def load_revision(desk: Desk, index_entry: LogEntry) -> DeskNotice:
    """Return a notice with the terms that one of its revisions had, from the log entry that indexed that revision."""
    details = index_entry.details
    record = _parsed(blobs.get_one(desk, "result.json", details["record"]))
    return replace(
        load(desk, index_entry.notice or 0),
        number=record.number,
        kind=record.kind,
        ex_date=record.ex_date,
        subjects=tuple(Subject(**subject) for subject in details["subjects"]),
        record=lambda: record,
    )


def _place_in_sending_order(desk: Desk, row: NoticeRow) -> int | None:
    """Return the id of the log entry with which sending began.

    Notices from before the desk have places below zero, by their dates, in whichever order they were registered.
    """
    if row.is_earlier and row.date:
        days_before_the_end = (datetime.date.max - datetime.date.fromisoformat(row.date)).days
        return row.id - days_before_the_end * _MAX_NOTICE_ID
    first_send = (
        "SELECT id FROM log WHERE notice = ?1 AND action = 'send' AND id > "
        "(SELECT max(id) FROM log WHERE notice = ?1 AND action = 'submit') ORDER BY id LIMIT 1"
    )
    entry: int | None = desk.value(first_send, row.id)
    return entry


def _record(desk: Desk, row: NoticeRow) -> Record:
    if not (digest := desk.value("SELECT hash FROM records WHERE notice = ?", row.id)):
        message = f"the stored result of {row.number} is damaged. Run desk audit, and restore a backup."
        raise refusal("desk", Where(str(desk.path)), message)
    return _parsed(blobs.get_one(desk, "result.json", digest))


@lru_cache(maxsize=128)
def _parsed(content: bytes) -> Record:
    return Record(json.loads(content))


def actions_of(desk: Desk, notice: DeskNotice) -> list[Action]:
    """Return the notice's corporate actions, one for each underlying. The notice need not be stored yet."""
    return actions_among(related_notices(desk, notice), notice)


def ids_with_numbers(desk: Desk, venue: str, number_keys: list[str]) -> frozenset[int]:
    """Return the ids of the notices that have, or once had, the numbers with these keys."""
    sql = "SELECT notice FROM numbers WHERE venue = ? AND key IN (SELECT value FROM json_each(?))"
    return frozenset(desk.column(sql, venue, json.dumps(number_keys)))


def inherited_apart(desk: Desk, ids: list[int | None]) -> int | None:
    """Return the `StoredNotice.apart` of a notice that follows or corrects these, and so is on their action."""
    sql = "SELECT max(apart) FROM subjects WHERE notice IN (SELECT value FROM json_each(?))"
    apart: int | None = desk.value(sql, json.dumps(ids))
    return apart


def latest_with_figures(desk: Desk, venue: str, most: int) -> list[DeskNotice]:
    """Return the notices with figures that have gone out, from the latest ex-date backwards."""
    sql = (
        "SELECT DISTINCT id FROM subject_codes c JOIN notices ON id = notice WHERE lower(c.venue) = lower(?) "
        f"AND stage IN {notices.stages_where(lambda kind: kind.gives_figures)} "
        "AND state IN ('sending', 'sent') ORDER BY c.ex_date DESC LIMIT ?"
    )
    return _selected(desk, sql, venue, most)


def issued_since(
    desk: Desk, loaded_list: LoadedList, codes: Collection[str] | None, after_checkpoint: bool
) -> list[DeskNotice]:
    """Return the issued notices that affect contracts, and that an instrument list may not reflect yet.

    Those have a date or ex-date after the list's day, or have changed since it was loaded. With `codes`, only notices
    that may be on those shares are returned. `after_checkpoint` leaves out those that the list's checkpoint has.
    """
    # The plus sign keeps SQLite from using the index on the state, which nearly all notices share.
    sql = (
        "SELECT id FROM notices WHERE +state IN ('sending', 'sent') AND lower(venue) = ?1 "
        f"AND stage IN {notices.stages_where(lambda kind: kind.affects_contracts)} "
        "AND (ex_date > ?2 OR date > ?2 OR (changed_at >= ?3 AND NOT is_earlier)) "
        "AND id NOT IN (SELECT notice FROM checkpoint_notices WHERE ?5 AND venue = ?1)"
    )
    if codes is not None:
        sql += f" AND id IN ({_ON_SHARES})"
    venue, shares = loaded_list.venue, json.dumps(list(codes or ()))
    return _selected(desk, sql, venue, loaded_list.day, loaded_list.loaded_at, shares, after_checkpoint)


def on_share(desk: Desk, venue: str, codes: Collection[str], ex_dates: Collection[str]) -> list[DeskNotice]:
    """Return the notices that may be on a share with these codes and, if ex-dates are given, on one of those days."""
    sql = (
        f"SELECT id FROM notices WHERE id IN ({_ON_SHARES}) AND lower(venue) = ?1 "
        "AND (?2 OR ex_date IS NULL OR ex_date IN (SELECT value FROM json_each(?3)))"
    )
    return _selected(desk, sql, venue, not ex_dates, json.dumps(list(ex_dates)), json.dumps(list(codes)))


# A notice without an ex-date has no rows in subject_codes, so it may be on any share. Naming every state lets SQLite
# use the index on the state and the ex-date.
_ON_SHARES = f"""
SELECT notice FROM subject_codes WHERE code IN (SELECT value FROM json_each(?4))
UNION SELECT id FROM notices WHERE state IN {notices.STATES} AND ex_date IS NULL
    AND stage IN {notices.stages_where(lambda kind: kind.has_event)}
"""
_DIRECTLY_RELATED = """
SELECT f.notice FROM numbers n JOIN follows f USING (venue, key) WHERE n.notice = ?1
UNION SELECT id FROM notices WHERE corrects = ?1
UNION SELECT notice FROM subject_codes WHERE venue = ?2 AND ex_date = ?3 AND code IN (SELECT value FROM json_each(?4))
"""


def related_notices(desk: Desk, start: DeskNotice) -> dict[int, DeskNotice]:
    """Return every notice that could share a corporate action with this one, by id.

    The search goes from notice to notice: to those that one follows or corrects, those that follow or correct it, and
    those with the same share and ex-date.
    """
    found, to_visit = {start.id: start}, [start]
    while to_visit:
        reached = to_visit.pop()
        codes = json.dumps([code for subject in reached.subjects for code in subject.codes])
        ids = desk.column(_DIRECTLY_RELATED, reached.id, reached.row.venue, reached.row.ex_date, codes)
        for other in reached.parents.union(ids) - found.keys():
            found[other] = load(desk, other)
            to_visit.append(found[other])
    return found


def waiting_on_its_shares(desk: Desk, notice: DeskNotice) -> set[int]:
    """Return the ids of the notices on the same shares that are in review or approved."""
    sql = (
        "SELECT id FROM notices WHERE state IN ('in-review', 'approved') AND EXISTS (SELECT 1 FROM subject_codes "
        "WHERE notice = id AND code IN (SELECT value FROM json_each(?)))"
    )
    return set(desk.column(sql, json.dumps(list(notice.share_codes))))
