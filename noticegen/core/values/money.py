"""This module has amounts of money, and converts them into the contract's currency.

A currency's major unit is the one of its ISO code, as GBP. Its minor unit is the smaller one, as GBX for pence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from babel.numbers import get_currency_precision

from noticegen.core.values.formula import Formula, Number, Quantity
from noticegen.core.values.keys import key
from noticegen.core.values.rounding import decimals_of, padded, printed, shifted, trimmed

PENCE = "GBX"
POUNDS = "GBP"
_MINOR_CODES = {POUNDS: PENCE, "ZAR": "ZAc", "ILS": "ILA"}
"""Any other minor unit is written as its currency with the last letter small, as USd."""
_MAJOR_CODES = {minor: currency for currency, minor in _MINOR_CODES.items()}
_CASH_DECIMALS = 20
_IN_THOUSANDTHS = ("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND")


@dataclass(frozen=True)
class Money:
    """An amount as it was typed. Without a currency, it is in the event's currency or else the underlying's."""

    figure: Decimal
    currency: str | None = None


@dataclass(frozen=True, slots=True)
class Cash:
    """An amount that is paid or delivered. One below zero is owed."""

    amount: Decimal
    currency: str

    @staticmethod
    def of(value: Fraction, currency: str) -> "Cash":
        return Cash(trimmed(value, _CASH_DECIMALS, usual_decimals(currency)), currency)

    def __str__(self) -> str:
        return f"{printed(self.amount)} {self.currency}"

    def __add__(self, other: "Cash") -> "Cash":
        if other.currency != self.currency:
            raise ValueError(f"{other} cannot be added to {self}")
        return Cash.of(Fraction(self.amount) + Fraction(other.amount), self.currency)

    def __mul__(self, times: Fraction | int) -> "Cash":
        return Cash.of(Fraction(self.amount) * times, self.currency)


def sum_of(payments: Sequence[Cash]) -> Cash | None:
    """Return the sum of payments in one currency, or None if there are none."""
    return sum(payments[1:], payments[0]) if payments else None


@dataclass(frozen=True)
class Pair:
    base: str
    quote: str

    def __str__(self) -> str:
        return f"{self.base}/{self.quote}"


@dataclass(frozen=True)
class ExchangeRate:
    """One unit of the pair's base costs `rate` units of its quote."""

    pair: Pair = key("pair", "Currency pair", "USD/NOK: one USD costs rate NOK", required=True)
    rate: Formula | None = key("quotient", "Exchange rate", "The exchange rate", asked=True)
    source: str | None = key("text", "Source of the rate", "Who publishes the rate, and when", asked=True)

    def is_between(self, first: str, other: str) -> bool:
        return {major(self.pair.base), major(self.pair.quote)} == {major(first), major(other)}


def major(currency: str) -> str:
    return _MAJOR_CODES.get(currency) or currency.upper()


def minor(currency: str) -> str:
    return _MINOR_CODES.get(major(currency)) or major(currency)[:2] + major(currency)[2].lower()


def _minor_digits(currency: str) -> int:
    return 3 if major(currency) in _IN_THOUSANDTHS else 2


def both_units(currency: str) -> str:
    return "pounds or pence" if major(currency) == POUNDS else f"in {major(currency)} or {minor(currency)}"


def is_minor(currency: str) -> bool:
    return currency != major(currency)


def usual_decimals(currency: str) -> int:
    return get_currency_precision(currency) if currency and not is_minor(currency) else 0


def as_money(figure: Decimal, currency: str) -> Decimal:
    """Return the figure with at least the currency's usual decimals."""
    least = usual_decimals(currency)
    return padded(figure, least) if decimals_of(figure) < least else figure


def in_units(amount: Money, currency: str) -> Decimal:
    """Return an amount in the major or the minor unit of its own currency. GBP 1.50 in GBX is 150."""
    if amount.currency in (None, currency):
        return amount.figure
    return shifted(amount.figure, _minor_digits(currency) * (1 if is_minor(currency) else -1))


def converted(amount: Formula, currency: str, target: str, fx: ExchangeRate | None) -> Formula:
    """Return the formula that turns `amount` into `target`. It has no value while the rate is unknown."""
    if currency == target:
        return amount
    if major(currency) == major(target):
        scale = Number(Decimal(10 ** _minor_digits(currency)))
        return amount * scale if is_minor(target) else amount / scale
    if fx is None or fx.rate is None or not fx.is_between(currency, target):
        return amount * Quantity("rate")
    base, quote = fx.pair.base, fx.pair.quote
    if major(base) == major(currency):
        in_quote = converted(amount, currency, base, None) * fx.rate
        return converted(in_quote, quote, target, None)
    in_base = converted(amount, currency, quote, None) / fx.rate
    return converted(in_base, base, target, None)
