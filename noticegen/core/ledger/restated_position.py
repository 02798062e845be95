"""A restated position says what the notices do to a position's quantity and price, and what it is paid."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate
from operator import mul

from noticegen.core.contracts.change import ContractChange
from noticegen.core.methods.restatement import price_not_above_zero
from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.core.values.money import Cash, sum_of


@dataclass(frozen=True)
class PositionChange:
    """One change that a position has still to go through, with the numbers of the notices that cause it."""

    change: ContractChange
    notices: tuple[str, ...]
    needs_original_price: bool = False
    """Whether a future's price was restated by terms that no longer hold, so that the original price is needed."""


class RestatedPosition:
    """The result for all positions with the same terms and day. The caller adds the row's place to its errors."""

    def __init__(self, changes: Sequence[PositionChange]) -> None:
        self._changes = [each.change for each in changes]
        self.first, self.last = self._changes[0], self._changes[-1]
        self.notices = list(dict.fromkeys(number for each in changes for number in each.notices))
        self._needs_original_price = any(each.needs_original_price for each in changes)
        self._multipliers = list(accumulate((Fraction(change.multiplier) for change in self._changes), mul))
        self.multiplier = self._multipliers[-1]
        self.at_price = cache(self._at_price)

    def shares_on(self, day: datetime.date) -> set[str]:
        """Return the codes of the shares that its contract has delivered up to that day."""
        shares = set(self.first.share.symbols)
        for change in self._changes:
            if change.new and (change.holds_from or day) <= day:
                shares.add(change.new.share)
                shares.update(holding.share for holding in change.new.deliverable.holdings)
        return shares

    def quantity_after(self, quantity: int) -> int:
        for multiplier in self._multipliers:
            if quantity % multiplier.denominator:
                problem = f"{quantity} contracts would become {quantity * multiplier}."
                raise refusal("unknown-position", Where(key="quantity"), f"{problem} Check it, or ask the exchange.")
        return 0 if self.last.closed_out else quantity * self.multiplier.numerator // self.multiplier.denominator

    def _at_price(self, price: Decimal | None) -> tuple[Decimal | None, Cash | None]:
        """Return a future's price afterwards, and the cash that is paid for each contract originally held."""
        if price is not None and self._needs_original_price:
            problem = "it has been restated by terms that no longer hold, so the original price is needed."
            remedy = "Give the trade as it was made or, if that was on or after the ex-date, its trade_date."
            raise refusal("unknown-position", Where(key="price"), f"{problem} {remedy}")
        payments = []
        for change, contracts in zip(self._changes, [1, *self._multipliers], strict=False):
            if paid := change.cash_at(price):
                payments.append(paid * contracts)
            elif change.closed_out:
                return None, None
            price = _price_after(change, price) if price and change.new else None
        if len({payment.currency for payment in payments}) > 1:
            message = "the row is paid in two currencies. Take it in steps, with --until."
            raise refusal("unknown-position", Where(), message)
        return price, sum_of(payments)


def _price_after(change: ContractChange, price: Decimal) -> Decimal:
    if (new := change.price_after(price)) <= 0:
        raise NoticeError([price_not_above_zero(change.old, price, new, Where())])
    return new
