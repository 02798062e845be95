"""This module drafts the evening's notices: final ones from the day's prices, and new series from the new ISINs.

The command submits these drafts at once. The browser saves them, which `evening_drafts` takes care of.
"""

import datetime
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from noticegen.core.events.cash import Dividend
from noticegen.core.ledger.corporate_action import adjustments_of
from noticegen.core.notices.draft import Draft, Written
from noticegen.core.notices.kind import FINAL, NEW_SERIES
from noticegen.core.notices.notice import OWN_KEYS, Notice
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import printed
from noticegen.desk.actions import rules
from noticegen.desk.actions.agenda import ASIDE, Agenda
from noticegen.desk.actions.inbox import InboxEntry
from noticegen.desk.actions.tasks import Task
from noticegen.desk.records import notices, venues
from noticegen.desk.records.desk_notices import load, on_share
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting, messages, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.announcements.proposal import awaits_confirmation
from noticegen.reading.definitions.draft_file import read_draft
from noticegen.reading.files import MemoryFiles
from noticegen.reading.tables.market_files import IsinFile, PriceFile
from noticegen.reading.tables.table import TableSource

_DAYS_OVER_A_WEEKEND = 3
_LONGEST_CLOSURE = 14
"""The most days that can lie between an adjustment date and its ex-date."""


@dataclass
class Evening:
    """One run of the evening's drafting for a venue, with one file of prices or of ISINs."""

    desk: Desk
    agenda: Agenda
    venue: str
    today: datetime.date
    untouched: Sequence[StoredDraft] = ()
    """The drafts of earlier runs that this run makes again. Their files supply what the new file lacks."""
    worked_on: Sequence[StoredDraft] = ()
    """The drafts of earlier runs that somebody has changed. Their events are not drafted again."""
    warnings: list[str] = field(default_factory=list)

    def finals(self, file: TableSource) -> list[StoredDraft]:
        """Return the final notices that are due today, or on an earlier day for which there are prices.

        Each share takes its price from this file. If the file lacks it, the share keeps the file of an earlier run.
        """
        prices = PriceFile(file)
        self._compare_submitted_notices(prices)
        earlier_files = {
            content: TableSource(content, name) for old in self.untouched for name, content in old.added.items()
        }
        earlier_prices = {content: PriceFile(source) for content, source in earlier_files.items()}
        days = {self.today} | {day for each in (prices, *earlier_prices.values()) for day in each.days()}
        due_days = {str(day): day for day in days if day <= self.today}
        due = [(task, due_days[task.due]) for task in self._tasks(FINAL.stage) if task.due in due_days]
        entries = self.agenda.entries(self.desk, self.today)
        found: list[StoredDraft] = []
        kept_files: dict[str, TableSource] = {}
        for task, day in due:
            found += self._after_notice(task, entries) if task.notice else self._from_messages(task, entries)
            for codes in self._shares(task, entries):
                content = None if prices.has_price(codes, day) else self._earlier_prices(codes)
                if content and earlier_prices[content].has_price(codes, day):
                    kept_files |= dict.fromkeys(codes, earlier_files[content])
        self._warn_of_unread(entries, [task.columns.ex_date for task, _ in due])
        return [self._with_file(stored, "prices", file, kept_files) for stored in _join_dividends(found)]

    def new_series(self, file: TableSource) -> list[StoredDraft]:
        """Return a notice of new series for each final notice that has promised ISINs, if the file has some of them."""
        IsinFile(file)  # refuses a file that cannot be read, even if no notice is due
        found = []
        for task in self._tasks(NEW_SERIES.stage):
            if any(_is_draft_for(old, task, task.columns.codes) for old in self.worked_on):
                continue
            stored = drafting.from_notice(self.desk, task.notice_id, NEW_SERIES.stage, task.columns.codes)
            count = self._count_isins(self._with_file(stored, "isins", file, {}))
            earlier = next((old for old in self.untouched if _is_draft_for(old, task, task.columns.codes)), None)
            number = notices.notice(self.desk, task.notice_id).number
            if earlier and (count == 0 or (count or 0) < (self._count_isins(earlier) or 0)):
                found.append(earlier)
                if count != 0:
                    self.warnings.append(f"{number}: the draft keeps the earlier file, which gives more of its ISINs.")
            elif count == 0:
                self._leave_out(number, "the file has none of its series")
            else:
                found.append(stored)
        return found

    def _tasks(self, stage: str) -> list[Task]:
        venues.require_known(self.desk, self.venue)
        sections = self.agenda.sections(self.desk, self.today)
        owed = (task for name, tasks in sections.items() if name != ASIDE for task in tasks)
        return [task for task in owed if task.stage_to_draft == stage and task.columns.venue.casefold() == self.venue]

    def _leave_out(self, what: str, reason: str) -> None:
        self.warnings.append(f"Left out: {what}: {reason}.")

    def _warn_of_unread(self, entries: list[InboxEntry], ex_dates: list[str | None]) -> None:
        """Name each event without a notice that could not be read, if it goes ex on these days or in the next few."""
        days = [*ex_dates, *_days_after(self.today, _DAYS_OVER_A_WEEKEND)]
        for entry in entries:
            is_unread = entry.state == "not read" and not entry.adjustment and entry.message.venue == self.venue
            if is_unread and entry.event.ex_dates.intersection(days):
                self._leave_out(entry.company, "its announcement could not be read, so a person must read it")

    def _shares(self, task: Task, entries: list[InboxEntry]) -> list[Collection[str]]:
        """Return the symbols and the ISIN of each share that a task is about."""
        if task.notice:
            return [subject.codes for subject in load(self.desk, task.notice_id).subjects]
        return [entry.codes for entry in entries if entry.message.id in task.messages]

    def _from_messages(self, task: Task, entries: list[InboxEntry]) -> Iterator[StoredDraft]:
        """Yield a draft for each of the task's announced events, none of which has a notice yet."""
        its_entries = [entry for entry in entries if entry.message.id in task.messages]
        for entry in its_entries:
            if not entry.message.is_confirmed:
                self._leave_out(entry.company, _not_confirmed(entry.message.terms.text("subject_to")))
            elif any(other is not entry and other.codes == entry.codes for other in its_entries):
                self._leave_out(entry.company, "two announcements differ, and may or may not be two events")
            elif not any(_is_draft_for(old, task, entry.codes) for old in self.worked_on):
                yield messages.first_draft(self.desk, [entry], FINAL.stage)

    def _after_notice(self, task: Task, entries: list[InboxEntry]) -> Iterator[StoredDraft]:
        """Yield the final notice that an anticipated one has promised, for the shares whose terms still stand."""
        codes = set(task.columns.codes)
        for adjustment in adjustments_of(load(self.desk, task.notice_id)):
            share = adjustment.subject
            if task.columns.codes.isdisjoint(share.codes):
                continue
            its_entries = [entry for entry in entries if _is_about_notice(entry, task.notice_id, share.codes)]
            if reason := _reason_to_wait(its_entries, adjustment.recorded.stated.get("subject_to") or ""):
                self._leave_out(share.name, reason)
            if reason or any(_is_draft_for(old, task, share.codes) for old in self.worked_on):
                codes -= set(share.codes)
        if codes:
            yield drafting.from_notice(self.desk, task.notice_id, FINAL.stage, codes)

    def _earlier_prices(self, codes: Collection[str]) -> bytes | None:
        """Return the price file from which an earlier run's draft takes this share's price."""
        for old in self.untouched:
            for adjustment in old.draft.adjustments_on(codes):
                return old.added.get(adjustment.source_of("prices").text("prices"))
        return None

    def _compare_submitted_notices(self, prices: PriceFile) -> None:
        """Warn of each final notice that took another price from an earlier file for the same day."""
        day = max((day for day in prices.days() if day <= self.today), default=self.today)
        for notice in on_share(self.desk, self.venue, prices.codes(), _days_after(day, _LONGEST_CLOSURE)):
            row = notice.row
            if row.stage != FINAL.stage or row.state == "withdrawn":
                continue
            if notice.is_issued and rules.standing_of(self.desk, notice.id).status != "current":
                continue
            revision = notices.revision(self.desk, row)
            with suppress(NoticeError):  # The inputs of a notice from before the desk may not be stored.
                submitted = read_draft(revision.event_file, MemoryFiles(revision.read(self.desk, "inputs")))
                if not any(level.has("prices") for level in submitted.levels):
                    continue
                for difference in other_prices(revision.result(self.desk).notice, prices):
                    remedy = "Correct" if notice.is_issued else "Revise"
                    self.warnings.append(f"{row.number}: {difference} {remedy} the notice if the file is right.")

    def _count_isins(self, stored: StoredDraft) -> int | None:
        """Return how many new series get an ISIN, or None if the draft has an error."""
        if not (result := submission.result_of_draft(self.desk, stored)):
            return None
        return sum(bool(line.new and line.new.isin) for outcome in result.outcomes for line in outcome.series)

    def _with_file(
        self, stored: StoredDraft, key: str, file: TableSource, kept_files: dict[str, TableSource]
    ) -> StoredDraft:
        """Make a draft name the file. The shares whose codes are in `kept_files` name their earlier files instead."""
        draft = stored.draft
        for level in draft.levels:
            level.remove(key)
        for adjustment in draft.adjustments:
            share = adjustment.source_of("underlying").part("underlying")
            kept = (kept_files.get(code.strip().upper()) for code in (*share.texts("symbol"), share.text("isin")))
            source = next(filter(None, kept), file)
            name = next((name for name, content in stored.added.items() if content == source.content), None)
            name = name or stored.add(source.file, source.content)
            if not draft.has(key):
                draft.set(**{key: name})
            elif draft.text(key) != name:
                adjustment.set(**{key: name})
        draft.set(date=str(self.today))
        stored.context["evening"] = f"{self.venue} {key}"
        return stored


def other_prices(notice: Notice, prices: PriceFile) -> Iterator[str]:
    """Yield a sentence for each cum price of a notice that this file gives otherwise."""
    for adjustment in notice.adjustments:
        if adjustment.price and adjustment.adjustment_date:
            with suppress(NoticeError):  # The file need not have every share.
                price, where = prices.price(adjustment.underlying, adjustment.adjustment_date)
                if price != adjustment.price:
                    stated = f"The cum price of {adjustment.underlying.name}, {printed(adjustment.price)},"
                    yield f"{stated} differs from {printed(price)} in {where.file}."


def _days_after(day: datetime.date, count: int) -> list[str]:
    return [str(day + datetime.timedelta(later)) for later in range(1, count + 1)]


def _is_draft_for(stored: StoredDraft, task: Task, codes: Collection[str]) -> bool:
    """Return whether an earlier run made this draft for the task's share with these codes."""
    if not stored.draft.adjustments_on(codes):
        return False
    return task.notice.number in stored.follows if task.notice else stored.draft.text("ex_date") == task.columns.ex_date


def _is_about_notice(entry: InboxEntry, notice_id: int, codes: Collection[str]) -> bool:
    """Return whether an announced event is that of this notice and share, or of an update that waits to replace it."""
    if not entry.adjustment or set(codes).isdisjoint(entry.adjustment.subject.codes):
        return False
    return notice_id in (entry.adjustment.notice.id, entry.adjustment.notice.replaces)


def _reason_to_wait(entries: list[InboxEntry], subject_to: str) -> str:
    """Return why an anticipated adjustment cannot be made final yet, given its announced events and its condition."""
    for entry in entries:
        if entry.state in ("withdrawn", "changed", "not read"):
            return f"{entry.instruction[0].lower()}{entry.instruction[1:]} first"
        if entry.adjustment and entry.adjustment.notice.is_waiting:
            return f"send or withdraw {entry.adjustment.notice.name} first"
        if not entry.message.is_confirmed and not entry.message.dismissal:
            return _not_confirmed(entry.message.terms.text("subject_to"))
    return _not_confirmed(subject_to) if awaits_confirmation(subject_to) and not entries else ""


def _not_confirmed(subject_to: str) -> str:
    problem = "the announced amount is only indicative" if "indicative" in subject_to else "the event is not confirmed"
    return f"{problem}. Load the message that confirms it"


def _join_dividends(found: list[StoredDraft]) -> Iterator[StoredDraft]:
    """Yield the drafts, with those of one day's ordinary dividends joined into one."""
    groups: dict[object, list[StoredDraft]] = {}
    for stored in found:
        groups.setdefault(_shared_keys(stored.draft) or id(stored), []).append(stored)
    for group in groups.values():
        first = group[0]
        if len(group) > 1:
            message_ids = [message for stored in group for message in stored.context.get("message", ())]
            first.context = {"message": message_ids, "companies": [stored.label for stored in group]}
            first.draft = _joined([stored.draft for stored in group])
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


def _shared_keys(draft: Draft) -> str | None:
    """Return a text that is equal for drafts that can be joined. Only ordinary dividends without tables can be."""
    if {event.event_type for event in draft.events} != {Dividend} or any(level.has("series") for level in draft.levels):
        return None
    shared = draft.without(*OWN_KEYS, "prices", "isins", "adjustments", "follows", "date").without_blanks()
    return repr(sorted(shared.by_path().items()))
