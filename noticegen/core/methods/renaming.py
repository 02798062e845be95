"""The method for a change of name, symbol or ISIN. Prices, their spelling, sizes and markers stay."""

from collections.abc import Iterator
from decimal import Decimal

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import IdentifierChange
from noticegen.core.methods.restatement import Restatement
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding


class RenamingTerms(Restatement):
    name = MethodName.RENAMING

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, IdentifierChange)

    @property
    def gives_new_series(self) -> bool:
        return False

    def symbol_for(self, series: Series) -> str | None:
        return self.adjustment.symbol_for(series, also_baskets=False)

    def restated_price(self, contract: Contract, price: Decimal) -> Decimal:
        return price

    def series_faults(self, series: Series) -> Iterator[Finding]:
        return iter(())
