"""Prices are lowered by the whole cash amount, and sizes stay."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from noticegen.core.events import Effect, Event
from noticegen.core.formula import Formula
from noticegen.core.methods.base import OLD_PRICE, Formulas, Method, for_each_series

if TYPE_CHECKING:
    from noticegen.core.notice import Adjustment


class Reduction(Method):
    name = "reduction"

    def applies_to(self, event: type[Event]) -> bool:
        return event.pays_cash

    def formulas(self, adjustment: "Adjustment", effects: Sequence[Effect]) -> Formulas:
        reduced: Formula = OLD_PRICE
        for effect in effects:
            for amount in effect.cash.quantities() if effect.cash else ():
                reduced = reduced - amount
        return Formulas(new_price=for_each_series("new_price", reduced))
