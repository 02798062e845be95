"""This module lists all of the desk's tasks in the order in which they are due, and says whom each one is for."""

import calendar
import datetime
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from noticegen.core.notices.kind import FINAL, STAGES
from noticegen.desk.actions.announced import change_in_words
from noticegen.desk.actions.inbox import NEEDING_SOMEONE, Inbox, InboxEntry
from noticegen.desk.actions.tasks import OVERDUE_WINDOW, Task, TaskColumns, tasks_among
from noticegen.desk.records import accounts, drafts, notices
from noticegen.desk.records.accounts import User
from noticegen.desk.records.desk_notices import load, related_notices, waiting_on_its_shares
from noticegen.desk.records.drafts import StoredDraft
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
        self.sections(desk, today)
        return self._entries

    def sections(self, desk: Desk, today: datetime.date) -> dict[str, list[Task]]:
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
        for notice in [load(desk, notice_id) for notice_id in changed] if kept else ():
            changed |= waiting_on_its_shares(desk, notice) if notice.began else set()
        while changed:
            near = related_notices(desk, load(desk, changed.pop()))
            renewed[frozenset(near)] = list(tasks_among(desk, near, today))
            # A revision may have taken a notice away from the others of its group.
            for group in [group for group in kept if not group.isdisjoint(near)]:
                changed |= group
                del kept[group]
            changed.difference_update(near)
        self._groups = kept | renewed


def _announcement_tasks(entries: list[InboxEntry], today: datetime.date) -> Iterator[Task]:
    """Yield a task for each announced event that needs someone. The dividends of one ex-date share a task."""
    groups: dict[object, list[InboxEntry]] = {}
    for entry in (entry for entry in entries if entry.state in NEEDING_SOMEONE):
        latest = entry.event.latest
        is_groupable_dividend = entry.state == "no notice" and latest.is_dividend and latest.ex_date and latest.isin
        groups.setdefault((latest.venue, latest.ex_date) if is_groupable_dividend else latest.id, []).append(entry)
    for group in groups.values():
        first, latest = group[0], group[0].event.latest
        notice = first.adjustment.notice if first.adjustment else None
        stage = STAGES[notice.kind.stage] if notice and notice.began else "Nothing sent"
        companies, codes = dict.fromkeys(entry.company for entry in group), chain(*(entry.codes for entry in group))
        topic = TaskColumns(
            tuple(companies), frozenset(codes), first.events, latest.venue, latest.ex_date or None, stage
        )
        due = min(
            (entry.adjustment_date for entry in group if entry.adjustment_date), default=_weekday_before(latest.ex_date)
        )
        remark = "; ".join(map(change_in_words, first.changes))
        task = Task(first.what, topic, due, None, "drafter", messages=tuple(entry.message.id for entry in group))
        if first.state in ("withdrawn", "changed"):
            task = replace(task, due=today.isoformat(), is_urgent=True)
        yield replace(
            task, remark=remark or latest.problem or "", drafts=FINAL.stage if first.state == "no notice" else None
        )


def _weekday_before(ex_date: str) -> str | None:
    """Return the likely adjustment date of an event whose market is not known."""
    if not ex_date:
        return None
    day = datetime.date.fromisoformat(ex_date) - datetime.timedelta(1)
    while day.weekday() >= calendar.SATURDAY:
        day -= datetime.timedelta(1)
    return day.isoformat()


def _in_sections(tasks: Iterable[Task], today: datetime.date) -> dict[str, list[Task]]:
    day, never = today.isoformat(), datetime.date.max.isoformat()
    sections = {name: list[Task]() for name in SECTIONS}
    for task in sorted(tasks, key=lambda t: (t.due or never, not t.is_urgent, bool(t.holds), t.notice_id)):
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
    able: frozenset[str]
    """The names of the people who are to do the task."""
    drafting: list[str]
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
        return any(message in task.messages for message in draft.memory.get("message", ()))
    return task.notice.number in draft.follows if task.drafts else draft.revises == task.notice.id


def put_aside(desk: Desk, user: User, notice_ids: Iterable[int], reason: str) -> None:
    """Move the overdue tasks of these notices to the end of the agenda, until each notice's next step."""
    today, reason = datetime.date.today(), log.printable_line(reason)
    if not reason:
        raise not_allowed("Putting work aside needs a reason. Say why it is not done.")
    with desk.transaction():
        accounts.require(desk, user)
        for own in (load(desk, notice_id) for notice_id in notice_ids):
            overdue = _in_sections(tasks_among(desk, related_notices(desk, own), today), today)[OVERDUE]
            if all(task.notice_id != own.id for task in overdue):
                raise not_allowed(f"Nothing is overdue on {own}, so it cannot be put aside.")
            log.record(desk, user.name, "put-aside", own.id, reason=reason)


def take_up(desk: Desk, user: User, notice_id: int) -> None:
    """Undo `put_aside` for a notice."""
    with desk.transaction():
        accounts.require(desk, user)
        if notices.reason_put_aside(desk, notice_id):
            log.record(desk, user.name, "take-up", notice_id)
