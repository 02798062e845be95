"""A contract change is what a notice does to one contract. Changes can be reversed and chained."""

import datetime
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from noticegen.core.contracts.contract import Contract, Expiry
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.formula import Step
from noticegen.core.values.money import Cash, sum_of
from noticegen.core.values.rounding import printed_or_none

SERIES_FIELDS = (
    "kind", "expiry", "old_ticker", "new_ticker", "old_price", "new_price",
    "old_marker", "new_marker", "old_size", "new_size", "old_isin", "new_isin",
    "position_multiplier", "old_deliverable", "new_deliverable", "equalisation", "volatility",
)  # fmt: skip


class PriceRule(Protocol):
    def restated_price(self, contract: Contract, price: Decimal) -> Decimal: ...


@dataclass(frozen=True, slots=True)
class ContractChange:
    """A contract's terms before and after. `new` is None where it is closed out, or is not adjusted."""

    share: Underlying
    """The share whose event causes the change."""
    holds_from: datetime.date | None
    row: Row
    """The row that listed the contract."""
    old: Contract
    new: Contract | None = None
    old_futures_price: Decimal | None = None
    new_futures_price: Decimal | None = None
    multiplier: int | Fraction = 1
    """The number of contracts that each open one becomes."""
    cash: Cash | None = None
    """What the holder of one old contract receives."""
    settlement: Decimal | None = None
    """In a close-out, the value per share."""
    volatility: Decimal | None = None
    """The volatility in per cent, where a model gave the settlement value."""
    steps: tuple[Step, ...] = ()
    """What was calculated for this contract beyond the adjustment's formulas for prices and sizes."""
    rule: PriceRule | None = None
    """The terms that restate a future at any price. Without them, a trade keeps its price."""
    pricing: Deliverable | None = None
    """What the new contract delivers divided by its size, for the pricing formula, as 2.1416 DM + 8.50."""

    @property
    def closed_out(self) -> bool:
        return self.settlement is not None

    @property
    def is_unadjusted(self) -> bool:
        return self.new is None and not self.closed_out

    @property
    def old_price(self) -> Decimal | None:
        """The result's `old_price`, which is an option's strike or a future's price."""
        return self.old.strike or self.old_futures_price

    @property
    def new_price(self) -> Decimal | None:
        """The result's `new_price`, which is the new strike, the new futures price or the settlement value."""
        if self.new is None:
            return self.settlement
        return self.new_futures_price if self.new.strike is None else self.new.strike

    @property
    def equalisation(self) -> Decimal | None:
        """The cash that makes up for a rounded size. A close-out's cash, paid or taken back, does not count."""
        return self.cash.amount if self.cash and self.new and self.new is not self.old else None

    @property
    def expires(self) -> Expiry | None:
        return self.old.expiry_near(self.holds_from.year, with_day=True) if self.holds_from else self.old.expiry

    def price_after(self, traded_at: Decimal) -> Decimal:
        """Return the new price of a future that was traded at this price, and that is not closed out."""
        return self.rule.restated_price(self.old, traded_at) if self.rule else traded_at

    def cash_at(self, traded_at: Decimal | None) -> Cash | None:
        """Return what one old contract receives: its equalisation payment, its close-out value, or a future's gain."""
        if self.settlement is None:
            return self.cash
        cost = traded_at if self.old.is_future else Decimal(0)
        if cost is None or self.old.size is None:
            return None
        return Cash.of((Fraction(self.settlement) - Fraction(cost)) * Fraction(self.old.size), self.share.currency)

    def reversed(self) -> "ContractChange":
        """Return the change that undoes this one. A contract that was closed out or not adjusted is as it was."""
        multiplier = 1 / Fraction(self.multiplier)
        return ContractChange(
            self.share,
            self.holds_from,
            self.row,
            old=self.new or self.old,
            new=self.old,
            old_futures_price=self.new_futures_price if self.new else self.old_futures_price,
            new_futures_price=self.old_futures_price,
            multiplier=multiplier,
            cash=self.cash * -multiplier if self.cash and self.new else None,
        )

    def then(self, later: "ContractChange") -> "ContractChange":
        """Return this change and a later one as one change."""
        payments = [cash for cash in (self.cash, later.cash and later.cash * self.multiplier) if cash]
        last = self if later.is_unadjusted else later
        return replace(
            later,
            row=self.row,
            old=self.old,
            new=last.new,
            old_futures_price=self.old_futures_price,
            new_futures_price=last.new_futures_price,
            multiplier=self.multiplier * later.multiplier,
            cash=sum_of(payments),
            steps=(),
            rule=None,
        )

    def corrected_to(self, standing: "ContractChange | None") -> "ContractChange":
        """Return the change for a contract that has been through this one, but should have had `standing` or none."""
        return self.reversed().then(standing) if standing else self.reversed()

    @property
    def effect(self) -> tuple[object, ...]:
        """A value that is equal for changes that leave a position the same, whatever its price."""
        new = self.new and (self.new.ticker, self.new.strike, self.new.marker, self.new.size, self.new.isin)
        return new, self.new and self.new.basket, self.multiplier, self.settlement, self.equalisation

    def to_dict(self) -> dict[str, str | None]:
        old, new, expires = self.old, self.new, self.expires
        return {
            "kind": str(old.kind),
            "expiry": str(old.expiry) if old.expiry else None,
            "old_ticker": old.ticker,
            "new_ticker": new.ticker if new else None,
            "old_price": printed_or_none(old.strike if self.closed_out else self.old_price),
            "new_price": printed_or_none(self.new_price),
            "old_marker": old.marker,
            "new_marker": new.marker if new else None,
            "old_size": printed_or_none(old.size),
            "new_size": printed_or_none(new.size) if new else None,
            "old_isin": old.isin,
            "new_isin": new.isin if new else None,
            "position_multiplier": str(self.multiplier),
            "old_deliverable": str(old.basket) if old.basket else None,
            "new_deliverable": str(new.basket) if new and new.basket else None,
            "equalisation": printed_or_none(self.equalisation),
            "volatility": printed_or_none(self.volatility),
            "product": old.product.label,
            "expires": str(expires) if expires else None,
            "old_symbol": old.underlying,
            "new_symbol": new.underlying if new else None,
            "settlement_price": printed_or_none(self.row.price) if self.cash and new else None,
            "stated_ticker": self.row.new_ticker,
        }


def difference(was: ContractChange | None, now: ContractChange | None) -> ContractChange | None:
    """Return the change that takes a contract from the result of `was` to that of `now`, or None if they agree."""
    if was and now and (was.effect, was.new_price) == (now.effect, now.new_price):
        return None
    return was.corrected_to(now) if was else now
