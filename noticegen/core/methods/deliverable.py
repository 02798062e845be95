"""Prices, sizes and positions stay, and a contract delivers whatever its shares have become."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event, Handout
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import Formulas
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import ONE, Formula, Quantity
from noticegen.core.values.money import Cash, Money, in_units, usual_decimals
from noticegen.core.values.rounding import rounded, trimmed, without_trailing_zeros

FRACTION_DECIMALS = 4


class ByDeliverable(Method):
    name = "deliverable"
    changes_deliverable = True

    def applies_to(self, event: type[Event]) -> bool:
        return event.hands_out

    def takes_factor(self, event: Event) -> bool:
        """A basket follows an event that hands nothing out, such as a rights issue, by its exact factor."""
        return not event.hands_out

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        counted = (effect for effect in effects if not effect.passed_over and (effect.handout or effect.factor))
        handouts = tuple(effect.handout or Handout(ONE / (effect.factor or ONE)) for effect in counted)
        used = (quantity for handout in handouts for formula in handout.formulas for quantity in formula.quantities())
        return Formulas(adjustment, price, handouts=handouts, needs_price=price in used)

    def marker_after(self, adjustment: Adjustment, old: str) -> str | None:
        return old if adjustment.settles_fractions else super().marker_after(adjustment, old)

    def faults(self, terms: Formulas) -> Iterator[Finding]:
        if terms.adjustment.settles_fractions and not terms.adjustment.rows:
            yield Finding.missing(terms.adjustment.places["series"], "List the series that have an open fraction.")

    def revise(self, terms: Formulas, series: Series) -> Revised:
        assert series.size
        return self.revise_basket(terms, series, Deliverable.of(Holding(series.size, terms.adjustment.underlying.code)))

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        assert series.size
        share = terms.adjustment.underlying
        has = _Contents(basket, share.currency)
        own = (*basket.holdings_of(share), *basket.fractions_of(share))[0].share
        for handout in terms.handouts:
            if terms.adjustment.settles_fractions:
                has.settle(own, _value(handout.pays))
            else:
                has.receive(own, handout)
        price = super().revise_basket(terms, series, basket).price
        return Revised(price, series.size, has.deliverable(), pricing=has.for_each(Fraction(series.size)))


def _value(formula: Formula | None) -> Fraction:
    return (formula.value() if formula else None) or Fraction()


class _Contents:
    """A deliverable in exact quantities. An open fraction counts as shares until it is settled."""

    def __init__(self, basket: Deliverable, currency: str) -> None:
        self._unit = currency
        self.cash = (
            Fraction(in_units(Money(basket.cash.amount, basket.cash.currency), currency)) if basket.cash else Fraction()
        )
        self.shares: dict[str, Fraction] = {}
        self._open = {fraction.share.casefold(): Fraction(fraction.quantity) for fraction in basket.fractions}
        for holding in (*basket.holdings, *basket.fractions):
            self._add(holding.share, Fraction(holding.quantity))

    def _add(self, share: str, quantity: Fraction) -> None:
        name = next((name for name in self.shares if name.casefold() == share.casefold()), share)
        self.shares[name] = self.shares.get(name, Fraction()) + quantity

    def receive(self, own: str, handout: Handout) -> None:
        count = self.shares[own]
        self.cash += count * _value(handout.pays)
        self.shares[own] = count * _value(handout.keeps)
        if handout.company:
            self._add(handout.company.code(self._unit), count * _value(handout.gives))

    def settle(self, own: str, price: Fraction) -> None:
        self.shares[own] -= self._open[own.casefold()]
        self.cash += self._open[own.casefold()] * price

    def _paid(self) -> Fraction:
        return Fraction(rounded(self.cash, usual_decimals(self._unit)))

    def deliverable(self) -> Deliverable:
        whole, fractions = [], []
        for share, quantity in self.shares.items():
            count, rest = divmod(rounded(quantity, FRACTION_DECIMALS), 1)
            whole += [Holding(count, share)] if count else []
            fractions += [Holding(without_trailing_zeros(rest), share)] if rest else []
        return Deliverable.of(
            *whole, cash=Cash.of(self._paid(), self._unit) if self._paid() else None, fractions=fractions
        )

    def for_each(self, size: Fraction) -> Deliverable:
        holdings = (Holding(trimmed(quantity / size), share) for share, quantity in self.shares.items() if quantity)
        cash = Cash(trimmed(self._paid() / size, least=usual_decimals(self._unit)), self._unit)
        return Deliverable(tuple(holdings), cash if cash.amount else None)
