"""A formula is an expression tree. This module calculates its value, and `notation.py` prints the same tree."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from noticegen.core.values.rounding import Precision, padded

Bindings = Mapping[str, Fraction]

OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "min": min,
}


class Formula(ABC):
    @abstractmethod
    def value(self, bindings: Bindings | None = None) -> Fraction | None:
        """Return the exact value, or None while a quantity is unknown. `bindings` supplies quantities by name."""

    def walk(self) -> Iterator["Quantity"]:
        return iter(())

    def quantities(self) -> list["Quantity"]:
        """Return each named quantity in the formula once, in reading order."""
        return list(dict.fromkeys(self.walk()))

    def __add__(self, other: "Formula") -> "Formula":
        return Operation("+", self, other)

    def __sub__(self, other: "Formula") -> "Formula":
        return Operation("-", self, other)

    def __mul__(self, other: "Formula") -> "Formula":
        return Operation("*", self, other)

    def __truediv__(self, other: "Formula") -> "Formula":
        return Operation("/", self, other)


@dataclass(frozen=True)
class Number(Formula):
    figure: Decimal

    def value(self, bindings: Bindings | None = None) -> Fraction:
        return Fraction(self.figure)


@dataclass(frozen=True)
class Operation(Formula):
    sign: str
    left: Formula
    right: Formula

    def value(self, bindings: Bindings | None = None) -> Fraction | None:
        left, right = self.left.value(bindings), self.right.value(bindings)
        if left is None or right is None:
            return None
        return OPERATIONS[self.sign](left, right)

    def walk(self) -> Iterator["Quantity"]:
        yield from self.left.walk()
        yield from self.right.walk()


@dataclass(frozen=True)
class Quantity(Formula):
    """A named figure, such as the cum price or the factor."""

    name: str
    figure: Decimal | None = None
    unit: str = ""
    event: int = 1
    """The number of the event that it belongs to, counted from 1."""
    source: Formula | None = None
    """The formula that it is calculated from, unless it is an input."""
    carried: bool = False
    """Whether later steps use the unrounded value of `source`. Otherwise they use the figure as it is printed."""

    def value(self, bindings: Bindings | None = None) -> Fraction | None:
        if bindings and self.name in bindings:
            return bindings[self.name]
        if self.carried and self.source:
            return self.source.value(bindings)
        if self.figure is None:
            return None
        return Fraction(self.figure) / 100 if self.unit == "%" else Fraction(self.figure)

    def walk(self) -> Iterator["Quantity"]:
        yield self
        if self.carried and self.source:
            yield from self.source.walk()

    @property
    def known(self) -> bool:
        return self.value() is not None

    @property
    def in_general(self) -> "Quantity":
        """The same quantity without its figure, so that only its formula is printed."""
        return Quantity(self.name, None, self.unit, self.event, self.source)

    @property
    def is_stated(self) -> bool:
        """Whether it only repeats another quantity, and so has no formula to show."""
        return isinstance(self.source, Quantity)

    @property
    def was_rounded(self) -> bool:
        return self.source is not None and self.source.value() != self.value()


ZERO, ONE, HUNDRED = Number(Decimal(0)), Number(Decimal(1)), Number(Decimal(100))


def _summands(formula: Formula) -> list[Formula]:
    if isinstance(formula, Operation) and formula.sign == "+":
        return [*_summands(formula.left), *_summands(formula.right)]
    return [formula]


def plus(left: Formula, right: Formula) -> Formula:
    """Return the sum, written as a + b + c rather than a + (b + c)."""
    return reduce(operator.add, _summands(right), left)


def minus(left: Formula, right: Formula) -> Formula:
    """Return the difference, written as a − b − c rather than a − (b + c)."""
    return reduce(operator.sub, _summands(right), left)


def minimum_of(left: Formula, right: Formula) -> Formula:
    return Operation("min", left, right)


def at_least(left: Formula, right: Formula) -> bool | None:
    """Return whether left ≥ right, or None while either is unknown."""
    difference = (left - right).value()
    return None if difference is None else difference >= 0


def derived(
    name: str, source: Formula, precision: Precision, *, least: int | None = None, unit: str = "", event: int = 1
) -> Quantity:
    """Return the rounded result of a formula. With `least`, trailing zeros are dropped down to that many decimals."""
    value = source.value()
    if value is None:
        return Quantity(name, None, unit, event, source)
    figure = precision(value)
    return Quantity(name, figure if least is None else padded(figure, least), unit, event, source)


@dataclass(frozen=True, slots=True)
class Step:
    """A formula that is the same for every series, with one series' figures put in."""

    result: Quantity
    inputs: Mapping[str, Decimal]
    figure: Decimal


def applied(result: Quantity, precision: Precision, **inputs: Decimal) -> Step:
    """Put one series' figures into a formula by name, and round the result."""
    value = result.value({name: Fraction(figure) for name, figure in inputs.items()})
    assert value is not None, "series are restated only once the terms are complete"
    return Step(result, inputs, precision(value))
