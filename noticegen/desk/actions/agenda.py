"""This module lists all of the desk's tasks in the order in which they are due, and says whom each one is for."""

import calendar
import datetime
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from noticegen.core.notices.kind import FINAL, STAGES
from noticegen.desk.actions.announced import change_in_words
from noticegen.desk.actions.inbox import NEEDING_SOMEONE, Inbox, InboxEntry
from noticegen.desk.actions.tasks import OVERDUE_WINDOW, Task, TaskColumns, tasks_among
from noticegen.desk.records import accounts, drafts, notices
from noticegen.desk.records.accounts import User
from noticegen.desk.records.desk_notices import load, related_notices, waiting_on_its_shares
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.records.ledger import NEVER
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed

TODAY, OVERDUE, COMING, ASIDE = SECTIONS = ("Due today", "Overdue", "Coming", "Put aside")


class Agenda:
    """An agenda caches its tasks, and works out again only those that new log entries may have changed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._day, self._head = datetime.date.min, log.LogHead(0, "")
        self._groups: dict[frozenset[int], list[Task]] = {}
        self._sections: dict[str, list[Task]] = {}
        self._inbox, self._entries = Inbox(), list[InboxEntry]()

    def entries(self, desk: Desk, today: datetime.date) -> list[InboxEntry]:
        """Return the list of announcements, which is worked out together with the tasks."""
        self.sections(desk, today)
        return self._entries

    def sections(self, desk: Desk, today: datetime.date) -> dict[str, list[Task]]:
        """Return the tasks under each of the headings in `SECTIONS`."""
        with self._lock, desk.transaction(writing=False):
            if (today, head := log.head(desk)) != (self._day, self._head):
                can_reuse = today == self._day and head.entries > self._head.entries
                changed = log.notices_since(desk, self._head.entries) if can_reuse else None
                # A notice of cash in lieu settles the fractions of earlier notices even if it does not name them.
                if changed is None or any(load(desk, notice_id).settles_fractions for notice_id in changed):
                    self._groups, changed = {}, set(notices.open_ids(desk, since=today - OVERDUE_WINDOW))
                self._recalculate(desk, changed, today)
                holds = (hold for group in self._groups.values() for task in group for hold in task.holds)
                holding = {hold.announcement for hold in holds if hold.announcement}
                self._entries = self._inbox.entries(desk, today, holding)
                tasks = chain(_announcement_tasks(self._entries, today), *self._groups.values())
                self._sections, self._day, self._head = _in_sections(tasks, today), today, head
            return self._sections

    def _recalculate(self, desk: Desk, changed: set[int], today: datetime.date) -> None:
        """Work out the tasks again for each group of related notices that has one of the changed ids."""
        renewed: dict[frozenset[int], list[Task]] = {}
        kept = dict(self._groups)
        if kept:  # a notice that has gone out may have changed the series from which waiting notices start
            for notice in [load(desk, notice_id) for notice_id in changed]:
                if notice.is_issued:
                    changed |= waiting_on_its_shares(desk, notice)
        while changed:
            related = related_notices(desk, load(desk, changed.pop()))
            renewed[frozenset(related)] = list(tasks_among(desk, related, today))
            # A revision may have taken a notice away from the others of its group.
            for group in [group for group in kept if not group.isdisjoint(related)]:
                changed |= group
                del kept[group]
            changed.difference_update(related)
        self._groups = kept | renewed


def _announcement_tasks(entries: list[InboxEntry], today: datetime.date) -> Iterator[Task]:
    """Return a task for each announced event that needs someone. The dividends of one ex-date share a task."""
    groups: dict[object, list[InboxEntry]] = {}
    for entry in (entry for entry in entries if entry.state in NEEDING_SOMEONE):
        latest = entry.event.latest
        is_groupable_dividend = entry.state == "no notice" and latest.is_dividend and latest.ex_date and latest.isin
        groups.setdefault((latest.venue, latest.ex_date) if is_groupable_dividend else latest.id, []).append(entry)
    return (_announcement_task(group, today) for group in groups.values())


def _announcement_task(group: list[InboxEntry], today: datetime.date) -> Task:
    first, latest = group[0], group[0].event.latest
    notice = first.adjustment.notice if first.adjustment else None
    columns = TaskColumns(
        companies=tuple(dict.fromkeys(entry.company for entry in group)),
        codes=frozenset(code for entry in group for code in entry.codes),
        events=first.events,
        venue=latest.venue,
        ex_date=latest.ex_date or None,
        stage=STAGES[notice.kind.stage] if notice and notice.is_issued else "Nothing sent",
    )
    is_urgent = first.state in ("withdrawn", "changed")
    adjustment_dates = [entry.adjustment_date for entry in group if entry.adjustment_date]
    return Task(
        first.instruction,
        columns,
        due=today.isoformat() if is_urgent else min(adjustment_dates, default=_weekday_before(latest.ex_date)),
        notice=None,
        role="drafter",
        stage_to_draft=FINAL.stage if first.state == "no notice" else None,
        is_urgent=is_urgent,
        messages=tuple(entry.message.id for entry in group),
        remark="; ".join(map(change_in_words, first.changes)) or latest.problem or "",
    )


def _weekday_before(ex_date: str) -> str | None:
    """Return the likely adjustment date of an event whose market is not known."""
    if not ex_date:
        return None
    day = datetime.date.fromisoformat(ex_date) - datetime.timedelta(1)
    while day.weekday() >= calendar.SATURDAY:
        day -= datetime.timedelta(1)
    return day.isoformat()


def _most_pressing_first(task: Task) -> tuple[str, bool, bool, int]:
    return task.due or NEVER, not task.is_urgent, bool(task.holds), task.notice_id


def _in_sections(tasks: Iterable[Task], today: datetime.date) -> dict[str, list[Task]]:
    day = today.isoformat()
    sections = {name: list[Task]() for name in SECTIONS}
    for task in sorted(tasks, key=_most_pressing_first):
        if task.put_aside:
            sections[ASIDE].append(task)
        elif task.due == day:
            sections[TODAY].append(task)
        else:
            sections[OVERDUE if task.due and task.due < day else COMING].append(task)
    for name in (OVERDUE, ASIDE):
        sections[name].sort(key=lambda task: task.due or "", reverse=True)
    return sections


@dataclass(frozen=True)
class Assignment:
    task: Task
    who: str
    """The words that say whom the task is for, such as "a reviewer"."""
    assignees: frozenset[str]
    """The names of the people who are to do the task."""
    draft_owners: list[str]
    """The names of the people who have a draft open for the task."""


def assigned(desk: Desk, tasks: Iterable[Task]) -> Iterator[Assignment]:
    users = [user for user in accounts.users(desk) if user.may_change and not user.disabled]
    opened = [draft for draft in drafts.all_open(desk) if any(user.name == draft.owner for user in users)]
    for task in tasks:
        able = {user.name for user in users if not task.role or task.role in user.roles}
        who = f"a {task.role}" if task.role else "anyone"
        if task.role == "reviewer":
            able -= task.drafters
        elif task.role == "drafter" and able & task.drafters:
            able &= task.drafters
            who = " or ".join(sorted(able))
        owners = (draft.owner for draft in opened if _is_draft_for(draft, task))
        yield Assignment(task, who, frozenset(able), sorted(owners))


def _is_draft_for(draft: StoredDraft, task: Task) -> bool:
    if not task.notice:
        return any(message in task.messages for message in draft.context.get("message", ()))
    return task.notice.number in draft.follows if task.stage_to_draft else draft.revises == task.notice.id


def put_aside(desk: Desk, user: User, notice_ids: Iterable[int], reason: str) -> None:
    """Move the overdue tasks of these notices to the end of the agenda, until each notice's next step."""
    reason = log.required_reason(reason, "Putting work aside needs a reason. Say why it is not done.")
    today = datetime.date.today()
    with desk.transaction():
        accounts.require(desk, user)
        for notice in (load(desk, notice_id) for notice_id in notice_ids):
            overdue = _in_sections(tasks_among(desk, related_notices(desk, notice), today), today)[OVERDUE]
            if all(task.notice_id != notice.id for task in overdue):
                raise not_allowed(f"Nothing is overdue on {notice}, so it cannot be put aside.")
            log.record(desk, user.name, "put-aside", notice.id, reason=reason)


def take_up(desk: Desk, user: User, notice_id: int) -> None:
    """Undo `put_aside` for a notice."""
    with desk.transaction():
        accounts.require(desk, user)
        if notices.reason_put_aside(desk, notice_id):
            log.record(desk, user.name, "take-up", notice_id)
