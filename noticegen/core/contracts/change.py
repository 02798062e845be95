"""What a notice does to one contract, and all of a notice's changes."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Expiry, Row, Series
from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.formula import Step
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import printed_or_none

SERIES_FIELDS = (
    *("kind", "expiry", "old_ticker", "new_ticker", "old_price", "new_price"),
    *("old_marker", "new_marker", "old_size", "new_size", "old_isin", "new_isin"),
    *("position_multiplier", "old_deliverable", "new_deliverable", "equalisation", "volatility"),
)


class Rule(Protocol):
    def restate(self, series: Series) -> "ContractChange": ...


@dataclass(frozen=True, slots=True)
class ContractChange:
    """A contract's terms before and after. `new` is None where it is closed out, or left as it is."""

    share: Underlying
    """Whose event causes it."""
    holds_from: datetime.date | None
    old: Series
    new: Series | None = None
    multiplier: int | Fraction = 1
    """The contracts that each open one becomes."""
    cash: Cash | None = None
    """What the holder of one old contract receives."""
    settlement: Decimal | None = None
    """In a close-out, the value per share."""
    volatility: Decimal | None = None
    """In per cent, where that value is a model's."""
    steps: tuple[Step, ...] = ()
    """What was calculated for this series beyond the adjustment's formulas for prices and sizes."""
    rule: Rule | None = None
    """What restates a future at any price. Without one, a trade keeps its price."""
    pricing: Deliverable | None = None
    """What the new contract delivers for each unit of its size, before fractions are set apart."""

    @property
    def closed_out(self) -> bool:
        return self.settlement is not None

    @property
    def is_left(self) -> bool:
        return self.new is None and not self.closed_out

    @property
    def new_price(self) -> Decimal | None:
        return self.new.price if self.new else self.settlement

    @property
    def equalisation(self) -> Decimal | None:
        return self.cash.amount if self.cash and self.new else None

    @property
    def expires(self) -> Expiry | None:
        return self.old.expiry_near(self.holds_from.year, with_day=True) if self.holds_from else self.old.expiry

    def at_price(self, price: Decimal | None) -> "ContractChange":
        """For a future that was traded at this price. An option's premium is no part of its terms."""
        if not self.old.is_future:
            return self
        traded = replace(self.old, price=price)
        if self.rule:
            return replace(self.rule.restate(traded), holds_from=self.holds_from)
        return replace(self, old=traded, new=self.new and replace(self.new, price=price))

    def reversed(self) -> "ContractChange":
        """The way back. A series that was closed out or left stands again as it was."""
        if self.new is None:
            return ContractChange(self.share, self.holds_from, self.old, self.old)
        multiplier = 1 / Fraction(self.multiplier)
        cash = self.cash and self.cash * -multiplier
        return ContractChange(self.share, self.holds_from, self.new, self.old, multiplier, cash)

    def then(self, later: "ContractChange") -> "ContractChange":
        """Both as one change."""
        payments = [cash for cash in (self.cash, later.cash and later.cash * self.multiplier) if cash]
        return replace(
            later,
            old=self.old,
            new=self.new if later.is_left else later.new,
            multiplier=self.multiplier * later.multiplier,
            cash=sum(payments[1:], payments[0]) if payments else None,
            steps=(),
            rule=None,
        )

    def corrected_to(self, standing: "ContractChange | None") -> "ContractChange":
        """For a contract that has been through this change, and should have been through that one, or none."""
        return self.reversed().then(standing) if standing else self.reversed()

    @property
    def effect(self) -> tuple[object, ...]:
        """Equal for changes that leave a position the same, whatever its price."""
        new = self.new and (self.new.ticker, self.new.strike, self.new.marker, self.new.size, self.new.isin)
        return new, self.new and self.new.deliverable, self.multiplier, self.settlement, self.equalisation

    def to_dict(self) -> dict[str, str | None]:
        old, new = self.old, self.new
        return {
            "kind": old.kind,
            "expiry": str(old.expiry) if old.expiry else None,
            "old_ticker": old.ticker,
            "new_ticker": new.ticker if new else None,
            "old_price": printed_or_none(old.strike if self.closed_out else old.price),
            "new_price": printed_or_none(self.new_price),
            "old_marker": old.marker,
            "new_marker": new.marker if new else None,
            "old_size": printed_or_none(old.size),
            "new_size": printed_or_none(new.size) if new else None,
            "old_isin": old.isin,
            "new_isin": new.isin if new else None,
            "position_multiplier": str(self.multiplier),
            "old_deliverable": str(old.deliverable) if old.deliverable else None,
            "new_deliverable": str(new.deliverable) if new and new.deliverable else None,
            "equalisation": printed_or_none(self.equalisation),
            "volatility": printed_or_none(self.volatility),
            "product": old.product.label,
            "expires": str(self.expires) if self.expires else None,
        }


def difference(was: ContractChange | None, now: ContractChange | None) -> ContractChange | None:
    """What a contract still has to go through, if anything, where a later notice gives it another change."""
    if was and now and (was.effect, was.new_price) == (now.effect, now.new_price):
        return None
    return was.corrected_to(now) if was else now


class ChangeList:
    """One notice's changes, by the contracts that they start from. They happen at once: a contract takes only one."""

    def __init__(self, changes: Iterable[ContractChange]) -> None:
        self.changes = tuple(changes)
        self._index: dict[object, list[ContractChange]] = {}
        for change in self.changes:
            ticker = ticker_key(change.old.ticker)
            for key in (ticker, (ticker, change.old.strike), ("isin", change.old.isin)):
                self._index.setdefault(key, []).append(change)

    def named(self, ticker: str) -> list[ContractChange]:
        return self._index.get(ticker_key(ticker), [])

    def with_isin(self, isin: str | None) -> list[ContractChange]:
        return self._index.get(("isin", isin), []) if isin else []

    def fitting(self, contract: Row | Series) -> list[ContractChange]:
        """Those with its ISIN or else, as far as it is described, its ticker and terms."""
        named = self.named(contract.ticker)
        if contract.strike and len(named) > 1:
            named = self._index.get((ticker_key(contract.ticker), contract.strike), [])
        return self.with_isin(contract.isin) or [change for change in named if change.old.may_be(contract)]
