"""This module reads the table of the series that a notice adjusts. Other tables of series share its columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import spells_a_series
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.findings import Finding, quoted
from noticegen.core.values.keys import as_key
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.sums import SUM_LABELS
from noticegen.reading.tables.table import Table, TableRow, TableSource, cached_parser, read_table
from noticegen.reading.values import numbers
from noticegen.reading.values.codes import choice, parse_isin, parse_text
from noticegen.reading.values.dates import parse_expiry
from noticegen.reading.values.products import products_in_cell
from noticegen.reading.values.text import BadValue, printable

TICKER = Column(
    "ticker",
    ("tickers", "old ticker", "series", "series name", "old series", "series designation", "ticker symbol"),
    ("product code", "product", "instrument", "contract", "symbol", "serie"),
    required=True,
)
CURRENCY = Column("currency", ("ccy", "price currency", "trading currency", "valuta"))
_SIZE_NAMES = (
    "contract size", "lot size", "old size", "old contract size", "trading unit", "multiplier", "contract multiplier",
    "shares per contract", "contract unit", "unit of trading", "market lot", "kontraktsstorlek", "kontraktsstørrelse",
)  # fmt: skip
_NEW_STRIKE_NAMES = (
    "new strike price", "new exercise price", "adjusted strike", "adjusted strike price", "adjusted exercise price",
)  # fmt: skip
_LIKE_A_SIZE = (
    r"^(?!.*(new|adj|tick|min|max|block|order|trade|position|bid|ask|value|price))"
    r".*(size|multipl|(per|/) ?(contract|lot)|storlek|størrelse|grö(ß|ss)e|taille|quotit|lotto|koko)"
)
RESULT_COLUMNS = (
    Column("new_size", ("new contract size", "new lot size", "adjusted size", "adjusted contract size"), numeric=True),
    Column("new_price", ("new futures price", "new settlement price", "adjusted price"), numeric=True),
    Column("new_strike", _NEW_STRIKE_NAMES, numeric=True),
)
"""The columns in which drafters may give their own results, to have them compared with the calculated ones."""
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
    Column("size", _SIZE_NAMES, numeric=True, looks_like=_LIKE_A_SIZE),
    Column("isin", ("old isin", "isin code")),
    Column("new_isin", ("new isin code",)),
    Column("open_interest", ("oi", "open int"), numeric=True),
    Column("underlying", ("underlying symbol", "underlying code")),
    CURRENCY,
    Column("deliverable", ("deliverables", "old deliverable")),
    Column("new_ticker", ("new series", "new series name", "new product code")),
    *RESULT_COLUMNS,
    Column("product", ("product type",), ("product group", "product")),
    Column("volatility", ("implied volatility",), numeric=True),
)

_kind_named = choice(
    "call", "put", "option", "future", "forward", "lepo", "dividend-future",
    synonyms={"c": "call", "p": "put", "calls": "call", "puts": "put", "options": "option", "futures": "future"}
    | {"forwards": "forward", "dividend futures": "dividend-future", "low exercise price option": "lepo"},
)  # fmt: skip


def _kind_and_products(text: str) -> tuple[ContractKind, tuple[Product, ...]]:
    """Parse a kind. A forward is adjusted like a future, so it gives that kind and a product of its own."""
    name = _kind_named(text)
    return (ContractKind.FUTURE, (Product.usual(name),)) if name == "forward" else (ContractKind(name), ())


def parse_kind(text: str) -> ContractKind:
    return _kind_and_products(text)[0]


def parse_code(text: str) -> str:
    return printable(text.upper())


def _parse_ticker(underlying: Underlying, text: str) -> str:
    # SUM is also a real symbol, and so a possible product code.
    if as_key(text).rstrip(":") in SUM_LABELS and text != "SUM" and text.upper() not in underlying.symbols:
        raise BadValue(text, "looks like a sum, not a series. Remove the row.", "stray-row")
    return parse_code(text)


def parse_marker(text: str) -> str:
    marker = re.sub(r"(?<=[0-9])[.,]0$", "", parse_code(text))  # a version that a spreadsheet saved as 1.0
    return "0" if marker == "STANDARD" else marker


def _is_ticker(underlying: Underlying, cell: str) -> bool:
    return spells_a_series(cell.upper(), underlying.symbols)


def read_series(source: TableSource, underlying: Underlying, findings: list[Finding]) -> tuple[Row, ...]:
    is_ticker = partial(_is_ticker, underlying)
    table = read_table(source, SERIES_COLUMNS, is_data=is_ticker, bare_list=True)
    rows = series_in(table, underlying)
    findings += table.findings
    if not source.is_from_pdf:
        findings += _total_rows(rows, is_ticker)
    return rows


def series_in(table: Table, underlying: Underlying) -> tuple[Row, ...]:
    """Parse a table's rows, and add their mistakes to its findings. The rows are removed from it to save memory."""
    strike, price, new_strike, new_price = (
        cached_parser(table.price(column, underlying.currency))
        for column in ("strike", "price", "new_strike", "new_price")
    )
    size, whole_number = cached_parser(table.number(numbers.parse_count)), table.number(numbers.parse_whole)
    deliverable = cached_parser(table.number(partial(numbers.parse_deliverable, currency=underlying.currency)))
    volatility = cached_parser(table.number(numbers.parse_volatility))
    kind_of, marker_of = cached_parser(_kind_and_products), cached_parser(parse_marker)
    expiry, underlying_code = cached_parser(table.dates("expiry", parse_expiry)), cached_parser(parse_text)
    products_of = cached_parser(lambda text: products_in_cell(parse_text(text)))
    # Where nothing else names the series, a column headed "product" has their product codes.
    has_products = table.indexes.get("product") != table.indexes.get("ticker")
    ticker_of = partial(_parse_ticker, underlying)

    @cached_parser
    def open_interest(text: str) -> int | None:
        # The series inside a PDF say only whether there is any.
        return {"no": 0, "yes": None}[as_key(text)] if as_key(text) in ("no", "yes") else whole_number(text)

    def parse_row(row: TableRow) -> Row:
        kind, implied = table.get(row, "kind", kind_of) or (None, ())
        marker = table.get(row, "marker", marker_of)
        products = (table.get(row, "product", products_of) if has_products else None) or implied
        if len(products) == 1 and products[0].type == "dividend-future" and kind in (None, ContractKind.FUTURE):
            kind = ContractKind.DIVIDEND_FUTURE
        return Row(
            where=row.where,
            ticker=table.get(row, "ticker", ticker_of, required=True) or "",
            kind=kind,
            expiry=table.get(row, "expiry", expiry),
            strike=table.get(row, "strike", strike),
            price=table.get(row, "price", price),
            marker=marker,
            size=table.get(row, "size", size),
            isin=table.get(row, "isin", parse_isin),
            new_isin=table.get(row, "new_isin", parse_isin),
            open_interest=table.get(row, "open_interest", open_interest),
            underlying=table.get(row, "underlying", underlying_code),
            deliverable=table.get(row, "deliverable", deliverable),
            new_ticker=table.get(row, "new_ticker", parse_code),
            new_size=table.get(row, "new_size", size),
            new_price=table.get(row, "new_price", new_price),
            new_strike=table.get(row, "new_strike", new_strike),
            volatility=table.get(row, "volatility", volatility),
            products=products,
        )

    rows = []
    for row in table.pop_rows():
        findings_before = len(table.findings)
        series = parse_row(row)
        table.require_currency(row, underlying.currency)
        # A row with a bad cell is still checked as far as its ticker goes, where that says all about it.
        if len(table.findings) == findings_before or _is_ticker(underlying, series.ticker):
            rows.append(series)
    return tuple(rows)


def _total_rows(rows: Sequence[Row], is_ticker: Callable[[str], bool]) -> Iterator[Finding]:
    """Report each row that looks like a total, by its label or because it adds up the others.

    A word such as "SUM" could be a product code, so a row with a kind or an expiry is never taken for a total.
    """
    count = Counter(row.ticker for row in rows)
    totals = {name: sum(getattr(row, name) or 0 for row in rows) for name in ("size", "price", "open_interest")}
    totals = {name: total for name, total in totals.items() if total and len(rows) > 2}
    for row in (row for row in rows if not (row.kind or row.expiry)):
        is_labelled = len(rows) > count[row.ticker] and as_key(row.ticker) in SUM_LABELS
        adds_up = count[row.ticker] == 1 and any(2 * (getattr(row, name) or 0) == totals[name] for name in totals)
        if (is_labelled or adds_up) and not is_ticker(row.ticker):
            message = f"{quoted(row.ticker)} looks like a sum, not a series. Remove the row, or give it a kind."
            yield Finding.error("stray-row", row.where.at("ticker"), message)
