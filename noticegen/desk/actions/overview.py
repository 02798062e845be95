"""This module gathers what a notice's page and `desk show` say about its standing, its holds and related notices."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from noticegen.core.ledger.corporate_action import (
    NoticeAdjustment,
    actions_among,
    adjustments_of,
    in_order,
    may_share_an_action,
)
from noticegen.desk.actions import rules
from noticegen.desk.actions.cash_in_lieu import awaiting_cash_in_lieu
from noticegen.desk.actions.hold import Hold
from noticegen.desk.actions.holds import holds
from noticegen.desk.records import recipients
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load
from noticegen.desk.records.notices import Delivery, NoticeRow
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class NoticeLine:
    notice: NoticeRow
    status: str
    """The notice's state, such as approved. If members no longer go by it, its standing, such as corrected."""


@dataclass(frozen=True)
class Remark:
    text: str
    other: NoticeRow


@dataclass(frozen=True)
class Overview:
    actions: list[Action]
    standing: rules.Standing
    notices: list[NoticeLine]
    remarks: list[Remark]
    holds: list[Hold]
    """The notice's holds. There are none once it has been sent, withdrawn or replaced."""
    awaits_cash_in_lieu: bool
    owed: list[Delivery]
    """The deliveries to listed firms that lack the notice, and that nobody has given up on."""


def line_of(desk: Desk, notice: NoticeRow) -> NoticeLine:
    """Return a notice's line in a list of notices."""
    return _line(notice, rules.standing_of(desk, notice.id) if notice.is_issued else rules.Standing(None))


def _line(notice: NoticeRow, standing: rules.Standing) -> NoticeLine:
    if standing.status in (None, "current"):
        return NoticeLine(notice, "earlier" if notice.is_earlier else notice.state)
    is_reinstated = [ending.how for ending in standing.endings] == ["reinstated"]
    return NoticeLine(notice, "superseded" if is_reinstated else standing.status or "")


def _lines(on_its_actions: list[DeskNotice], related: Mapping[int, DeskNotice]) -> Iterator[NoticeLine]:
    """Yield each notice's line. Notices that have gone out share their actions, so each is worked out only once."""
    known: dict[NoticeAdjustment[DeskNotice], Action] = {}
    for other in on_its_actions:
        adjustments = adjustments_of(other) if other.is_issued else []
        if not known.keys() >= set(adjustments):
            for action in actions_among(related, other):
                known |= dict.fromkeys(action.adjustments, action)
        yield _line(other.row, rules.standing(other, [known[adjustment] for adjustment in adjustments]))


def _linked_on_other_matters(notice: DeskNotice, related: Mapping[int, DeskNotice]) -> dict[int, DeskNotice]:
    """Return the notices on other matters that this one follows, or that follow it."""
    linked = filter(notice.is_linked_to, related.values())
    return {other.id: other for other in linked if not may_share_an_action(notice, other)}


def _remarks(
    notice: DeskNotice, standing: rules.Standing, on_its_actions: list[DeskNotice], its_holds: list[Hold]
) -> list[Remark]:
    """Return a remark on each notice that has ended this one, or that will end it and is not named in a hold."""
    sentences = {
        "corrected": "It has been corrected by {}.",
        "updated": "It has been updated by {}.",
        "cancelled": "It has been cancelled by {}."
        if standing.status != "current"
        else "{} has cancelled a part of it.",
        "reinstated": "The event has since been reinstated by {}.",
    }
    remarks = [Remark(sentences[ending.how].format(ending.by), ending.by.row) for ending in standing.endings]
    for other in on_its_actions:
        is_coming = other.is_waiting and other.id != notice.id and all(hold.other != other.row for hold in its_holds)
        if is_coming and (other.replaces == notice.id or (other.kind.cancels and not remarks)):
            what = other.kind.name if other.replaces == notice.id else "cancellation"
            state = other.row.state.replace("-", " ")
            remarks.append(Remark(f"The {what} {other} is {state}, and not yet sent.", other.row))
    return remarks


def overview(desk: Desk, notice_id: int) -> Overview:
    notice = load(desk, notice_id)
    actions = actions_of(desk, notice)
    standing = rules.standing(notice, actions)
    on_its_actions = {other.id: other for action in actions for other in action.notices}
    is_on_its_way = notice.is_waiting or (notice.row.state == "sending" and standing.status == "current")
    its_holds = holds(desk, notice, actions, datetime.date.today()) if is_on_its_way else []
    remarks = _remarks(notice, standing, in_order(on_its_actions), its_holds)
    related = actions[0].related if actions else {}
    lines = list(_lines(in_order(on_its_actions | _linked_on_other_matters(notice, related)), related))
    awaits_cash_in_lieu = bool(awaiting_cash_in_lieu(desk, notice, actions))
    owed = recipients.owed(desk, notice.row)
    return Overview(actions, standing, lines, remarks, its_holds, awaits_cash_in_lieu, owed)
