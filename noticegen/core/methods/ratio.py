"""Prices are multiplied by a factor, and sizes divided by it."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.events.succession import Merger
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, Formulas, for_each_series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, refusal
from noticegen.core.values.formula import HUNDRED, ONE, Formula, Operation, Quantity, applied, derived
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import Precision, decimals_of, padded

NEW_PRICE, NEW_SIZE, SETTLEMENT_PRICE = Quantity("new_price"), Quantity("new_size"), Quantity("settlement_price")
CENTS = Precision(2)


class Ratio(Method):
    name = "ratio"
    by_factor = True

    def applies_to(self, event: type[Event]) -> bool:
        return event.gives_factor

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        venue = adjustment.venue
        exact = reduce(operator.mul, [effect.factor for effect in effects if effect.factor])
        counts_only = all(effect.event.changes_share_count_only for effect in effects if effect.factor)
        divisor = theoretical = factor = None
        if venue.exact_divisor and counts_only:
            divisor = for_each_series("divisor", ONE / exact)
            size = OLD_SIZE * divisor
        else:
            theoretical, factor = _rounded(adjustment, exact)
            size = OLD_SIZE * theoretical / HUNDRED if theoretical else OLD_SIZE / factor
        size = OLD_PRICE * OLD_SIZE / NEW_PRICE if venue.sizes_from_prices else size
        may_multiply, used = venue.multiply_positions and counts_only, factor or exact
        multiplier = _multiplier(exact) if may_multiply else 1
        by_exact_terms = all(effect.event.has_exact_terms for effect in effects if effect.factor)
        quantity = _times_inverse(OLD_QUANTITY, exact) if by_exact_terms else OLD_QUANTITY / used
        ex_price = derived("ex_price", used * price, Precision(venue.rounding.factor.places), unit=price.unit)
        payment = SETTLEMENT_PRICE * (OLD_SIZE - NEW_SIZE * used)
        has_lepos = any(row.kind == "lepo" and not row.deliverable for row in adjustment.rows)
        return Formulas(
            adjustment,
            price,
            factor=factor,
            divisor=divisor,
            new_price=for_each_series("new_price", OLD_PRICE / divisor if divisor else OLD_PRICE * used),
            new_size=None if multiplier > 1 else for_each_series("new_size", size),
            multiplier=multiplier,
            may_multiply=may_multiply,
            exact_factor=exact,
            theoretical_size=theoretical,
            new_quantity=for_each_series("new_quantity", quantity),
            ex_price=ex_price,
            lepo_size=for_each_series("new_size", OLD_SIZE * (price - OLD_PRICE) / (ex_price - OLD_PRICE)),
            equalisation=for_each_series("equalisation", payment) if venue.equalisation_payment else None,
            needs_price=has_lepos or price in exact.quantities(),
        )

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        yield from super().series_faults(terms, series)
        if terms.has_sizes_from_prices and series.is_ordinary and not series.price:
            message = f"the new size of {series.label} follows from its price. Give the row its settlement price."
            yield Finding.error("missing-cell", series.row.where.at("price"), message)

    def revise(self, terms: Formulas, series: Series) -> Revised:
        new = _revised_lepo(terms, series) if series.is_lepo else super().revise(terms, series)
        if not series.is_lepo and series.size and (size := terms.size_step(series.size, series.kind, series.price)):
            new = replace(new, steps=(size,))
        settlement = None if series.is_future else series.row.price
        if not (terms.equalisation and series.size and new.size) or settlement is None or new.multiplier > 1:
            return new
        step = applied(terms.equalisation, CENTS, settlement_price=settlement, old_size=series.size, new_size=new.size)
        return replace(new, cash=Cash(step.figure, terms.adjustment.underlying.currency), steps=(*new.steps, step))

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        (holding,) = basket.holdings_of(terms.adjustment.underlying)
        assert terms.new_quantity
        step = applied(terms.new_quantity, terms.adjustment.venue.rounding.deliverable, old_quantity=holding.quantity)
        basket = basket.replacing(holding, Holding(step.figure, terms.adjustment.successor_code or holding.share))
        return replace(super().revise_basket(terms, series, basket), steps=(step,))


class Replacement(Ratio):
    """A ratio, after which the contracts are on the acquirer's shares."""

    name = "replacement"
    is_implied = True

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, Merger)


def _multiplier(exact: Formula) -> int:
    value = exact.value()
    return value.denominator if value and value.numerator == 1 else 1


def _times_inverse(quantity: Formula, exact: Formula) -> Formula:
    if isinstance(exact, Operation) and exact.sign == "/":
        return quantity * exact.right / exact.left
    return quantity / exact


def _rounded(adjustment: Adjustment, exact: Formula) -> tuple[Quantity | None, Quantity]:
    """The theoretical size, where the venue goes by way of one, and the factor."""
    precision, theoretical = adjustment.venue.rounding.factor, None
    if isinstance(exact, Quantity):
        if exact.figure:  # a stated factor is never rounded
            precision = Precision(decimals_of(padded(exact.figure, precision.places)))
    elif of_theoretical := adjustment.venue.rounding.theoretical_size:
        theoretical = derived("theoretical_size", _times_inverse(HUNDRED, exact), of_theoretical)
        _require_above_zero(adjustment, theoretical)
    factor = derived("factor", HUNDRED / theoretical if theoretical else exact, precision)
    _require_above_zero(adjustment, factor)
    return theoretical, factor


def _require_above_zero(adjustment: Adjustment, step: Quantity) -> None:
    if step.figure == 0:
        message = f"the {step.name.replace('_', ' ')} rounds to zero. Check the terms, or raise rounding.{step.name}."
        raise refusal("rounds-to-zero", adjustment.places["event"], message)


def _revised_lepo(terms: Formulas, series: Series) -> Revised:
    assert terms.lepo_size and terms.ex_price and series.strike and series.size
    lowest = min(terms.price.figure or 0, terms.ex_price.figure or 0)
    if series.strike >= lowest:
        message = (
            f"the strike of {series.label} is not below the share's price of {lowest:f}, before or after the event. "
            "Check the price, and that this is a low-exercise-price option."
        )
        raise refusal("bad-series", series.row.where.at("strike"), message)
    precision = terms.adjustment.venue.rounding.of_size(series.kind)
    step = applied(terms.lepo_size, precision, old_size=series.size, old_price=series.strike)
    return Revised(series.strike, step.figure, steps=(step,))
