"""What every method of adjusting does, and the two outcomes that adjust nothing."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from noticegen.core.contracts.series import Restated, Series
from noticegen.core.events import Effect, Event
from noticegen.core.findings import Finding
from noticegen.core.formula import Formula, Quantity
from noticegen.core.underlying import Company

if TYPE_CHECKING:
    from noticegen.core.notice import Adjustment
    from noticegen.core.terms import Terms

OLD_PRICE = Quantity("old_price")
OLD_SIZE = Quantity("old_size")


@dataclass(frozen=True)
class Formulas:
    factor: Quantity | None = None
    new_price: Quantity | None = None
    """None where prices stay; so with sizes."""
    new_size: Quantity | None = None
    multiplier: int = 1
    """The contracts that each open one becomes."""


def for_each_series(name: str, source: Formula) -> Quantity:
    """A formula that has a value only once a series' old price or size is put in."""
    return Quantity(name, source=source, carried=True)


class Method(ABC):
    name: ClassVar[str]
    is_implied: ClassVar[bool] = False
    """Whether an event that it applies to calls for it, whatever the drafter states."""
    by_factor: ClassVar[bool] = False
    calculates: ClassVar[bool] = True
    adjusts: ClassVar[bool] = True
    """Whether anything happens to the series."""
    closes_out: ClassVar[bool] = False

    @property
    def restates(self) -> bool:
        """Whether the series live on with new terms."""
        return self.adjusts and not self.closes_out

    @abstractmethod
    def applies_to(self, event: type[Event]) -> bool: ...

    def formulas(self, adjustment: "Adjustment", effects: Sequence[Effect]) -> Formulas:
        return Formulas()

    def successor(self, events: Sequence[Event]) -> Company | None:
        """The company whose shares become the underlying."""
        return None

    def series_faults(self, terms: "Terms", series: Series) -> Iterator[Finding]:
        """What keeps this series from being restated."""
        if series.size is None:
            is_standard = series.marker == terms.adjustment.venue.markers.standard
            key = "standard" if is_standard else series.marker
            message = f"{series.label} has no contract size. Add {key} to sizes, or give the row a size."
            yield Finding.error("no-size", series.row.where.at("size"), message, lacks="sizes")
        yield from terms.marker_faults(series.marker, series.row.where.at("ticker"), series.label)

    def restate(self, terms: "Terms", series: Series) -> Restated:
        adjustment = terms.adjustment
        price = None if series.price is None else terms.price_for(series.price, series.is_future)
        size = None if series.size is None else terms.size_for(series.size, series.is_future)
        strike = None if series.is_future else price
        marker = terms.marker_for(series.marker) or ""
        renamed = adjustment.venue.tickers.renamed(series, adjustment.symbol_after, strike, marker)
        return Restated(series, replace(renamed, size=size), price)

    def added_shares(self, terms: "Terms", size: Decimal) -> tuple[tuple[Company, Quantity], ...]:
        """The other companies' shares that a contract of this size delivers from now on."""
        return ()


class NoAdjustment(Method):
    name = "none"
    adjusts = False

    def applies_to(self, event: type[Event]) -> bool:
        return False


class Cancelled(NoAdjustment):
    name = ""
    calculates = False
