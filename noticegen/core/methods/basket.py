"""Prices and sizes stay, and a contract delivers the distributed shares as well."""

from decimal import Decimal

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Company
from noticegen.core.events import Event
from noticegen.core.events.shares import Demerger
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import Formulas
from noticegen.core.values.formula import Number, Quantity, derived


class Basket(Method):
    name = "basket"

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, Demerger)

    def revise(self, terms: Formulas, series: Series) -> Revised:
        assert series.size
        holding = Holding(series.size, terms.adjustment.underlying.code)
        return self.revise_basket(terms, series, Deliverable.of(holding))

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        (holding,) = basket.holdings_of(terms.adjustment.underlying)
        added = self.added_shares(terms, holding.quantity)
        currency = terms.adjustment.underlying.currency
        holdings = (Holding(shares.figure or Decimal(0), company.code(currency)) for company, shares in added)
        return super().revise_basket(terms, series, basket.adding(*holdings))

    def added_shares(self, terms: Formulas, size: Decimal) -> tuple[tuple[Company, Quantity], ...]:
        added, precision = [], terms.adjustment.venue.rounding.deliverable
        for event in terms.adjustment.events:
            if isinstance(event, Demerger) and event.company and event.new and event.held:
                shares = Number(size) * Number(event.new) / Number(event.held)
                added.append((event.company, derived("basket", shares, precision, least=0)))
        return tuple(added)
