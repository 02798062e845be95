"""What is owed next on each corporate action, and by whom."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from noticegen.core.notice import STAGES
from noticegen.desk.actions import rules
from noticegen.desk.actions.action import Action, actions_of
from noticegen.desk.records import notices
from noticegen.desk.records.accounts import User
from noticegen.desk.records.filed import Filed, as_filed
from noticegen.desk.store.database import Desk

_PATIENCE = datetime.timedelta(30)
"""How long a rejected or a promised notice stays on the agenda, after its ex-date and after the last step."""


@dataclass(frozen=True)
class Task:
    what: str
    who: str
    notice: notices.Registered
    role: str | None = None
    only: frozenset[str] = frozenset()
    but_not: frozenset[str] = frozenset()

    def is_for(self, user: User) -> bool:
        may = self.role is None or self.role in user.roles
        return may and user.name not in self.but_not and (not self.only or user.name in self.only)


@dataclass(frozen=True)
class Item:
    desk: Desk
    action: Action
    today: datetime.date

    @cached_property
    def _leading(self) -> Filed:
        """The last notice that went out, or else the last that may."""
        unsent = [filed for filed in self.action.notices if filed.notice.state != "withdrawn"]
        return (self.action.issued or unsent or self.action.notices)[-1]

    @property
    def notice(self) -> notices.Registered:
        return self._leading.notice

    @property
    def company(self) -> str:
        return self.action.of(self._leading)[0].subject.name

    @property
    def events(self) -> str:
        kinds = dict.fromkeys(event for filed in self.action.of(self._leading) for event in filed.subject.events)
        return ", ".join(kinds).replace("-", " ").capitalize()

    @property
    def ex_date(self) -> str | None:
        return self.notice.ex_date or next(filter(None, (filed.notice.ex_date for filed in self.action.notices)), None)

    @property
    def stage(self) -> str:
        """As members know it."""
        if not self.action.issued:
            return "Nothing sent"
        return "Cancelled" if self._leading.cancels else STAGES[self.notice.stage]

    @cached_property
    def promised(self) -> dict[str, Filed]:
        """The stages that members are waiting for, each with the notice that promised it."""
        waiting: dict[tuple[str, str], Filed] = {}
        for statement, products in self.action.held.items():
            filed = statement.filed
            for product in products:
                if filed.notice.stage == "anticipated":
                    waiting["final", product] = filed
                elif filed.gives_figures:
                    waiting.pop(("final", product), None)
                    waiting.pop(("new-series", product), None)
                    if statement.subject.isins_follow:
                        waiting["new-series", product] = filed
        return {stage: filed for (stage, _), filed in waiting.items() if not self._is_abandoned(filed)}

    def _is_abandoned(self, filed: Filed) -> bool:
        if filed.began and not filed.notice.ex_date:
            return False
        return max(filed.notice.ex_date or "", filed.notice.changed_at) < (self.today - _PATIENCE).isoformat()

    @cached_property
    def tasks(self) -> list[Task]:
        found = [task for filed in self.action.notices if (task := self._next_step(filed))]
        for stage, filed in self.promised.items():
            if all(task.notice.stage != stage for task in found):
                found.append(Task(f"Draft the {stage} notice", "a drafter", filed.notice, "drafter"))
        return found

    def _next_step(self, filed: Filed) -> Task | None:
        notice, number = filed.notice, filed.notice.number
        if notice.state in ("sent", "withdrawn") or (notice.state == "rejected" and self._is_abandoned(filed)):
            return None
        drafters = frozenset(revision.drafter for revision in notices.revisions(self.desk, filed.id))
        by_drafter = " or ".join(sorted(drafters))
        if rules.obstacles(filed, [self.action]):
            is_over = notice.state in ("sending", "rejected")
            return None if is_over else Task(f"Withdraw or revise {number}", by_drafter, notice, only=drafters)
        if notice.state == "in-review":
            return Task(f"Review {number}", "a reviewer", notice, "reviewer", but_not=drafters)
        if notice.state == "rejected":
            return Task(f"Revise {number}", by_drafter, notice, "drafter", only=drafters)
        return Task(f"{'Finish sending' if filed.began else 'Send'} {number}", "anyone", notice)

    @property
    def alarm(self) -> str | None:
        if "new-series" in self.promised:
            return "New ISINs not yet sent"
        if self.tasks and ("final" in self.promised or not self.action.issued):
            days = [statement.subject.adjustment_date for statement in self.action.of(self._leading)]
            day = min(filter(None, days), default=self.ex_date)
            if day and day <= self.today.isoformat() and not self._leading.cancels:
                return f"Final notice due on {day}"
        return None


def agenda(desk: Desk, today: datetime.date) -> Iterator[list[Item]]:
    """The open actions by ex-date. Those that have all their notices in common stand together."""
    seen: set[tuple[int, int]] = set()
    for notice_id in notices.open_ids(desk, since=today - _PATIENCE):
        together: dict[tuple[Filed, ...], list[Item]] = {}
        own = as_filed(desk, notice_id)
        if all((notice_id, index) in seen for index in range(len(own.subjects))):
            continue
        for action in actions_of(desk, own):
            keys = {(statement.filed.id, statement.index) for statement in action.statements}
            if not keys <= seen and (item := Item(desk, action, today)).tasks:
                together.setdefault(tuple(action.notices), []).append(item)
            seen |= keys
        yield from together.values()
