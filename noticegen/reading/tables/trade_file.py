"""A table of futures trades, to be restated."""

from dataclasses import dataclass

from noticegen.core.contracts.series import Row
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.price_trades import TRADE_PRICE, positive_price
from noticegen.reading.tables.series_file import CURRENCY, TICKER, parse_code
from noticegen.reading.tables.table import Source, Table, read_table
from noticegen.reading.values import numbers

QUANTITY = Column("quantity", ("qty",), ("contracts", "lots", "position", "net position", "volume"), numeric=True)


@dataclass(frozen=True)
class FuturesTrades:
    table: Table
    rows: list[Row]
    """One for each sound record."""
    quantities: list[int | None] | None
    """None where the table has no such column."""


def read_futures_trades(source: Source, currency: str) -> FuturesTrades:
    table = read_table(source, (TICKER, TRADE_PRICE, QUANTITY, CURRENCY), keep_whole_rows=True)
    rows, quantities, parse_quantity = [], [], table.number(numbers.parse_signed)
    for record in table.records:
        ticker = table.get(record, "ticker", parse_code, needed=True)
        price = positive_price(table, record, currency)
        quantities.append(table.get(record, "quantity", parse_quantity))
        if ticker and price:
            rows.append(Row(record.where, ticker, price=price))
    return FuturesTrades(table, rows, quantities if "quantity" in table.indexes else None)
