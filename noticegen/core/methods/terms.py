"""`Terms` is the base of every method. This module also has the two kinds of terms that adjust nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.methods.rule import Rule
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import Formula, Quantity
from noticegen.core.values.money import major
from noticegen.core.values.rounding import printed, trimmed

OLD_PRICE = Quantity("old_price")
OLD_SIZE = Quantity("old_size")
OLD_QUANTITY = Quantity("old_quantity")

Method = type["Terms"]


def for_each_series(name: str, source: Formula) -> Quantity:
    """Return a formula that has a value only once a series' old price or size is put in."""
    return Quantity(name, source=source, carried=True)


def numbered(name: str, event: int) -> str:
    """Return what a result calls a figure of the first, the second or a later event."""
    return f"{name}_{event}" if event > 1 else name


@dataclass(frozen=True)
class AppliedEvents:
    """The events as applied to the share, from which a method works out its terms."""

    adjustment: Adjustment
    method: Method
    price: Quantity
    effects: tuple[Effect, ...]
    prices: tuple[Quantity, ...]


class Terms:
    """The class is a method of adjusting, and an instance is the terms that it gives one adjustment.

    These base terms change nothing. A method overrides what it does, and keeps its own formulas to itself. The
    attributes below are the figures and formulas that any layout may print, whatever the method.
    """

    name: ClassVar[str]
    adjusts: ClassVar[bool] = True
    """Whether anything happens to the series."""
    restates: ClassVar[bool] = True
    """Whether the series continue with new terms."""

    factor: Quantity | None = None
    calculated_factor: Quantity | None = None
    """The factor that the formula gives, if `factor` was decided by the exchange instead."""
    divisor: Quantity | None = None
    """The exact ratio that prices are divided by, at a venue that uses it instead of a factor."""
    multiplier: int = 1
    """The number of contracts that each open one becomes."""
    new_price: Quantity | None = None
    """The formula for new strikes and futures prices, unless those stay."""
    new_size: Quantity | None = None
    """The formula for new sizes, unless those stay."""

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        """Return whether a drafter or a venue may name this method for the event."""
        return False

    @classmethod
    def takes_factor(cls, event: Event) -> bool:
        """Return whether the method uses a factor for the event, and not the cash or the shares that it pays."""
        return False

    @classmethod
    def applies_dividend_class(cls, adjustment: Adjustment) -> bool:
        """Return whether the dividend class and the venue's minimum count where it wants no factor.

        They count if the method is the venue's general rule for the event. If the drafter or a product's own rule
        asks for a reduction, the whole dividend is deducted.
        """
        is_venues_rule = any(
            event.pays_cash and event.entry_in(adjustment.venue.methods) for event in adjustment.events
        )
        return is_venues_rule and not adjustment.stated_method

    @classmethod
    def renames_baskets(cls, venue: Venue) -> bool:
        """Return whether a new symbol is also for the contracts on a basket."""
        return venue.needs_new_symbol

    @classmethod
    def prepare(
        cls, adjustment: Adjustment, series: list[Series], findings: list[Finding]
    ) -> tuple[Adjustment, list[Series]]:
        """Return the adjustment as this method reads it, and only the series that the method applies to."""
        return adjustment, series

    @classmethod
    def of(cls, events: AppliedEvents) -> "Terms":
        """Return the terms, or raise NoticeError if a figure is impossible."""
        return cls(events)

    def __init__(self, events: AppliedEvents) -> None:
        self.adjustment = events.adjustment
        self.chosen_method = events.method
        """The method that was chosen. It differs from this class if, say, a dividend turns out to be too small."""
        self.price = events.price
        """The cum price."""
        self.effects = events.effects
        self.prices = events.prices
        """The price that each event is applied to."""

    @property
    def needs_price(self) -> bool:
        return False

    def unset_keys(self, event: Event) -> list[str]:
        """Return the keys that the event lacks for a notice with figures."""
        return event.unset(self.chosen_method.takes_factor(event))

    @property
    def has_unset_keys(self) -> bool:
        return any(map(self.unset_keys, self.adjustment.events))

    @property
    def complete(self) -> bool:
        """Whether every figure is known that a contract's new terms rest on."""
        if self.has_unset_keys or (self.needs_price and not self.price.known):
            return False
        return not self.new_price or self.new_price.value({OLD_PRICE.name: Fraction(1)}) is not None

    @property
    def converts(self) -> bool:
        """Whether an amount is in a currency that takes an exchange rate."""
        own = self.adjustment.underlying.currency
        amounts = (amount for event in self.adjustment.events for amount in event.amounts().values())
        return any(major(amount.currency or own) != major(own) for amount in amounts)

    @property
    def awaits_rate(self) -> bool:
        """Whether the event file names a currency pair whose rate is, or may be, still needed."""
        fx = self.adjustment.fx
        return fx is not None and fx.rate is None and (self.converts or self.has_unset_keys)

    @property
    def written_divisor(self) -> str | None:
        """The divisor as a decimal number if it is one, or else as a fraction."""
        value = self.divisor.value() if self.divisor else None
        if value is None:
            return None
        return printed(trimmed(value)) if trimmed(value) == value else str(value)

    def figures(self) -> dict[str, Quantity]:
        """Return the amounts of the JSON result, by their names there."""
        found = {"price": self.price}
        for number, effect in enumerate(self.effects, 1):
            found |= {numbered(name, number): quantity for name, quantity in effect.figures.items()}
        return found

    def inputs(self) -> list[Quantity]:
        """Return the quantities that the legend of its formulas must explain."""
        return []

    def steps(self, adjusted: Sequence[Contract] = ()) -> list[Quantity]:
        """Return what is worked out once for the whole adjustment, in order, if these contracts are adjusted."""
        return []

    def uncompensated_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        """Return the part of the fall in price that the terms do not make up for, such as an ordinary dividend."""
        return before - after

    @cached_property
    def rule(self) -> Rule:
        """The terms as data, which restate a contract."""
        return Rule(contracts=self.adjustment.contract_rules)

    def restate(self, series: Series) -> ContractChange:
        """Return what happens to a series that has no `series_errors`, or raise NoticeError if that is impossible."""
        return self.rule.restate(series)

    def errors(self) -> Iterator[Finding]:
        """Report what a notice with figures lacks, beyond its events' terms."""
        return iter(())

    def series_errors(self, series: Series) -> Iterator[Finding]:
        """Report what keeps a series from being restated."""
        return self.rule.series_errors(series)

    def warnings(self, changes: Sequence[ContractChange]) -> Iterator[Finding]:
        """Report figures that are possible under this method, but more likely a mistake."""
        return iter(())


class NoAdjustment(Terms):
    """Every event is too small, worthless, or of a class or type that is not adjusted for."""

    name: ClassVar[str] = MethodName.NONE
    adjusts = False
    restates = False

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        """Return False for a change in the number of shares or the end of the share, which cannot be ignored."""
        return event.lowers_prices and not event.changes_share_count_only


class Cancelled(NoAdjustment):
    """The notice says that the event is off."""

    name = ""

    def figures(self) -> dict[str, Quantity]:
        return {"price": self.price}
