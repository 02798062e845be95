"""This module finds the sent notices that a notice contradicts, and works out whether members still go by a notice.

Its rules are those under "Corporate actions" in docs/desk.md.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.ledger.corporate_action import Ending, actions_among, ancestors, is_about_other_products
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load, related_notices
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.records.search import IssuedFilter
from noticegen.desk.store.database import Desk

STANDINGS = ("current", "corrected", "updated", "cancelled")
_REPLACED = ("corrected", "updated")
_ENDED_BY = {
    "corrected": "Its correction",
    "updated": "Its update",
    "cancelled": "The cancellation",
    "reinstated": "The reinstatement",
}


def contradictions(notice: DeskNotice, actions: list[Action]) -> list[Hold]:
    """Return a hold for each notice that has gone out and that this one contradicts."""
    found: dict[NoticeRow | None, Hold] = {}
    for rule in (_ended, _cancelled, _replaced_already, _other_figures, _reverses_other_terms):
        for action in actions:
            for hold in rule(notice, action):
                found.setdefault(hold.other, hold)
    return list(found.values())


def _contradiction(other: DeskNotice, key: str, reason: str, remedy: str) -> Hold:
    return Hold(reason, remedy, WorkflowStep.SUBMISSION, other.row, key=key)


def _ended(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a later notice has corrected, updated or cancelled this one."""
    if (ending := action.ending(notice)) and not ending.is_partial:
        reason = f"{_ENDED_BY[ending.how]} {ending.by} has gone out."
        yield _contradiction(ending.by, "number", reason, "Do not send this notice after it.")


def _cancelled(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if the event has been cancelled, unless this notice reinstates it by following the cancellation."""
    earlier = ancestors(action.related, notice) | {notice.id}
    for other in reversed(action.issued):
        if other.kind.cancels and other.id not in earlier and not is_about_other_products(notice, other):
            reason = f"The cancellation {other} of this event has gone out."
            remedy = f"To reinstate the event, write a notice that follows {other}."
            yield _contradiction(other, "follows", reason, remedy)


def _replaced_already(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a rival has gone out. Once 13/24 has corrected 12/24, no other notice can correct 12/24."""
    if notice.replaces and not notice.is_issued:
        for other in action.related.values():
            if other.is_issued and other.replaces == notice.replaces:
                key = notice.kind.replaces or ""
                reason = f"The {other.kind.name} {other} has replaced {action.related[notice.replaces]}."
                remedy = f"{key.removesuffix('s').capitalize()} the {other.kind.name} instead."
                yield _contradiction(other, key, reason, remedy)


def _other_figures(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if members have other figures, as when 12/24 gave the factor 0.98 and this notice has 0.97."""
    if notice.is_issued or not notice.kind.gives_figures:
        return
    # A correction may differ from the notice that it corrects, and so from those before that one.
    corrected = action.related.get(notice.row.corrects or 0)
    if corrected and not (corrected.is_issued and corrected.kind.gives_figures):
        corrected = None
    for theirs, products in reversed(action.standing.items()):
        other = theirs.notice
        if other.kind.gives_figures and (not corrected or corrected.is_issued_before(other)):
            for adjustment in action.of(notice):
                if products & theirs.shared_products(adjustment) and (difference := theirs.disagreement(adjustment)):
                    reason = f"Members have other figures from {other}: {difference}."
                    remedy = f"Use its figures, or make this a correction of {other}."
                    yield _contradiction(other, "event", reason, remedy)


def _reverses_other_terms(notice: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a reversal does not start from the terms that members have, as after a correction of them."""
    if notice.is_issued or not notice.kind.cancels:
        return
    number = notice.record().stated.get("reverses")
    products = {product for adjustment in action.of(notice) for product in adjustment.subject.products}
    undone = [each for each in action.adjustments if each.notice.id in notice.follows and each.notice.number == number]
    for theirs, their_products in action.standing.items():
        alike = [each for each in undone if products & their_products & set(each.subject.products)]
        if theirs.notice.kind.gives_figures and any(each.disagreement(theirs) for each in alike):
            reason = f"Members have other terms from {theirs.notice} than this leads back from."
            yield _contradiction(theirs.notice, "reverses", reason, "Reverse that notice.")


@dataclass(frozen=True)
class Standing:
    """Whether members still go by a notice."""

    status: str | None
    """One of `STANDINGS`, or None before sending begins."""
    endings: tuple[Ending[DeskNotice], ...] = ()
    """The later notices that end this one. It stays current while they cancel only some of its actions."""


def standing(notice: DeskNotice, actions: list[Action]) -> Standing:
    if not notice.is_issued:
        return Standing(None)
    endings = [action.ending(notice) for action in actions]
    ended = tuple(dict.fromkeys(filter(None, endings)))
    if replaced := next((ending.how for ending in ended if ending.how in _REPLACED), None):
        return Standing(replaced, ended)
    is_over = bool(ended) and all(ending and not ending.is_partial for ending in endings)
    if not is_over:
        return Standing("current", ended)
    # A cancellation ends by a reinstatement, which counts as its correction.
    return Standing("corrected" if notice.kind.cancels else "cancelled", ended)


def standing_of(desk: Desk, notice_id: int) -> Standing:
    notice = load(desk, notice_id)
    return standing(notice, actions_of(desk, notice) if notice.is_issued else [])


def with_standing(desk: Desk, wanted: str) -> IssuedFilter:
    """Return a filter for the notices with this standing.

    Only a notice that is related to a cancellation, correction or update can be other than current, so only those are
    looked at.
    """
    standings: dict[int, str | None] = {}
    for notice_id in notices.amending_ids(desk):
        related = related_notices(desk, load(desk, notice_id)) if notice_id not in standings else {}
        standings |= {other.id: standing(other, actions_among(related, other)).status for other in related.values()}
    if wanted == "current":
        return IssuedFilter([notice_id for notice_id, found in standings.items() if found != wanted], excludes=True)
    return IssuedFilter([notice_id for notice_id, found in standings.items() if found == wanted])


def latest_replacement(desk: Desk, notice_id: int) -> int:
    """Return the id of the notice that has taken this one's place through corrections and updates, or its own."""
    passed = set()
    while notice_id not in passed:
        passed.add(notice_id)
        endings = standing_of(desk, notice_id).endings
        notice_id = next((ending.by.id for ending in endings if ending.how in _REPLACED), notice_id)
    return notice_id
