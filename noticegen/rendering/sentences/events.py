"""This module chooses the sentences that say what the company has decided, and how the exchange treats that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from noticegen.core.contracts.underlying import Company
from noticegen.core.events import EVENT_TYPES, Effect, Event
from noticegen.core.values.formula import Number, Quantity
from noticegen.core.values.keys import keys_of
from noticegen.core.values.money import Money
from noticegen.rendering.sentences import event_names
from noticegen.rendering.sentences.rounding import rounded_to
from noticegen.rendering.sentences.sentence import Placeholder, Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView

HasBlock = Callable[[str, Sequence[str]], bool]
"""Returns whether the part of an event type has a sentence with one of these names."""


def noun(event: Event, event_type: str) -> Sentence:
    return Sentence(tuple(event_names.by_variant("noun", event.variant)), event_type=event_type)


def meaning(a: AdjustmentView, quantity_name: str, event_type: str) -> Sentence:
    return Sentence((event_names.meaning(quantity_name), "meaning_other"), a, None, {"key": quantity_name}, event_type)


def _names(stem: str, a: AdjustmentView, event: Event, event_type: str, or_open: bool = True) -> list[str]:
    """Return the names of an event's sentence in the part of `event_type`, which a venue's part may have borrowed."""
    unknown = [name for name in event.unset(a.by_factor) if name in EVENT_TYPES[event_type].own_keys()]
    return event_names.by_unknown_terms(stem, event.variant if event.type == event_type else None, unknown, or_open)


def decision(a: AdjustmentView, effect: Effect, event_type: str, has_block: HasBlock) -> Iterator[Sentence]:
    """Say who has decided what."""
    event = effect.event
    resolver = (event.resolved_by or "").replace(" of directors", "")
    resolved = _names("resolved", a, event, event_type)
    # "The board" takes "of" and the company after it. "The general meeting of 11 December" cannot.
    names_resolver = resolver and " of " not in resolver and has_block(event_type, resolved)
    names = resolved if names_resolver else _names("announced", a, event, event_type)
    if a.subject_to and a.ahead:
        names.insert(0, "announced_conditional")
    yield Sentence((*names, "announced_open"), a, effect, event_type=event_type)
    if event.resolved_by and not names_resolver:
        yield choose(a, "resolved_by", effect=effect)
    if event.variant:
        yield choose(a, event_names.remark(event.variant), effect=effect, optional=True)


def treatment(a: AdjustmentView, effect: Effect) -> Iterator[Sentence]:
    """Say whether the event calls for an adjustment, and for how much of it."""
    if effect.passed_over == "rule":
        yield choose(a, "passed_over_rule", effect=effect)
        return
    if effect.minimum:
        yield from _against_minimum(a, effect)
        if effect.passed_over or effect.undecided:
            return
    if not (case := event_names.treatment(effect)):
        return
    names = event_names.by_variant(case, effect.event.variant)
    if case == "in_full" and a.venue.full_class_name:
        names.insert(-1, "in_full_named_class")
    if previous := next((before for before, after in pairwise(a.effects) if after is effect), None):
        price = choose(a, "price_after_event", effect=previous)
        figure = choose(a, "price_from_figure", reference=price)
    else:
        price = choose(a, "price_before_events")
        figure = choose(a, "price_with_figure", reference=price)
    yield choose(a, *names, effect=effect, optional=True, reference_price=price, price_in_figures=figure)


def _against_minimum(a: AdjustmentView, effect: Effect) -> Iterator[Sentence]:
    """Compare a payment with the venue's minimum. A payment that reaches a fixed amount needs no sentence."""
    rule, currency = effect.event.entry_in(a.venue.minimum), a.underlying.currency
    assert rule
    if rule.amount:
        minimum = choose(a, "minimum_amount", least=Money(rule.amount, currency))
    else:
        price = a.announcement_price and Money(a.announcement_price, currency)
        minimum = choose(a, "minimum_part_of_figure" if price else "minimum_part", part=rule.part, announced_at=price)
    if effect.passed_over or effect.undecided:
        yield choose(a, "below_minimum" if effect.passed_over else "undecided_minimum", effect=effect, minimum=minimum)
    elif rule.part:
        yield choose(a, "reaches_minimum", effect=effect, minimum=minimum)


def terms(a: AdjustmentView, effect: Effect, event_type: str) -> Sentence:
    """Give an event's terms for a table. If no block fits just the terms that are known, they are listed by label."""
    event = effect.event
    known = [
        choose(a, "known_term", effect=effect, label=key.label.lower(), value=Placeholder(name, a, effect))
        for name, key in event.own_keys().items()
        if key.needed != "always" and getattr(event, name) is not None
    ]
    names = _names("terms", a, event, event_type, or_open=not known)
    names.append("terms_partly_known" if known else "terms_unknown")
    return Sentence(tuple(names), a, effect, {"known": known}, event_type)


def circumstances(a: AdjustmentView) -> Iterator[Sentence]:
    """Give what follows the decisions: other companies' ISINs, the dates, and any condition."""
    for effect in a.effects:
        for key in keys_of(type(effect.event)).values():
            company = getattr(effect.event, key.attribute)
            if isinstance(company, Company) and company.isin:
                name = "rights_isin" if key.attribute == "rights" else "other_isin"
                yield choose(a, name, other_name=company.name, isin=company.isin)
    yield from dates(a)
    if a.subject_to:
        last = a.effects[-1]
        names = ["subject_to_offer", "subject_to"] if getattr(last.event, "offer", None) else ["subject_to"]
        yield choose(a, *names, effect=last)


def dates(a: AdjustmentView) -> Iterator[Sentence]:
    only = a.effects[0] if len(a.effects) == 1 else None
    if not a.notice.ex_date:
        yield choose(a, "ex_date_open", effect=only)
    else:
        yield choose(a, "ex_date_expected" if a.ex_date_provisional else "ex_date", effect=only)
    if a.record_date and a.payment_date:
        yield choose(a, "record_and_payment_date")
    elif a.record_date:
        yield choose(a, "record_date")
    elif a.payment_date:
        yield choose(a, "payment_date")


def definition(a: AdjustmentView, quantity: Quantity, with_value: bool = True) -> Sentence:
    """Explain one symbol of a formula, with its value if `with_value` is set."""
    if quantity.name == "theoretical":
        return choose(a, "define_theoretical", effect=a.effect_before(quantity), quantity=quantity)
    legend: Sentence | Placeholder
    if quantity.name in ("vwap", "close"):
        legend = Placeholder("cum_price", a)
    elif quantity.name == "threshold":
        legend = choose(a, "meaning_threshold")
    else:
        legend = Placeholder("meaning", a, a.effect_of(quantity), {"symbol_name": quantity.name})
    if not with_value:
        return choose(a, "define", quantity=quantity, meaning=legend)
    footnote_key = {"vwap": "price", "close": "price", "threshold": "dividend_threshold"}.get(quantity.name, "")
    name = "define_known" if quantity.known else "define_open"
    return choose(a, name, quantity=quantity, meaning=legend, key=footnote_key)


def workings(a: AdjustmentView) -> Iterator[Sentence]:
    """Show how the amounts in the formula follow from those that the company declared."""
    if not a.restates:
        return
    for effect in a.effects:
        if a.underlying.shares_per_receipt and effect.cash and (effect.workings or effect.conversions):
            yield choose(a, "shares_per_receipt")
        if effect.workings:
            yield from (replace(sentence, effect=effect) for sentence in _parts_of_total(a, *effect.workings))
        for amount in (quantity for quantity in effect.conversions if quantity.known):
            legend = Placeholder("meaning", a, effect, {"symbol_name": amount.name})
            yield choose(a, "converted_rounded" if amount.was_rounded else "converted", quantity=amount, meaning=legend)
        if not all(amount.known for amount in effect.conversions):
            yield choose(a, "conversion_open")


def _parts_of_total(
    a: AdjustmentView, share: Quantity, extraordinary: Quantity, ordinary: Quantity
) -> Iterator[Sentence]:
    """Show how a total payment is divided into its extraordinary and its ordinary part."""
    if share.known and share.was_rounded:
        yield choose(a, "share_worked_rounded", quantity=share)
    elif share.known:
        yield choose(a, "share_stated" if isinstance(share.source, Number) else "share_worked", quantity=share)
    if not extraordinary.known:
        yield choose(a, "parts_open")
        return
    precision = rounded_to(a, a.venue.rounding.amount)
    name = "extraordinary_part_rounded" if extraordinary.was_rounded else "extraordinary_part"
    yield choose(a, name, quantity=extraordinary, rounded=precision)
    yield choose(a, "ordinary_part", quantity=ordinary)
