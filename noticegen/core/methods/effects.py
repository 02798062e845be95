"""This module applies an adjustment's events to the share, one after another. Every method starts from the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from noticegen.core.events import Effect, EventContext
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import refusal
from noticegen.core.values.formula import Number, Quantity, at_least, derived
from noticegen.core.values.message import mention
from noticegen.core.values.rounding import FINE_DECIMALS, Precision, printed, trimmed


def cum_price(adjustment: Adjustment) -> Quantity:
    """Return the stated price, or else the volume-weighted average of the trades."""
    name, currency = adjustment.venue.price_basis, adjustment.underlying.currency
    if not adjustment.trades:
        return Quantity(name, adjustment.price, currency)
    turnover = sum((Fraction(t.price) * Fraction(t.volume) for t in adjustment.trades), Fraction())
    volume = sum((Fraction(t.volume) for t in adjustment.trades), Fraction())
    # A number has at most 30 digits, so 60 decimals lose nothing.
    average = Number(trimmed(turnover, 60)) / Number(trimmed(volume, 60))
    return derived(name, average, Precision(FINE_DECIMALS), unit=currency)


def apply_events(
    adjustment: Adjustment, price: Quantity, by_factor: Sequence[bool], by_class: bool
) -> Iterator[tuple[Effect, Quantity]]:
    """Yield each event's effect, and the price that it is applied to, which is what the event before it has left.

    `by_factor` says for each event whether the method wants a factor from it. With `by_class`, the dividend class
    and the venue's minimum count for the other events too.
    """
    for number, (event, wants_factor) in enumerate(zip(adjustment.events, by_factor, strict=True), 1):
        context = EventContext(
            underlying=adjustment.underlying,
            price=price,
            fx=adjustment.fx,
            amount_precision=adjustment.venue.rounding.amount,
            by_factor=wants_factor,
            number=number,
            by_class=wants_factor or by_class,
        )
        effect = event.effect(context)
        if event in adjustment.exempt_events():
            effect = replace(effect, factor=None, entitlement=None, passed_over="rule", undecided=False)
        elif context.by_class and not adjustment.stated_method:
            effect = _apply_minimum(effect, adjustment)
        yield effect, price
        if effect.price_after is not price:
            price = Quantity("theoretical", None, price.unit, number + 1, effect.price_after, carried=True)


def _apply_minimum(effect: Effect, adjustment: Adjustment) -> Effect:
    """Return the effect with the venue's minimum payment. A payment below that is not adjusted for."""
    rule, currency = effect.event.entry_in(adjustment.venue.minimum), adjustment.underlying.currency
    if not (rule and (rule.amount or rule.part) and effect.counted_cash) or effect.passed_over:
        return effect
    announced = Quantity("announcement_price", adjustment.announcement_price, currency)
    part = Quantity("threshold", rule.part, "%") * announced
    least = Quantity("minimum", rule.amount, currency) if rule.amount else part
    if (is_enough := at_least(effect.counted_cash, least)) is False:
        return replace(effect, factor=None, entitlement=None, passed_over="minimum", minimum=least)
    return replace(effect, undecided=effect.undecided or is_enough is None, minimum=least)


def require_possible_amounts(adjustment: Adjustment, effect: Effect, price: Quantity) -> None:
    """Raise NoticeError if the event pays out more than there is."""
    where = effect.event.amount_place
    if any(step.figure is not None and step.figure < 0 for step in effect.workings):
        problem = "its extraordinary part rounds to more than the whole."
        raise refusal("bad-value", where, f"{problem} Raise " + mention("rounding.amount") + ".")
    before, after = price.value(), effect.price_after.value()
    if before and after is not None and after <= 0:
        figures = (q for q in effect.figures.values() if q not in effect.workings)
        amounts = " and ".join(f"{q.unit} {printed(q.figure)}" for q in figures if q.figure)
        shown = printed(price.figure or trimmed(before))
        where, remedy = adjustment.likely_cause_of_large_payment(where)
        message = f"{amounts} would leave nothing of the price of {price.unit} {shown}. {remedy}"
        raise refusal("amount-reaches-price", where, message)
