"""Prices and sizes stay, and a contract delivers the distributed shares as well."""

from decimal import Decimal
from typing import TYPE_CHECKING

from noticegen.core.events import Event
from noticegen.core.events.shares import Demerger
from noticegen.core.formula import Number, Quantity, derived
from noticegen.core.methods.base import Method
from noticegen.core.rounding import FINE_DECIMALS
from noticegen.core.underlying import Company

if TYPE_CHECKING:
    from noticegen.core.terms import Terms


class Basket(Method):
    name = "basket"

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, Demerger)

    def added_shares(self, terms: "Terms", size: Decimal) -> tuple[tuple[Company, Quantity], ...]:
        added = []
        for event in terms.adjustment.events:
            if isinstance(event, Demerger) and event.company and event.new and event.held:
                shares = Number(size) * Number(event.new) / Number(event.held)
                added.append((event.company, derived("basket", shares, FINE_DECIMALS, least=0)))
        return tuple(added)
