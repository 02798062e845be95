"""Amounts, and their conversion into the contract's currency."""

from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.formula import HUNDRED, Formula, Quantity
from noticegen.core.keys import key
from noticegen.core.rounding import shifted

PENCE = "GBX"
POUNDS = "GBP"


@dataclass(frozen=True)
class Money:
    """An amount as typed. Without a currency it is in the event's, or else the underlying's."""

    figure: Decimal
    currency: str | None = None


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

    def joins(self, one: str, other: str) -> bool:
        return {major(self.pair.base), major(self.pair.quote)} == {major(one), major(other)}


def major(currency: str) -> str:
    return POUNDS if currency == PENCE else currency


def is_minor(currency: str) -> bool:
    return currency != major(currency)


def in_units(amount: Money, currency: str) -> Decimal:
    """An amount of the same money in its main or its minor unit, as pounds and pence."""
    if amount.currency in (None, currency):
        return amount.figure
    return shifted(amount.figure, 2 if is_minor(currency) else -2)


def converted(amount: Formula, currency: str, target: str, fx: ExchangeRate | None) -> Formula:
    """The formula that turns `amount` into `target`. It has no value while the rate is unknown."""
    if currency == target:
        return amount
    if major(currency) == major(target):
        return amount * HUNDRED if target == PENCE else amount / HUNDRED
    if fx is None or fx.rate is None or not fx.joins(currency, target):
        return amount * Quantity("rate")
    base, quote = fx.pair.base, fx.pair.quote
    if major(base) == major(currency):
        in_quote = converted(amount, currency, base, None) * fx.rate
        return converted(in_quote, quote, target, None)
    in_base = converted(amount, currency, quote, None) / fx.rate
    return converted(in_base, base, target, None)
