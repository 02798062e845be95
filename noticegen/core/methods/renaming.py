"""This method is for a change of name, symbol or ISIN. Prices stay exactly as written, and so do sizes and markers."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import IdentifierChange
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding


@dataclass(frozen=True, kw_only=True)
class RenamingRule(Restatement):
    name = "renaming"
    gives_new_series = False

    def symbol_for(self, series: Series) -> str | None:
        return self.contracts.symbol_for(series, also_baskets=False)

    def restated_price(self, contract: Contract, price: Decimal) -> Decimal:
        return price

    def series_errors(self, series: Series) -> Iterator[Finding]:
        return iter(())


class RenamingTerms(Terms):
    name = MethodName.RENAMING

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, IdentifierChange)

    @cached_property
    def rule(self) -> RenamingRule:
        return RenamingRule(contracts=self.adjustment.contract_rules)
