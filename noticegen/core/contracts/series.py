"""A listed series: as its table states it, and as it is understood."""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.osi import OsiSymbol, parse_osi
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.tickers import Ticker
from noticegen.core.values.findings import Where
from noticegen.core.values.rounding import FUTURES, printed_or_none

LEPO_STRIKE = Decimal("0.01")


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


def may_be_one_expiry(first: Expiry | str | None, other: Expiry | str | None) -> bool:
    """One table may give the day of expiry, and another only the month, or nothing."""
    shorter, longer = sorted((str(first or ""), str(other or "")), key=len)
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
    products: tuple[Product, ...] = ()
    """Those that its product cell names."""


@dataclass(frozen=True, slots=True)
class Series:
    """A contract's terms."""

    row: Row
    """Where it was first stated."""
    ticker: str
    kind: str
    product: Product
    price: Decimal | None
    """The figure that an adjustment restates: an option's strike, a future's price."""
    marker: str
    size: Decimal | None
    underlying: str
    """The symbol in a ticker that must start with the share's, or else what its table calls the share."""
    isin: str | None = None
    expiry: Expiry | None = None
    parts: Ticker | OsiSymbol | None = None
    """None where the ticker is only a product code. Only this package reads them."""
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
    def is_spelt(self) -> bool:
        """Whether its ticker alone names it."""
        return self.parts is not None

    @property
    def share_class(self) -> str:
        """Any letters between the symbol and the expiry."""
        return self.parts.class_letters if isinstance(self.parts, Ticker) else ""

    @property
    def root(self) -> str:
        """The symbol that its ticker starts with, or its product code."""
        return self.parts.symbol if self.parts else self.ticker

    def ticker_for_systems(self, like: str = "") -> str:
        """An OSI symbol has its full padding, unless it or the one that it is to be `like` has none."""
        if not isinstance(self.parts, OsiSymbol):
            return self.ticker
        return self.parts.written((parse_osi(like.strip().upper()) or self.parts).is_padded)

    @property
    def strike(self) -> Decimal | None:
        return None if self.is_future else self.price

    def expiry_near(self, year: int, with_day: bool = False) -> Expiry | None:
        """As the table states it, or else the month in the ticker."""
        if self.expiry or not isinstance(self.parts, Ticker):
            return self.expiry
        return Expiry(self.parts.year_near(year), self.parts.month, self.parts.day if with_day else None)

    @property
    def identity(self) -> Hashable:
        return self.parts or (self.ticker, self.kind, self.expiry, self.strike, self.marker)

    @property
    def label(self) -> str:
        if self.parts:
            return self.ticker
        words = (self.ticker, self.kind, self.expiry, printed_or_none(self.strike), self.marker and f"v{self.marker}")
        return " ".join(str(word) for word in words if word)

    def may_be(self, other: "Row | Series") -> bool:
        """Whether nothing that both state tells it from another series with its ticker."""
        if self.isin and other.isin and self.isin != other.isin:
            return False
        if self.parts:
            return True
        is_same_marker = other.marker is None or other.marker.lstrip("0") == self.marker.lstrip("0")
        is_same_strike = (other.strike or None) in (None, self.strike)
        is_same_expiry = may_be_one_expiry(self.expiry, other.expiry)
        return _may_be_one_kind(self.kind, other.kind) and is_same_marker and is_same_strike and is_same_expiry


def _may_be_one_kind(kind: str, other: str | None) -> bool:
    if other is None or kind in FUTURES or other in FUTURES:
        return other is None or (kind in FUTURES and other in FUTURES)
    return "option" in (kind, other) or (kind == "put") == (other == "put")
