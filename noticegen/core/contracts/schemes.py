"""Ticker schemes: how a row of a table becomes a series, and what a series is called after an adjustment."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import ClassVar

from noticegen.core.contracts.markers import Markers
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import Ticker, parse_ticker
from noticegen.core.findings import Finding, Where, quoted
from noticegen.core.rounding import printed


class TickerScheme(ABC):
    spells_series: ClassVar[bool]
    """Whether a ticker alone names one series, and starts with its underlying's symbol."""

    @abstractmethod
    def identify(self, row: Row, symbols: Sequence[str], markers: Markers) -> Series | list[Finding]:
        """The series that a row describes, or what is wrong with the row."""

    @abstractmethod
    def renamed(self, series: Series, symbol: str | None, strike: Decimal | None, marker: str) -> Series:
        """The series with a new strike and marker, and under a new symbol if there is one."""

    def new_symbol_faults(self, symbol: str, rows: Sequence[Row], where: Where) -> Iterator[Finding]:
        return iter(())


class SpeltOut(TickerScheme):
    """See `tickers`."""

    spells_series = True

    def identify(self, row: Row, symbols: Sequence[str], markers: Markers) -> Series | list[Finding]:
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

    def renamed(self, series: Series, symbol: str | None, strike: Decimal | None, marker: str) -> Series:
        assert series.parts
        parts = series.parts.restated(symbol, strike, marker)
        return replace(series, ticker=str(parts), strike=strike, marker=marker, parts=parts)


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


class ProductCodes(TickerScheme):
    """A ticker names a product, and the other columns tell its series apart."""

    spells_series = False

    def identify(self, row: Row, symbols: Sequence[str], markers: Markers) -> Series | list[Finding]:
        kind, code = row.kind or _evident_kind(row), quoted(row.ticker)
        marker = markers.spelling(row.marker) if row.marker else markers.standard
        if not (row.ticker.isascii() and row.ticker.isalnum() and len(row.ticker) <= 20):
            column, message = "ticker", f"{code} is no product code. Write up to 20 letters and digits."
        elif kind is None:
            column = "kind"
            message = f"{code} has no kind, strike or price. Say if it is a call, put, option or future."
        elif kind == "future" and row.strike:
            column = "strike"
            message = f"the future {code} has strike {printed(row.strike)}. Put its price under price."
        elif kind != "future" and not row.strike:
            column, message = "strike", f"the {kind} {code} has no strike. Give one that is more than zero."
        elif marker is None:
            column, message = markers.noun, f"{quoted(row.marker or '')} must be {markers.form}."
        else:
            return Series(row, row.ticker, kind, row.strike or None, marker, row.size)
        return [Finding.error("bad-series", row.where.at(column), message)]

    def renamed(self, series: Series, symbol: str | None, strike: Decimal | None, marker: str) -> Series:
        return replace(series, ticker=symbol or series.ticker, strike=strike, marker=marker)

    def new_symbol_faults(self, symbol: str, rows: Sequence[Row], where: Where) -> Iterator[Finding]:
        if len({row.ticker for row in rows}) > 1:
            remedy = "Give each product its own entry under adjustments."
            yield Finding.error(
                "contradiction", where, f"{quoted(symbol)} cannot replace several product codes. {remedy}"
            )


def _evident_kind(row: Row) -> str | None:
    if row.strike:
        return "option"
    return None if row.price is None else "future"


SPELT_OUT, PRODUCT_CODES = SpeltOut(), ProductCodes()
