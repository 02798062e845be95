"""Amounts, and their conversion into the contract's currency."""

from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.formula import Formula, Number, Quantity

PENCE = "GBX"
POUNDS = "GBP"
HUNDRED = Number(Decimal(100))


@dataclass(frozen=True)
class Money:
    """An amount as typed. Without a currency it is in the event's, or else the underlying's."""

    figure: Decimal
    currency: str | None = None


@dataclass(frozen=True)
class ExchangeRate:
    """One unit of `base` costs `rate` units of `quote`."""

    base: str
    quote: str
    rate: Formula | None = None
    source: str | None = None

    @property
    def pair(self) -> str:
        return f"{self.base}/{self.quote}"

    def joins(self, one: str, other: str) -> bool:
        return {major(self.base), major(self.quote)} == {major(one), major(other)}


def major(currency: str) -> str:
    return POUNDS if currency == PENCE else currency


def converted(amount: Formula, currency: str, target: str, fx: ExchangeRate | None) -> Formula:
    """The formula that turns `amount` into `target`. It has no value while the rate is unknown."""
    if currency == target:
        return amount
    if major(currency) == major(target):
        return amount * HUNDRED if target == PENCE else amount / HUNDRED
    if fx is None or fx.rate is None or not fx.joins(currency, target):
        return amount * Quantity("rate")
    if major(fx.base) == major(currency):
        return converted(converted(amount, currency, fx.base, None) * fx.rate, fx.quote, target, None)
    return converted(converted(amount, currency, fx.quote, None) / fx.rate, fx.base, target, None)
