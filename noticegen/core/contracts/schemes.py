"""A venue's ticker scheme reads a row of a table as a contract, and names the contract after an adjustment."""

import re
from abc import ABC, abstractmethod
from calendar import monthrange
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from string import digits
from typing import ClassVar

from noticegen.core.contracts.contract import Contract, Expiry
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.markers import Markers
from noticegen.core.contracts.osi import LIKE_A_SYMBOL, OsiSymbol, as_root, parse_osi
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import NORDIC, PLAIN, Ticker, parse_ticker, root_of, spells_a_series
from noticegen.core.values.findings import Finding, quoted, refusal
from noticegen.core.values.message import Text, mention
from noticegen.core.values.rounding import printed


class TickerScheme(ABC):
    name: ClassVar[str]
    encode_terms: ClassVar[bool]
    """Whether every ticker names one series, and starts with its underlying's symbol."""
    noun: ClassVar[str]
    """What messages call the first part of a ticker."""

    @abstractmethod
    def identify(self, row: Row, symbols: Sequence[str], markers: Markers, year: int) -> Contract | list[Finding]:
        """Return the contract that a row describes, or what is wrong with the row. `year` is that of the notice."""

    @abstractmethod
    def has_exact_symbol(self, ticker: str, symbols: Sequence[str], markers: Markers) -> bool:
        """Return whether the ticker's symbol is exactly one of these. For EXF, EXF4L80 is, and EXFB4L80 is not."""

    def parts_of(self, ticker: str, symbols: Sequence[str], markers: Markers) -> Ticker | OsiSymbol | None:
        """Return the terms that a ticker on one of these shares encodes, if it does."""
        return None

    def from_full_name(self, name: str, is_option: bool) -> tuple[str, str]:
        """Return the ticker and the marker in a series' full name in FIRDS, the European instrument register."""
        return name, ""

    def may_name_series_on(self, ticker: str, symbols: Sequence[str]) -> bool:
        """Return whether the ticker alone names a series that may be on one of these shares."""
        return False

    def is_standard(self, contract: Contract, row: Row, symbols: Sequence[str]) -> bool:
        """Return whether the contract can be taken to have the venue's standard size."""
        return not contract.marker.lstrip("0")

    def is_own_root(self, root: str, symbols: Sequence[str]) -> bool:
        return root in symbols

    def root_for(self, symbol: str) -> str:
        return symbol


class DescriptiveTickers(TickerScheme):
    """Each ticker spells out its series, as EXF4L80 does. The module `tickers` has the form."""

    name = "spelt-out"
    encode_terms = True
    noun = "symbol"

    def may_name_series_on(self, ticker: str, symbols: Sequence[str]) -> bool:
        return parse_ticker(ticker, symbols) is not None

    def parts_of(self, ticker: str, symbols: Sequence[str], markers: Markers) -> Ticker | None:
        return parse_ticker(ticker, symbols, PLAIN)

    def identify(self, row: Row, symbols: Sequence[str], markers: Markers, year: int) -> Contract | list[Finding]:
        if row.deliverable and row.underlying:
            symbols = [row.underlying.upper()]
        elif row.deliverable:
            symbols = [*symbols, *(holding.share for holding in row.deliverable.holdings)]
        parts = self.parts_of(row.ticker, symbols, markers)
        if parts is None:
            return [_unreadable_ticker(row, symbols)]
        errors = [
            Finding.error(
                "column-contradicts-ticker",
                row.where.at(column),
                f"{quoted(stated)} contradicts the ticker {row.ticker}, which has {in_ticker}. Correct one of the two.",
            )
            for column, stated, in_ticker in _contradictions(row, parts)
        ]
        if parts.strike == 0:
            message = f"{quoted(row.ticker)} has a strike of zero. Correct the ticker."
            errors.append(Finding.error("bad-ticker", row.where.at("ticker"), message))
        expiry = row.expiry
        if parts.day is not None:
            expiry = Expiry(expiry.year if expiry else parts.year_near(year), parts.month, parts.day)
            if not _is_a_date(expiry.year, expiry.month, parts.day):
                message = f"{quoted(row.ticker)} expires on day {parts.day}, which its month lacks. Correct the ticker."
                errors.append(Finding.error("bad-ticker", row.where.at("ticker"), message))
        if errors:
            return errors
        kind = row.kind if row.kind in (ContractKind.LEPO, ContractKind.DIVIDEND_FUTURE) else parts.kind
        return Contract(
            ticker=row.ticker,
            kind=kind,
            product=Product.of_kind(kind, gross_return=bool(parts.prefix)),
            strike=parts.strike,
            marker=parts.marker,
            size=row.size,
            underlying=parts.symbol,
            share=symbols[0],
            isin=row.isin,
            expiry=expiry,
            parts=parts,
        )

    def has_exact_symbol(self, ticker: str, symbols: Sequence[str], markers: Markers) -> bool:
        parts = self.parts_of(ticker, symbols, markers)
        return parts is not None and not parts.class_letters


class Nordic(DescriptiveTickers):
    """Spelt-out tickers that also have forms for cash-settled futures and flexible contracts."""

    name = "nordic"

    def parts_of(self, ticker: str, symbols: Sequence[str], markers: Markers) -> Ticker | None:
        # A final C means cash settlement, unless the venue has C among its markers.
        return parse_ticker(ticker, symbols, (*PLAIN, *NORDIC) if "C" in markers.first_few() else NORDIC)


def _is_a_date(year: int, month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= monthrange(year, month)[1]


def _other_underlying(row: Row, symbols: Sequence[str], remedy: Text) -> Finding:
    problem = f"{quoted(row.ticker)} is not a series of {' or '.join(symbols)}. "
    return Finding.error("other-underlying", row.where.at("ticker"), problem + remedy)


def _unreadable_ticker(row: Row, symbols: Sequence[str]) -> Finding:
    where, ticker = row.where.at("ticker"), quoted(row.ticker)
    if not (row.ticker.startswith(tuple(symbols)) or row.ticker.lstrip(digits).startswith(tuple(symbols))):
        for_basket = "A series on a basket needs the columns underlying and deliverable."
        remedy: Text = "Remove the row, or add its symbol to " + mention("underlying.symbol") + f". {for_basket}"
        if row.deliverable:
            remedy = "Give the symbol in a basket's ticker in the column underlying."
        return _other_underlying(row, symbols, remedy)
    return Finding.error(
        "bad-ticker",
        where,
        f"{ticker} cannot be read. After the symbol, write any class letters, the year's last digit, "
        f"a month letter from A to X, an option's strike and any marker, as in {symbols[0]}4L92.50X.",
    )


def _contradictions(row: Row, parts: Ticker) -> Iterator[tuple[str, str, str]]:
    if row.kind and not row.kind.may_be(parts.kind):
        yield "kind", row.kind, f"the form of a {parts.kind}"
    if row.strike is not None and row.strike != (parts.strike or 0):
        yield "strike", printed(row.strike), f"strike {printed(parts.strike)}" if parts.strike else "no strike"
    if row.marker is not None and row.marker != (parts.marker or "0"):
        yield "marker", row.marker, f"marker {parts.marker}" if parts.marker else "no marker"
    if row.expiry and (row.expiry.month, str(row.expiry.year)[-1]) != (parts.month, parts.year_digit):
        yield "expiry", str(row.expiry), f"month {parts.month} of a year that ends in {parts.year_digit}"
    elif row.expiry and row.expiry.day and parts.day not in (None, row.expiry.day):
        yield "expiry", str(row.expiry), f"day {parts.day}"


_PRODUCT_CODE = re.compile(r"[A-Z0-9][A-Z0-9.&_-]{0,31}")
_NOT_A_PRODUCT_CODE = "is not a product code. Write up to 32 letters and digits, with no spaces."


class ProductCodes(TickerScheme):
    """A ticker names a product, and the other columns tell its series apart."""

    name = "product-code"
    encode_terms = False
    noun = "product code"

    def identify(self, row: Row, symbols: Sequence[str], markers: Markers, year: int) -> Contract | list[Finding]:
        kind, code = row.kind or _evident_kind(row), quoted(row.ticker)
        marker = markers.standard if row.marker in (None, "0") else markers.spelling(row.marker or "")
        if not _PRODUCT_CODE.fullmatch(row.ticker):
            column, message = "ticker", f"{code} {_NOT_A_PRODUCT_CODE}"
        elif row.new_ticker and not _PRODUCT_CODE.fullmatch(row.new_ticker):
            column, message = "new_ticker", f"{quoted(row.new_ticker)} {_NOT_A_PRODUCT_CODE}"
        elif kind is None:
            column = "kind"
            message = f"{code} has no kind, strike or price. Say if it is a call, put, option or future."
        elif kind.is_future and row.strike:
            column = "strike"
            message = f"the future {code} has strike {printed(row.strike)}. Put its price under price."
        elif not kind.is_future and not row.strike:
            column, message = "strike", f"the {kind} {code} has no strike. Give one that is more than zero."
        elif marker is None:
            column, message = markers.noun or "marker", f"{quoted(row.marker or '')} must be {markers.form}."
        else:
            return Contract(
                ticker=row.ticker,
                kind=kind,
                product=Product.of_kind(kind),
                strike=None if kind.is_future else row.strike,
                marker=marker,
                size=row.size,
                underlying=row.underlying or symbols[0],
                share=symbols[0],
                isin=row.isin,
                expiry=row.expiry,
            )
        return [Finding.error("bad-series", row.where.at(column), message)]

    def has_exact_symbol(self, ticker: str, symbols: Sequence[str], markers: Markers) -> bool:
        return ticker in symbols

    def from_full_name(self, name: str, is_option: bool) -> tuple[str, str]:
        code, *others = name.split() or [""]
        return code, others[-1] if is_option and others else ""


def _evident_kind(row: Row) -> ContractKind | None:
    if row.strike:
        return ContractKind.OPTION
    return None if row.price is None else ContractKind.FUTURE


class Osi(ProductCodes):
    """Options have OSI symbols, whose root need not be the share's symbol. Any other ticker is a product code."""

    name = "osi"
    noun = "root"

    def parts_of(self, ticker: str, symbols: Sequence[str], markers: Markers) -> OsiSymbol | None:
        return parse_osi(ticker)

    def identify(self, row: Row, symbols: Sequence[str], markers: Markers, year: int) -> Contract | list[Finding]:
        parts, where, ticker = parse_osi(row.ticker), row.where.at("ticker"), quoted(row.ticker)
        if parts is None and not LIKE_A_SYMBOL.fullmatch(row.ticker):
            return super().identify(row, symbols, markers, year)
        if not (parts and parts.strike and _is_a_date(parts.year, parts.month, parts.day)):
            remedy = "Write a root, YYMMDD, C or P, and the strike in thousandths in eight digits."
            return [Finding.error("bad-ticker", where, f"{ticker} cannot be read. {remedy}")]
        may_have_any_root = row.deliverable or row.underlying or row.size not in (None, 100)
        if not (may_have_any_root or spells_a_series(row.ticker, symbols)):
            return [_other_underlying(row, symbols, "Remove the row, or name its share in a column underlying.")]
        contract = Contract(
            ticker=str(parts),
            kind=parts.kind,
            product=Product.of_kind(parts.kind),
            strike=parts.strike,
            marker=markers.standard,
            size=row.size,
            underlying=row.underlying or symbols[0],
            share=symbols[0],
            isin=row.isin,
            expiry=Expiry(parts.year, parts.month, parts.day),
            parts=parts,
        )
        if not row.agrees_with(contract):
            problem = f"the row's kind, strike, expiry or version contradicts the ticker {ticker}."
            return [Finding.error("column-contradicts-ticker", where, f"{problem} Correct one of the two.")]
        return contract

    def has_exact_symbol(self, ticker: str, symbols: Sequence[str], markers: Markers) -> bool:
        return self.is_own_root(root_of(ticker, ()) if parse_osi(ticker) else ticker, symbols)

    def may_name_series_on(self, ticker: str, symbols: Sequence[str]) -> bool:
        return parse_osi(ticker) is not None

    def is_standard(self, contract: Contract, row: Row, symbols: Sequence[str]) -> bool:
        return bool(row.deliverable) or self.is_own_root(contract.root, symbols)

    def is_own_root(self, root: str, symbols: Sequence[str]) -> bool:
        return root in symbols or root in map(as_root, symbols)

    def root_for(self, symbol: str) -> str:
        return as_root(symbol)

    def from_full_name(self, name: str, is_option: bool) -> tuple[str, str]:
        return name, ""


def new_ticker_for(
    series: Series, symbol: str | None, strike: Decimal | None, marker: str
) -> tuple[str, Ticker | OsiSymbol | None]:
    """Return the ticker, and its parts, that a new strike, a new marker and any new symbol call for.

    EXF4L80 with the strike 76.00 and the marker X becomes EXF4L76.00X. A product code changes only where the row or
    the event file gives a new one.
    """
    old, row = series.contract, series.row
    if old.parts is None:
        return row.new_ticker or symbol or old.ticker, None
    if isinstance(old.parts, Ticker):
        ticker = old.parts.restated(symbol, strike, marker)
        if ticker.is_flexible and strike and not ticker.variant and marker in ("A", "E"):
            problem = f"the marker {marker} in {ticker} would read as the option's style."
            raise refusal("bad-ticker", row.where.at("ticker"), f"{problem} Write the style, A or E, after the strike.")
        return str(ticker), ticker
    assert strike is not None
    osi = replace(old.parts, symbol=symbol or root_of(row.new_ticker or old.ticker, ()), strike=strike)
    if not osi.can_be_written:
        problem = f"an OSI symbol cannot have the root {quoted(osi.symbol)} and the strike {printed(strike)}."
        remedy = " Check " + mention("new_symbol") + " and " + mention("rounding.price") + "."
        raise refusal("bad-ticker", row.where.at("ticker"), problem + remedy)
    return str(osi), osi


SPELT_OUT, PRODUCT_CODES = DescriptiveTickers(), ProductCodes()
SCHEMES = {scheme.name: scheme for scheme in (SPELT_OUT, Nordic(), PRODUCT_CODES, Osi())}
