"""The report lists the notices that went out in a period, and says whether each was in time.

Days and times are those of the machine's time zone, as on the agenda.
"""

import datetime

from noticegen.desk.actions import rules
from noticegen.desk.actions.tasks import deadline
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import DeskNotice, actions_of, load
from noticegen.desk.records.notices import Delivery
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.rendering.data.csv_tables import csv_file

COLUMNS = ("number", "kind", "ex_date", "due", "submitted", "approved", "sent", "on_time", "corrected")
Row = dict[str, str | None]


def rows(desk: Desk, first_day: datetime.date, last_day: datetime.date) -> dict[int, Row]:
    """Return a row for each notice that first reached a firm on one of these days, by the notice's id."""
    if first_day > last_day:
        raise not_allowed(f"The period ends on {last_day}, before it starts on {first_day}. Swap the dates.")
    with desk.transaction(writing=False):
        return {
            notice_id: _row(desk, load(desk, notice_id))
            for notice_id, at in notices.first_deliveries(desk)
            if first_day <= _local(at).date() <= last_day
        }


def as_csv(report: dict[int, Row]) -> bytes:
    return csv_file(COLUMNS, ([row[column] for column in COLUMNS] for row in report.values()))


def _row(desk: Desk, notice: DeskNotice) -> Row:
    revisions = notices.revisions(desk, notice.id)
    # A notice that is due at once, such as a correction, is due on the day of its first submission.
    due = deadline(notice, _local(revisions[0].submitted_at).date())
    sent = _when_the_last_firm_had_it(desk, notice.id)
    endings = rules.standing(notice, actions_of(desk, notice)).endings
    return {
        "number": notice.number,
        "kind": notice.record().kind.name,
        "ex_date": notice.row.ex_date,
        "due": due,
        "submitted": _local_text(revisions[-1].submitted_at),
        "approved": _local_text(revisions[-1].reviewed_at),
        "sent": _local_text(sent),
        "on_time": _on_time(due, sent),
        "corrected": "yes" if any(ending.how == "corrected" for ending in endings) else "no",
    }


def _on_time(due: str | None, sent: str | None) -> str | None:
    """Return yes or no. There is no answer without a deadline, or while a firm can still get the notice in time."""
    if not due:
        return None
    if sent:
        return "yes" if _local(sent).date().isoformat() <= due else "no"
    return "no" if due < datetime.date.today().isoformat() else None


def _when_the_last_firm_had_it(desk: Desk, notice_id: int) -> str | None:
    """Return the time, or None if a firm still lacks the notice. A firm has it once one of its addresses has."""
    by_firm: dict[str, list[Delivery]] = {firm: [] for firm in _firms_addressed(desk, notice_id)}
    for delivery in notices.deliveries(desk, notice_id):
        if delivery.firm in by_firm and delivery.status != "dropped":
            by_firm[delivery.firm].append(delivery)
    times = []
    for deliveries in filter(None, by_firm.values()):
        received = [delivery.changed_at for delivery in deliveries if delivery.status == "sent"]
        if not received:
            return None
        times.append(min(received))
    return max(times, default=None)


def _firms_addressed(desk: Desk, notice_id: int) -> set[str]:
    """Return the firms that were members when sending began, and so not those that got the notice on joining later.

    An address that was put in the place of another counts, whatever the firm is then called.
    """
    firms: set[str] = set()
    for entry in log.history(desk, notice_id):
        if entry.action == "submit":
            firms = set()
        elif entry.action == "send" and (not firms or entry.details.get("dropped")):
            firms.update(firm for _, firm, _ in entry.details["added"])
    return firms


def _local(timestamp: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(timestamp).astimezone()


def _local_text(timestamp: str | None) -> str | None:
    return _local(timestamp).isoformat() if timestamp else None
