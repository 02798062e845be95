"""Exact rounding. Arithmetic is done on fractions; a Decimal is a figure as it is printed."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.keys import key

FINE_DECIMALS = 8
"""The most decimals kept by a converted amount, a VWAP or a basket's share count."""

SHARE_DECIMALS = 6
"""The decimals of a dividend's extraordinary share."""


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
    """The same value with `least` decimals, or more where the value needs them."""
    return trimmed(Fraction(figure), max(least, decimals_of(figure)), least)


def shifted(figure: Decimal, places: int) -> Decimal:
    """The figure times ten to the power of `places`."""
    return rounded(Fraction(figure) * Fraction(10) ** places, max(0, decimals_of(figure) - places))


def decimals_of(figure: Decimal) -> int:
    return len(printed(figure).partition(".")[2])


def printed(figure: Decimal) -> str:
    return format(figure, "f")


def printed_or_none(figure: Decimal | None) -> str | None:
    return None if figure is None else printed(figure)


@dataclass(frozen=True)
class Rounding:
    """The decimals of each kind of figure. Futures follow options unless they have their own."""

    factor: int = key("decimals", "Factor", "Decimals of the adjustment factor", asked=True)
    price: int = key("decimals", "Price", "Decimals of new prices", asked=True)
    size: int = key("decimals", "Size", "Decimals of new contract sizes", asked=True)
    amount: int = key("decimals", "Amount", "Decimals of the extraordinary part of a total", 2)
    futures_price: int | None = key("decimals", "Futures price", "Decimals of new futures prices, where they differ")
    futures_size: int | None = key("decimals", "Futures size", "Decimals of new futures sizes, where they differ")

    def of_price(self, future: bool) -> int:
        return self.futures_price if future and self.futures_price is not None else self.price

    def of_size(self, future: bool) -> int:
        return self.futures_size if future and self.futures_size is not None else self.size
