"""The tables that go with an event: series, the trades behind a VWAP, and futures trades to restate."""

import re
from collections.abc import Sequence
from decimal import Decimal

from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import parse_ticker
from noticegen.core.findings import Finding
from noticegen.core.notice import Trade
from noticegen.core.underlying import Underlying
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import Record, Table, read_table
from noticegen.reading.values import numbers
from noticegen.reading.values.codes import choice, parse_isin, parse_text
from noticegen.reading.values.dates import parse_expiry
from noticegen.reading.values.text import BadValue, as_key, printable

TICKER = Column(
    "ticker",
    ("tickers", "old ticker", "series", "series name", "old series", "series designation", "ticker symbol"),
    ("product code", "product", "instrument", "contract", "symbol", "serie"),
    required=True,
)
SERIES_COLUMNS = (
    TICKER,
    Column("kind", ("call/put", "put/call", "option type"), ("type", "c/p")),
    Column("expiry", ("expiry date", "expiration", "expiration date", "expiry month", "maturity", "contract month")),
    Column("strike", ("strike price", "exercise price", "old strike", "old strike price"), numeric=True),
    Column(
        "price",
        ("settlement price", "daily settlement price", "settlement value", "futures price", "future price"),
        ("old price", "settlement"),
        numeric=True,
    ),
    Column("marker", ("version", "old marker", "old version", "version number")),
    Column("size", ("contract size", "lot size", "old size", "old contract size", "trading unit"), numeric=True),
    Column("isin", ("old isin", "isin code")),
    Column("new_isin", ("new isin code",)),
    Column("open_interest", ("oi", "open int"), numeric=True),
    Column("underlying", ("underlying symbol", "underlying code")),
    Column("deliverable", ("deliverables", "old deliverable")),
    Column("new_ticker", ("new series", "new series name", "new product code")),
    Column("volatility", ("implied volatility",), numeric=True),
)
_TRADE_PRICE = Column("price", ("trade price", "traded price"), required=True, numeric=True)
_VOLUME = Column("volume", ("quantity", "qty"), ("shares", "size"), required=True, numeric=True)
_SUMS = ("total", "totals", "totalt", "grand_total", "subtotal", "sub_total", "summa")
_TOTALS = (*_SUMS, "sum", "average", "vwap")  # among series, these could be product codes

_parse_kind = choice(
    *("call", "put", "option", "future", "forward", "lepo", "dividend-future"),
    also={"c": "call", "p": "put", "calls": "call", "puts": "put", "options": "option", "futures": "future"}
    | {"forwards": "forward", "dividend futures": "dividend-future", "low exercise price option": "lepo"},
)


def _parse_code(text: str) -> str:
    return printable(text.upper())


def _parse_ticker(text: str) -> str:
    if as_key(text).rstrip(":") in _SUMS:
        raise BadValue(text, "marks a sum, not a series. Remove the row.", "stray-row")
    return _parse_code(text)


def _parse_marker(text: str) -> str:
    marker = re.sub(r"(?<=[0-9])[.,]0$", "", _parse_code(text))  # a version that a spreadsheet saved as 1.0
    return "0" if marker == "STANDARD" else marker


def read_series(content: bytes, file: str, underlying: Underlying, findings: list[Finding]) -> tuple[Row, ...]:
    def is_ticker(cell: str) -> bool:
        return parse_ticker(cell.upper(), underlying.symbols) is not None

    table = read_table(content, file, SERIES_COLUMNS, is_data=is_ticker, bare_list=True)
    strike, price = table.price("strike", underlying.currency), table.price("price", underlying.currency)
    size, whole = table.number(numbers.parse_positive), table.number(numbers.parse_whole)

    deliverable, volatility = table.number(numbers.parse_deliverable), table.number(numbers.parse_volatility)

    def open_interest(text: str) -> int | None:
        # The series inside a PDF say only whether there is any.
        return {"no": 0, "yes": None}[as_key(text)] if as_key(text) in ("no", "yes") else whole(text)

    def row(record: Record) -> Row:
        kind, marker = table.get(record, "kind", _parse_kind), table.get(record, "marker", _parse_marker)
        return Row(
            record.where,
            table.get(record, "ticker", _parse_ticker, needed=True) or "",
            "future" if kind == "forward" else kind,
            table.get(record, "expiry", parse_expiry),
            table.get(record, "strike", strike),
            table.get(record, "price", price),
            marker,
            table.get(record, "size", size),
            table.get(record, "isin", parse_isin),
            table.get(record, "new_isin", parse_isin),
            table.get(record, "open_interest", open_interest),
            table.get(record, "underlying", parse_text),
            table.get(record, "deliverable", deliverable),
            table.get(record, "new_ticker", _parse_code),
            table.get(record, "volatility", volatility),
        )

    rows = []
    for record in table.records:
        faults = len(table.findings)
        read = row(record)
        # A row with a bad cell is still checked as far as its ticker goes, where that says all about it.
        if len(table.findings) == faults or is_ticker(read.ticker):
            rows.append(read)
    findings += table.findings
    return tuple(rows)


def _positive_price(table: Table, record: Record, currency: str) -> Decimal | None:
    parse = table.price("price", currency)
    return table.get(record, "price", lambda text: numbers.positive(parse(text), text), needed=True)


def read_price_trades(content: bytes, file: str, currency: str, findings: list[Finding]) -> tuple[Trade, ...]:
    table = read_table(content, file, (_TRADE_PRICE, _VOLUME), keep_whole_rows=True)
    volume = table.number(numbers.parse_positive)
    pairs = [(_positive_price(table, r, currency), table.get(r, "volume", volume, needed=True)) for r in table.records]
    for record in table.records:
        if total := next((cell for cell in record.whole if as_key(cell).rstrip(":") in _TOTALS), None):
            message = f'"{total}" marks a sum, which would count as a trade. Remove the row.'
            table.findings.append(Finding.error("stray-row", record.where, message))
    findings += table.findings
    return tuple(Trade(price, volume) for price, volume in pairs if price and volume)


def read_futures_trades(content: bytes, file: str, currency: str) -> tuple[Table, Sequence[Row]]:
    """The table with all its columns, and a row for each of its sound records."""
    table = read_table(content, file, (TICKER, _TRADE_PRICE), keep_whole_rows=True)
    read = [
        (record, table.get(record, "ticker", _parse_code, needed=True), _positive_price(table, record, currency))
        for record in table.records
    ]
    return table, [Row(record.where, ticker, price=price) for record, ticker, price in read if ticker and price]
