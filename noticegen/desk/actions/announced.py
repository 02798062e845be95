"""Holding an announcement against a notice: whether it is about the same event, and which terms differ."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from noticegen.core.calculation.result import Change, iso
from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.events.shares import StatedFactor
from noticegen.core.ledger.stored_notice import Subject
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import ADJUSTMENT, Notice
from noticegen.core.values.money import Money, in_units, major
from noticegen.core.values.stated import written
from noticegen.desk.records.announcements import Announced, FiledMessage
from noticegen.desk.records.filed import Filed

_RATIOS = (("new", "held"), ("after", "before"))


def is_on_share(event: Announced, codes: Collection[str], subject: Subject) -> bool:
    types = {StatedFactor.type}.union(*(message.types for message in event.messages))
    return not {*codes}.isdisjoint(subject.codes) and not types.isdisjoint(subject.events)


def is_about(event: Announced, codes: Collection[str], filed: Filed) -> bool:
    """`codes` are those of the announcement's share."""
    if any(message.notice == filed.id for message in event.messages):
        return True
    may_be_its_day = not (filed.registered.ex_date and event.ex_dates) or filed.registered.ex_date in event.ex_dates
    return may_be_its_day and any(is_on_share(event, codes, subject) for subject in filed.subjects)


def differences(message: FiledMessage, notice: Notice, adjustment: Adjustment) -> Iterator[Change]:
    """What the message leaves open makes none."""
    if message.ex_date and message.ex_date != iso(notice.ex_date):
        yield Change("ex_date", iso(notice.ex_date), message.ex_date, label="Ex-date")
    for name in ("record_date", "payment_date"):
        was, now = iso(getattr(adjustment, name)), message.terms.text(name)
        if was and now and was != now:
            yield Change(name, was, now, label=ADJUSTMENT.keys[name].label)
    if any(isinstance(event, StatedFactor) for event in adjustment.events):
        return
    for stated in message.events:
        amount = stated.text("amount") if "amount" in stated else ""
        if event := next((event for event in adjustment.events if event.type == stated.text("type")), None):
            yield from _of_event(stated, event)
        elif not any(_is_same_money(amount, other) for other in _payments(adjustment)):
            was = ", ".join(event.type for event in adjustment.events)
            yield Change("event", was, f"{stated.text('type')} {amount}".strip(), label="Event")


def _payments(adjustment: Adjustment) -> list[Money]:
    """The exchange may class a payment otherwise than the company does."""
    return [amount for event in adjustment.events if event.pays_cash for amount in event.amounts().values()]


def _of_event(stated: Draft, event: Event) -> Iterator[Change]:
    for above, below in _RATIOS:
        if above in stated and stated.has(above):
            new, held = stated.text(above), stated.text(below)
            was = [getattr(event, name) for name in (above, below)]
            if not all(was) or Fraction(was[0]) / Fraction(was[1]) != Fraction(new) / Fraction(held):
                old = " for ".join(map(written, was)) if all(was) else None
                yield Change(above, old, f"{new} for {held}", label="Shares")
    for name, key in EVENT_TYPES[event.type].own_keys().items():
        now, value = stated.text(name), getattr(event, name)
        if name == "company":
            now, value = stated.part(name).text("isin"), value and value.isin
        if now and not _agrees(name, now, value, event):
            yield Change(name, value and written(value), now, label=key.label)


def _agrees(name: str, text: str, value: Any, event: Event) -> bool:
    if event.own_keys()[name].is_amount:
        return any(_is_same_money(text, amount) for amount in (value, getattr(event, "total", None)) if amount)
    if name == "portion":
        return bool(Decimal(text.rstrip("%")) == value)
    if name == "reason":  # a close-out has the price of the offer only in its words
        return not _figures(value or "") or _figures(text) <= _figures(value)
    return name != "company" or value in (None, text)


def _figures(text: str) -> set[Decimal]:
    return set(map(Decimal, re.findall(r"[0-9]+(?:\.[0-9]+)?", text)))


def _is_same_money(text: str, amount: Money) -> bool:
    currency, _, figure = text.partition(" ")
    return bool(figure) and major(amount.currency or "") == currency and in_units(amount, currency) == Decimal(figure)
