"""This module collects every reason why a notice cannot go ahead, so that all pages and commands give the same ones.

Submitting, approving and the sending of each message check the holds inside their transaction.
"""

import datetime
from collections.abc import Iterator

from noticegen.core.calculation.result import Result
from noticegen.core.ledger.corporate_action import in_order, is_about_other_products
from noticegen.desk.actions import announced, keying, rules
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.actions.live_contracts import outdated_series_holds
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load
from noticegen.desk.store.database import Desk, not_allowed

_TIME_ZONE_ALLOWANCE = datetime.timedelta(1)
"""The exchange's day may have begun before the machine's."""


def holds(
    desk: Desk, notice: DeskNotice, actions: list[Action], today: datetime.date, draft: Result | None = None
) -> list[Hold]:
    """Return a notice's holds, beginning with those that stop the earliest step.

    `draft` is the result of a notice that has not been stored yet.
    """
    if notice.row.state == "withdrawn":
        return [Hold(f"{notice} has been withdrawn.", "Submit a new notice.", WorkflowStep.SUBMISSION)]
    found = rules.contradictions(notice, actions)
    contradicted = [hold.other for hold in found]
    found += [hold for hold in outdated_series_holds(desk, notice) if hold.other not in contradicted]
    if contradicted:
        return found  # the notice must change, so the rest would only distract
    found += keying.disputes(desk, notice, actions, draft)
    for action in actions:
        found += _waiting_amendments(notice, action)
        found += _announcement_holds(desk, notice, action)
    found += _follows_withdrawn(desk, notice)
    found += _dated_in_the_future(notice, today)
    return list(dict.fromkeys(found))


def holds_of(desk: Desk, notice_id: int) -> list[Hold]:
    """Return the holds that a stored notice has today."""
    notice = load(desk, notice_id)
    return holds(desk, notice, actions_of(desk, notice), datetime.date.today())


def holds_on_revising(desk: Desk, notice_id: int | None, from_revision: int | None) -> list[Hold]:
    """Return the hold that keeps this notice from being revised, if any.

    `from_revision` is the revision from which the draft started, if that is known.
    """
    if not notice_id:
        return []
    notice = notices.notice(desk, notice_id)
    if notices.may_have_arrived(desk, notice):
        reason, remedy = f"Sending of {notice.number} has begun, so it cannot change.", "Correct or cancel it."
    elif notice.state == "withdrawn":
        reason, remedy = f"{notice.number} has been withdrawn, so it cannot be revised.", "Submit a new notice."
    elif from_revision and notice.revision != from_revision:
        reason = f"{notice.number} has been revised since this draft was started from revision {from_revision}."
        remedy = f"Start again from revision {notice.revision}."
    else:
        return []
    return [Hold(reason, remedy, WorkflowStep.SUBMISSION, notice)]


def require_not_held(desk: Desk, notice_id: int) -> None:
    """Refuse to send a notice that is held."""
    if found := holds_of(desk, notice_id):
        raise not_allowed(in_words(notices.notice(desk, notice_id), found))


def in_words(notice: notices.NoticeRow, found: list[Hold]) -> str:
    sentences = " ".join(map(str, found))
    return sentences if notice.state == "withdrawn" else f"{notice.number} is held. {sentences}"


def _waiting_amendments(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold for each cancellation, correction or update that waits to go out. None holds a cancellation."""
    if notice.kind.cancels:
        return
    for other in in_order(action.related):
        if other is notice or not other.is_waiting:
            continue
        if _cancels(other, notice, action) or _replaces(other, notice, action):
            kind, of_what = ("cancellation", "event") if other.kind.cancels else (other.kind.name, "terms")
            reason = f"The {kind} {other} of its {of_what} is {other.row.state.replace('-', ' ')}."
            yield Hold(reason, f"Send or withdraw {other} first.", other=other.row)


def _cancels(other: DeskNotice, notice: DeskNotice, action: Action) -> bool:
    """Return whether `other` cancels this action for any of the notice's products."""
    return other.kind.cancels and bool(action.of(other)) and not is_about_other_products(notice, other)


def _replaces(other: DeskNotice, notice: DeskNotice, action: Action) -> bool:
    """Return whether `other` corrects or updates terms of the same products as `notice`.

    Two rival corrections do not hold each other, but a correction is held by a correction of itself.
    """
    is_rival = notice.replaces and other.replaces != notice.id
    if not other.replaces or other.kind.cancels or is_rival:
        return False
    theirs = action.of(other) + action.of(action.related[other.replaces])
    return any(ours.shared_products(adjustment) for ours in action.of(notice) for adjustment in theirs)


def _announcement_holds(desk: Desk, notice: DeskNotice, action: Action) -> Iterator[Hold]:
    for adjustment in action.of(notice):
        company = adjustment.subject.name
        for comparison in announced.comparisons(desk, action, adjustment):
            if not (message := comparison.holding_message):
                continue
            if notice.kind.cancels:
                reason, remedy = f"{company} has announced the event again.", "Withdraw the cancellation"
            elif message.withdraws:
                reason = f"{company} has withdrawn the event."
                remedy = "Cancel the notice" if notice.is_issued else "Withdraw the notice"
            elif message.problem:
                reason = f"The latest announcement on {company} could not be read."
                remedy = "Read it and compare it with the notice. Then load a message that replaces it"
            else:
                changes = "; ".join(map(announced.change_in_words, comparison.changes))
                reason = f"{company} has announced other terms than the notice has. {changes}."
                remedy = "Correct the notice" if notice.is_issued else "Revise the notice"
            remedy += f", or have a reviewer dismiss announcement {message.id} with a reason."
            yield Hold(reason, remedy, announcement=message.id)


def _follows_withdrawn(desk: Desk, notice: DeskNotice) -> Iterator[Hold]:
    for earlier in (notices.notice(desk, parent) for parent in sorted(notice.parents)):
        # Once a firm has the notice, it cannot be revised, and the other firms must get the same.
        if earlier.state == "withdrawn" and not notices.may_have_arrived(desk, notice.row):
            reason = f"It refers to {earlier.number}, which was withdrawn before anyone had it."
            yield Hold(reason, "Revise it so that it does not, or withdraw it.", other=earlier)


def _dated_in_the_future(notice: DeskNotice, today: datetime.date) -> Iterator[Hold]:
    if (date := notice.row.date) and date > (today + _TIME_ZONE_ALLOWANCE).isoformat():
        yield Hold(f"Its date, {date}, is still to come.", "Wait for that day, or revise the date.")
