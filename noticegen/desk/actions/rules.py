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


def contradictions(own: DeskNotice, actions: list[Action]) -> list[Hold]:
    """Return a hold for each notice that has gone out and that this one contradicts."""
    found: dict[NoticeRow | None, Hold] = {}
    for rule in (_ended, _cancelled, _replaced_already, _other_figures, _reverses_other_terms):
        for action in actions:
            for hold in rule(own, action):
                found.setdefault(hold.other, hold)
    return list(found.values())


def can_still_go_out(desk: Desk, notice_id: int) -> bool:
    """Return whether a notice is neither withdrawn nor contradicted by one that has gone out."""
    own = load(desk, notice_id)
    return own.row.state != "withdrawn" and not contradictions(own, actions_of(desk, own))


def _contradiction(other: DeskNotice, key: str, reason: str, remedy: str) -> Hold:
    return Hold(reason, remedy, WorkflowStep.SUBMISSION, other.row, key=key)


def _ended(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a later notice has corrected, updated or cancelled this one."""
    if (ending := action.ending(own)) and not ending.is_partial:
        reason = f"{_ENDED_BY[ending.how]} {ending.by} has gone out."
        yield _contradiction(ending.by, "number", reason, "Do not send this notice after it.")


def _cancelled(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if the event has been cancelled, unless this notice reinstates it by following the cancellation."""
    earlier = ancestors(action.near, own) | {own.id}
    for other in reversed(action.issued):
        if other.kind.cancels and other.id not in earlier and not is_about_other_products(own, other):
            reason = f"The cancellation {other} of this event has gone out."
            remedy = f"To reinstate the event, write a notice that follows {other}."
            yield _contradiction(other, "follows", reason, remedy)


def _replaced_already(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a rival has gone out. Once 13/24 has corrected 12/24, no other notice can correct 12/24."""
    if own.replaces and not own.began:
        for other in action.near.values():
            if other.began and other.replaces == own.replaces:
                key = own.kind.replaces or ""
                reason = f"The {other.kind.name} {other} has replaced {action.near[own.replaces]}."
                remedy = f"{key.removesuffix('s').capitalize()} the {other.kind.name} instead."
                yield _contradiction(other, key, reason, remedy)


def _other_figures(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if members have other figures, as when 12/24 gave the factor 0.98 and this notice has 0.97."""
    if own.began or not own.kind.gives_figures:
        return
    # A correction may differ from the notice that it corrects, and so from those before that one.
    corrected = action.near.get(own.row.corrects or 0)
    corrected_place = corrected.began if corrected and corrected.kind.gives_figures else None
    for held, products in reversed(action.standing.items()):
        other = held.notice
        if other.kind.gives_figures and (corrected_place is None or (other.began or 0) > corrected_place):
            for adjustment in action.of(own):
                if products & held.shared_products(adjustment) and (difference := held.disagreement(adjustment)):
                    reason = f"Members have other figures from {other}: {difference}."
                    remedy = f"Use its figures, or make this a correction of {other}."
                    yield _contradiction(other, "event", reason, remedy)


def _reverses_other_terms(own: DeskNotice, action: Action) -> Iterator[Hold]:
    """Yield a hold if a reversal does not start from the terms that members hold, as after a correction of them."""
    if own.began or not own.kind.cancels:
        return
    number = own.record().stated.get("reverses")
    products = {product for adjustment in action.of(own) for product in adjustment.subject.products}
    undone = [each for each in action.adjustments if each.notice.id in own.follows and each.notice.number == number]
    for held, held_products in action.standing.items():
        alike = [each for each in undone if products & held_products & set(each.subject.products)]
        if held.notice.kind.gives_figures and any(each.disagreement(held) for each in alike):
            reason = f"Members have other terms from {held.notice} than this leads back from."
            yield _contradiction(held.notice, "reverses", reason, "Reverse that notice.")


@dataclass(frozen=True)
class Standing:
    """Whether members still go by a notice."""

    word: str | None
    """One of `STANDINGS`, or None before sending begins."""
    endings: tuple[Ending[DeskNotice], ...] = ()
    """The later notices that end this one. It stays current while they cancel only some of its actions."""


def standing(own: DeskNotice, actions: list[Action]) -> Standing:
    if not own.began:
        return Standing(None)
    endings = [action.ending(own) for action in actions]
    ended = tuple(dict.fromkeys(filter(None, endings)))
    if replaced := next((ending.how for ending in ended if ending.how in _REPLACED), None):
        return Standing(replaced, ended)
    is_over = bool(ended) and all(ending and not ending.is_partial for ending in endings)
    if not is_over:
        return Standing("current", ended)
    return Standing("corrected" if own.kind.cancels else "cancelled", ended)  # A reinstatement corrects a cancellation.


def standing_of(desk: Desk, notice_id: int) -> Standing:
    own = load(desk, notice_id)
    return standing(own, actions_of(desk, own) if own.began else [])


def with_standing(desk: Desk, word: str) -> IssuedFilter:
    """Return a filter for the notices with this standing.

    Only a notice that is related to a cancellation, correction or update can be other than current, so only those are
    looked at.
    """
    words: dict[int, str | None] = {}
    for notice_id in notices.amending_ids(desk):
        near = related_notices(desk, load(desk, notice_id)) if notice_id not in words else {}
        words |= {other.id: standing(other, actions_among(near, other)).word for other in near.values()}
    if word == "current":
        return IssuedFilter([notice_id for notice_id, found in words.items() if found != word], True)
    return IssuedFilter([notice_id for notice_id, found in words.items() if found == word], False)


def latest_replacement(desk: Desk, notice_id: int) -> int:
    """Return the id of the notice that has taken this one's place through corrections and updates, or its own."""
    passed = set()
    while notice_id not in passed:
        passed.add(notice_id)
        endings = standing_of(desk, notice_id).endings
        notice_id = next((ending.by.id for ending in endings if ending.how in _REPLACED), notice_id)
    return notice_id
