"""What keeps a sound notice back for now. Unlike the rules, a hold bars only sending, and says what lifts it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.ledger.corporate_action import in_order, is_about_other_products
from noticegen.desk.actions import announced, rules
from noticegen.desk.actions.live_contracts import overtaken
from noticegen.desk.records import announcements, instruments, notices
from noticegen.desk.records.filed import Action, Filed, actions_of, as_filed
from noticegen.desk.records.notices import Registered
from noticegen.desk.store.database import Desk, not_allowed

_GRACE = datetime.timedelta(1)
"""The exchange's day may have begun before the machine's."""


@dataclass(frozen=True)
class Hold:
    reason: str
    remedy: str
    other: Registered | None = None
    is_announced: bool = False

    def __str__(self) -> str:
        return f"{self.reason} {self.remedy}"


def holds(desk: Desk, own: Filed, actions: list[Action], today: datetime.date) -> list[Hold]:
    if own.registered.state == "withdrawn":
        return []
    on_actions = (hold for action in actions for hold in _being_amended(own, action))
    in_between = (Hold(each.reason, each.remedy, each.by.registered) for each in overtaken(desk, own))
    others = (*in_between, *_called_off(desk, own, actions), *_follows_withdrawn(desk, own), *_dated_ahead(own, today))
    return list(dict.fromkeys([*on_actions, *others]))


def require_free(desk: Desk, notice_id: int) -> None:
    """Asked before each message, inside its transaction."""
    own = as_filed(desk, notice_id)
    actions = actions_of(desk, own)
    if obstacle := rules.obstacle_among(own, actions):
        raise not_allowed(obstacle)
    if held := holds(desk, own, actions, datetime.date.today()):
        raise not_allowed(f"{own} is held. {' '.join(map(str, held))}")


def _being_amended(own: Filed, action: Action) -> Iterator[Hold]:
    """Cancellations come before corrections and updates, and those before the rest."""
    for other in in_order(action.near) if not own.kind.cancels else ():
        if other.is_waiting and other is not own and (_cancels(other, own, action) or _replaces(other, own, action)):
            state = other.registered.state.replace("-", " ")
            what = "event" if other.kind.cancels else "terms"
            reason = (
                f"The {'cancellation' if other.kind.cancels else other.kind.name} {other} of its {what} is {state}."
            )
            yield Hold(reason, f"Send or withdraw {other} first.", other.registered)


def _cancels(other: Filed, own: Filed, action: Action) -> bool:
    return other.kind.cancels and bool(action.of(other)) and not is_about_other_products(own, other)


def _replaces(other: Filed, own: Filed, action: Action) -> bool:
    if not other.replaces or other.kind.cancels or (own.replaces and other.replaces != own.id):
        return False
    theirs = (*action.of(other), *action.of(action.near[other.replaces]))
    return any(ours.shared_products(statement) for ours in action.of(own) for statement in theirs)


def _called_off(desk: Desk, own: Filed, actions: list[Action]) -> Iterator[Hold]:
    for event in announcements.withdrawn_events(desk, own.registered.venue) if not own.kind.cancels else ():
        codes, _ = instruments.names_of(desk, event.latest.venue, event.latest.isin)
        is_drafted_from = any(message.notice for message in event.messages) and len(own.subjects) == 1
        for action in actions:
            subjects = [statement.subject for statement in action.of(own)]
            subjects = [subject for subject in subjects if is_drafted_from or codes & {*subject.codes}]
            if subjects and any(announced.is_about(event, codes, filed) for filed in action.notices):
                remedy = "Withdraw or cancel the notice, or have a reviewer dismiss that announcement with a reason."
                yield Hold(f"{subjects[0].name} has withdrawn the event.", remedy, is_announced=True)


def _follows_withdrawn(desk: Desk, own: Filed) -> Iterator[Hold]:
    for earlier in (notices.notice(desk, parent) for parent in sorted(own.parents)):
        # Once a firm has it, it cannot be revised, and the others must get the same.
        if earlier.state == "withdrawn" and not notices.may_have_arrived(desk, own.registered):
            reason = f"It refers to {earlier.number}, which was withdrawn before anyone had it."
            yield Hold(reason, "Revise it so that it does not, or withdraw it.", earlier)


def _dated_ahead(own: Filed, today: datetime.date) -> Iterator[Hold]:
    if (date := own.registered.date) and date > (today + _GRACE).isoformat():
        yield Hold(f"Its date, {date}, is still to come.", "Wait for that day, or revise the date.")
