"""A member firm's file of positions or trades, read a part at a time, since it may be long."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from noticegen.core.contracts.series import Row
from noticegen.core.findings import Finding, NoticeError, Where, refusal
from noticegen.core.positions import Book, traded_price
from noticegen.core.rounding import printed_or_none
from noticegen.reading.limits import TABLE_ROWS
from noticegen.reading.tables.grids import Grid, Typed, too_many_rows
from noticegen.reading.tables.headers import Column, find_header
from noticegen.reading.tables.price_trades import TRADE_PRICE
from noticegen.reading.tables.series_file import SERIES_COLUMNS, parse_code, parse_kind, parse_marker
from noticegen.reading.tables.table import Record, Source, Table, grids_of, table_under
from noticegen.reading.tables.trade_file import QUANTITY
from noticegen.reading.values import numbers
from noticegen.reading.values.dates import parse_expiry
from noticegen.reading.values.text import as_key

ADDED = ("adjusted", "new_ticker", "new_isin", "new_quantity", "new_price", "new_size")
_NAMES = ("ticker", "isin", "underlying", "kind", "expiry", "strike", "marker", "currency")
_COLUMNS = tuple(
    replace(column, required=False)
    for column in (*(column for column in SERIES_COLUMNS if column.name in _NAMES), TRADE_PRICE, QUANTITY)
)
_PART = 5000


def _parts(source: Source) -> Iterator[Table]:
    grids = grids_of(source)
    try:
        header = find_header(grids, source.file, _requiring("ticker"), lambda cell: False, False)
    except NoticeError as error:
        if error.findings[0].check != "no-header":
            raise
        try:
            header = find_header(grids, source.file, _requiring("isin"), lambda cell: False, False)
        except NoticeError:
            raise error from None
    numeric = [
        header.indexes[column.name][0] for column in _COLUMNS if column.numeric and column.name in header.indexes
    ]
    rows = (cells for number, cells in header.grid.lines() if number > header.line)
    used = numbers.marks_used(c[i] for c in rows for i in numeric if i < len(c) and not isinstance(c[i], Typed))
    lines = (line for line in header.grid.lines() if line[0] > header.line and "".join(line[1]).strip())
    count = 0
    while (part := list(islice(lines, _PART))) or not count:
        if (count := count + _PART) > TABLE_ROWS:
            raise too_many_rows(source.file)
        grid = Grid(header.grid.label, partial(iter, part), header.grid.delimiter)
        table = table_under(replace(header, grid=grid), _COLUMNS, lambda cell: False, True, False)
        yield replace(table, marks=replace(table.marks, used=used))


def _requiring(name: str) -> list[Column]:
    return [replace(column, required=column.name == name) for column in _COLUMNS]


def restated_rows(source: Source, book: Book) -> Iterator[Sequence[str | None]]:
    """The header and every row, each with the added columns. All faults are raised after the last row."""
    faults: list[Finding] = []
    names_any = False
    for number, table in enumerate(_parts(source)):
        width = len(table.header)
        if not number:
            if taken := [name for name in table.header if as_key(name) in ADDED]:
                message = f"it has a column {taken[0]} already. Use the file as it was before, or rename the column."
                raise refusal("repeated-key", Where(source.file), message)
            yield [*table.header, *ADDED]
        for record in table.records:
            try:
                yield [*record.whole[:width], *[""] * (width - len(record.whole)), *_added(table, record, book)]
            except NoticeError as error:
                table.findings += error.findings
            if any(record.whole[width:]):
                table.findings.append(Finding.error("stray-cell", record.where, "a cell has no header. Give it one."))
        names_any = names_any or any(record.cells.get("ticker") or record.cells.get("isin") for record in table.records)
        faults += [finding for finding in table.findings if finding.level == "error"][: 10_000 - len(faults)]
    if not names_any:
        faults.append(
            Finding.error("missing-cell", Where(source.file), "no row has a ticker or an ISIN. Fill them in.")
        )
    if faults:
        raise NoticeError(faults)


def _added(table: Table, record: Record, book: Book) -> list[str | None]:
    """Only the notice's own rows are read beyond their names, so the rest of a book may hold anything."""
    ticker, isin = (table.get(record, name, parse_code) for name in ("ticker", "isin"))
    row = Row(record.where, ticker or "", isin=isin, underlying=table.get(record, "underlying", str))
    if book.needs_terms(row):
        kind = table.get(record, "kind", parse_kind)
        strike = table.get(record, "strike", table.number(numbers.parse_number))
        row = replace(row, kind="future" if kind == "forward" else kind, strike=strike)
        row = replace(
            row, expiry=table.get(record, "expiry", parse_expiry), marker=table.get(record, "marker", parse_marker)
        )
    if not (ticker or isin or row.underlying) or not (found := book.find(row)) or not (new := found.new):
        return ["no", *[None] * 5]
    quantity, price = table.get(record, "quantity", table.number(numbers.parse_signed)), None
    if new.is_future:
        currency = found.share.currency
        table.require_currency(record, currency)
        if traded := table.get(record, "price", table.price("price", currency)):
            price = traded_price(found, replace(row, price=traded))
    new_quantity = None if quantity is None else str(quantity * found.multiplier)
    return ["yes", new.ticker, new.isin, new_quantity, *map(printed_or_none, (price, new.size))]
