"""This module collects every reason why a notice cannot go ahead, so that all pages and commands give the same ones.

Submitting, approving and the sending of each message check the holds inside their transaction.
"""

import datetime
from collections.abc import Iterator

from noticegen.core.calculation.result import Result
from noticegen.core.ledger.corporate_action import in_order, is_about_other_products
from noticegen.desk.actions import announced, keying, rules
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.actions.live_contracts import overtaken
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load
from noticegen.desk.store.database import Desk, not_allowed

_TIME_ZONE_ALLOWANCE = datetime.timedelta(1)
"""The exchange's day may have begun before the machine's."""


def holds(
    desk: Desk, own: DeskNotice, actions: list[Action], today: datetime.date, draft: Result | None = None
) -> list[Hold]:
    """Return a notice's holds, beginning with those that stop the earliest step.

    `draft` is the result of a notice that has not been stored yet.
    """
    if own.row.state == "withdrawn":
        return [Hold(f"{own} has been withdrawn.", "Submit a new notice.", WorkflowStep.SUBMISSION)]
    found = rules.contradictions(own, actions)
    contradicted = [hold.other for hold in found]
    found += [hold for hold in overtaken(desk, own) if hold.other not in contradicted]
    if contradicted:
        return found  # the notice must change, so the rest would only distract
    found += keying.disputes(desk, own, actions, draft)
    for action in actions:
        found += _waiting_amendments(own, action)
        found += _announcement_holds(desk, own, action)
    found += _follows_withdrawn(desk, own)
    found += _dated_in_the_future(own, today)
    return list(dict.fromkeys(found))


def holds_of(desk: Desk, notice_id: int) -> list[Hold]:
    """Return the holds that a stored notice has today."""
    own = load(desk, notice_id)
    return holds(desk, own, actions_of(desk, own), datetime.date.today())


def against_revising(desk: Desk, notice_id: int | None, after: int | None) -> list[Hold]:
    """Return the hold that keeps this notice from being revised, if any. The draft started from revision `after`."""
    if not notice_id:
        return []
    notice = notices.notice(desk, notice_id)
    if notices.may_have_arrived(desk, notice):
        reason, remedy = f"Sending of {notice.number} has begun, so it cannot change.", "Correct or cancel it."
    elif notice.state == "withdrawn":
        reason, remedy = f"{notice.number} has been withdrawn, so it cannot be revised.", "Submit a new notice."
    elif after and notice.revision != after:
        reason = f"{notice.number} has been revised since this draft was started from revision {after}."
        remedy = f"Start again from revision {notice.revision}."
    else:
        return []
    return [Hold(reason, remedy, WorkflowStep.SUBMISSION, notice)]


def require_free(desk: Desk, notice_id: int) -> None:
    """Refuse to send a notice that is held."""
    if found := holds_of(desk, notice_id):
        raise not_allowed(in_words(notices.notice(desk, notice_id), found))


def in_words(notice: notices.NoticeRow, found: list[Hold]) -> str:
    sentences = " ".join(map(str, found))
    return sentences if notice.state == "withdrawn" else f"{notice.number} is held. {sentences}"


def _waiting_amendments(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold for each cancellation, correction or update that waits to go out. None holds a cancellation."""
    if own.kind.cancels:
        return
    for other in in_order(action.near):
        if other.is_waiting and other is not own and (_cancels(other, own, action) or _replaces(other, own, action)):
            what = (
                f"cancellation {other} of its event"
                if other.kind.cancels
                else f"{other.kind.name} {other} of its terms"
            )
            reason = f"The {what} is {other.row.state.replace('-', ' ')}."
            yield Hold(reason, f"Send or withdraw {other} first.", other=other.row)


def _cancels(other: DeskNotice, own: DeskNotice, action: Action) -> bool:
    return other.kind.cancels and bool(action.of(other)) and not is_about_other_products(own, other)


def _replaces(other: DeskNotice, own: DeskNotice, action: Action) -> bool:
    """Return whether `other` corrects or updates terms of the same products as `own`.

    Two rival corrections do not hold each other, but a correction is held by a correction of itself.
    """
    if not other.replaces or other.kind.cancels or (own.replaces and other.replaces != own.id):
        return False
    theirs = action.of(other) + action.of(action.near[other.replaces])
    return any(ours.shared_products(adjustment) for ours in action.of(own) for adjustment in theirs)


def _announcement_holds(desk: Desk, own: DeskNotice, action: Action) -> Iterator[Hold]:
    for adjustment in action.of(own):
        company = adjustment.subject.name
        for comparison in announced.comparisons(desk, action, adjustment):
            if not (message := comparison.objection):
                continue
            if own.kind.cancels:
                reason, remedy = f"{company} has announced the event again.", "Withdraw the cancellation"
            elif message.withdraws:
                reason = f"{company} has withdrawn the event."
                remedy = "Cancel the notice" if own.began else "Withdraw the notice"
            elif message.problem:
                reason = f"The latest announcement on {company} could not be read."
                remedy = "Read it and compare it with the notice. Then load a message that replaces it"
            else:
                changes = "; ".join(map(announced.change_in_words, comparison.changes))
                reason = f"{company} has announced other terms than the notice has. {changes}."
                remedy = "Correct the notice" if own.began else "Revise the notice"
            remedy += f", or have a reviewer dismiss announcement {message.id} with a reason."
            yield Hold(reason, remedy, announcement=message.id)


def _follows_withdrawn(desk: Desk, own: DeskNotice) -> Iterator[Hold]:
    for earlier in (notices.notice(desk, parent) for parent in sorted(own.parents)):
        # Once a firm has the notice, it cannot be revised, and the other firms must get the same.
        if earlier.state == "withdrawn" and not notices.may_have_arrived(desk, own.row):
            reason = f"It refers to {earlier.number}, which was withdrawn before anyone had it."
            yield Hold(reason, "Revise it so that it does not, or withdraw it.", other=earlier)


def _dated_in_the_future(own: DeskNotice, today: datetime.date) -> Iterator[Hold]:
    if (date := own.row.date) and date > (today + _TIME_ZONE_ALLOWANCE).isoformat():
        yield Hold(f"Its date, {date}, is still to come.", "Wait for that day, or revise the date.")
