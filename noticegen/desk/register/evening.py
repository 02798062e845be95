"""The evening's drafts: final notices from the day's prices, and new-series notices from the new ISINs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field

from noticegen.core.events.cash import Dividend
from noticegen.core.notices.notice import ADJUSTMENT, MARKET_FILES
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.agenda import ASIDE, Agenda
from noticegen.desk.actions.inbox import InboxEntry
from noticegen.desk.actions.tasks import Task
from noticegen.desk.records import accounts, drafts, venues
from noticegen.desk.records.drafts import Draft
from noticegen.desk.register import drafting, messages, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.yaml_tree import entries, top_and_adjustments
from noticegen.reading.tables.market_files import IsinFile, PriceFile
from noticegen.reading.tables.table import Source


@dataclass
class Evening:
    desk: Desk
    agenda: Agenda
    venue: str
    today: datetime.date
    left_out: list[str] = field(default_factory=list)
    """Why something that is due has no draft."""

    def _tasks(self, stage: str) -> list[Task]:
        venues.require_known(self.desk, self.venue)
        sections = self.agenda.sections(self.desk, self.today)
        owed = (task for name, tasks in sections.items() if name != ASIDE for task in tasks)
        return [task for task in owed if task.drafts == stage and task.topic.venue.casefold() == self.venue]

    def finals(self, name: str, content: bytes) -> list[Draft]:
        """Those that are due today, or on an earlier day that the file has prices of."""
        days = {str(day) for day in (self.today, *PriceFile(Source(content, name)).days()) if day <= self.today}
        announced = self.agenda.entries(self.desk, self.today)
        found: list[Draft] = []
        for task in (task for task in self._tasks("final") if task.due in days):
            own = [entry for entry in announced if entry.message.id in task.messages]
            found += self._after_notice(task, announced) if task.notice else self._from_messages(own)
        return [self._with_file(draft, "prices", name, content) for draft in _dividends_in_one(found)]

    def _from_messages(self, announced: list[InboxEntry]) -> Iterator[Draft]:
        for entry in announced:
            if "subject_to" in entry.message.terms:
                self.left_out.append(f"{entry.company}: the announced amount is only indicative.")
            elif any(other is not entry and other.codes == entry.codes for other in announced):
                self.left_out.append(f"{entry.company}: two announcements differ, and may or may not be two events.")
            else:
                yield messages.first_draft(self.desk, [entry.message], "final")

    def _after_notice(self, task: Task, announced: list[InboxEntry]) -> Iterator[Draft]:
        own = [
            e
            for e in announced
            if e.statement and e.statement.filed.id == task.notice_id and e.codes & task.topic.codes
        ]
        codes = set(task.topic.codes)
        for entry in (entry for entry in own if entry.state in ("withdrawn", "changed", "not read")):
            self.left_out.append(f"{entry.company}: {entry.what[0].lower()}{entry.what[1:]} first.")
            codes -= {*entry.statement.subject.codes} if entry.statement else set()
        if codes:
            yield drafting.from_notice(self.desk, task.notice_id, "final", codes)

    def new_series(self, name: str, content: bytes) -> list[Draft]:
        """For each final notice that has promised ISINs, if the file has some of them."""
        IsinFile(Source(content, name))
        found = []
        for task in self._tasks("new-series"):
            draft = drafting.from_notice(self.desk, task.notice_id, "new-series", task.topic.codes)
            if self._gets_isins(self._with_file(draft, "isins", name, content)):
                found.append(draft)
            elif task.notice:
                self.left_out.append(f"{task.notice.number}: the file has none of its series.")
        return found

    def _gets_isins(self, draft: Draft) -> bool:
        try:
            result, _ = submission.examine(self.desk, draft.event_file, draft.files(self.desk), None)
        except NoticeError:
            return True  # the draft shows what is wrong
        return any(line.new and line.new.isin for outcome in result.outcomes for line in outcome.series)

    def _with_file(self, draft: Draft, key: str, name: str, content: bytes) -> Draft:
        for level in top_and_adjustments(draft.keys):
            level.pop(key, None)
        draft.keys |= {"date": str(self.today), key: draft.add(name, content)}
        draft.memory["evening"] = f"{self.venue} {key}"
        return draft


def keep(desk: Desk, user: accounts.User, new: list[Draft]) -> None:
    """They take the place of those that an earlier file gave, unless their drafter has worked on them."""
    with desk.transaction():
        kinds = {draft.memory["evening"] for draft in new}
        for old in drafts.owned_by(desk, user):
            if old.memory.get("evening") in kinds and not old.memory.get("version"):
                drafts.delete(desk, old)
        for draft in new:
            drafts.save(desk, user, draft)


def _dividends_in_one(found: list[Draft]) -> Iterator[Draft]:
    days: dict[object, list[Draft]] = {}
    for draft in found:
        days.setdefault(_likeness(draft) or id(draft), []).append(draft)
    for first, *others in days.values():
        if others:
            together = [first, *others]
            follows = [earlier for draft in together for earlier in entries(draft.keys.get("follows"))]
            head = {
                key: value for key, value in first.keys.items() if key in MARKET_FILES or key not in ADJUSTMENT.keys
            }
            adjustments = [adjustment for draft in together for adjustment in _written_out(draft)]
            told = [message for draft in together for message in entries(draft.memory.get("message"))]
            follows = [earlier for number, earlier in enumerate(follows) if earlier not in follows[:number]]
            first.memory = {"message": told, "companies": [draft.label for draft in together]}
            first.keys = head | {"follows": follows, "adjustments": adjustments}
        yield first


def _written_out(draft: Draft) -> list[dict[str, object]]:
    shared = {key: value for key, value in draft.keys.items() if key in ADJUSTMENT.keys and key not in MARKET_FILES}
    return [shared | entry for entry in entries(draft.keys.get("adjustments")) or [{}]]


def _likeness(draft: Draft) -> str | None:
    """Equal for drafts of ordinary dividends that say the same apart from their adjustments, and have no tables."""
    levels = top_and_adjustments(draft.keys)
    types = {event.get("type") for level in levels for event in entries(level.get("event"))}
    if types != {Dividend.type} or any(level.get("series") for level in levels):
        return None
    own = {*ADJUSTMENT.keys, "adjustments", "follows", "date"} - {"instruments"}
    return repr(sorted((key, value) for key, value in drafts.without_blanks(draft.keys).items() if key not in own))
