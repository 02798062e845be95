"""A contract is the complete terms of one listed option or future."""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.osi import OsiSymbol, parse_osi
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.tickers import Ticker, ticker_key
from noticegen.core.values.rounding import printed_or_none

LEPO_STRIKE = Decimal("0.01")
"""The usual strike of a low-exercise-price option (LEPO)."""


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
    """Return whether both can be the same expiry. One table may give the day, and another the month or nothing."""
    shorter, longer = sorted((str(first or ""), str(other or "")), key=len)
    return longer.startswith(shorter)


@dataclass(frozen=True, slots=True)
class Contract:
    """The terms of one option or future. `Series` adds a future's price, and the row that it was read from."""

    ticker: str
    kind: ContractKind
    product: Product
    strike: Decimal | None
    """An option's strike. A future has none."""
    marker: str
    size: Decimal | None
    """The contract size, which may be unknown in a notice that changes no sizes."""
    underlying: str
    """The share's symbol as the ticker has it. If the ticker has none, this is what the table calls the share."""
    share: str
    """What a deliverable calls the share that the contract is on."""
    isin: str | None = None
    expiry: Expiry | None = None
    parts: Ticker | OsiSymbol | None = None
    """The terms that the ticker encodes, unless it is only a product code. Only this package reads them."""
    basket: Deliverable | None = None
    """The deliverable, where it is not simply `size` shares."""

    @property
    def deliverable(self) -> Deliverable:
        """What one contract delivers. It is empty only while the size is unknown."""
        return self.basket or Deliverable((Holding(self.size, self.share),) if self.size else ())

    @property
    def is_future(self) -> bool:
        return self.kind.is_future

    @property
    def is_lepo(self) -> bool:
        return self.kind is ContractKind.LEPO

    @property
    def is_ordinary(self) -> bool:
        """Whether the adjustment's formulas for prices and sizes apply to it."""
        return not (self.basket or self.is_lepo)

    @property
    def is_priced_like_the_share(self) -> bool:
        """Whether its strike or price can be expected to be near the share's price."""
        return self.is_ordinary and self.kind is not ContractKind.DIVIDEND_FUTURE

    @property
    def ticker_encodes_terms(self) -> bool:
        """Whether the ticker alone names this contract, as EXF4L80 does and a product code does not."""
        return self.parts is not None

    @property
    def share_class(self) -> str:
        """The letters between the symbol and the expiry, if there are any."""
        return self.parts.class_letters if isinstance(self.parts, Ticker) else ""

    @property
    def root(self) -> str:
        """The symbol that its ticker starts with, or its product code."""
        return self.parts.symbol if self.parts else self.ticker

    @property
    def name(self) -> str:
        """What a notice calls it. EXSB4L60X is on the basket EXSB, even if its B has been read as a class of EXS."""
        return self.root + self.share_class if self.basket else self.root

    @property
    def identity(self) -> Hashable:
        """A value that is equal for two listings of the same contract, whatever their sizes and ISINs."""
        return self.parts or (self.ticker, self.kind, self.expiry, self.strike, self.marker)

    @property
    def label(self) -> str:
        """The words by which a message names it."""
        if self.parts:
            return self.ticker
        words = (self.ticker, self.kind, self.expiry, printed_or_none(self.strike), self.marker and f"v{self.marker}")
        return " ".join(str(word) for word in words if word)

    def has_terms_of(self, other: "Contract") -> bool:
        """Return whether the two contracts have the same terms. Their ISINs may differ, and a size may be unknown."""
        return (
            ticker_key(self.ticker) == ticker_key(other.ticker)
            and (self.strike, self.marker.lstrip("0")) == (other.strike, other.marker.lstrip("0"))
            and (self.basket == other.basket or self.deliverable == other.deliverable)
            and (self.size == other.size or None in (self.size, other.size))
        )

    def ticker_for_systems(self, like: str = "") -> str:
        """Return the ticker for a data file. An OSI symbol is padded as `like` is, or by default as it was read."""
        if not isinstance(self.parts, OsiSymbol):
            return self.ticker
        return self.parts.written((parse_osi(like.strip().upper()) or self.parts).is_padded)

    def expires_before(self, day: datetime.date) -> bool:
        """Return whether it is known to expire before this day."""
        expiry = self.expiry_near(day.year)
        return expiry is not None and expiry.is_before(day)

    def expiry_near(self, year: int, with_day: bool = False) -> Expiry | None:
        """Return the expiry that the table states, or else the one in the ticker, in the decade around `year`."""
        if self.expiry or not isinstance(self.parts, Ticker):
            return self.expiry
        return Expiry(self.parts.year_near(year), self.parts.month, self.parts.day if with_day else None)
