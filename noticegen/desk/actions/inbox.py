"""This module works out the list of announcements: whether each announced event needs a notice, or a change to one.

It compares the event with the venue's instrument list and notices. docs/market.md explains each `State`.
"""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Change, iso
from noticegen.core.ledger.corporate_action import NoticeAdjustment
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION, UPDATE
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import announced, current_list
from noticegen.desk.actions.tasks import OVERDUE_WINDOW
from noticegen.desk.records import announcements, instruments, venues
from noticegen.desk.records.announcements import AnnouncedEvent, StoredMessage
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load, on_share
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.records.notices import NoticeRow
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
    """One announced event, with its state."""

    event: AnnouncedEvent
    state: State
    company: str
    codes: frozenset[str]
    adjustment_date: str | None = None
    """The adjustment date of an event that has no notice, if it is known."""
    adjustment: NoticeAdjustment[DeskNotice] | None = None
    """The adjustment that this event holds up, or else the one in the latest notice on the event."""
    changes: tuple[Change, ...] = ()
    held: tuple[NoticeRow, ...] = ()
    """The notices that cannot go out because of this event."""

    @property
    def message(self) -> StoredMessage:
        """The message to act on or to dismiss."""
        return self.event.withdrawal or self.event.latest

    @property
    def purpose(self) -> str | None:
        """The kind of draft that would make the event's notice agree with the announcement, if one is needed."""
        if not self.adjustment or self.state not in ("changed", "withdrawn"):
            return None
        notice = self.adjustment.notice
        if not notice.began:
            return "revision"
        if self.state == "withdrawn":
            return CANCELLATION.stage
        return "correction" if notice.kind.gives_figures else UPDATE.name

    @property
    def needs_someone(self) -> bool:
        return self.state in NEEDING_SOMEONE or bool(self.held)

    @property
    def what(self) -> str:
        """The words that tell a person what to do about the event."""
        if not (self.adjustment and self.purpose):
            return "Read the announcement" if self.state == "not read" else "No notice yet: draft one"
        verb, notice = _VERBS[self.purpose], self.adjustment.notice
        if self.state == "changed":
            return f"The terms have changed: {verb} {notice}"
        return f"The company has withdrawn it: {'' if notice.began else 'withdraw or '}{verb} {notice}"

    @property
    def events(self) -> str:
        types = ", ".join(event.text("type") for event in self.event.latest.events)
        return types.replace("-", " ").capitalize() or f"Event {self.event.latest.code}"


def first_keys(desk: Desk, venue: str, stage: str, today: datetime.date) -> Draft:
    """Return the keys that the desk fills in on a new draft."""
    draft = Draft.of(venue=venues.reference_of(desk, venue) or venue, number="next", date=str(today), stage=stage)
    if venue in instruments.loaded(desk):
        draft.set(instruments=CURRENT, products=ALL)
    return draft


@dataclass
class Inbox:
    """An inbox works out the entries. It caches whether each event adjusts contracts, which takes a calculation."""

    _known_needs: dict[object, tuple[State, str | None]] = field(default_factory=dict)

    def entries(self, desk: Desk, today: datetime.date, holding: Iterable[int] = ()) -> list[InboxEntry]:
        """Return the recent and coming events, and those of the messages that are `holding` a notice, however old."""
        events = list(announcements.open_events(desk, today - OVERDUE_WINDOW))
        for message_id in holding:
            if all(message.id != message_id for event in events for message in event.messages):
                events.append(announcements.event_of(desk, message_id))
        actions: dict[int, list[Action]] = {}
        found = [self.entry(desk, event, actions) for event in events]
        return sorted(found, key=lambda entry: (entry.event.latest.ex_date or "9", entry.company))

    def entry(self, desk: Desk, event: AnnouncedEvent, actions: dict[int, list[Action]] | None = None) -> InboxEntry:
        """Return the entry of one event. `actions` caches each notice's corporate actions from call to call."""
        latest = event.latest
        codes, name = instruments.codes_and_name_of(desk, latest.venue, latest.isin)
        name = name or latest.terms.part("underlying").text("name") or latest.isin or "A share without an ISIN"
        adjustments = _adjustments_for(desk, event, codes, {} if actions is None else actions)
        live = [announced.AnnouncementComparison(event, each) for each in adjustments if not each.notice.kind.cancels]
        unsent = [
            announced.AnnouncementComparison(event, each) for each in adjustments if each.notice.row.state != "sent"
        ]
        held = [each for each in unsent if each.objection]
        notices = tuple(dict.fromkeys(each.adjustment.notice.row for each in held))
        entry = InboxEntry(event, "closed", name, frozenset(codes), held=notices)
        if event.withdrawal:
            if not live or len(live) < len(adjustments):
                return entry  # no notice has the event, or one cancels it
            issued = [each for each in live if each.adjustment.notice.began]
            return replace(entry, state="withdrawn", adjustment=(issued or live)[-1].adjustment)
        if latest.dismissal or latest.withdraws:
            return replace(entry, adjustment=adjustments[-1] if adjustments else None)
        if not live:
            cancellation = adjustments[-1] if adjustments else None
            if cancellation and not event.is_revived:
                return replace(entry, adjustment=cancellation)
            state, adjustment_date = self._need(desk, latest, entry.codes)
            return replace(entry, state=state, adjustment_date=adjustment_date, adjustment=cancellation)
        last = ([each for each in held if each in live] or live)[-1]
        if latest.problem:
            return replace(entry, state="not read", adjustment=last.adjustment)
        state = "changed" if last.changes else "noticed"
        return replace(entry, state=state, adjustment=last.adjustment, changes=tuple(last.changes))

    def _need(self, desk: Desk, message: StoredMessage, codes: frozenset[str]) -> tuple[State, str | None]:
        """Return what an event without a notice needs, and its adjustment date. In doubt, it needs a notice."""
        if message.code in NO_ADJUSTMENT or message.pays_nothing:
            return "no adjustment", None
        in_doubt: State = "not read" if message.problem else "no notice"
        loaded_list = instruments.loaded(desk).get(message.venue)
        if not (loaded_list and message.isin and instruments.has_isins(desk, message.venue)):
            return in_doubt, None
        later = current_list.not_shown(desk, loaded_list, codes)
        key = (message.fingerprint or message.id, loaded_list.entry, *(notice.id for notice in later))
        if key not in self._known_needs:
            is_new_underlying = any(message.isin in subject.brings for notice in later for subject in notice.subjects)
            state, adjustment_date = _calculated_need(desk, message)
            if state == "no notice" or (is_new_underlying and state == "no contracts"):
                state = in_doubt
            self._known_needs[key] = state, adjustment_date
        return self._known_needs[key]


def _calculated_need(desk: Desk, message: StoredMessage) -> tuple[State, str | None]:
    """Calculate a trial notice from the message, and return the event's state and its adjustment date."""
    draft = first_keys(desk, message.venue, ANTICIPATED.stage, datetime.date.today()) | message.terms
    draft.set(underlying={"isin": message.isin})
    # Where today's series will all have expired by the ex-date, others will have been listed.
    for dated in (draft, draft.without("ex_date")):
        stored = StoredDraft(dated)
        try:
            files = current_list.on_the_desk(desk, stored.files(desk), stored.event_file)
            outcomes = calculate(read_notice(stored.event_file, files)).outcomes
        except NoticeError as error:
            if any(finding.check == "no-series" for finding in error.findings):
                continue
            return "no notice", None
        adjusts = any(outcome.adjusts for outcome in outcomes)
        return "no notice" if adjusts else "no adjustment", iso(outcomes[0].adjustment.adjustment_date)
    return "no contracts", None


def _adjustments_for(
    desk: Desk, event: AnnouncedEvent, codes: set[str], actions: dict[int, list[Action]]
) -> list[NoticeAdjustment[DeskNotice]]:
    """Return the adjustments for this event that members go by, and after them those that are on their way."""
    near = on_share(desk, event.latest.venue, codes, event.ex_dates)
    near += [load(desk, message.notice) for message in event.messages if message.notice]
    first_loaded = min(message.received_at for message in event.messages)[:10]
    found: dict[tuple[int, int], NoticeAdjustment[DeskNotice]] = {}
    for notice in near:
        is_past = not event.ex_dates and (notice.row.ex_date or "9") < first_loaded
        if notice.row.state == "withdrawn" or (is_past and notice.began and not event.withdrawal):
            continue
        if notice.id not in actions:
            actions[notice.id] = actions_of(desk, notice)
        for action in actions[notice.id]:
            is_on_its_share = any(codes.intersection(each.subject.codes) for each in action.adjustments)
            if is_on_its_share or len(notice.subjects) == 1:
                found |= {(each.notice.id, each.index): each for each in _current_adjustments(desk, event, action)}
    return sorted(found.values(), key=lambda s: (s.notice.is_waiting, s.notice.began or s.notice.id, -s.index))


def _current_adjustments(desk: Desk, event: AnnouncedEvent, action: Action) -> list[NoticeAdjustment[DeskNotice]]:
    """Return an action's standing and waiting adjustments, if any of its adjustments has been about this event."""
    for adjustment in reversed(action.adjustments):
        if any(each.event.messages == event.messages for each in announced.comparisons(desk, action, adjustment)):
            return [*action.standing, *(each for each in action.adjustments if each.notice.is_waiting)]
    return []
