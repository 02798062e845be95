"""The evening's drafts: final notices from the day's prices, and new-series notices from the new ISINs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field

from noticegen.core.events.cash import Dividend
from noticegen.core.notices.draft import Draft, Written
from noticegen.core.notices.kind import FINAL, NEW_SERIES
from noticegen.core.notices.notice import OWN_KEYS
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.agenda import ASIDE, Agenda
from noticegen.desk.actions.inbox import InboxEntry
from noticegen.desk.actions.tasks import Task
from noticegen.desk.records import accounts, drafts, venues
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting, messages, submission
from noticegen.desk.store.database import Desk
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

    def finals(self, name: str, content: bytes) -> list[StoredDraft]:
        """Those that are due today, or on an earlier day that the file has prices of."""
        days = {str(day) for day in (self.today, *PriceFile(Source(content, name)).days()) if day <= self.today}
        announced = self.agenda.entries(self.desk, self.today)
        found: list[StoredDraft] = []
        for task in (task for task in self._tasks(FINAL.stage) if task.due in days):
            own = [entry for entry in announced if entry.message.id in task.messages]
            found += self._after_notice(task, announced) if task.notice else self._from_messages(own)
        return [self._with_file(draft, "prices", name, content) for draft in _dividends_in_one(found)]

    def _from_messages(self, announced: list[InboxEntry]) -> Iterator[StoredDraft]:
        for entry in announced:
            if "subject_to" in entry.message.terms:
                self.left_out.append(f"{entry.company}: the announced amount is only indicative.")
            elif any(other is not entry and other.codes == entry.codes for other in announced):
                self.left_out.append(f"{entry.company}: two announcements differ, and may or may not be two events.")
            else:
                yield messages.first_draft(self.desk, [entry.message], FINAL.stage)

    def _after_notice(self, task: Task, announced: list[InboxEntry]) -> Iterator[StoredDraft]:
        own = [
            e
            for e in announced
            if e.statement and e.statement.notice.id == task.notice_id and e.codes & task.topic.codes
        ]
        codes = set(task.topic.codes)
        for entry in (entry for entry in own if entry.state in ("withdrawn", "changed", "not read")):
            self.left_out.append(f"{entry.company}: {entry.what[0].lower()}{entry.what[1:]} first.")
            codes -= {*entry.statement.subject.codes} if entry.statement else set()
        if codes:
            yield drafting.from_notice(self.desk, task.notice_id, FINAL.stage, codes)

    def new_series(self, name: str, content: bytes) -> list[StoredDraft]:
        """For each final notice that has promised ISINs, if the file has some of them."""
        IsinFile(Source(content, name))
        found = []
        for task in self._tasks(NEW_SERIES.stage):
            draft = drafting.from_notice(self.desk, task.notice_id, NEW_SERIES.stage, task.topic.codes)
            if self._gets_isins(self._with_file(draft, "isins", name, content)):
                found.append(draft)
            elif task.notice:
                self.left_out.append(f"{task.notice.number}: the file has none of its series.")
        return found

    def _gets_isins(self, stored: StoredDraft) -> bool:
        try:
            result, _ = submission.examine(self.desk, stored.event_file, stored.files(self.desk), None)
        except NoticeError:
            return True  # the draft shows what is wrong
        return any(line.new and line.new.isin for outcome in result.outcomes for line in outcome.series)

    def _with_file(self, stored: StoredDraft, key: str, name: str, content: bytes) -> StoredDraft:
        for level in stored.draft.levels:
            level.remove(key)
        stored.draft.set(date=str(self.today), **{key: stored.add(name, content)})
        stored.memory["evening"] = f"{self.venue} {key}"
        return stored


def keep(desk: Desk, user: accounts.User, new: list[StoredDraft]) -> None:
    """They take the place of those that an earlier file gave, unless their drafter has worked on them."""
    with desk.transaction():
        kinds = {stored.memory["evening"] for stored in new}
        for old in drafts.owned_by(desk, user):
            if old.memory.get("evening") in kinds and not old.memory.get("version"):
                drafts.delete(desk, old)
        for stored in new:
            drafts.save(desk, user, stored)


def _dividends_in_one(found: list[StoredDraft]) -> Iterator[StoredDraft]:
    days: dict[object, list[StoredDraft]] = {}
    for stored in found:
        days.setdefault(_likeness(stored.draft) or id(stored), []).append(stored)
    for together in days.values():
        first = together[0]
        if together[1:]:
            told = [message for stored in together for message in stored.memory.get("message", ())]
            first.memory = {"message": told, "companies": [stored.label for stored in together]}
            first.draft = _joined([stored.draft for stored in together])
        yield first


def _joined(together: list[Draft]) -> Draft:
    """Return the first draft with the adjustments of all, following each notice that any of them follows."""
    follows: list[Written] = []
    adjustments: list[Draft] = []
    for draft in together:
        follows += [earlier for earlier in draft.entries("follows") if earlier not in follows]
        written_out = draft.copy()
        written_out.move_into_adjustments([key for key in draft.values if key in OWN_KEYS])
        adjustments += written_out.adjustments
    return together[0].without(*OWN_KEYS) | Draft.of(follows=follows, adjustments=adjustments)


def _likeness(draft: Draft) -> str | None:
    """Equal for drafts of ordinary dividends that say the same apart from their adjustments, and have no tables."""
    if {event.event_type for event in draft.events} != {Dividend} or any(level.has("series") for level in draft.levels):
        return None
    shared = draft.without(*OWN_KEYS, "prices", "isins", "adjustments", "follows", "date").without_blanks()
    return repr(sorted(shared.by_path().items()))
