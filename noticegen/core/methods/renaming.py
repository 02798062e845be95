"""Only names change. Prices, their spelling, sizes and markers stay."""

from collections.abc import Iterator

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import IdentifierChange
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import Formulas
from noticegen.core.values.findings import Finding


class Renaming(Method):
    name = "renaming"
    is_implied = True
    marks_series = False

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, IdentifierChange)

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        return iter(())

    def revise(self, terms: Formulas, series: Series) -> Revised:
        return Revised(series.price, series.size)

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        return Revised(series.price, series.size, basket)
