"""The basket method: prices and sizes stay, and a contract delivers the distributed shares as well."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Holding
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Company
from noticegen.core.events import Event
from noticegen.core.events.shares import Demerger
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.formula import Number, Quantity, derived


class BasketTerms(Restatement):
    name = MethodName.BASKET

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, Demerger)

    def restate(self, series: Series) -> ContractChange:
        share, old = self.adjustment.underlying, series.contract
        (holding,) = old.deliverable.holdings_of(share)
        added = [
            Holding(shares.figure or Decimal(0), company.code(share.currency))
            for company, shares in self._distributed_on(holding.quantity)
        ]
        return self._change(series, old.size, old.deliverable.adding(*added))

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        sizes = super().size_changes(adjusted)
        return tuple(replace(size, basket=self._distributed_on(size.old_size)) for size in sizes)

    def _distributed_on(self, held: Decimal) -> tuple[tuple[Company, Quantity], ...]:
        """Return the other companies' shares that go with so many of the underlying's."""
        added, precision = [], self.adjustment.venue.rounding.deliverable
        for event in self.adjustment.events:
            if isinstance(event, Demerger) and event.company and event.new and event.held:
                shares = Number(held) * Number(event.new) / Number(event.held)
                added.append((event.company, derived("basket", shares, precision, least=0)))
        return tuple(added)
