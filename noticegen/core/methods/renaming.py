"""Only names change. Prices, their spelling, sizes and markers stay."""

from collections.abc import Iterator, Sequence

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import IdentifierChange
from noticegen.core.findings import Finding
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import Formulas
from noticegen.core.money import major
from noticegen.core.underlying import NewIdentifiers


class Renaming(Method):
    name = "renaming"
    is_implied = True
    marks_series = False

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, IdentifierChange)

    def symbol_of(self, terms: Formulas, series: Series) -> str | None:
        """A product code follows too, where it is just the share's symbol."""
        adjustment = terms.adjustment
        is_symbol = series.ticker in adjustment.underlying.symbols
        return adjustment.symbol_after or (adjustment.share_symbol_after if is_symbol else None)

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        return iter(())

    def revise(self, terms: Formulas, series: Series) -> Revised:
        return Revised(series.price, series.size)

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable, holding: Holding) -> Revised:
        underlying, new = terms.adjustment.underlying, _identifiers(terms.adjustment.events)
        if holding.share.upper() in underlying.symbols:
            share = new.symbol
        else:
            share = new.isin if holding.share.upper() == underlying.isin else new.name
        if share in (major(underlying.currency), underlying.currency.upper()):  # which would read as cash
            share = new.isin or underlying.isin or new.name or underlying.name
        renamed = Holding(holding.quantity, share or holding.share)
        return Revised(series.price, series.size, basket.replacing(holding, renamed))


def _identifiers(events: Sequence[Event]) -> NewIdentifiers:
    stated = (event.company for event in events if isinstance(event, IdentifierChange) and event.company)
    return next(stated, NewIdentifiers())
