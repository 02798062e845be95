"""This module finds the announced events that a notice is about, and whether their latest messages contradict it.

The holds and the list of announcements both use it, so they cannot disagree.
"""

from dataclasses import dataclass
from functools import cached_property

from noticegen.core.calculation.result import Change, iso
from noticegen.core.events import EVENT_TYPES
from noticegen.core.events.shares import StatedFactor
from noticegen.core.ledger.corporate_action import NoticeAdjustment, adjustments_of
from noticegen.desk.actions.announced_terms import differences, dropped_events, event_differences
from noticegen.desk.records import announcements, instruments
from noticegen.desk.records.announcements import AnnouncedEvent, StoredMessage
from noticegen.desk.records.desk_notices import Action, DeskNotice, on_share
from noticegen.desk.store.database import Desk
from noticegen.reading.announcements.events import NO_ADJUSTMENT


@dataclass(frozen=True)
class AnnouncementComparison:
    """An announced event, compared with one adjustment of a notice."""

    event: AnnouncedEvent
    adjustment: NoticeAdjustment[DeskNotice]

    @cached_property
    def changes(self) -> list[Change]:
        """The terms in which the latest message differs from the notice.

        A message without figures, such as a reminder, leaves those of the message before it in force.
        """
        latest = self.event.latest
        changes = differences(latest, self.adjustment)
        with_figures = [each for each in self.event.messages if _states_figures(each) and not each.withdraws]
        if with_figures and not _states_figures(latest) and not with_figures[-1].dismissal:
            changes += event_differences(with_figures[-1], self.adjustment)
        for earlier in self.event.messages:
            changes += dropped_events(earlier, latest, self.adjustment)
        return list(dict.fromkeys(changes))

    @property
    def holding_message(self) -> StoredMessage | None:
        """The message that holds the notice: a withdrawal, or a latest message that differs or could not be read.

        A message that a reviewer has dismissed holds nothing. A cancellation is held only until it begins to go out,
        and only if the company has announced the same terms again.
        """
        latest, notice = self.event.latest, self.adjustment.notice
        if notice.kind.cancels:
            is_announced_again = self.event.is_revived and self.agrees and not latest.dismissal
            return latest if is_announced_again and not notice.is_issued else None
        if self.event.withdrawal:
            return self.event.withdrawal
        if latest.dismissal or latest.withdraws:
            return None
        return latest if latest.problem or self.changes else None

    @property
    def agrees(self) -> bool:
        """Whether the event has not been withdrawn, and its latest terms are those of the notice."""
        return bool(self.event.latest.events) and not (self.event.withdrawal or self.changes)

    @property
    def has_ever_agreed(self) -> bool:
        """Whether any of the event's messages has the notice's terms, so that the notice may come from it."""
        stating = (message for message in self.event.messages if message.ex_date and _states_figures(message))
        return any(not differences(message, self.adjustment) for message in stating)


def _states_figures(message: StoredMessage) -> bool:
    return any(event.without("type").without_blanks().values for event in message.events)


def comparisons(desk: Desk, action: Action, adjustment: NoticeAdjustment[DeskNotice]) -> list[AnnouncementComparison]:
    """Return the announced events that this adjustment is about.

    A share may have several events. Say that the notice agrees with a dividend of 1.30 on 7 May. It is then not about
    the withdrawal of a dividend without an ex-date, nor about that of a special dividend of 5.00 on the same day,
    unless it has the 5.00 too. But a second dividend on 7 May that no notice has is one that this notice leaves out.
    """
    possible = possible_comparisons(desk, action, adjustment)
    if not any(each.agrees for each in possible):
        return possible
    return [each for each in possible if each.agrees or each.has_ever_agreed or _is_in_no_notice(desk, each)]


def possible_comparisons(
    desk: Desk, action: Action, adjustment: NoticeAdjustment[DeskNotice]
) -> list[AnnouncementComparison]:
    """Return the announced events that fit this adjustment by share, day and type, whatever their figures."""
    venue = adjustment.notice.row.venue.casefold()
    isins = instruments.codes_with_isins(desk, venue, adjustment.subject.codes)
    on_one_share = [notice.id for notice in action.notices if len(notice.subjects) == 1]
    events = announcements.events_about(desk, venue, isins, on_one_share)
    possible = [AnnouncementComparison(event, adjustment) for event in events]
    return [each for each in possible if _fits_the_adjustment(each, action)]


def _fits_the_adjustment(comparison: AnnouncementComparison, action: Action) -> bool:
    """Return whether an event on the same share has been linked to the action, or has its ex-date and type.

    Another type fits if the announced figures are the same.
    """
    event, adjustment = comparison.event, comparison.adjustment
    if event.latest.code in NO_ADJUSTMENT or not adjustment.notice.kind.has_event:
        return False
    ids = {notice.id for notice in action.notices}
    if any(message.notice in ids for message in event.messages):
        return True
    if not _ex_date_fits(event, adjustment.notice, action):
        return False
    types = {StatedFactor.type}.union(*(message.types for message in event.messages))
    notice_types = (name for event_type in adjustment.subject.events for name in EVENT_TYPES[event_type].types)
    return not types.isdisjoint(notice_types) or comparison.has_ever_agreed


def _ex_date_fits(event: AnnouncedEvent, notice: DeskNotice, action: Action) -> bool:
    """Return whether the event has ever had the ex-date of the notice, or of an issued notice on the same action.

    An event without an ex-date fits any notice. A notice without one fits an event that goes ex on or after its date.
    """
    ex_dates = {iso(other.ex_date) for other in action.notices if other is notice or other.is_issued}
    if not event.ex_dates or ex_dates & event.ex_dates:
        return True
    return not notice.ex_date and min(event.ex_dates) >= (notice.row.date or "")


def _is_in_no_notice(desk: Desk, comparison: AnnouncementComparison) -> bool:
    """Return whether the event takes place on the notice's ex-date, and no other notice adjusts for it."""
    event, adjustment = comparison.event, comparison.adjustment
    if event.withdrawal or event.latest.pays_nothing or event.latest.ex_date != iso(adjustment.notice.ex_date):
        return False
    for other in on_share(desk, event.latest.venue, adjustment.subject.codes, [event.latest.ex_date]):
        if other.id != adjustment.notice.id and other.row.state != "withdrawn":
            for theirs in adjustments_of(other):
                if theirs.subject.shares_code(adjustment.subject) and AnnouncementComparison(event, theirs).agrees:
                    return False
    return True


def change_in_words(change: Change) -> str:
    return f"{change.label}: {change.was or 'not set'} → {change.now}"
