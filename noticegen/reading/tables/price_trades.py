"""This module reads the trades behind a VWAP. Each row must be one trade in the share, on the cum price's day."""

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
from noticegen.reading.values.dates import possible_days, without_time

TRADE_PRICE = Column("price", ("trade price", "traded price"), required=True, numeric=True)
_VOLUME = Column("volume", ("quantity", "qty"), ("shares", "size"), required=True, numeric=True)
TRADE_COLUMNS = (TRADE_PRICE, _VOLUME, CURRENCY)
_SHARE_HEADER = re.compile(
    r"(?i)(symbol|ticker|isin|ric|instrument|security|stock|share|underlying|order ?book|aktie)( \w+)?"
)
_TRADE_DATE_HEADER = re.compile(r"(?i)(?!.*(settle|valu|report|publi)).*(date|time|day|dat[ou]|tid|zeit|dag)")


@dataclass(frozen=True)
class TradedShare:
    """The share and the day that the trades must be of."""

    underlying: Underlying
    days: frozenset[datetime.date]
    """The days that the cum price may be of. There are none while the ex-date is not known."""

    def is_named_by(self, cell: str) -> bool:
        """Return whether a cell names the share. "EXF.OL" names EXF, and "EXF B" names EXFB."""
        first, *rest = re.split(r"[ .:]", cell)
        named = [cell, cell.replace(" ", "")]
        if rest and len(rest[0]) > 1:  # A longer suffix is a market, but a single letter is a class of shares.
            named.append(first)
        return any(map(self.underlying.is_called, named))


def positive_price(table: Table, row: TableRow, currency: str) -> Decimal | None:
    parse = table.price("price", currency)
    table.require_currency(row, currency)
    return table.get(row, "price", lambda text: numbers.require_positive(parse(text), text), required=True)


def read_price_trades(source: TableSource, share: TradedShare, findings: list[Finding]) -> tuple[Trade, ...]:
    table = read_table(source, TRADE_COLUMNS, keep_all_cells=True)
    parse_volume = table.number(numbers.parse_count)
    trades, rows = [], []
    for row in table.rows:
        price = positive_price(table, row, share.underlying.currency)
        volume = table.get(row, "volume", parse_volume, required=True)
        if price and volume:
            trades.append(Trade(price, volume))
            rows.append(row)
    findings += table.findings
    if trades and not source.is_from_pdf:
        findings += _stray_rows(table, rows, trades, share)
    return tuple(trades)


def _stray_rows(
    table: Table, rows: Sequence[TableRow], trades: Sequence[Trade], share: TradedShare
) -> Iterator[Finding]:
    """Report each row that is a sum, a trade in another share or a trade of another day."""
    width = max(len(row.all_cells) for row in rows)
    other_columns = [index for index in range(width) if index not in table.indexes.values()]
    labels = [[row.all_cells[index] if index < len(row.all_cells) else "" for index in other_columns] for row in rows]
    problems = dict.fromkeys(sums_among(trades, labels), "looks like a sum of other rows, and would count as a trade")
    for index, cells in zip(other_columns, zip(*labels, strict=True), strict=True):
        header = table.header[index] if index < len(table.header) else ""
        for check in (_trades_of_other_days, _trades_in_other_shares):
            problems = dict(check(header, cells, share)) | problems
    for index, problem in sorted(problems.items()):
        shown = quoted(" ".join(filter(None, rows[index].all_cells)))
        remedy = "Remove it, or give " + mention("price") + " instead."
        yield Finding.error("stray-row", rows[index].where, f"the row {shown} {problem}. " + remedy)


def _trades_in_other_shares(header: str, cells: Sequence[str], share: TradedShare) -> Iterator[tuple[int, str]]:
    values = set(filter(None, cells))
    own = set(filter(share.is_named_by, values))
    isins = [cell for cell in cells if ISIN_FORM.fullmatch(cell)]
    if isins and not share.underlying.isin:
        own.add(isins[0])  # nothing says which it is, but they must all be one
    is_only_numbers = all(value.replace(".", "").isdigit() for value in values)
    if own or isins or (_SHARE_HEADER.fullmatch(header) and not is_only_numbers and len(header.split()) == 1):
        for index, cell in enumerate(cells):
            if cell and cell not in own:
                yield index, f"is a trade in {quoted(cell)}, not in {share.underlying.symbols[0]}"


def _trades_of_other_days(header: str, cells: Sequence[str], share: TradedShare) -> Iterator[tuple[int, str]]:
    days_of = cache(possible_days)
    dated = [(index, days) for index, cell in enumerate(cells) if (days := days_of(without_time(cell)))]
    if not dated:
        return
    # A column of settlement dates names another day, but the same one in every row.
    wanted = share.days if share.days and _TRADE_DATE_HEADER.match(header) else dated[0][1]
    if any(days & share.days for _, days in dated):
        wanted = share.days
    problem = f"is not of {max(wanted)}, the day of the cum price" if wanted == share.days else "is of another day"
    for index, days in dated:
        if not days & wanted:
            yield index, problem
