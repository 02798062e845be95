"""Under the basket method, prices and sizes stay, and a contract delivers a demerger's new shares as well.

Unlike the deliverable method, it keeps a fraction of a share as a fraction and pays no cash for it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Holding
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Company
from noticegen.core.events import Event
from noticegen.core.events.shares import Demerger
from noticegen.core.methods.deliverable import name_clashes
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import Number, Quantity, derived


@dataclass(frozen=True)
class Distribution:
    """A demerger's terms: `new` shares of the company for every `held` shares of the underlying."""

    company: Company
    new: Decimal
    held: Decimal


@dataclass(frozen=True, kw_only=True)
class BasketRule(Restatement):
    name = "basket"

    distributions: tuple[Distribution, ...]

    def restate(self, series: Series) -> ContractChange:
        share, old = self.contracts.share, series.contract
        (holding,) = old.deliverable.holdings_of(share)
        added = [
            Holding(shares.figure or Decimal(0), company.code(share.currency))
            for company, shares in self._distributed_on(holding.quantity)
        ]
        return self._change(series, old.size, self.contracts.with_new_names(old.deliverable).adding(*added))

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        sizes = super().size_changes(adjusted)
        return tuple(replace(size, basket=self._distributed_on(size.old_size)) for size in sizes)

    def _distributed_on(self, held: Decimal) -> tuple[tuple[Company, Quantity], ...]:
        """Return the other companies' shares that go with so many of the underlying's."""
        added = []
        for distribution in self.distributions:
            shares = Number(held) * Number(distribution.new) / Number(distribution.held)
            quantity = derived("basket", shares, self.contracts.rounding.deliverable, least=0)
            added.append((distribution.company, quantity))
        return tuple(added)


class BasketTerms(Terms):
    name = MethodName.BASKET

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, Demerger)

    def errors(self) -> Iterator[Finding]:
        return name_clashes(self)

    @cached_property
    def rule(self) -> BasketRule:
        distributions = (
            Distribution(event.company, event.new, event.held)
            for event in (effect.event for effect in self.effects if not effect.passed_over)
            if isinstance(event, Demerger) and event.company and event.new and event.held
        )
        return BasketRule(contracts=self.adjustment.contract_rules, distributions=tuple(distributions))
