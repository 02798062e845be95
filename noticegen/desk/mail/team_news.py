"""This module works out what the people on a desk are told by mail, and who is told it. `team` sends it.

An unsent notice can move a market. So an item is made of fixed words and a notice's number, and of nothing else.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from noticegen.desk.actions.agenda import OVERDUE, TODAY, Agenda, assigned
from noticegen.desk.actions.hold import Hold
from noticegen.desk.actions.tasks import Task
from noticegen.desk.records import accounts, drafts, notices, reported_holds
from noticegen.desk.records.accounts import User
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry


@dataclass(frozen=True)
class NewsItem:
    """One piece of news in a mail to the team."""

    sentence: str
    page: str
    """The path of the page that has the rest."""


News = dict[User, list[NewsItem]]


def people(desk: Desk) -> list[User]:
    """Return the accounts that the desk writes to."""
    return [user for user in accounts.users(desk) if user.email and user.may_change and not user.disabled]


def about_steps(desk: Desk, entries: Iterable[LogEntry]) -> Iterator[tuple[set[str], NewsItem]]:
    """Yield an item for each of these log entries that somebody must hear of, with the names of those people."""
    for entry in entries:
        if entry.notice is None or entry.action not in ("submit", "review", "comment"):
            continue
        names = set(drafts.drafters_of(desk, entry.notice))
        if entry.action == "submit":
            names = {user.name for user in people(desk) if "reviewer" in user.roles} - names
            words = "waits for your review"
        elif entry.action == "review":
            words = f"has been {entry.details['verdict']}"
        else:
            words = "has a new comment"
        yield names - {entry.actor}, _about(notices.notice(desk, entry.notice), words)


def about_new_holds(desk: Desk, agenda: Agenda) -> Iterator[tuple[set[str], NewsItem]]:
    """Yield an item for each notice with a hold that its drafters have not been told of, and note that they are."""
    today = datetime.date.today()
    agenda.sections(desk, today)  # the slow part is done before other writers have to wait
    with desk.transaction():
        tasks = [task for section in agenda.sections(desk, today).values() for task in section]
        new = reported_holds.replace(desk, {(task.notice_id, _cause(hold)) for task in tasks for hold in task.holds})
    for notice_id in sorted({notice_id for notice_id, _ in new}):
        yield set(drafts.drafters_of(desk, notice_id)), _about(notices.notice(desk, notice_id), "is held")


def _cause(hold: Hold) -> str:
    """Return a lasting name for a hold, whose wording changes as the other notice is reviewed."""
    if hold.other:
        return f"notice {hold.other.id}"
    if hold.announcement:
        return f"announcement {hold.announcement}"
    return f"key {hold.key}"


def about_due_tasks(desk: Desk, today: datetime.date) -> Iterator[tuple[set[str], NewsItem]]:
    """Yield an item for each task that is due today or overdue, with the names of those who can do it."""
    sections = Agenda().sections(desk, today)
    for section in (TODAY, OVERDUE):
        for assignment in assigned(desk, sections[section]):
            item = _about_task(assignment.task)
            yield set(assignment.assignees), NewsItem(f"{section}: {item.sentence}", item.page)


def _about_task(task: Task) -> NewsItem:
    """Describe a task without the agenda's own words, which may name a company or a firm."""
    if not task.notice:
        return NewsItem("An announcement waits for a drafter", "/announcements")
    if task.stage_to_draft:
        return _about(task.notice, "has promised a notice that is still to be drafted")
    if task.is_delivery:
        return _about(task.notice, "has not reached every firm")
    if task.role:
        return _about(task.notice, f"waits for a {task.role}")
    return _about(task.notice, "is held" if task.holds else "waits to be sent")


def _about(notice: notices.NoticeRow, words: str) -> NewsItem:
    return NewsItem(f"Notice {notice.number} {words}", f"/notices/{notice.id}")


def by_person(desk: Desk, items: Iterable[tuple[set[str], NewsItem]]) -> News:
    """Gather the items of each person who has an address, so that they get one message."""
    news: News = defaultdict(list)
    addressed = people(desk)
    for names, item in items:
        for user in addressed:
            if user.name in names and item not in news[user]:
                news[user].append(item)
    return news
