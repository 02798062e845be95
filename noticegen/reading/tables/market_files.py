"""The day's prices and the new ISINs come in tables for the whole market.

Only the rows that a notice uses must be free of mistakes.
"""

import datetime
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.findings import Finding, NoticeError, Where, has_error, refusal, some_of
from noticegen.core.values.money import major
from noticegen.core.values.rounding import printed
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.price_trades import positive_price
from noticegen.reading.tables.series_file import CURRENCY, parse_kind, parse_marker
from noticegen.reading.tables.table import Table, TableRow, TableSource, read_table
from noticegen.reading.values.codes import parse_isin
from noticegen.reading.values.dates import parse_date, parse_expiry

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


def _faults(table: Table, records: Sequence[TableRow], names: Sequence[str]) -> list[Finding]:
    """Return the findings on the header, on these rows, and on rows that have one of the names but too many cells."""
    lines = {record.where.line for record in records}
    first_row = min((record.where.line or 0 for record in table.records), default=0)

    def counts(finding: Finding) -> bool:
        if finding.check == "stray-cell":  # The row is not among the records, but its place has its text.
            return any(name.upper() in finding.where.value.upper() for name in names)
        is_on_header = finding.check == "ambiguous" and (finding.where.line or 0) < first_row
        return is_on_header or finding.where.line in lines

    return list(filter(counts, table.findings))


class PriceFile:
    """A table of cum prices, by share and day."""

    def __init__(self, source: TableSource) -> None:
        self._file, self._table = source.file, read_table(source, _PRICE_COLUMNS)
        self._parse_date = self._table.dates("date", parse_date)
        self._by_code: dict[str, list[TableRow]] = {}
        for record in self._table.records:
            self._by_code.setdefault(record.cells.get("underlying", "").replace(" ", "").upper(), []).append(record)

    def days(self) -> set[datetime.date]:
        """Return the days for which the file has prices."""
        known = len(self._table.findings)
        texts = {record.cells.get("date"): record for record in self._table.records}
        found = {day for record in texts.values() if (day := self._table.get(record, "date", self._parse_date))}
        del self._table.findings[known:]
        return found

    def codes(self) -> list[str]:
        """Return the symbols and ISINs that the file has rows for."""
        return list(self._by_code)

    def has_price(self, codes: Collection[str], day: datetime.date) -> bool:
        """Return whether a price, right or wrong, is filled in for this day and one of these symbols or ISINs."""
        records = (record for code in codes for record in self._by_code.get(code, ()) if record.cells.get("price"))
        return any(self._table.get(record, "date", self._parse_date) == day for record in records)

    def price(self, share: Underlying, day: datetime.date) -> tuple[Decimal, Where]:
        """Return a share's price on this day with its place in the file, or refuse if the file has none or several."""
        table, codes = self._table, [code for code in (*share.symbols, share.isin) if code]
        own = [record for code in codes for record in self._by_code.get(code, ())]
        # One ISIN may be listed in several currencies.
        own = [r for r in own if r.cells.get("currency", "")[:2].upper() in major(share.currency)[:2]] or own
        dated = [(table.get(record, "date", self._parse_date, needed=True), record) for record in own]
        found = [(positive_price(table, record, share.currency), record) for on, record in dated if on == day]
        taken = [record for on, record in dated if on in (day, None)]
        if has_error(faults := _faults(table, taken, [] if found else codes)):
            raise NoticeError(faults)
        if not found:
            days = sorted({str(on) for on, _ in dated}, reverse=True)
            has = f"It has {some_of(days, 5)}." if days else f"It has no row for {' or '.join(codes)}."
            problem = f"there is no price of {share.name} for {day}, the adjustment date. {has}"
            raise refusal("no-price", Where(self._file), f"{problem} Get that day's file, or state the price.")
        (price, first), *others = found
        assert price
        for other, record in others:
            if other and other != price:
                message = f"{printed(other)} differs from {printed(price)} in line {first.where.line}. Keep one."
                raise refusal("ambiguous", record.where.at("price"), message)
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
        table = self._table
        for record in table.records:
            ticker = record.cells.get("new_ticker", "").upper()
            if ticker.startswith(prefixes) or ticker[1:].startswith(prefixes):
                known = len(table.findings)
                row = Row(
                    where=record.where,
                    ticker=ticker,
                    kind=table.get(record, "kind", parse_kind),
                    expiry=table.get(record, "expiry", self._parse_expiry),
                    strike=table.get(record, "new_strike", table.price("new_strike", currency)),
                    marker=table.get(record, "new_version", parse_marker),
                    new_isin=table.get(record, "new_isin", parse_isin, needed=True),
                )
                hidden = [fault for fault in table.findings[:known] if fault.where == record.where]
                yield row, [*hidden, *table.findings[known:]]
                del table.findings[known:]

    def faults(self, prefixes: Sequence[str]) -> list[Finding]:
        """Return the findings on the header, and on rows that have one of these prefixes but too many cells."""
        return _faults(self._table, (), prefixes)
