"""Prices are lowered by the whole cash amount, and sizes stay."""

from collections.abc import Iterator, Sequence
from functools import reduce

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, Formulas, for_each_series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import Formula, Quantity, applied, less, plus


def total_cash(effects: Sequence[Effect]) -> Formula:
    return reduce(plus, [effect.counted_cash for effect in effects if effect.counted_cash])


class Reduction(Method):
    name = "reduction"

    def applies_to(self, event: type[Event]) -> bool:
        return event.pays_cash

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        cash = total_cash(effects)
        return Formulas(
            adjustment,
            price,
            new_price=for_each_series("new_price", less(OLD_PRICE, cash)),
            reduction=cash,
            needs_price=price in cash.quantities(),
            basket_price=for_each_series("new_price", OLD_PRICE - cash * OLD_QUANTITY / OLD_SIZE),
        )

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        yield from super().series_faults(terms, series)
        if series.is_lepo:
            message = f"{series.label} keeps its strike, which a reduction would lower. Adjust it by ratio instead."
            yield Finding.error("contradiction", series.row.where.at("kind"), message)

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        (holding,) = basket.holdings_of(terms.adjustment.underlying)
        assert terms.basket_price and series.size
        if series.price is None:
            return Revised(None, series.size, basket)
        inputs = {"old_price": series.price, "old_quantity": holding.quantity, "old_size": series.size}
        step = applied(terms.basket_price, terms.adjustment.venue.rounding.of_price(series.kind), **inputs)
        return Revised(step.figure, series.size, basket, steps=(step,))
