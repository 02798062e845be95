"""What every method of adjusting does, and the two outcomes that adjust nothing."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Restated, Series
from noticegen.core.events import Effect, Event
from noticegen.core.findings import Finding
from noticegen.core.formula import Formula, Quantity, Step
from noticegen.core.rounding import padded
from noticegen.core.underlying import Company

if TYPE_CHECKING:
    from noticegen.core.notice import Adjustment
    from noticegen.core.terms import Terms

OLD_PRICE = Quantity("old_price")
OLD_SIZE = Quantity("old_size")
OLD_QUANTITY = Quantity("old_quantity")


@dataclass(frozen=True)
class Formulas:
    factor: Quantity | None = None
    new_price: Quantity | None = None
    """None where prices stay; so with sizes."""
    new_size: Quantity | None = None
    multiplier: int = 1
    """The contracts that each open one becomes."""
    exact_factor: Formula | None = None
    """What the events come to, before any rounding."""
    theoretical_size: Quantity | None = None
    new_quantity: Quantity | None = None
    """Of the underlying's shares in a basket."""
    basket_price: Quantity | None = None
    ex_price: Quantity | None = None
    lepo_size: Quantity | None = None
    equalisation: Quantity | None = None
    needs_price: bool = False


@dataclass(frozen=True)
class Revised:
    """One series' new figures."""

    price: Decimal | None
    size: Decimal | None
    deliverable: Deliverable | None = None
    multiplier: int = 1
    equalisation: Decimal | None = None
    steps: tuple[Step, ...] = ()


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
    marks_series: ClassVar[bool] = True
    """Whether series move on to the next marker."""

    @property
    def restates(self) -> bool:
        """Whether the series live on with new terms."""
        return self.adjusts and not self.closes_out

    @abstractmethod
    def applies_to(self, event: type[Event]) -> bool: ...

    def formulas(self, adjustment: "Adjustment", effects: Sequence[Effect], price: Quantity) -> Formulas:
        return Formulas()

    def successor(self, events: Sequence[Event]) -> Company | None:
        """The company whose shares become the underlying."""
        return None

    def new_symbol(self, events: Sequence[Event]) -> str | None:
        """The symbol that the events give to tickers that start with the underlying's."""
        successor = self.successor(events)
        return successor.symbol if successor else None

    def faults(self, terms: "Terms") -> Iterator[Finding]:
        """What a notice with figures lacks, beyond its events' terms."""
        return iter(())

    def series_faults(self, terms: "Terms", series: Series) -> Iterator[Finding]:
        """What keeps this series from being restated."""
        if series.size is None:
            is_standard = series.marker == terms.adjustment.venue.markers.standard
            key = "standard" if is_standard else series.marker
            message = f"{series.label} has no contract size. Add {key} to sizes, or give the row a size."
            yield Finding.error("no-size", series.row.where.at("size"), message, lacks="sizes")
        yield from terms.marker_faults(series.marker, series.row.where.at("ticker"), series.label)

    def restate(self, terms: "Terms", series: Series) -> Restated:
        """Raises NoticeError where a figure turns out to be impossible."""
        adjustment = terms.adjustment
        if series.deliverable:
            holding = series.deliverable.holdings_of(adjustment.underlying)[0]
            new, symbol = self.revise_basket(terms, series, series.deliverable, holding), None
        else:
            new, symbol = self.revise(terms, series), self.symbol_of(terms, series)
        strike = None if series.is_future else new.price
        renamed = adjustment.venue.tickers.renamed(series, symbol, strike, terms.marker_for(series.marker) or "")
        after = replace(renamed, size=new.size, deliverable=new.deliverable)
        return Restated(
            series, after, new.price, multiplier=new.multiplier, equalisation=new.equalisation, steps=new.steps
        )

    def symbol_of(self, terms: "Terms", series: Series) -> str | None:
        return terms.adjustment.symbol_after

    def revise(self, terms: "Terms", series: Series) -> Revised:
        """For a contract that delivers only the underlying."""
        price = None if series.price is None else terms.price_for(series.price, series.kind)
        size = None if series.size is None else terms.size_for(series.size, series.kind)
        return Revised(price, size, multiplier=terms.multiplier)

    def revise_basket(self, terms: "Terms", series: Series, basket: Deliverable, holding: Holding) -> Revised:
        """For a contract that has the underlying's shares, `holding`, among others."""
        places = terms.adjustment.venue.rounding.of_price(series.kind).places
        price = padded(series.price, places) if series.price is not None and not series.is_lepo else series.price
        return Revised(price, series.size, basket)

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
