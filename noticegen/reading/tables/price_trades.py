"""This module reads the trades behind a VWAP.

Each row must be one trade, in this share, on the day of the cum price.
"""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.notices.adjustment import Trade
from noticegen.core.values.findings import Finding, quoted
from noticegen.core.values.message import mention
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.series_file import CURRENCY
from noticegen.reading.tables.sums import sums_among
from noticegen.reading.tables.table import Table, TableRow, TableSource, read_table
from noticegen.reading.values import numbers
from noticegen.reading.values.codes import ISIN_FORM
from noticegen.reading.values.dates import days_meant, without_time

TRADE_PRICE = Column("price", ("trade price", "traded price"), required=True, numeric=True)
_VOLUME = Column("volume", ("quantity", "qty"), ("shares", "size"), required=True, numeric=True)
TRADE_COLUMNS = (TRADE_PRICE, _VOLUME, CURRENCY)
_OF_THE_SHARE = re.compile(
    r"(?i)(symbol|ticker|isin|ric|instrument|security|stock|share|underlying|order ?book|aktie)( \w+)?"
)
_OF_THE_TRADE = re.compile(r"(?i)(?!.*(settle|valu|report|publi)).*(date|time|day|dat[ou]|tid|zeit|dag)")


@dataclass(frozen=True)
class TradedShare:
    """The share and the day that the trades must be of."""

    underlying: Underlying
    days: frozenset[datetime.date]
    """The days that the cum price may be of. There are none while the ex-date is not known."""

    def is_named_by(self, cell: str) -> bool:
        """Return whether a cell names the share. "EXF.OL" names EXF, and "EXF B" names EXFB."""
        first, *rest = re.split(r"[ .:]", cell)
        named = (cell, cell.replace(" ", ""), *([first] if rest and len(rest[0]) > 1 else []))
        return any(map(self.underlying.is_called, named))


def positive_price(table: Table, record: TableRow, currency: str) -> Decimal | None:
    parse = table.price("price", currency)
    table.require_currency(record, currency)
    return table.get(record, "price", lambda text: numbers.positive(parse(text), text), needed=True)


def read_price_trades(source: TableSource, share: TradedShare, findings: list[Finding]) -> tuple[Trade, ...]:
    table = read_table(source, TRADE_COLUMNS, keep_whole_rows=True)
    parse_volume = table.number(numbers.parse_count)
    trades, records = [], []
    for record in table.records:
        price = positive_price(table, record, share.underlying.currency)
        volume = table.get(record, "volume", parse_volume, needed=True)
        if price and volume:
            trades.append(Trade(price, volume))
            records.append(record)
    findings += table.findings
    if trades and not source.is_settled:
        findings += _strays(table, records, trades, share)
    return tuple(trades)


def _strays(
    table: Table, records: Sequence[TableRow], trades: Sequence[Trade], share: TradedShare
) -> Iterator[Finding]:
    """Report each row that is a sum, a trade in another share or a trade of another day."""
    width = max(len(record.whole) for record in records)
    others = [index for index in range(width) if index not in table.indexes.values()]
    labels = [[record.whole[index] if index < len(record.whole) else "" for index in others] for record in records]
    faults = dict.fromkeys(sums_among(trades, labels), "looks like a sum of other rows, and would count as a trade")
    for index, cells in zip(others, zip(*labels, strict=True), strict=True):
        heading = table.header[index] if index < len(table.header) else ""
        faults = dict(_of_other_shares(heading, cells, share)) | dict(_of_other_days(heading, cells, share)) | faults
    for index, problem in sorted(faults.items()):
        row = quoted(" ".join(filter(None, records[index].whole)))
        remedy = "Remove it, or give " + mention("price") + " instead."
        yield Finding.error("stray-row", records[index].where, f"the row {row} {problem}. " + remedy)


def _of_other_shares(heading: str, cells: Sequence[str], share: TradedShare) -> Iterator[tuple[int, str]]:
    values = set(filter(None, cells))
    own = set(filter(share.is_named_by, values))
    isins = [cell for cell in cells if ISIN_FORM.fullmatch(cell)]
    if isins and not share.underlying.isin:
        own.add(isins[0])  # nothing says which it is, but they must all be one
    is_only_numbers = all(value.replace(".", "").isdigit() for value in values)
    if own or isins or (_OF_THE_SHARE.fullmatch(heading) and not is_only_numbers and len(heading.split()) == 1):
        for index, cell in enumerate(cells):
            if cell and cell not in own:
                yield index, f"is a trade in {quoted(cell)}, not in {share.underlying.symbols[0]}"


def _of_other_days(heading: str, cells: Sequence[str], share: TradedShare) -> Iterator[tuple[int, str]]:
    days_of = cache(days_meant)
    dated = [(index, days) for index, cell in enumerate(cells) if (days := days_of(without_time(cell)))]
    if not dated:
        return
    # A column of settlement dates names another day, but the same one in every row.
    wanted = share.days if share.days and _OF_THE_TRADE.match(heading) else dated[0][1]
    if any(days & share.days for _, days in dated):
        wanted = share.days
    problem = f"is not of {max(wanted)}, the day of the cum price" if wanted == share.days else "is of another day"
    for index, days in dated:
        if not days & wanted:
            yield index, problem
