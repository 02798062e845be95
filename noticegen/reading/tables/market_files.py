"""The day's prices and the new ISINs come in tables for the whole market.

Only the rows that a notice uses, or might have used had they been well formed, must be free of mistakes.
"""

import datetime
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted, refusal, short_list
from noticegen.core.values.money import major
from noticegen.core.values.rounding import printed
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.price_trades import positive_price
from noticegen.reading.tables.series_file import CURRENCY, parse_kind, parse_marker
from noticegen.reading.tables.table import Table, TableRow, TableSource, read_table
from noticegen.reading.values.codes import parse_isin
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.dates import parse_date, parse_expiry, possible_days
from noticegen.reading.values.text import BadValue

_PRICE_COLUMNS = (
    Column("underlying", ("underlying symbol", "underlying isin"), ("symbol", "ticker", "isin"), required=True),
    Column("date", ("price date", "trade date", "trading day"), required=True),
    Column("price", ("cum price",), required=True, numeric=True),
    CURRENCY,
)
_ISIN_COLUMNS = (
    Column("new_ticker", ("new series", "new product code"), ("ticker", "series", "product code"), required=True),
    Column("new_isin", ("new isin code",), ("isin", "isin code"), required=True),
    Column("kind", ("call/put", "put/call", "option type"), ("type",)),
    Column("expiry", ("expiry date", "expiration", "maturity")),
    Column("new_strike", ("new strike price", "new price"), ("strike", "strike price"), numeric=True),
    Column("new_version", ("new marker",), ("version", "marker")),
)


def _header_errors(table: Table) -> list[Finding]:
    first_row = min((row.where.line or 0 for row in table.rows), default=0)
    return [error for error in table.findings if error.check == "ambiguous" and (error.where.line or 0) < first_row]


def _malformed_rows(table: Table) -> list[Finding]:
    """Return an error for each row that has too many cells or is above the header. Its place has the row's text."""
    return [error for error in table.findings if error.check in ("stray-cell", "stray-row") and error.where.value]


def _is_other_listing(row: TableRow, currency: str) -> bool:
    """Return whether a row is clearly in another currency, since one ISIN may be listed in several."""
    try:
        return major(parse_currency(row.cells.get("currency", ""))) != major(currency)
    except BadValue:
        return False


class PriceFile:
    """A table of cum prices, by share and day."""

    def __init__(self, source: TableSource) -> None:
        self._file, self._table = source.file, read_table(source, _PRICE_COLUMNS, keep_all_cells=True)
        self._parse_date = self._table.dates("date", parse_date)
        self._header_errors, self._malformed = _header_errors(self._table), _malformed_rows(self._table)
        self._by_code: dict[str, list[TableRow]] = {}
        for row in self._table.rows:
            code = row.cells.get("underlying", "").replace(" ", "").upper()
            self._by_code.setdefault(code, []).append(row)
            if not code.strip("-") or not row.cells.get("date"):  # It may be shifted, or have another delimiter.
                text = ", ".join(filter(None, row.all_cells))
                message = f"the row {quoted(text)} lacks an underlying or a date. Put each under its header."
                self._malformed.append(Finding.error("missing-cell", replace(row.where, value=text), message))

    def _day_of(self, row: TableRow) -> datetime.date | None:
        with suppress(BadValue):
            return self._parse_date(row.cells.get("date", ""))
        return None

    def _malformed_prices(self, codes: Collection[str], day: datetime.date) -> Iterator[Finding]:
        """Yield the error of each malformed row that names the share, unless all its dates are of other days."""
        for error in self._malformed:
            text = error.where.value.upper()
            words = re.findall(r'[^\s,;|"]+', text)
            cells = re.split(r"[\t,;|]", text)
            names = {*words, *(cell.replace(" ", "") for cell in cells)}
            if not names.isdisjoint(codes):
                days = {meant for part in words + cells for meant in possible_days(part)}
                if day in days or not days:
                    yield error

    def days(self) -> set[datetime.date]:
        """Return the days for which the file has prices."""
        one_row_per_date = {row.cells.get("date"): row for row in self._table.rows}
        return set(filter(None, map(self._day_of, one_row_per_date.values())))

    def codes(self) -> list[str]:
        """Return the symbols and ISINs that the file has rows for."""
        return list(self._by_code)

    def has_price(self, codes: Collection[str], day: datetime.date) -> bool:
        """Return whether a price, right or wrong, is filled in for this day and one of these symbols or ISINs."""
        rows = (row for code in codes for row in self._by_code.get(code, ()) if row.cells.get("price"))
        return day in map(self._day_of, rows) or any(self._malformed_prices(codes, day))

    def price(self, share: Underlying, day: datetime.date) -> tuple[Decimal, Where]:
        """Return a share's price on this day with its place in the file.

        Refuse if the file has none or several, or if any row that could have that price cannot be read.
        """
        table, codes = self._table, [code for code in (*share.symbols, share.isin) if code]
        rows = [row for code in codes for row in self._by_code.get(code, ())]
        rows = [row for row in rows if not _is_other_listing(row, share.currency)] or rows
        dated = [(table.get(row, "date", self._parse_date, required=True), row) for row in rows]
        prices = [(positive_price(table, row, share.currency), row) for date, row in dated if date == day]
        lines = {row.where.line for date, row in dated if date in (day, None)}
        errors = [finding for finding in table.findings if finding.where.line in lines]
        errors += self._header_errors
        errors += (error for error in self._malformed_prices(codes, day) if error.where.line not in lines)
        if errors:
            raise NoticeError(errors)
        if not prices:
            days = sorted({str(date) for date, _ in dated}, reverse=True)
            has = f"It has {short_list(days, 5)}." if days else f"It has no row for {' or '.join(codes)}."
            problem = f"there is no price of {share.name} for {day}, the adjustment date. {has}"
            raise refusal("no-price", Where(self._file), f"{problem} Get that day's file, or state the price.")
        (price, first), *others = prices
        assert price
        for other, row in others:
            if other and other != price:
                message = f"{printed(other)} differs from {printed(price)} in line {first.where.line}. Keep one."
                raise refusal("ambiguous", row.where.at("price"), message)
        return price, Where(first.where.file, first.where.line, "price", first.cells["price"])


class IsinFile:
    """A numbering agency's table of ISINs, by new ticker."""

    def __init__(self, source: TableSource) -> None:
        self._table = read_table(source, _ISIN_COLUMNS)
        self._parse_expiry = self._table.dates("expiry", parse_expiry)

    def rows(self, prefixes: tuple[str, ...], currency: str) -> Iterator[tuple[Row, list[Finding]]]:
        """Yield each row whose new ticker has one of these prefixes, with the row's findings.

        One digit may stand before the prefix, as in 3EXF4L80.
        """
        for row in self._table.rows:
            ticker = row.cells.get("new_ticker", "").upper()
            if ticker.startswith(prefixes) or ticker[1:].startswith(prefixes):
                table = replace(self._table, findings=[])
                series = Row(
                    where=row.where,
                    ticker=ticker,
                    kind=table.get(row, "kind", parse_kind),
                    expiry=table.get(row, "expiry", self._parse_expiry),
                    strike=table.get(row, "new_strike", table.price("new_strike", currency)),
                    marker=table.get(row, "new_version", parse_marker),
                    new_isin=table.get(row, "new_isin", parse_isin, required=True),
                )
                on_whole_row = [finding for finding in self._table.findings if finding.where == row.where]
                yield series, on_whole_row + table.findings

    def errors(self, prefixes: Sequence[str]) -> list[Finding]:
        """Return the errors in the header, and those of the malformed rows in which one of these prefixes occurs."""
        malformed = _malformed_rows(self._table)
        own = [error for error in malformed if any(prefix in error.where.value.upper() for prefix in prefixes)]
        return _header_errors(self._table) + own
