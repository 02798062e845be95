"""What stops a notice. Submitting, approving and each single message ask here, inside their transaction."""

from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.ledger.corporate_action import Ending, actions_among, ancestors, is_about_other_products
from noticegen.desk.records import notices
from noticegen.desk.records.filed import Action, Filed, actions_of, as_filed, neighbourhood
from noticegen.desk.records.search import Among
from noticegen.desk.store.database import Desk

STANDINGS = ("current", "corrected", "updated", "cancelled")
_REPLACED = ("corrected", "updated")
_ENDED_BY = {
    "corrected": "Its correction",
    "updated": "Its update",
    "cancelled": "The cancellation",
    "reinstated": "The reinstatement",
}


@dataclass(frozen=True)
class Obstacle:
    key: str
    """Of the event file."""
    message: str
    other: Filed


def obstacles(own: Filed, actions: list[Action]) -> list[Obstacle]:
    rules = (_ended, _cancelled, _corrected_already, _other_figures, _other_way_back)
    found: dict[int, Obstacle] = {}
    for obstacle in (obstacle for rule in rules for action in actions for obstacle in rule(own, action)):
        found.setdefault(obstacle.other.id, obstacle)
    return list(found.values())


def obstacle_among(own: Filed, actions: list[Action]) -> str | None:
    if own.registered.state == "withdrawn":
        return f"{own} has been withdrawn. Submit a new notice."
    return next((obstacle.message for obstacle in obstacles(own, actions)), None)


def obstacle_to(desk: Desk, notice_id: int) -> str | None:
    own = as_filed(desk, notice_id)
    return obstacle_among(own, actions_of(desk, own))


def _ended(own: Filed, action: Action) -> Iterator[Obstacle]:
    if (ending := action.ending(own)) and not ending.is_partial:
        message = (
            f"{_ENDED_BY[ending.how]} {ending.by.registered.number} has gone out. Do not send this notice after it."
        )
        yield Obstacle("number", message, ending.by)


def _cancelled(own: Filed, action: Action) -> Iterator[Obstacle]:
    earlier = ancestors(action.near, own) | {own.id}
    for other in reversed(action.issued):
        if other.kind.cancels and other.id not in earlier and not is_about_other_products(own, other):
            remedy = f"To reinstate the event, write a notice that follows {other.registered.number}."
            yield Obstacle("follows", f"The cancellation {other} of this event has gone out. {remedy}", other)


def _corrected_already(own: Filed, action: Action) -> Iterator[Obstacle]:
    if own.replaces and not own.began:
        for other in action.near.values():
            if other.began and other.replaces == own.replaces:
                key, replaced = own.kind.replaces or "", action.near[own.replaces].registered.number
                verb = key.removesuffix("s").capitalize()
                message = (
                    f"The {other.kind.name} {other} has replaced {replaced}. {verb} the {other.kind.name} instead."
                )
                yield Obstacle(key, message, other)


def _other_figures(own: Filed, action: Action) -> Iterator[Obstacle]:
    if own.began or not own.kind.gives_figures:
        return
    # A correction may differ from the notice that it corrects, and so from those before that one.
    corrected = action.near.get(own.registered.corrects or 0)
    settled = corrected.began if corrected and corrected.began and corrected.kind.gives_figures else 0
    for held, products in reversed(action.standing.items()):
        other = held.notice
        if other.kind.gives_figures and (other.began or 0) > settled:
            for statement in action.of(own):
                if products & held.shared_products(statement) and (difference := held.disagreement(statement)):
                    remedy = f"Use its figures, or make this a correction of {other.registered.number}."
                    yield Obstacle("event", f"Members have other figures from {other}: {difference}. {remedy}", other)


def _other_way_back(own: Filed, action: Action) -> Iterator[Obstacle]:
    """A reversal must start from the terms that members hold, also if these were corrected after it was drafted."""
    if own.began or not own.kind.cancels:
        return
    number = own.record().stated.get("reverses")
    products = {product for statement in action.of(own) for product in statement.subject.products}
    undone = [each for each in action.statements if each.notice.id in own.follows and each.notice.number == number]
    for held, held_products in action.standing.items():
        alike = [each for each in undone if products & held_products & set(each.subject.products)]
        if held.notice.kind.gives_figures and any(each.disagreement(held) for each in alike):
            message = f"Members have other terms from {held.notice} than this leads back from. Reverse that notice."
            yield Obstacle("reverses", message, held.notice)


@dataclass(frozen=True)
class Standing:
    """Whether members still go by a notice."""

    word: str | None
    """current, corrected, updated or cancelled; None before sending begins."""
    endings: tuple[Ending[Filed], ...] = ()
    """A notice on several actions stays current while only some of them are cancelled."""


def standing(own: Filed, actions: list[Action]) -> Standing:
    if not own.began:
        return Standing(None)
    endings = [action.ending(own) for action in actions]
    ended = tuple(dict.fromkeys(filter(None, endings)))
    if replaced := next((ending.how for ending in ended if ending.how in _REPLACED), None):
        return Standing(replaced, ended)
    is_over = bool(ended) and all(ending and not ending.is_partial for ending in endings)
    return Standing(("corrected" if own.kind.cancels else "cancelled") if is_over else "current", ended)


def standing_of(desk: Desk, notice_id: int) -> Standing:
    own = as_filed(desk, notice_id)
    return standing(own, actions_of(desk, own) if own.began else [])


def with_standing(desk: Desk, word: str) -> Among:
    """Only the notices beside a cancellation, correction or update can be other than current."""
    words: dict[int, str | None] = {}
    for notice_id in notices.amending_ids(desk):
        near = neighbourhood(desk, as_filed(desk, notice_id)) if notice_id not in words else {}
        words |= {other.id: standing(other, actions_among(near, other)).word for other in near.values()}
    but = word == "current"
    return Among([notice_id for notice_id, its in words.items() if (its == word) != but], but)


def latest_word(desk: Desk, notice_id: int) -> int:
    """The id of the notice that has taken this one's place through corrections and updates, or its own."""
    passed = set()
    while notice_id not in passed:
        passed.add(notice_id)
        endings = standing_of(desk, notice_id).endings
        notice_id = next((ending.by.id for ending in endings if ending.how in _REPLACED), notice_id)
    return notice_id
