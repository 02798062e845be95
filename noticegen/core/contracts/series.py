"""A series is a contract as a table lists it: the row, together with the contract that was read from it."""

from dataclasses import dataclass, field
from decimal import Decimal

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.values.findings import Where


@dataclass(frozen=True, slots=True, kw_only=True)
class Row(ContractQuery):
    """What a row says about a contract, with its place in the file and its cells that are not contract terms."""

    where: Where = field(default_factory=Where)
    price: Decimal | None = None
    """The settlement price. In a close-out it is the value at which the contract is settled."""
    open_interest: int | None = None
    volatility: Decimal | None = None
    new_isin: str | None = None
    new_ticker: str | None = None
    new_size: Decimal | None = None
    new_price: Decimal | None = None
    new_strike: Decimal | None = None
    """The new size, price and strike are the drafter's own results. They are only compared with the calculated ones."""


@dataclass(frozen=True, slots=True)
class Series:
    contract: Contract
    row: Row

    @property
    def futures_price(self) -> Decimal | None:
        return self.row.price if self.contract.is_future else None

    @property
    def restated_figure(self) -> Decimal | None:
        """The figure that the formula for prices is applied to: an option's strike, or a future's price."""
        return self.row.price if self.contract.is_future else self.contract.strike
