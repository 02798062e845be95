"""A listed series: as its table states it, as it is understood, and before and after an adjustment."""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.tickers import Ticker
from noticegen.core.findings import Where
from noticegen.core.formula import Step
from noticegen.core.rounding import FUTURES, printed_or_none


@dataclass(frozen=True, slots=True)
class Expiry:
    year: int
    month: int
    day: int | None = None

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02}" + (f"-{self.day:02}" if self.day else "")

    @property
    def date(self) -> datetime.date | None:
        return datetime.date(self.year, self.month, self.day) if self.day else None

    def is_before(self, date: datetime.date) -> bool:
        return (self.year, self.month, self.day or 31) < (date.year, date.month, date.day)


def may_be_one_expiry(one: Expiry | str | None, other: Expiry | str | None) -> bool:
    """One table may give the day of expiry, and another only the month, or nothing."""
    shorter, longer = sorted((str(one or ""), str(other or "")), key=len)
    return longer.startswith(shorter)


@dataclass(frozen=True, slots=True)
class Row:
    """A series as its table states it."""

    where: Where
    ticker: str
    kind: str | None = None
    expiry: Expiry | None = None
    strike: Decimal | None = None
    price: Decimal | None = None
    marker: str | None = None
    size: Decimal | None = None
    isin: str | None = None
    new_isin: str | None = None
    open_interest: int | None = None
    underlying: str | None = None
    deliverable: Deliverable | None = None
    new_ticker: str | None = None
    volatility: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Series:
    row: Row
    ticker: str
    kind: str
    strike: Decimal | None
    marker: str
    size: Decimal | None
    parts: Ticker | None = None
    """None where the ticker is only a product code."""
    expiry: Expiry | None = None
    deliverable: Deliverable | None = None
    """None where it delivers its size in the underlying."""

    @property
    def is_future(self) -> bool:
        return self.kind in FUTURES

    @property
    def is_lepo(self) -> bool:
        return self.kind == "lepo"

    @property
    def is_ordinary(self) -> bool:
        """Whether the adjustment's formulas for prices and sizes apply to it."""
        return not (self.deliverable or self.is_lepo)

    @property
    def price(self) -> Decimal | None:
        """The figure that an adjustment restates: an option's strike, a future's price."""
        return self.row.price if self.is_future else self.strike

    def expiry_near(self, year: int) -> Expiry | None:
        """As the table states it, or else the month in the ticker."""
        return self.expiry or (Expiry(self.parts.year_near(year), self.parts.month) if self.parts else None)

    @property
    def identity(self) -> Hashable:
        return self.parts or (self.ticker, self.kind, self.expiry, self.strike, self.marker)

    @property
    def label(self) -> str:
        if self.parts:
            return self.ticker
        words = (self.ticker, self.kind, self.expiry, printed_or_none(self.strike), self.marker and f"v{self.marker}")
        return " ".join(str(word) for word in words if word)


SERIES_FIELDS = (
    *("kind", "expiry", "old_ticker", "new_ticker", "old_price", "new_price"),
    *("old_marker", "new_marker", "old_size", "new_size", "old_isin", "new_isin"),
    *("position_multiplier", "old_deliverable", "new_deliverable", "equalisation", "volatility"),
)


@dataclass(frozen=True, slots=True)
class Restated:
    """One series before and after. `new` is None where it is left as it is, or closed out."""

    old: Series
    new: Series | None = None
    new_price: Decimal | None = None
    closed_out: bool = False
    multiplier: int = 1
    equalisation: Decimal | None = None
    volatility: Decimal | None = None
    """In per cent, where the settlement value is a model's."""
    steps: tuple[Step, ...] = ()
    """What was calculated for this series beyond the adjustment's formulas for prices and sizes."""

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
            "old_isin": old.row.isin,
            "new_isin": old.row.new_isin if new else None,
            "position_multiplier": str(self.multiplier),
            "old_deliverable": str(old.deliverable) if old.deliverable else None,
            "new_deliverable": str(new.deliverable) if new and new.deliverable else None,
            "equalisation": printed_or_none(self.equalisation),
            "volatility": printed_or_none(self.volatility),
        }
