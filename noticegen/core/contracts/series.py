"""A listed series, and how a row of a table becomes one."""

import datetime
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from noticegen.core.contracts.tickers import Ticker, parse_ticker
from noticegen.core.findings import Finding, Where, quoted
from noticegen.core.rounding import printed
from noticegen.core.venue import Markers


@dataclass(frozen=True, slots=True)
class Expiry:
    year: int
    month: int
    day: int | None = None

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02}" + (f"-{self.day:02}" if self.day else "")

    def is_before(self, date: datetime.date) -> bool:
        return (self.year, self.month, self.day or 31) < (date.year, date.month, date.day)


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

    @property
    def is_future(self) -> bool:
        return self.kind == "future"

    @property
    def price(self) -> Decimal | None:
        """The figure that an adjustment restates: an option's strike, a future's price."""
        return self.row.price if self.is_future else self.strike

    @property
    def identity(self) -> Hashable:
        return self.parts or (self.ticker, self.kind, self.row.expiry, self.strike, self.marker)

    @property
    def label(self) -> str:
        if self.parts:
            return self.ticker
        strike = self.strike and printed(self.strike)
        return " ".join(str(p) for p in (self.ticker, self.kind, self.row.expiry, strike, f"v{self.marker}") if p)

    def with_size(self, size: Decimal | None) -> "Series":
        return replace(self, size=size)


def identify(row: Row, symbols: Sequence[str], markers: Markers) -> Series | list[Finding]:
    """The series that a row describes, or what is wrong with the row."""
    if not markers.in_ticker:
        return _from_columns(row, markers)
    parts = parse_ticker(row.ticker, symbols)
    if parts is None:
        return [_unreadable_ticker(row, symbols)]
    faults = [
        Finding.error(
            "column-contradicts-ticker",
            row.where.at(column),
            f"{quoted(stated)} contradicts the ticker {row.ticker}, which has {spelt}. Correct one of the two.",
        )
        for column, stated, spelt in _contradictions(row, parts)
    ]
    if parts.strike == 0:
        message = f"{quoted(row.ticker)} has a strike of zero. Correct the ticker."
        faults.append(Finding.error("bad-ticker", row.where.at("ticker"), message))
    return faults or Series(row, row.ticker, parts.kind, parts.strike, parts.marker, row.size, parts)


def _unreadable_ticker(row: Row, symbols: Sequence[str]) -> Finding:
    where, ticker = row.where.at("ticker"), quoted(row.ticker)
    if not row.ticker.startswith(tuple(symbols)):
        remedy = "Remove the row, or add its symbol to underlying.symbol."
        return Finding.error("other-underlying", where, f"{ticker} is no series of {' or '.join(symbols)}. {remedy}")
    return Finding.error(
        "bad-ticker",
        where,
        f"{ticker} cannot be read. After the symbol, write any class letters, the year's last digit, "
        f"a month letter from A to X, an option's strike and any marker, as in {symbols[0]}4L92.50X.",
    )


def _contradictions(row: Row, parts: Ticker) -> Iterator[tuple[str, str, str]]:
    if row.kind and row.kind != parts.kind and (row.kind != "option" or parts.strike is None):
        yield "kind", row.kind, f"the form of a {parts.kind}"
    if row.strike is not None and row.strike != (parts.strike or 0):
        yield "strike", printed(row.strike), f"strike {printed(parts.strike)}" if parts.strike else "no strike"
    if row.marker is not None and row.marker != (parts.marker or "0"):
        yield "marker", row.marker, f"marker {parts.marker}" if parts.marker else "no marker"
    if row.expiry and (row.expiry.month, str(row.expiry.year)[-1]) != (parts.month, parts.year_digit):
        yield "expiry", str(row.expiry), f"month {parts.month} of a year that ends in {parts.year_digit}"


def _from_columns(row: Row, markers: Markers) -> Series | list[Finding]:
    kind = row.kind or ("option" if row.strike else "future" if row.price is not None else None)
    marker, code = row.marker or markers.standard, quoted(row.ticker)
    if not (row.ticker.isascii() and row.ticker.isalnum() and len(row.ticker) <= 20):
        column, message = "ticker", f"{code} is no product code. Write up to 20 letters and digits."
    elif kind is None:
        column, message = "kind", f"{code} has no kind, strike or price. Say if it is a call, put, option or future."
    elif kind == "future" and row.strike:
        column, message = "strike", f"the future {code} has strike {printed(row.strike)}. Put its price under price."
    elif kind != "future" and not row.strike:
        column, message = "strike", f"the {kind} {code} has no strike. Give one that is more than zero."
    elif not markers.is_well_formed(marker):
        column, message = "version", f"{quoted(marker)} is no version number. Write 0, 1, 2 and so on."
    else:
        return Series(row, row.ticker, kind, row.strike or None, str(int(marker)), row.size)
    return [Finding.error("bad-series", row.where.at(column), message)]
