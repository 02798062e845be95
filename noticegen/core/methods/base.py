"""What every method of adjusting does, and the two outcomes that adjust nothing."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Company
from noticegen.core.events import Effect, Event
from noticegen.core.methods.formulas import Formulas
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, Where
from noticegen.core.values.formula import Quantity, Step
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import padded


@dataclass(frozen=True)
class Revised:
    """One series' new figures."""

    price: Decimal | None
    size: Decimal | None
    deliverable: Deliverable | None = None
    multiplier: int = 1
    cash: Cash | None = None
    settlement: Decimal | None = None
    volatility: Decimal | None = None
    steps: tuple[Step, ...] = ()
    pricing: Deliverable | None = None


class Method(ABC):
    name: ClassVar[str]
    is_implied: ClassVar[bool] = False
    """Whether an event that it applies to calls for it, whatever the drafter states."""
    by_factor: ClassVar[bool] = False
    calculates: ClassVar[bool] = True
    adjusts: ClassVar[bool] = True
    """Whether anything happens to the series."""
    closes_out: ClassVar[bool] = False
    changes_deliverable: ClassVar[bool] = False
    """Whether that is all it changes, also of a contract that has one already."""
    marks_series: ClassVar[bool] = True
    """Whether series move on to the next marker."""

    @property
    def restates(self) -> bool:
        """Whether the series live on with new terms."""
        return self.adjusts and not self.closes_out

    @abstractmethod
    def applies_to(self, event: type[Event]) -> bool: ...

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        return Formulas(adjustment, price)

    def renames_baskets(self, venue: Venue) -> bool:
        """Whether a new symbol is also for the contracts that have a deliverable."""
        return self.changes_deliverable or venue.needs_new_symbol

    def takes_factor(self, event: Event) -> bool:
        """If not, it works from the cash or the shares that the event hands out."""
        return self.by_factor

    def given(self, effects: Sequence[Effect]) -> "Method":
        """The method that is left once it is known which events need no adjustment."""
        return NoAdjustment() if all(effect.passed_over for effect in effects) else self

    def marker_after(self, adjustment: Adjustment, old: str) -> str | None:
        if not self.marks_series:
            return old
        return adjustment.new_marker or adjustment.venue.markers.after(old)

    def marker_faults(self, adjustment: Adjustment, marker: str, where: Where, what: str) -> Iterator[Finding]:
        if self.marker_after(adjustment, marker) is None:
            problem = f"{what} has marker {marker}, which has no successor among {adjustment.venue.markers}."
            yield Finding.error("no-next-marker", where, f"{problem} Check it, or set new_marker.")

    def faults(self, terms: Formulas) -> Iterator[Finding]:
        """What a notice with figures lacks, beyond its events' terms."""
        return iter(())

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        """What keeps this series from being restated."""
        if series.size is None:
            is_standard = series.marker == terms.adjustment.venue.markers.standard
            key = "standard" if is_standard else series.marker
            remedy = "Give" if terms.adjustment.venue.standard_size else f"Add {key} to sizes, or give"
            message = f"{series.label} has no contract size. {remedy} the row a size."
            yield Finding.error("no-size", series.row.where.at("size"), message, lacks="sizes")
        if (
            series.deliverable
            and series.deliverable.fractions_of(terms.adjustment.underlying)
            and not self.changes_deliverable
        ):
            message = f"{series.label} has an open fraction of this share. Use method: deliverable, or settle it first."
            yield Finding.error("contradiction", series.row.where.at("deliverable"), message)
        yield from self.marker_faults(terms.adjustment, series.marker, series.row.where.at("ticker"), series.label)

    def revise(self, terms: Formulas, series: Series) -> Revised:
        """For a contract that delivers only the underlying. Raises NoticeError where a figure is impossible."""
        price = None if series.price is None else terms.price_for(series.price, series.kind)
        size = None if series.size is None else terms.size_for(series.size, series.kind, series.price)
        return Revised(price, size, multiplier=terms.multiplier)

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        """For a contract that has the underlying's shares among other things."""
        places = terms.adjustment.venue.rounding.of_price(series.kind).places
        price = padded(series.price, places) if series.price is not None and not series.is_lepo else series.price
        return Revised(price, series.size, basket)

    def added_shares(self, terms: Formulas, size: Decimal) -> tuple[tuple[Company, Quantity], ...]:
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
