"""This module rounds exactly. Arithmetic is done on fractions, and a Decimal is a figure as it is printed."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.values.keys import Choice, key, section
from noticegen.core.values.message import THIS_KEY, instruction

FINE_DECIMALS = 8
"""The most decimals kept by a converted amount or a VWAP."""

FUTURES = ("future", "dividend-future")
"""The values of `ContractKind` that are futures."""


def rounded(value: Fraction, decimals: int) -> Decimal:
    """Round to exactly so many decimals, ties away from zero."""
    units = (2 * abs(value.numerator) * 10**decimals + value.denominator) // (2 * value.denominator)
    # Built from text, because Decimal's own arithmetic would round at 28 digits.
    return Decimal(f"{-units if value < 0 else units}E-{decimals}")


def trimmed(value: Fraction, most: int = FINE_DECIMALS, least: int = 0) -> Decimal:
    """Round to `most` decimals, then drop trailing zeros down to `least`."""
    whole, _, decimals = printed(rounded(value, most)).partition(".")
    return Decimal(f"{whole}.{decimals.rstrip('0').ljust(least, '0')}")


def padded(figure: Decimal, least: int) -> Decimal:
    """Return the same value with `least` decimals, or more where the value needs them."""
    return trimmed(Fraction(figure), max(least, decimals_of(figure)), least)


def shifted(figure: Decimal, places: int) -> Decimal:
    """Return the figure times ten to the power of `places`."""
    return rounded(Fraction(figure) * Fraction(10) ** places, max(0, decimals_of(figure) - places))


def decimals_of(figure: Decimal) -> int:
    return len(printed(figure).partition(".")[2])


def printed(figure: Decimal) -> str:
    return format(figure, "f")


def printed_or_none(figure: Decimal | None) -> str | None:
    return None if figure is None else printed(figure)


def size_for_table(size: Decimal | None) -> str | None:
    """Write a size for a table. 102.503 is written 102.5030, so that its point cannot be a thousands separator."""
    return printed_or_none(padded(size, 4) if size and decimals_of(size) == 3 else size)


def without_trailing_zeros(figure: Decimal) -> Decimal:
    return padded(figure, 0)


@dataclass(frozen=True)
class Precision:
    """How one kind of figure is rounded: to so many decimals, or to a multiple of a step."""

    decimals: int | None = key("decimals", "Decimals", "The number of decimals", asked=True)
    step: Decimal | None = key("number", "Step", "Instead of decimals: a tick, as 0.05")
    mode: str = key(Choice({"nearest": "To the nearest", "down": "Down"}), "Mode", "Which way", "nearest")

    def __post_init__(self) -> None:
        if (self.decimals is None) == (self.step is None):
            remedy = instruction(", as 2, {step: 0.05} or {decimals: 0, mode: down}.", ". Fill in exactly one of them.")
            raise ValueError(THIS_KEY + "needs either decimals or step" + remedy)

    def __str__(self) -> str:
        unit = str(self.decimals) if self.step is None else f"step {printed(self.step)}"
        return unit if self.mode == "nearest" else f"{unit}, {self.mode}"

    @property
    def places(self) -> int:
        """The decimals that a rounded figure is printed with."""
        return decimals_of(self.step) if self.step else self.decimals or 0

    @property
    def is_plain(self) -> bool:
        return self.step is None and self.mode == "nearest"

    def __call__(self, value: Fraction) -> Decimal:
        if self.is_plain:
            return rounded(value, self.places)
        step = Fraction(self.step) if self.step else Fraction(1, 10**self.places)
        steps = int(value / step) if self.mode == "down" else int(rounded(value / step, 0))
        return rounded(steps * step, self.places)


_PRECISION = section(Precision, main_key="decimals")


@dataclass(frozen=True)
class Rounding:
    """How each kind of figure is rounded. Futures default to the rule for options, and dividend futures to futures."""

    factor: Precision = key(_PRECISION, "Factor", "Of the adjustment factor", asked=True)
    price: Precision = key(_PRECISION, "Price", "Of new prices", asked=True)
    size: Precision = key(_PRECISION, "Size", "Of new contract sizes", asked=True)
    amount: Precision = key(_PRECISION, "Amount", "Of the extraordinary part of a total", Precision(2))
    futures_price: Precision | None = key(_PRECISION, "Futures price", "Of new futures prices, where they differ")
    futures_size: Precision | None = key(_PRECISION, "Futures size", "Of new futures sizes, where they differ")
    dividend_futures_price: Precision | None = key(
        _PRECISION, "Dividend futures price", "Of the new prices of dividend futures, where they differ"
    )
    option_value: Precision | None = key(_PRECISION, "Option value", "Of options' fair values, where they differ")
    deliverable: Precision = key(_PRECISION, "Deliverable", "Of the shares in a basket", Precision(FINE_DECIMALS))
    theoretical_size: Precision | None = key(
        _PRECISION, "Theoretical size", "Of the size that a contract of 100 would get, where the factor follows from it"
    )

    def of_price(self, kind: str) -> Precision:
        if kind == "dividend-future" and self.dividend_futures_price:
            return self.dividend_futures_price
        return self.futures_price if kind in FUTURES and self.futures_price else self.price

    def of_value(self, kind: str) -> Precision:
        """Return how a fair value is rounded."""
        return self.option_value if self.option_value and kind not in FUTURES else self.of_price(kind)

    def of_size(self, kind: str) -> Precision:
        return self.futures_size if kind in FUTURES and self.futures_size else self.size
