"""Which sentences tell of the events: what the company has decided, and how the exchange treats that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from noticegen.core.contracts.underlying import Company
from noticegen.core.events import EVENT_TYPES
from noticegen.core.values.formula import Number, Quantity
from noticegen.core.values.keys import keys_of
from noticegen.core.values.money import Money
from noticegen.rendering.view.adjustment import AdjustmentView, EffectView
from noticegen.rendering.view.on_rounding import rounded_to
from noticegen.rendering.view.said import OPTIONAL, Said, said

HasBlock = Callable[[str, Sequence[str]], bool]
"""Whether an event type's part has a sentence by one of these names."""


def cases(stem: str, a: AdjustmentView, effect: EffectView, event_type: str) -> list[str]:
    """The names of an event's sentence, by its variant and by which of its terms are still open."""
    event = effect.event
    unset = [name for name in event.unset(a.by_factor) if name in EVENT_TYPES[event_type].own_keys()]
    stems = [f"{stem}_{event.variant}", stem] if event.variant and event.type == event_type else [stem]
    if not unset:
        return stems
    return [f"{start}_{state}" for start in stems for state in (f"without_{'_and_'.join(unset)}", "open")]


def decision(a: AdjustmentView, effect: EffectView, event_type: str, has_block: HasBlock) -> Iterator[Said]:
    event = effect.event
    resolver = (event.resolved_by or "").replace(" of directors", "")
    resolved, announced = (cases(stem, a, effect, event_type) for stem in ("resolved", "announced"))
    # "The board" takes "of" and the company after it. "The general meeting of 11 December" cannot.
    names_resolver = resolver and " of " not in resolver and has_block(event_type, resolved)
    conditional = ["announced_conditional"] if a.subject_to and a.ahead else []
    names = (*conditional, *(resolved if names_resolver else announced), "announced_open")
    yield Said(names, a, effect, event_type=event_type)
    if event.resolved_by and not names_resolver:
        yield said(a, "resolved_by", effect=effect)
    if event.variant:
        yield said(a, f"remark_{event.variant}", OPTIONAL, effect=effect)


def treatment(a: AdjustmentView, effect: EffectView) -> Iterator[Said]:
    case = effect.source.treatment
    if effect.source.minimum:
        yield from _against_minimum(a, effect)
    if effect.source.minimum and (effect.passed_over or effect.undecided):
        return
    if effect.passed_over or effect.undecided:
        case = f"passed_over_{effect.passed_over}" if effect.passed_over else "undecided"
    if case:
        particular = [f"{case}_{effect.event.variant}", *([f"{case}_named_class"] if a.venue.full_class_name else [])]
        number = a.effects.index(effect)
        price = said(a, "price_after_event", effect=a.effects[number - 1]) if number else said(a, "price_before_events")
        figure = said(a, "price_with_figure" if not number else "price_from_figure", reference=price)
        yield said(a, *particular, case, OPTIONAL, effect=effect, reference_price=price, price_in_figures=figure)


def _against_minimum(a: AdjustmentView, effect: EffectView) -> Iterator[Said]:
    """That a payment reaches a fixed amount needs no saying."""
    rule, currency = a.venue.minimum[effect.event.type], a.underlying.currency
    if rule.amount:
        least = said(a, "minimum_amount", least=Money(rule.amount, currency))
    else:
        price = a.announcement_price and Money(a.announcement_price, currency)
        least = said(a, "minimum_part_of_figure" if price else "minimum_part", part=rule.part, announced_at=price)
    if effect.passed_over or effect.undecided:
        yield said(a, "below_minimum" if effect.passed_over else "undecided_minimum", effect=effect, minimum=least)
    elif rule.part:
        yield said(a, "reaches_minimum", effect=effect, minimum=least)


def terms(a: AdjustmentView, effect: EffectView, event_type: str) -> Said:
    """For a table. Where the part has no phrase for just these open terms, the known ones are listed by label."""
    event = effect.event
    names = cases("terms", a, effect, event_type)
    known = [
        said(a, "known_term", effect=effect, label=key.label.lower(), value=said(a, f"={name}", effect=effect))
        for name, key in event.own_keys().items()
        if key.needed != "always" and getattr(event, name) is not None
    ]
    if known and event.unset(a.by_factor):
        names = [name for name in names if not name.endswith("_open")]
    last = "terms_partly_known" if known else "terms_unknown"
    return Said((*names, last), a, effect, {"known": known}, event_type)


def circumstances(a: AdjustmentView) -> Iterator[Said]:
    """What follows the decisions: other companies' ISINs, the dates, and any condition."""
    for effect in a.effects:
        for key in keys_of(type(effect.event)).values():
            company = getattr(effect.event, key.attribute)
            if isinstance(company, Company) and company.isin:
                yield said(a, "other_isin", other_name=company.name, isin=company.isin)
    yield from dates(a)
    if a.subject_to:
        last = a.effects[-1]
        yield said(a, *(["subject_to_offer"] if getattr(last.event, "offer", None) else []), "subject_to", effect=last)


def dates(a: AdjustmentView) -> Iterator[Said]:
    only = a.effects[0] if len(a.effects) == 1 else None
    if not a.notice.ex_date:
        yield said(a, "ex_date_open", effect=only)
    else:
        yield said(a, "ex_date_expected" if a.ex_date_provisional else "ex_date", effect=only)
    if known := [name for name in ("record", "payment") if getattr(a, f"{name}_date")]:
        yield said(a, f"{'_and_'.join(known)}_date")


def definition(a: AdjustmentView, quantity: Quantity, with_value: bool = True) -> Said:
    """One symbol of a formula, with its meaning and its value."""
    if quantity.name == "theoretical":
        return said(a, "define_theoretical", effect=a.effect_before(quantity), quantity=quantity)
    if quantity.name in ("vwap", "close"):
        meaning = said(a, "=cum_price")
    elif quantity.name == "threshold":
        meaning = said(a, "meaning_threshold")
    else:
        meaning = said(a, "=meaning", effect=a.effect_of(quantity), symbol_name=quantity.name)
    if not with_value:
        return said(a, "define", quantity=quantity, meaning=meaning)
    noted = {"vwap": "price", "close": "price", "threshold": "dividend_threshold"}.get(quantity.name, "")
    return said(a, "define_known" if quantity.known else "define_open", quantity=quantity, meaning=meaning, key=noted)


def workings(a: AdjustmentView) -> Iterator[Said]:
    """How the amounts in the formula follow from those that were declared."""
    for effect in a.effects if a.restates else ():
        if a.underlying.shares_per_receipt and effect.pays_cash and (effect.workings or effect.conversions):
            yield said(a, "shares_per_receipt")
        if effect.workings:
            yield from (replace(sentence, effect=effect) for sentence in _parts_of_total(a, *effect.workings))
        for amount in (quantity for quantity in effect.conversions if quantity.known):
            meaning = said(a, "=meaning", effect=effect, symbol_name=amount.name)
            yield said(a, _rounded("converted", amount), quantity=amount, meaning=meaning)
        if not all(amount.known for amount in effect.conversions):
            yield said(a, "conversion_open")


def _rounded(name: str, quantity: Quantity) -> str:
    return f"{name}_rounded" if quantity.was_rounded else name


def _parts_of_total(a: AdjustmentView, share: Quantity, extraordinary: Quantity, ordinary: Quantity) -> Iterator[Said]:
    if share.known:
        is_plain = isinstance(share.source, Number) and not share.was_rounded
        yield said(a, "share_stated" if is_plain else _rounded("share_worked", share), quantity=share)
    if not extraordinary.known:
        yield said(a, "parts_open")
        return
    precision = rounded_to(a, a.venue.rounding.amount)
    yield said(a, _rounded("extraordinary_part", extraordinary), quantity=extraordinary, rounded=precision)
    yield said(a, "ordinary_part", quantity=ordinary)
