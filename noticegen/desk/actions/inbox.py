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
from noticegen.desk.actions.announced import AnnouncementComparison
from noticegen.desk.actions.tasks import OVERDUE_WINDOW
from noticegen.desk.records import announcements, instruments, venues
from noticegen.desk.records.announcements import AnnouncedEvent, StoredMessage
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load, on_share
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.records.ledger import NEVER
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
    notices_on_hold: tuple[NoticeRow, ...] = ()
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
        if not notice.is_issued:
            return "revision"
        if self.state == "withdrawn":
            return CANCELLATION.stage
        return "correction" if notice.kind.gives_figures else UPDATE.name

    @property
    def needs_someone(self) -> bool:
        return self.state in NEEDING_SOMEONE or bool(self.notices_on_hold)

    @property
    def instruction(self) -> str:
        """The words that tell a person what to do about the event."""
        if not (self.adjustment and self.purpose):
            return "Read the announcement" if self.state == "not read" else "No notice yet: draft one"
        verb, notice = _VERBS[self.purpose], self.adjustment.notice
        if self.state == "changed":
            return f"The terms have changed: {verb} {notice}"
        return f"The company has withdrawn it: {'' if notice.is_issued else 'withdraw or '}{verb} {notice}"

    @property
    def events(self) -> str:
        types = ", ".join(event.text("type") for event in self.event.latest.events)
        return types.replace("-", " ").capitalize() or f"Event {self.event.latest.code}"


def default_keys(desk: Desk, venue: str, stage: str, today: datetime.date) -> Draft:
    """Return the keys that the desk fills in on a new draft."""
    draft = Draft.of(venue=venues.reference_of(desk, venue) or venue, number="next", date=str(today), stage=stage)
    if venue in instruments.loaded(desk):
        draft.set(instruments=CURRENT, products=ALL)
    return draft


@dataclass
class Inbox:
    """An inbox works out the entries. It caches whether each event adjusts contracts, which takes a calculation."""

    _calculated_states: dict[object, tuple[State, str | None]] = field(default_factory=dict)

    def entries(self, desk: Desk, today: datetime.date, holding_ids: Iterable[int] = ()) -> list[InboxEntry]:
        """Return the recent and coming events, and those of the messages that keep a notice on hold, however old."""
        events = list(announcements.open_events(desk, today - OVERDUE_WINDOW))
        for message_id in holding_ids:
            if all(message.id != message_id for event in events for message in event.messages):
                events.append(announcements.event_of(desk, message_id))
        actions: dict[int, list[Action]] = {}
        found = [self.entry(desk, event, actions) for event in events]
        return sorted(found, key=lambda entry: (entry.event.latest.ex_date or NEVER, entry.company))

    def entry(self, desk: Desk, event: AnnouncedEvent, actions: dict[int, list[Action]] | None = None) -> InboxEntry:
        """Return the entry of one event. `actions` caches each notice's corporate actions from call to call."""
        latest = event.latest
        codes, name = instruments.codes_and_name_of(desk, latest.venue, latest.isin)
        name = name or latest.terms.part("underlying").text("name") or latest.isin or "A share without an ISIN"
        adjustments = _adjustments_for(desk, event, codes, {} if actions is None else actions)
        comparisons = [AnnouncementComparison(event, adjustment) for adjustment in adjustments]
        adjusting = [each for each in comparisons if not each.adjustment.notice.kind.cancels]
        on_hold = [each for each in comparisons if each.adjustment.notice.row.state != "sent" and each.holding_message]
        rows_on_hold = tuple(dict.fromkeys(each.adjustment.notice.row for each in on_hold))
        closed = InboxEntry(event, "closed", name, frozenset(codes), notices_on_hold=rows_on_hold)
        last = adjustments[-1] if adjustments else None

        if event.withdrawal:
            if not adjusting or len(adjusting) < len(comparisons):
                return closed  # no notice has the event, or one cancels it
            issued = [each for each in adjusting if each.adjustment.notice.is_issued]
            return replace(closed, state="withdrawn", adjustment=(issued or adjusting)[-1].adjustment)
        if latest.dismissal or latest.withdraws:  # a reviewer has dismissed the latest message
            return replace(closed, adjustment=last)
        if not adjusting:
            if last and not event.is_revived:  # the exchange has cancelled its notice
                return replace(closed, adjustment=last)
            state, adjustment_date = self._state_if_no_notice(desk, latest, closed.codes)
            return replace(closed, state=state, adjustment_date=adjustment_date, adjustment=last)
        compared = ([each for each in on_hold if each in adjusting] or adjusting)[-1]
        if latest.problem:
            return replace(closed, state="not read", adjustment=compared.adjustment)
        state = "changed" if compared.changes else "noticed"
        return replace(closed, state=state, adjustment=compared.adjustment, changes=tuple(compared.changes))

    def _state_if_no_notice(
        self, desk: Desk, message: StoredMessage, codes: frozenset[str]
    ) -> tuple[State, str | None]:
        """Return the state of an event without a notice, and its adjustment date. In doubt, it needs a notice."""
        if message.code in NO_ADJUSTMENT or message.pays_nothing:
            return "no adjustment", None
        in_doubt: State = "not read" if message.problem else "no notice"
        loaded_list = instruments.loaded(desk).get(message.venue)
        if not (loaded_list and message.isin and instruments.has_isins(desk, message.venue)):
            return in_doubt, None
        later = current_list.not_reflected(desk, loaded_list, codes)
        key = (message.fingerprint or message.id, loaded_list.entry, *(notice.id for notice in later))
        if key not in self._calculated_states:
            is_new_underlying = any(message.isin in subject.brings for notice in later for subject in notice.subjects)
            state, adjustment_date = _calculated_state(desk, message)
            if state == "no notice" or (is_new_underlying and state == "no contracts"):
                state = in_doubt
            self._calculated_states[key] = state, adjustment_date
        return self._calculated_states[key]


def _calculated_state(desk: Desk, message: StoredMessage) -> tuple[State, str | None]:
    """Calculate a trial notice from the message, and return the event's state and its adjustment date."""
    draft = default_keys(desk, message.venue, ANTICIPATED.stage, datetime.date.today()) | message.terms
    draft.set(underlying={"isin": message.isin})
    # Where today's series will all have expired by the ex-date, others will have been listed.
    for dated in (draft, draft.without("ex_date")):
        stored = StoredDraft(dated)
        try:
            files = current_list.with_desk_lookups(desk, stored.files(desk), stored.event_file)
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
    candidates = on_share(desk, event.latest.venue, codes, event.ex_dates)
    candidates += [load(desk, message.notice) for message in event.messages if message.notice]
    first_loaded = min(message.received_at for message in event.messages)[:10]
    found: dict[tuple[int, int], NoticeAdjustment[DeskNotice]] = {}
    for notice in candidates:
        # An event without an ex-date is not about a notice that had gone ex before the event was announced.
        is_past = not event.ex_dates and (notice.row.ex_date or NEVER) < first_loaded
        if notice.row.state == "withdrawn" or (is_past and notice.is_issued and not event.withdrawal):
            continue
        if notice.id not in actions:
            actions[notice.id] = actions_of(desk, notice)
        for action in actions[notice.id]:
            is_on_its_share = any(codes.intersection(each.subject.codes) for each in action.adjustments)
            if is_on_its_share or len(notice.subjects) == 1:
                found |= {(each.notice.id, each.index): each for each in _current_adjustments(desk, event, action)}
    return sorted(found.values(), key=_issued_first)


def _issued_first(adjustment: NoticeAdjustment[DeskNotice]) -> tuple[bool, int, int]:
    return adjustment.notice.is_waiting, adjustment.notice.sending_order or adjustment.notice.id, -adjustment.index


def _current_adjustments(desk: Desk, event: AnnouncedEvent, action: Action) -> list[NoticeAdjustment[DeskNotice]]:
    """Return an action's standing and waiting adjustments, if any of its adjustments has been about this event."""
    for adjustment in reversed(action.adjustments):
        if any(each.event.messages == event.messages for each in announced.comparisons(desk, action, adjustment)):
            return list(action.standing) + [each for each in action.adjustments if each.notice.is_waiting]
    return []
