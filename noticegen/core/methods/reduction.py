"""Prices are lowered by the whole cash amount, and sizes stay."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.findings import Finding
from noticegen.core.formula import Formula, Quantity, applied
from noticegen.core.methods.base import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, Formulas, Method, Revised, for_each_series

if TYPE_CHECKING:
    from noticegen.core.notice import Adjustment
    from noticegen.core.terms import Terms


class Reduction(Method):
    name = "reduction"

    def applies_to(self, event: type[Event]) -> bool:
        return event.pays_cash

    def formulas(self, adjustment: "Adjustment", effects: Sequence[Effect], price: Quantity) -> Formulas:
        amounts: list[Formula] = [amount for effect in effects if effect.cash for amount in effect.cash.quantities()]
        per_contract = reduce(operator.add, amounts) * OLD_QUANTITY / OLD_SIZE
        return Formulas(
            new_price=for_each_series("new_price", reduce(operator.sub, [OLD_PRICE, *amounts])),
            basket_price=for_each_series("new_price", OLD_PRICE - per_contract),
        )

    def series_faults(self, terms: "Terms", series: Series) -> Iterator[Finding]:
        yield from super().series_faults(terms, series)
        if series.is_lepo:
            message = f"{series.label} keeps its strike, which a reduction would lower. Adjust it by ratio instead."
            yield Finding.error("contradiction", series.row.where.at("kind"), message)

    def revise_basket(self, terms: "Terms", series: Series, basket: Deliverable, holding: Holding) -> Revised:
        assert terms.basket_price and series.size
        if series.price is None:
            return Revised(None, series.size, basket)
        inputs = {"old_price": series.price, "old_quantity": holding.quantity, "old_size": series.size}
        step = applied(terms.basket_price, terms.adjustment.venue.rounding.of_price(series.kind), **inputs)
        return Revised(step.figure, series.size, basket, steps=(step,))
