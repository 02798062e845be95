"""The formulas that a method sets up for one adjustment, and putting a series' figures into them."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from noticegen.core.events import Handout
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.formula import Formula, Quantity, Step, applied
from noticegen.core.values.rounding import Precision, padded, printed, trimmed, without_trailing_zeros

OLD_PRICE = Quantity("old_price")
OLD_SIZE = Quantity("old_size")
OLD_QUANTITY = Quantity("old_quantity")


def for_each_series(name: str, source: Formula) -> Quantity:
    """A formula that has a value only once a series' old price or size is put in."""
    return Quantity(name, source=source, carried=True)


@dataclass(frozen=True)
class Formulas:
    adjustment: Adjustment
    price: Quantity
    """The cum price."""
    factor: Quantity | None = None
    new_price: Quantity | None = None
    """None where prices stay; so with sizes."""
    new_size: Quantity | None = None
    multiplier: int = 1
    """The contracts that each open one becomes."""
    may_multiply: bool = False
    """Whether positions are multiplied, should each share become a whole number of shares."""
    exact_factor: Formula | None = None
    """What the events come to, before any rounding."""
    reduction: Formula | None = None
    """The cash that is taken off prices."""
    theoretical_size: Quantity | None = None
    new_quantity: Quantity | None = None
    """Of the underlying's shares in a basket."""
    basket_price: Quantity | None = None
    ex_price: Quantity | None = None
    lepo_size: Quantity | None = None
    equalisation: Quantity | None = None
    needs_price: bool = False
    divisor: Quantity | None = None
    """In the place of the factor, where prices are divided by the exact ratio."""
    handouts: tuple[Handout, ...] = ()
    """Of each event that a deliverable follows."""

    @property
    def written_divisor(self) -> str | None:
        """As a decimal number if it is one, or else as a fraction."""
        value = self.divisor.value() if self.divisor else None
        return None if value is None else printed(trimmed(value)) if trimmed(value) == value else str(value)

    @property
    def has_sizes_from_prices(self) -> bool:
        return bool(self.new_size) and self.adjustment.venue.sizes_from_prices

    def price_for(self, old: Decimal, kind: str) -> Decimal:
        precision = self.adjustment.venue.rounding.of_price(kind)
        if self.new_price is None:
            return padded(old, precision.places)
        return self._applied(self.new_price, precision, OLD_PRICE, old, kind)

    def size_for(self, old: Decimal, kind: str, price: Decimal | None = None) -> Decimal | None:
        """None where it follows from a price that is not there."""
        if self.new_size is None or self.keeps_sizes:
            return old
        if self.has_sizes_from_prices:
            return step.figure if (step := self.size_step(old, kind, price)) else None
        size = self._applied(self.new_size, self.adjustment.venue.rounding.of_size(kind), OLD_SIZE, old, kind)
        return without_trailing_zeros(size) if self.divisor else size

    def size_step(self, old: Decimal, kind: str, price: Decimal | None) -> Step | None:
        if not (self.new_size and self.has_sizes_from_prices and price and (new_price := self.price_for(price, kind))):
            return None
        precision = self.adjustment.venue.rounding.of_size(kind)
        return applied(self.new_size, precision, old_size=old, old_price=price, new_price=new_price)

    def _applied(self, formula: Quantity, precision: Precision, given: Quantity, old: Decimal, kind: str) -> Decimal:
        """Most series share their strike with others, and their size with nearly all."""
        question = (given.name, kind, old)
        if question not in self._answers:
            self._answers[question] = applied(formula, precision, **{given.name: old}).figure
        return self._answers[question]

    @cached_property
    def _answers(self) -> dict[tuple[str, str, Decimal], Decimal]:
        return {}

    @cached_property
    def keeps_sizes(self) -> bool:
        """Whether sizes would grow by so little that the venue leaves them."""
        limit = self.adjustment.venue.keep_size_below
        growth = self.new_size.value({OLD_SIZE.name: Fraction(1)}) if self.new_size else None
        return limit is not None and growth is not None and 1 <= growth < 1 + Fraction(limit) / 100
