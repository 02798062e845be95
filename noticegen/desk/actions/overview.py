"""A notice's place in its corporate actions, in the words that pages and commands show."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from noticegen.core.ledger.corporate_action import Statement, actions_among, in_order, may_share_an_action, statements
from noticegen.desk.actions import rules
from noticegen.desk.actions.cash_in_lieu import awaiting_cash_in_lieu
from noticegen.desk.actions.hold import Hold
from noticegen.desk.actions.holds import holds
from noticegen.desk.records import recipients
from noticegen.desk.records.filed import Action, Filed, actions_of, as_filed
from noticegen.desk.records.notices import Delivery, Registered
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class NoticeLine:
    notice: Registered
    word: str
    """Its state or, once members no longer go by it, why not."""


@dataclass(frozen=True)
class Remark:
    text: str
    other: Registered


@dataclass(frozen=True)
class Overview:
    actions: list[Action]
    standing: rules.Standing
    notices: list[NoticeLine]
    remarks: list[Remark]
    holds: list[Hold]
    awaits_cash_in_lieu: bool
    """What holds the notice, while it is on its way to members."""
    owed: list[Delivery]
    """The deliveries to listed firms that lack the notice, and that nobody has given up on."""


def listed(desk: Desk, notice: Registered) -> NoticeLine:
    return _line(notice, rules.standing_of(desk, notice.id) if notice.is_issued else rules.Standing(None))


def _line(notice: Registered, standing: rules.Standing) -> NoticeLine:
    if standing.word in (None, "current"):
        return NoticeLine(notice, "earlier" if notice.is_earlier else notice.state)
    is_reinstated = [ending.how for ending in standing.endings] == ["reinstated"]
    return NoticeLine(notice, "superseded" if is_reinstated else standing.word or "")


def _lines(together: list[Filed], near: Mapping[int, Filed]) -> Iterator[NoticeLine]:
    """Notices that have gone out agree on their actions, so each action is worked out once."""
    known: dict[Statement[Filed], Action] = {}
    for other in together:
        own = statements(other) if other.began else []
        if not known.keys() >= set(own):
            known |= {statement: action for action in actions_among(near, other) for statement in action.statements}
        yield _line(other.registered, rules.standing(other, [known[statement] for statement in own]))


def _linked_apart(own: Filed, near: Mapping[int, Filed]) -> dict[int, Filed]:
    """Return the notices on other matters that this one follows, or that follow it."""
    linked = (other for other in near.values() if other.id in own.parents or own.id in other.parents)
    return {other.id: other for other in linked if not may_share_an_action(own, other)}


def overview(desk: Desk, notice_id: int) -> Overview:
    own = as_filed(desk, notice_id)
    actions = actions_of(desk, own)
    standing, together = rules.standing(own, actions), in_order({o.id: o for a in actions for o in a.notices})
    sentences = {
        "corrected": "It has been corrected by {}.",
        "updated": "It has been updated by {}.",
        "cancelled": "It has been cancelled by {}." if standing.word != "current" else "{} has cancelled a part of it.",
        "reinstated": "The event has since been reinstated by {}.",
    }
    remarks = [
        Remark(sentences[ending.how].format(ending.by.registered.number), ending.by.registered)
        for ending in standing.endings
    ]
    is_on_its_way = own.is_waiting or (own.registered.state == "sending" and standing.word == "current")
    held = holds(desk, own, actions, datetime.date.today()) if is_on_its_way else []
    for other in together:
        is_coming = other.is_waiting and other.id != notice_id and all(hold.other != other.registered for hold in held)
        if is_coming and (other.replaces == notice_id or (other.kind.cancels and not remarks)):
            what, state = (
                other.kind.name if other.replaces == notice_id else "cancellation",
                other.registered.state.replace("-", " "),
            )
            remarks.append(
                Remark(f"The {what} {other.registered.number} is {state}, and not yet sent.", other.registered)
            )
    near = actions[0].near if actions else {}
    lines = list(_lines(in_order({other.id: other for other in together} | _linked_apart(own, near)), near))
    awaits_cash_in_lieu = bool(awaiting_cash_in_lieu(desk, own, actions))
    return Overview(actions, standing, lines, remarks, held, awaits_cash_in_lieu, recipients.owed(desk, own.registered))
