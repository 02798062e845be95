"""A member firm's file of positions or trades. It may be long, but has few different series: each is read once."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property
from itertools import islice
from operator import itemgetter
from typing import Any

from noticegen.core.contracts.series import Row
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.position import Dating, Position
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted, refusal
from noticegen.core.values.keys import as_key
from noticegen.reading.limits import TABLE_ROWS
from noticegen.reading.tables.grids import Hidden, Line, Typed, too_many_rows
from noticegen.reading.tables.headers import (
    Column,
    Header,
    currency_of,
    find_header,
    header_faults,
    tidied,
    unused_headers,
    with_stated_headers,
)
from noticegen.reading.tables.price_trades import TRADE_PRICE
from noticegen.reading.tables.series_file import SERIES_COLUMNS, parse_code, parse_kind, parse_marker
from noticegen.reading.tables.table import Record, Source, Table, grids_of
from noticegen.reading.values import numbers
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.dates import parse_date, parse_expiry
from noticegen.reading.values.products import products_in_cell

_NAMES = ("ticker", "isin", "underlying", "product")
_TERMS = ("kind", "expiry", "strike", "marker", "size", "currency")
_QUANTITY = Column("quantity", ("qty",), ("contracts", "lots", "position", "net position", "volume"), numeric=True)
_COLUMNS = tuple(
    replace(column, required=False, looks_like="")
    for column in (
        *(column for column in SERIES_COLUMNS if column.name in (*_NAMES, *_TERMS)),
        TRADE_PRICE,
        _QUANTITY,
        Column("trade_date", ("date of trade",)),
    )
)
_SHARES = ("share", "shares", "stock", "stocks", "equity", "equities")
_PART, _MOST_FAULTS = 5000, 1000
Found = tuple[RestatedPosition, int | None, Decimal | None]
"""What becomes of a row, with its quantity and, for a future, its price."""


def _header(source: Source) -> tuple[Header, list[Column]]:
    grids, columns = grids_of(source), with_stated_headers(_COLUMNS, source.columns)
    for name in ("ticker", "isin", ""):
        try:
            required = [replace(column, required=column.name == name) for column in columns]
            header = find_header(grids, source.file, required, lambda cell: False, False)
        except NoticeError as error:
            if error.findings[0].check != "no-header":
                raise
            continue
        problems = list(unused_headers(source.columns, [header], columns))
        if not (name or problems):
            remedy = "Name one with --column ticker=HEADER or --column isin=HEADER."
            problems = [f"no column is headed ticker or isin in {quoted(', '.join(header.cells))}. {remedy}"]
        if problems:
            raise NoticeError(
                Finding.error("no-header", Where(header.grid.label, header.line), text) for text in problems
            )
        return header, columns
    raise refusal("empty-table", Where(source.file), "the table is empty. Give it a header with ticker, and rows.")


class PositionFile:
    def __init__(self, source: Source, catalogue: Catalogue, as_of: datetime.date | None, needs_dates: bool) -> None:
        self._header, columns = _header(source)
        self.file = source.file
        self._catalogue, self._as_of, self._needs_dates = catalogue, as_of, needs_dates
        self.header, self.is_workbook = self._header.cells, not self._header.grid.delimiter
        self.indexes = {name: found[0] for name, found in self._header.indexes.items()}
        if self.indexes.get("product") == self.indexes.get("ticker"):
            self.indexes.pop("product", None)
        self.unread = [index for index in range(len(self.header)) if index not in self.indexes.values()]
        self.faults = [fault for fault in header_faults(self._header, columns) if fault.level == "error"]
        self._units: dict[str, str] = {
            name: unit
            for name in ("strike", "price")
            if name in self.indexes and (unit := currency_of(self.header[self.indexes[name]]))
        }
        self._restated: dict[object, RestatedPosition | None] = {}
        self._positions: dict[object, Position | None] = {}
        self._figure = cache(self._read_figure)
        if needs_dates and not (as_of or "trade_date" in self.indexes):
            remedy = "Name it with --column trade_date=HEADER, or give the day whose terms the book has with --as-of."
            raise refusal("missing-cell", Where(source.file), f"an archive needs a column trade_date. {remedy}")

    def parts(self) -> Iterator[list[tuple[Line, Found | None]]]:
        """Every row, as wide as the header. All faults are raised after the last."""
        header, count, names_any = self._header, 0, False
        lines = (line for line in header.grid.lines() if line[0] > header.line and "".join(line[1]).strip())
        naming = [self.indexes[name] for name in ("ticker", "isin") if name in self.indexes]
        while part := list(islice(lines, _PART)):
            if (count := count + len(part)) > TABLE_ROWS:
                raise too_many_rows(header.grid.label)
            part = [
                self._as_wide(line) if len(line[1]) != len(self.header) or self.is_workbook else line for line in part
            ]
            names_any = names_any or any(cells[index].strip() for _, cells in part for index in naming)
            yield list(zip(part, self._found_in(part), strict=True))
        if not names_any:
            self.faults.append(
                Finding.error("missing-cell", Where(header.grid.label), "no row has a ticker or an ISIN. Fill them in.")
            )
        if self.faults:
            raise NoticeError(self.faults)

    def refuse(self, error: NoticeError, number: int) -> None:
        here = Where(self._header.grid.label, number)
        placed = (
            replace(fault, where=here.at(fault.where.key)) if fault.where.file in ("", here.file) else fault
            for fault in error.findings
        )
        self.faults += [fault for fault in placed if fault not in self.faults[-3:]][: _MOST_FAULTS - len(self.faults)]

    def _as_wide(self, line: Line) -> Line:
        (number, cells), width = line, len(self.header)
        if isinstance(cells, Hidden):
            message = (
                f"the row {quoted(' '.join(filter(None, cells)))} is hidden or filtered out. Show it, or delete it."
            )
            self.refuse(refusal("stray-row", Where(), message), number)
        if "".join(cells[width:]).strip():
            message = (
                'the row has more cells than the header. Put "quotes" around a number with a comma, or add a header.'
            )
            self.refuse(refusal("stray-cell", Where(), message), number)
        return number, [*cells[:width], *[""] * (width - len(cells))]

    def _found_in(self, part: Sequence[Line]) -> Iterator[Found | None]:
        rows, index = [cells for _, cells in part], self._catalogue.index
        suspects = tuple(
            column for column in self.unread if index.may_be_in(" ".join(set(map(itemgetter(column), rows))))
        )
        key_of = itemgetter(*(self.indexes[name] for name in (*_NAMES, *_TERMS) if name in self.indexes), *suspects)
        positions = self._positions
        for number, cells in part:
            try:
                if (key := (suspects, key_of(cells))) not in positions:
                    positions[key] = None
                    positions[key] = self._position(cells, suspects)
                position = positions[key]
                yield self._found(key, position, cells) if position else None
            except NoticeError as error:
                if error.findings[0].where.file not in ("", self._header.grid.label):
                    raise  # a notice that cannot be used
                self.refuse(error, number)
                yield None

    def _found(self, key: object, position: Position, cells: Sequence[str]) -> Found | None:
        traded = self._figure_in(cells, "trade_date")
        if (key, traded) not in self._restated:
            self._restated[key, traded] = None  # so that a fault is reported for its first row only
            if self._needs_dates and not (traded or self._as_of):
                raise refusal("missing-cell", Where(key="trade_date"), "the row has none. Fill it in, or give --as-of.")
            self._restated[key, traded] = self._catalogue.restated(
                position, Dating(traded or self._as_of, bool(traded))
            )
        if not (restated := self._restated[key, traded]):
            return None
        price = self._figure_in(cells, "price", restated.first.share.currency) if restated.first.old.is_future else None
        return restated, self._figure_in(cells, "quantity"), price

    def _figure_in(self, cells: Sequence[str], name: str, currency: str = "") -> Any:
        if name not in self.indexes:
            return None
        text = cells[self.indexes[name]]
        return (self._figure if type(text) is str else self._read_figure)(name, text, currency)

    def _read_figure(self, name: str, text: str, currency: str) -> object:
        table = self._table([text])
        parsers: dict[str, Callable[[str], object]] = {
            "quantity": table.number(numbers.parse_signed),
            "price": table.price(name, currency),
            "trade_date": _parse_trade_date,
        }
        value = table.get(Record(Where(), {name: tidied(text)}), name, parsers[name])
        if table.findings:
            raise NoticeError(table.findings)
        return value

    def _position(self, cells: Sequence[str], suspects: Sequence[int]) -> Position | None:
        """None if no notice can concern it. The rest of such a row may hold anything."""
        record = Record(Where(), {name: tidied(cells[index]) for name, index in self.indexes.items()})
        table = self._table([record.cells.get(name, "") for name in ("strike", "size")])
        ticker, isin = (table.get(record, name, parse_code) for name in ("ticker", "isin"))
        row = Row(ticker or "", where=record.where, isin=isin, underlying=table.get(record, "underlying", str))
        if table.findings:
            raise NoticeError(table.findings)
        unread = (*suspects, *([self.indexes["product"]] if "product" in self.indexes else []))
        others = tuple(
            (self.header[index] or f"column {index + 1}", tidied(cells[index])) for index in unread if cells[index]
        )
        if not self._catalogue.shares_named_by(Position(row, other_cells=others)):
            return None
        is_shares = as_key(record.cells.get("kind", "")) in _SHARES
        kind = None if is_shares else table.get(record, "kind", parse_kind)
        products = tuple(
            product for product in table.get(record, "product", products_in_cell) or () if product.is_known
        )
        row = replace(
            row,
            kind=kind,
            expiry=table.get(record, "expiry", parse_expiry),
            strike=table.get(record, "strike", table.number(numbers.parse_number)) or None,
            marker=table.get(record, "marker", parse_marker),
            size=table.get(record, "size", table.number(numbers.parse_count)),
            products=products,
        )
        shows_terms = not self.unread or not self.indexes.keys().isdisjoint(("kind", "expiry", "strike"))
        currency = table.get(record, "currency", parse_currency)
        return Position(row, currency, others, shows_terms, is_shares, tuple(table.findings))

    def _table(self, texts: Sequence[str]) -> Table:
        """To parse these cells with. Only a number that can be read in two ways needs a look at the whole file."""
        is_doubtful = any(re.search(r"[.,][0-9]{3}(?![0-9])", text) for text in texts)
        return Table(self.header, [], self._marks if is_doubtful else numbers.ALONE, self._units)

    @cached_property
    def _marks(self) -> numbers.DecimalMarks:
        numeric = [self.indexes[column.name] for column in _COLUMNS if column.numeric and column.name in self.indexes]
        used, elsewhere = set[str](), set[str]()
        for number, cells in self._header.grid.lines():
            if number > self._header.line:
                used.update(
                    cells[index] for index in numeric if index < len(cells) and not isinstance(cells[index], Typed)
                )
                if len(elsewhere) < 1000:
                    elsewhere.update(
                        cells[index] for index in self.unread if index < len(cells) and "," in cells[index]
                    )
        doubts_point = self._header.grid.delimiter == ";" or "," in numbers.marks_used(elsewhere)
        return numbers.DecimalMarks(numbers.marks_used(map(str.strip, used)), doubts_point)


def _parse_trade_date(text: str) -> datetime.date:
    """A time of day after it is passed over."""
    return parse_date(re.sub(r"[T ,;]+[0-9]{1,2}:[0-9]{2}.*", "", text))
