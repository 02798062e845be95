"""The formulas that a method sets up for one adjustment, and putting a series' figures into them."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from noticegen.core.adjustment import Adjustment
from noticegen.core.formula import Formula, Quantity, applied
from noticegen.core.rounding import Precision, padded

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

    def price_for(self, old: Decimal, kind: str) -> Decimal:
        precision = self.adjustment.venue.rounding.of_price(kind)
        if self.new_price is None:
            return padded(old, precision.places)
        return self._applied(self.new_price, precision, OLD_PRICE, old, kind)

    def size_for(self, old: Decimal, kind: str) -> Decimal:
        if self.new_size is None or self.keeps_sizes:
            return old
        return self._applied(self.new_size, self.adjustment.venue.rounding.of_size(kind), OLD_SIZE, old, kind)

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
