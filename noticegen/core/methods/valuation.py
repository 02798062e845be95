"""This module calculates fair values: by cost of carry for futures, and on a Cox-Ross-Rubinstein tree for options.

These cannot be exact. They are worked in decimals of a fixed precision, so that every machine gives the same digits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from itertools import pairwise

DAYS_A_YEAR = 365
_ARITHMETIC = Context(prec=28, rounding=ROUND_HALF_EVEN)


class CannotValue(ValueError):
    """The inputs leave the model without a meaning. The text says what to check."""


@dataclass(frozen=True)
class Market:
    """The share on the day of the valuation. Rates are fractions of one, and times are days from then."""

    price: Decimal
    rate: Decimal
    dividends: Sequence[tuple[int, Decimal]] = ()

    def future(self, days: int) -> Decimal:
        with localcontext(_ARITHMETIC):
            return self._net_price(days) * (self.rate * days / DAYS_A_YEAR).exp()

    def option(
        self, strike: Decimal, days: int, volatility: Decimal, *, call: bool, american: bool, steps: int
    ) -> Decimal:
        with localcontext(_ARITHMETIC):
            sign, zero = (1 if call else -1), Decimal(0)
            if not days:
                return max(sign * (self.price - strike), zero)
            interval = Decimal(days) / DAYS_A_YEAR / steps
            up, growth = (volatility * interval.sqrt()).exp(), (self.rate * interval).exp()
            probability = (growth - 1 / up) / (up - 1 / up)
            if not 0 < probability < 1:
                raise CannotValue("the volatility is too low for this interest rate. Check both, or raise steps.")
            if_up, if_down = probability / growth, (1 - probability) / growth
            # The share's price at every level of the tree, negated for a put. A step has every second level.
            net = sign * self._net_price(days)
            levels = [net * up**level for level in range(-steps, steps + 1)]
            values = [max(price - sign * strike, zero) for price in levels[::2]]
            payments = self._present_values(days)
            for step in reversed(range(steps)):
                values = [if_down * low + if_up * high for low, high in pairwise(values)]
                if american:
                    to_come = sum(value for day, value in payments if day * steps > step * days) * growth**step
                    cost = sign * (strike - to_come)
                    prices = levels[steps - step : steps + step + 1 : 2]
                    values = [max(held, price - cost) for held, price in zip(values, prices, strict=True)]
            return values[0]

    def _present_values(self, days: int) -> list[tuple[int, Decimal]]:
        counted = ((day, amount) for day, amount in self.dividends if 0 < day <= days)
        return [(day, amount * (-self.rate * day / DAYS_A_YEAR).exp()) for day, amount in counted]

    def _net_price(self, days: int) -> Decimal:
        dividends = sum(value for _, value in self._present_values(days))
        if dividends and dividends >= self.price:
            raise CannotValue("the dividends until its expiry are worth the whole price. Check them, and the price.")
        return self.price - dividends
