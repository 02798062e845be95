"""This module compares the terms that a company has announced with those that a notice states.

In each `Change`, `was` is the notice's value and `now` is the announced one.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.calculation.result import Change, iso
from noticegen.core.events import ANY_EVENT, EVENT_TYPES
from noticegen.core.events.shares import StatedFactor
from noticegen.core.ledger.corporate_action import NoticeAdjustment
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.money import Money, in_units, major
from noticegen.desk.records.announcements import StoredMessage
from noticegen.desk.records.desk_notices import DeskNotice

_RATIOS = {"new": "held", "after": "before"}
"""Each ratio is given by two keys of an event. This maps the first to the second."""
_PRICE_IN_WORDS = re.compile(r"(?:\b[A-Z]{2}[A-Za-z] ?|[$€£])([0-9]+(?:\.[0-9]+)?)")


def differences(message: StoredMessage, adjustment: NoticeAdjustment[DeskNotice]) -> list[Change]:
    """Return each date, amount or ratio in which the two differ. A term that the message leaves open is skipped."""
    stated = adjustment.recorded.stated
    found = []
    ex_date = iso(adjustment.notice.ex_date)
    if message.ex_date and message.ex_date != ex_date:
        found.append(Change("ex_date", ex_date, message.ex_date, label="Ex-date"))
    for name in ("record_date", "payment_date"):
        was, now = stated.get(name), message.terms.text(name)
        if was and now and was != now:
            found.append(Change(name, was, now, label=ADJUSTMENT.keys[name].label))
    return found + event_differences(message, adjustment)


def event_differences(message: StoredMessage, adjustment: NoticeAdjustment[DeskNotice]) -> list[Change]:
    """Return the differences in the events' amounts and ratios. A notice with a stated factor has none to compare."""
    stated = adjustment.recorded.stated
    if StatedFactor.type in stated["events"]:
        return []
    # The record of an old notice may have only the types of its events.
    terms = stated.get("terms") or [{"type": name} for name in stated["events"]]
    events = [Draft(event, ANY_EVENT) for event in terms]
    found = [change for announced in message.events for change in _differences_from_closest(announced, events)]
    return [replace(change, now="nothing") if change.now == "0" else change for change in found]


def dropped_events(
    earlier: StoredMessage, latest: StoredMessage, adjustment: NoticeAdjustment[DeskNotice]
) -> list[Change]:
    """Return the events that the notice still has, although the latest message has fewer than an earlier one had."""
    before, now = ([event.text("type") for event in message.events] for message in (earlier, latest))
    if not 0 < len(now) < len(before):
        return []
    dropped = [name for name in before if name not in now and name in adjustment.subject.events]
    return [Change("event", name, "none", label="Event") for name in dropped]


def _differences_from_closest(announced: Draft, events: list[Draft]) -> list[Change]:
    """Return how an announced event differs from the notice's event that is most like it.

    The exchange may class or divide a payment in its own way, so any equal payment agrees. An announced dividend of
    5.00 agrees with an ordinary dividend of 2.00 and an extraordinary one of 3.00.
    """
    amount = announced.text("amount") if "amount" in announced else ""
    if amount and any(_is_same_money(_money(amount), payment) for payment in _payments(events)):
        return []
    of_its_type = [event for event in events if event.event_type is announced.event_type]
    if of_its_type:
        return min((list(_differences_by_key(announced, event)) for event in of_its_type), key=len)
    payments = _payments(events)
    if "amount" in announced and payments:
        was = f"{payments[0].currency} {payments[0].figure}"
        return [Change("amount", was, amount, label="Amount")] if amount else []
    types = ", ".join(event.text("type") for event in events)
    return [Change("event", types, f"{announced.text('type')} {amount}".strip(), label="Event")]


def _payments(events: list[Draft]) -> list[Money]:
    """Return each amount that these events pay for a share, and last their sum."""
    payments = []
    for event in events:
        event_type = EVENT_TYPES[event.text("type")]
        amounts = [name for name, key in event_type.own_keys().items() if key.is_amount and event.has(name)]
        if event_type.pays_cash:
            payments += [_money(event.text(name)) for name in amounts]
    payments = [payment for payment in payments if payment.figure] or payments
    if len(payments) > 1 and len({payment.currency for payment in payments}) == 1:
        payments.append(Money(sum((payment.figure for payment in payments), Decimal(0)), payments[0].currency))
    return payments


def _differences_by_key(announced: Draft, event: Draft) -> Iterator[Change]:
    """Yield the differences between two events of one type."""
    for name, key in EVENT_TYPES[event.text("type")].own_keys().items():
        was, now = _term(event, name), _term(announced, name)
        if name == "cash" and was and name not in announced and announced.has("new") and _money(was).figure:
            yield Change(name, was, "none", label=key.label)
        elif now and not _agree(name, was, now, key.is_amount):
            yield Change(name, was or None, now, label="Shares" if name in _RATIOS else key.label)


def _term(event: Draft, name: str) -> str:
    """Return a term as text, with both keys of a ratio together, as in "3 for 2"."""
    if name == "company":
        return event.part(name).text("isin")
    if name in _RATIOS and event.has(name) and event.has(_RATIOS[name]):
        return f"{event.text(name)} for {event.text(_RATIOS[name])}"
    return "" if name in _RATIOS else event.text(name)


def _agree(name: str, was: str, now: str, is_amount: bool) -> bool:
    """Return whether the notice's term (`was`) agrees with the announced one (`now`).

    Of the terms that are not figures, only another company's ISIN is compared.
    """
    if is_amount:
        return bool(was) and _is_same_money(_money(now), _money(was))
    if name in _RATIOS:
        return bool(was) and _ratio(was) == _ratio(now)
    if name == "portion":
        return bool(was) and Decimal(was.rstrip("%")) == Decimal(now.rstrip("%"))
    if name == "reason":
        # A close-out has the price of the offer only in its words, and need not give it.
        return not _prices_in(was) or _prices_in(now) <= _prices_in(was)
    return name != "company" or was in ("", now)


def _ratio(text: str) -> Fraction:
    new, held = text.split(" for ")
    return Fraction(new) / Fraction(held)


def _prices_in(text: str) -> set[Decimal]:
    return set(map(Decimal, _PRICE_IN_WORDS.findall(text)))


def _money(text: str) -> Money:
    currency, _, figure = text.rpartition(" ")
    return Money(Decimal(figure), currency or None)


def _is_same_money(announced: Money, stated: Money) -> bool:
    """Return whether two amounts are equal, as GBP 0.25 and GBX 25 are. Zero is the same in any currency."""
    if not (announced.currency and stated.currency):
        return announced.figure == stated.figure
    if major(announced.currency) != major(stated.currency):
        return not (announced.figure or stated.figure)
    return in_units(stated, announced.currency) == announced.figure
