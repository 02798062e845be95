"""A notice's facts are all that it states apart from its series, as text that `changes` can compare.

The names are public: they are the `what` of a change in the JSON result.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.products import labels_of
from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.events import Effect
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.terms import Cancelled, Terms, numbered
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import ADJUSTMENT, Notice
from noticegen.core.notices.venue import PRODUCT, Conventions
from noticegen.core.values.keys import Key, Kind, Section, keys_of
from noticegen.core.values.money import ExchangeRate, Money
from noticegen.core.values.rounding import Precision, printed, printed_or_none
from noticegen.core.values.stated import written


@dataclass(frozen=True)
class Fact:
    label: str
    value: str | dict[str, str] | None
    kind: Kind = "text"
    unit: str = ""


Facts = dict[str, Fact]


def notice_facts(notice: Notice) -> Facts:
    facts = {"venue": Fact("Venue", notice.venue.name), **_facts_of_keys(notice, keys_of(Notice).values())}
    if not notice.kind.is_reversal:  # A correction's own effective date is not one of the terms that it corrects.
        del facts["effective_date"]
    return facts


def outcome_facts(outcome: Outcome | None) -> Facts:
    if outcome is None:
        return {}
    adjustment, terms = outcome.adjustment, outcome.terms
    own_keys = (key for name, key in keys_of(Adjustment).items() if name not in ("underlying", "event", "fx"))
    new_symbol = str(adjustment.new_symbol or "") or adjustment.contract_rules.symbol_after
    facts = {
        **_facts_of_keys(adjustment.underlying, keys_of(Underlying).values()),
        "events": Fact("Events", ", ".join(event.type for event in adjustment.events)),
        "method": Fact("Method", str(terms.name) or None),
        **_facts_of_keys(adjustment, own_keys),
        **_facts_of_keys(adjustment.venue, keys_of(Conventions).values()),
        **(_facts_of_keys(adjustment.fx, keys_of(ExchangeRate).values()) if adjustment.fx else {}),
        "new_symbol": Fact(ADJUSTMENT.keys["new_symbol"].label, new_symbol),
        "price": Fact(ADJUSTMENT.keys["price"].label, printed_or_none(terms.price.figure), unit=terms.price.unit),
    }
    for number, effect in enumerate(terms.effects, 1):
        for what, fact in _event_facts(terms, effect).items():
            facts[numbered(what, number)] = replace(fact, label=f"{fact.label}, event {number}") if number > 1 else fact
    if adjustment.closes_out:
        facts["adjustment_date"] = replace(facts["adjustment_date"], label="Last trading day")
    if isinstance(terms, RatioTerms) and terms.theoretical_size:
        facts["theoretical_size"] = Fact("Theoretical size", printed_or_none(terms.theoretical_size.figure))
    facts["factor"] = Fact("Adjustment factor", printed_or_none(terms.factor.figure) if terms.factor else None)
    if terms.calculated_factor:
        facts["calculated_factor"] = Fact("Calculated factor", printed_or_none(terms.calculated_factor.figure))
    if outcome.override:
        facts["decided_by"] = Fact("Decided by", outcome.override.by)
        facts["decision_reason"] = Fact("Reason for the decision", outcome.override.reason)
    facts["divisor"] = Fact("Strike divisor", terms.written_divisor)
    facts["position_multiplier"] = Fact("Position multiplier", str(terms.multiplier))
    if published := outcome.published and outcome.published.stated:
        figures = {name: published[name] for name in ("method", "factor", "position_multiplier")} | published["figures"]
        facts |= {name: replace(facts[name], value=value) for name, value in figures.items() if name in facts}
    return facts | _size_facts(outcome)


def _event_facts(terms: Terms, effect: Effect) -> Facts:
    """Return an event's terms. An amount is also given as it was typed, if it was converted or gave no figure."""
    event, underlying = effect.event, terms.adjustment.underlying
    figures = {} if isinstance(terms, Cancelled) else effect.figures
    facts = _facts_of_keys(event, (key for key in keys_of(type(event)).values() if not key.is_amount))
    labels = {}
    for name, key in event.own_keys().items():
        figure = name if name in figures else key.quantity
        labels[figure] = key.label if key.label != "Amount" else figure.capitalize()
        amount = getattr(event, name)
        if isinstance(amount, Money):
            is_converted = amount.currency != underlying.currency or underlying.shares_per_receipt
            if is_converted or figure not in figures:
                facts[f"stated_{name}"] = Fact(f"Stated {key.label.lower()}", written(amount))
    for name, quantity in figures.items():
        label = labels.get(name) or name.replace("_", " ").capitalize()
        facts[name] = Fact(label, printed_or_none(quantity.figure), unit=quantity.unit)
    return facts


def _size_facts(outcome: Outcome) -> Facts:
    facts = {}
    for size in outcome.sizes:
        old = size.old_label
        facts[f"new_size ({old})"] = Fact(f"New size (from {old})", printed_or_none(size.new_size))
        if size.calculated_size is not None:
            facts[f"calculated_size ({old})"] = Fact(f"Calculated size (from {old})", printed(size.calculated_size))
        facts[f"new_marker ({old})"] = Fact(f"New marker (from {old})", size.new_marker)
        for company, shares in size.basket:
            label = f"Basket (from {old}, {company.name})"
            facts[f"basket ({old}, {company.name})"] = Fact(label, printed_or_none(shares.figure))
    return facts


def _facts_of_keys(holder: object, keys: Iterable[Key]) -> Facts:
    return {
        key.attribute: Fact(key.label, _value(key, getattr(holder, key.attribute)), key.kind)
        for key in keys
        if key.compared
    }


def _value(key: Key, value: Any) -> str | dict[str, str] | None:
    """Return a value as text or, if it has named parts that can change separately, as the text of each part."""
    if isinstance(value, Mapping):
        return {name: _text(key, part) for name, part in value.items()} or None
    if value is None or value == ():
        return None
    if isinstance(key.kind, Section) and key.shape == "one" and not isinstance(value, Company | Precision):
        return _parts(key.kind, value)
    return _text(key, value)


def _parts(section: Section, value: object) -> dict[str, str]:
    parts = ((key, getattr(value, key.attribute)) for key in section.keys.values())
    return {key.label.lower(): _text(key, part) for key, part in parts if part is not None and part != ()}


def _text(key: Key, value: Any) -> str:
    if key.kind is PRODUCT:
        return ", ".join(labels_of(value))
    if isinstance(value, tuple):
        return ", ".join(_text(key, entry) for entry in value)
    if isinstance(key.kind, Section) and not isinstance(value, Company | Precision):
        return " ".join(_parts(key.kind, value).values())
    return written(value) + ("%" if key.is_percent else "")
