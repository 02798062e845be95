"""Each announced event, held against the venue's list and its notices."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Change, iso
from noticegen.core.ledger.corporate_action import Statement
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION, UPDATE
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import announced, contracts
from noticegen.desk.actions.tasks import PATIENCE
from noticegen.desk.records import announcements, instruments, notices, venues
from noticegen.desk.records.announcements import Announced, FiledMessage
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.records.filed import Filed, actions_of, as_filed, on_share
from noticegen.desk.store.database import Desk
from noticegen.reading.announcements.events import NO_ADJUSTMENT
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.values.products import ALL

State = Literal["withdrawn", "changed", "no notice", "not read", "noticed", "no adjustment", "no contracts", "closed"]
NEEDING_SOMEONE = ("withdrawn", "changed", "no notice", "not read")
_VERBS = {"revision": "revise", "cancellation": "cancel", "correction": "correct", "update": "update"}


@dataclass(frozen=True)
class InboxEntry:
    event: Announced
    state: State
    company: str
    codes: frozenset[str]
    evening: str | None = None
    """The adjustment date, as far as it is known."""
    statement: Statement[Filed] | None = None
    """The last word of the notices on it."""
    changes: tuple[Change, ...] = ()

    @property
    def message(self) -> FiledMessage:
        """The one to act on."""
        return self.event.withdrawal or self.event.latest

    @property
    def purpose(self) -> str | None:
        """Of the draft that the notice on it needs, if that is so."""
        if not self.statement or self.state not in ("changed", "withdrawn"):
            return None
        filed = self.statement.notice
        if not filed.began:
            return "revision"
        return (
            CANCELLATION.stage
            if self.state == "withdrawn"
            else "correction"
            if filed.kind.gives_figures
            else UPDATE.name
        )

    @property
    def what(self) -> str:
        if not (self.statement and self.purpose):
            return "Read the announcement" if self.state == "not read" else "No notice yet: draft one"
        verb, notice = _VERBS[self.purpose], self.statement.notice
        if self.state == "changed":
            return f"The terms have changed: {verb} {notice}"
        return f"The company has withdrawn it: {'' if notice.began else 'withdraw or '}{verb} {notice}"

    @property
    def events(self) -> str:
        types = ", ".join(event.text("type") for event in self.event.latest.events)
        return types.replace("-", " ").capitalize() or f"Event {self.event.latest.code}"


def first_keys(desk: Desk, venue: str, stage: str, today: datetime.date) -> Draft:
    """Return the keys that start the draft of a notice on announced events."""
    draft = Draft.of(venue=venues.reference_of(desk, venue) or venue, number="next", date=str(today), stage=stage)
    if venue in instruments.loaded(desk):
        draft.set(instruments=CURRENT, products=ALL)
    return draft


@dataclass
class Inbox:
    """It remembers what needs calculating, under all that the answer rests on."""

    _known_changes: dict[object, tuple[Change, ...]] = field(default_factory=dict)
    _known_needs: dict[object, tuple[State, str | None]] = field(default_factory=dict)

    def entries(self, desk: Desk, today: datetime.date) -> list[InboxEntry]:
        found = [self.entry(desk, event) for event in announcements.open_events(desk, today - PATIENCE)]
        return sorted(found, key=lambda entry: (entry.event.latest.ex_date or "9", entry.company))

    def entry(self, desk: Desk, event: Announced) -> InboxEntry:
        latest = event.latest
        codes, name = instruments.names_of(desk, latest.venue, latest.isin)
        name = name or latest.terms.part("underlying").text("name") or latest.isin or "A share without an ISIN"
        entry = InboxEntry(event, "closed", name, frozenset(codes))
        statements = list(_statements(desk, event, entry.codes))
        live = [statement for statement in statements if not statement.notice.kind.cancels]
        if event.withdrawal:
            is_told = not live or any(statement.notice.kind.cancels for statement in statements)
            issued = [statement for statement in live if statement.notice.began]
            return entry if is_told else replace(entry, state="withdrawn", statement=(issued or live)[-1])
        if latest.dismissal or latest.withdraws or (statements and not live):
            return replace(entry, statement=next(reversed(statements), None))
        if live and not latest.problem:
            changes = self._changes(desk, latest, live[-1])
            return replace(entry, state="changed" if changes else "noticed", statement=live[-1], changes=changes)
        state, evening = self._need(desk, latest, entry.codes)
        return replace(entry, state=state, evening=evening, statement=next(reversed(live), None))

    def _changes(self, desk: Desk, message: FiledMessage, statement: Statement[Filed]) -> tuple[Change, ...]:
        revision = notices.revision(desk, statement.notice.registered)
        key = (message.fingerprint or message.id, revision.hash, statement.index)
        if key not in self._known_changes:
            self._known_changes[key] = ()
            with suppress(NoticeError, IndexError):  # its inputs may be refused by now
                result = revision.result(desk)
                adjustment = result.outcomes[statement.index].adjustment
                self._known_changes[key] = tuple(announced.differences(message, result.notice, adjustment))
        return self._known_changes[key]

    def _need(self, desk: Desk, message: FiledMessage, codes: frozenset[str]) -> tuple[State, str | None]:
        """In doubt, it needs a notice."""
        if message.code in NO_ADJUSTMENT:
            return "no adjustment", None
        unsure: State = "not read" if message.problem else "no notice"
        loading = instruments.loaded(desk).get(message.venue)
        if not (loading and message.isin and instruments.has_isins(desk, message.venue)):
            return unsure, None
        later = contracts.not_shown(desk, loading, codes)
        key = (message.fingerprint or message.id, loading.entry, *(filed.id for filed in later))
        if key not in self._known_needs:
            is_brought = any(message.isin in subject.brings for filed in later for subject in filed.subjects)
            state, evening = _calculated_need(desk, message)
            self._known_needs[key] = (
                unsure if state == "no notice" or (is_brought and state == "no contracts") else state,
                evening,
            )
        return self._known_needs[key]


def _calculated_need(desk: Desk, message: FiledMessage) -> tuple[State, str | None]:
    draft = first_keys(desk, message.venue, ANTICIPATED.stage, datetime.date.today()) | message.terms
    draft.set(underlying={"isin": message.isin})
    # Where today's series will all have expired by the ex-date, others will have been listed.
    for dated in (draft, draft.without("ex_date")):
        stored = StoredDraft(dated)
        try:
            files = contracts.on_the_desk(desk, stored.files(desk), stored.event_file)
            outcomes = calculate(read_notice(stored.event_file, files)).outcomes
        except NoticeError as error:
            if any(finding.check == "no-series" for finding in error.findings):
                continue
            return "no notice", None
        adjusts = any(outcome.adjusts for outcome in outcomes)
        return "no notice" if adjusts else "no adjustment", iso(outcomes[0].adjustment.adjustment_date)
    return "no contracts", None


def _statements(desk: Desk, event: Announced, codes: frozenset[str]) -> Iterator[Statement[Filed]]:
    """What members hold on the event, and after that what is on its way to them."""
    linked = (as_filed(desk, message.notice) for message in event.messages if message.notice)
    near = (*linked, *on_share(desk, event.latest.venue, codes, event.ex_dates))
    found: dict[tuple[int, int], Statement[Filed]] = {}
    for filed in {other.id: other for other in near if announced.is_about(event, codes, other)}.values():
        is_past = not event.ex_dates and (filed.registered.ex_date or "9") < event.messages[0].received_at[:10]
        if filed.registered.state == "withdrawn" or (is_past and not event.withdrawal):
            continue
        for action in actions_of(desk, filed):
            if len(filed.subjects) == 1 or any(codes & {*own.subject.codes} for own in action.of(filed)):
                waiting = (statement for statement in action.statements if statement.notice.is_waiting)
                found |= {
                    (statement.notice.id, statement.index): statement for statement in (*action.standing, *waiting)
                }
    yield from sorted(found.values(), key=lambda s: (s.notice.is_waiting, s.notice.began or s.notice.id, -s.index))
