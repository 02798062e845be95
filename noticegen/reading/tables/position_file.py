"""This module reads a member firm's book of positions or trades, and looks up what each row becomes.

A book may be long, but it has few different series. So each different series is parsed and restated only once.
"""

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
from noticegen.core.ledger.position import Position, PositionQuantity, TermsDate
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted, refusal
from noticegen.core.values.keys import as_key
from noticegen.reading.limits import TABLE_CELLS, TABLE_ROWS
from noticegen.reading.tables.grids import HiddenRow, Line, NumberCell, too_many_cells, too_many_rows
from noticegen.reading.tables.headers import (
    Column,
    Header,
    find_header,
    header_findings,
    tidy_cell,
    unused_headers,
    with_user_headers,
)
from noticegen.reading.tables.price_trades import TRADE_PRICE
from noticegen.reading.tables.series_file import SERIES_COLUMNS, parse_code, parse_kind, parse_marker
from noticegen.reading.tables.sides import SOLD, parse_side, quantity_of
from noticegen.reading.tables.table import (
    Table,
    TableRow,
    TableSource,
    column_currencies,
    decimal_marks,
    grids_of,
    hidden_row_message,
)
from noticegen.reading.tables.unread_columns import UnreadColumns
from noticegen.reading.values import numbers
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.dates import (
    DateOrder,
    has_year_last,
    infer_date_order,
    parse_date,
    parse_expiry,
    without_time,
)
from noticegen.reading.values.products import products_in_cell

_NAME_COLUMNS = ("ticker", "isin", "underlying", "product")
_TERM_COLUMNS = ("kind", "expiry", "strike", "marker", "size", "currency")
_SERIES_COLUMNS = [column for column in SERIES_COLUMNS if column.name in _NAME_COLUMNS + _TERM_COLUMNS]
_TRADE_COLUMNS = [
    TRADE_PRICE,
    Column("quantity", ("qty",), ("contracts", "lots", "position", "net position", "volume"), numeric=True),
    Column("side", ("buy/sell", "b/s", "long/short")),
    Column("long", ("long quantity", "long qty", "long position"), numeric=True),
    Column("short", ("short quantity", "short qty", "short position"), numeric=True),
    Column("trade_date", ("date of trade",)),
]
_COLUMNS = [replace(column, required=False, looks_like="") for column in _SERIES_COLUMNS + _TRADE_COLUMNS]
_WORDS_FOR_SHARES = ("share", "shares", "stock", "stocks", "equity", "equities")
_BATCH_ROWS, _MOST_ERRORS = 5000, 1000
RestatedRow = tuple[RestatedPosition, PositionQuantity | None, Decimal | None]
"""A row's restated position, its quantity and, for a future, its price."""


def _header(source: TableSource) -> tuple[Header, list[Column]]:
    """Find a header with a ticker, or else an ISIN. A last attempt that requires neither only words the refusal."""
    grids, columns = grids_of(source), with_user_headers(_COLUMNS, source.columns)
    for name in ("ticker", "isin", ""):
        try:
            required = [replace(column, required=column.name == name) for column in columns]
            header = find_header(grids, source.file, required)
        except NoticeError as error:
            if error.findings[0].check != "no-header":
                raise
            continue
        problems = list(unused_headers(source.columns, [header], columns))
        if not (name or problems):
            remedy = "Name one with --column ticker=HEADER or --column isin=HEADER."
            problems = [f"no column is headed ticker or isin in {quoted(', '.join(header.cells))}. {remedy}"]
        if problems:
            where = Where(header.grid.label, header.line)
            raise NoticeError(Finding.error("no-header", where, text) for text in problems)
        return header, columns
    raise refusal("empty-table", Where(source.file), "the table is empty. Give it a header with ticker, and rows.")


class PositionFile:
    """A book that is read in batches. `unread` has the indexes of the columns whose headers are not known."""

    def __init__(
        self, source: TableSource, catalogue: Catalogue, as_of: datetime.date | None, needs_dates: bool
    ) -> None:
        self._header, columns = _header(source)
        self.file = source.file
        self._catalogue, self._as_of, self._needs_dates = catalogue, as_of, needs_dates
        self.header, self.is_workbook = self._header.cells, not self._header.grid.delimiter
        self.indexes = {name: found[0] for name, found in self._header.indexes.items()}
        if self.indexes.get("product") == self.indexes.get("ticker"):
            self.indexes.pop("product", None)
        self.unread = [index for index in range(len(self.header)) if index not in self.indexes.values()]
        self.errors = [error for error in header_findings(self._header, columns) if error.level == "error"]
        self._currencies = column_currencies(self._header, ("strike", "price"))
        self._restated: dict[object, RestatedPosition | None] = {}
        self._positions: dict[object, Position | None] = {}
        self._parse_cached, self._texts_in = cache(self._parse_cell), cache(self._read_column)
        self._order_in = cache(lambda name: infer_date_order(self._texts_in(self.indexes[name])))
        self._sales_are_negative: bool | None = None
        self._unread_columns = UnreadColumns(self.header, self.unread, self._texts_in)
        self._named_by_user = {column.name for column in columns if column.user_header is not None}
        if needs_dates and not (as_of or "trade_date" in self.indexes):
            remedy = "Name it with --column trade_date=HEADER, or give the day whose terms the book has with --as-of."
            raise refusal("missing-cell", Where(source.file), f"an archive needs a column trade_date. {remedy}")

    def batches(self) -> Iterator[list[tuple[Line, RestatedRow | None]]]:
        """Yield the rows in batches, each with what becomes of it. All mistakes are raised after the last batch."""
        header, count, names_any = self._header, 0, False
        lines = (line for line in header.grid.lines() if line[0] > header.line and "".join(line[1]).strip())
        name_indexes = [self.indexes[name] for name in ("ticker", "isin") if name in self.indexes]
        while batch := list(islice(lines, _BATCH_ROWS)):
            if (count := count + len(batch)) > TABLE_ROWS:
                raise too_many_rows(header.grid.label)
            if count * len(self.header) > TABLE_CELLS:
                raise too_many_cells(header.grid.label)
            batch = [
                self._as_wide_as_header(line) if len(line[1]) != len(self.header) or self.is_workbook else line
                for line in batch
            ]
            names_any = names_any or any(cells[index].strip() for _, cells in batch for index in name_indexes)
            rows = list(zip(batch, self._restate_batch(batch), strict=True))
            self._check_unread_columns([(cells, found[0]) for (_, cells), found in rows if found])
            yield rows
        if not names_any:
            message = "no row has a ticker or an ISIN. Fill them in."
            self.errors.append(Finding.error("missing-cell", Where(header.grid.label), message))
        if self.errors:
            raise NoticeError(self.errors)

    def add_error(self, error: NoticeError, number: int) -> None:
        """Record a mistake in the row with this line number. `batches` raises it after the last batch."""
        here = Where(self._header.grid.label, number)
        for finding in error.findings:
            if finding.where.file in ("", here.file):
                finding = replace(finding, where=here.at(finding.where.key))
            if len(self.errors) < _MOST_ERRORS and finding not in self.errors[-3:]:
                self.errors.append(finding)

    def _check_unread_columns(self, restated: Sequence[tuple[Sequence[str], RestatedPosition]]) -> None:
        """Look for what the restated rows lack in the other columns, unless the user has said that it is not there."""
        rows, known = [cells for cells, _ in restated], self._named_by_user | self.indexes.keys()
        lacking = {"side": rows, "quantity": rows}
        if "long" in self.indexes or "short" in self.indexes:
            lacking = {} if "quantity" in self.indexes else {"long": rows, "short": rows}
        lacking["price"] = [cells for cells, position in restated if position.first.old.is_future]
        lacking = {name: rows for name, rows in lacking.items() if name not in known}
        if not self._as_of and "trade_date" not in self._named_by_user:
            lacking["trade_date"] = [cells for cells in rows if not self._value_in(cells, "trade_date")]
        for name, rows in lacking.items():
            self.errors += self._unread_columns.errors(rows, name, Where(self._header.grid.label, self._header.line))

    def _as_wide_as_header(self, line: Line) -> Line:
        """Pad or cut a row to the header's width. A hidden row, or one with text in further cells, is a mistake."""
        (number, cells), width = line, len(self.header)
        if isinstance(cells, HiddenRow):
            self.add_error(refusal("stray-row", Where(), hidden_row_message(cells)), number)
        if "".join(cells[width:]).strip():
            remedy = 'Put "quotes" around a number with a comma, or add a header.'
            self.add_error(refusal("stray-cell", Where(), f"the row has more cells than the header. {remedy}"), number)
        return number, [*cells[:width], *[""] * (width - len(cells))]

    def _restate_batch(self, batch: Sequence[Line]) -> Iterator[RestatedRow | None]:
        """Yield what becomes of each row.

        An unknown column in which a name from some notice occurs may say which share a row is on. Such `naming_columns`
        therefore count towards what makes two rows the same series.
        """
        rows, index = [cells for _, cells in batch], self._catalogue.index
        naming_columns = tuple(
            column for column in self.unread if index.may_be_in("\n".join(set(map(itemgetter(column), rows))))
        )
        series_columns = [self.indexes[name] for name in _NAME_COLUMNS + _TERM_COLUMNS if name in self.indexes]
        key_of = itemgetter(*series_columns, *naming_columns)
        positions = self._positions
        for number, cells in batch:
            try:
                if (key := (naming_columns, key_of(cells))) not in positions:
                    positions[key] = None
                    positions[key] = self._position(cells, naming_columns)
                position = positions[key]
                yield self._restate_row(key, position, cells) if position else None
            except NoticeError as error:
                if error.findings[0].where.file not in ("", self._header.grid.label):
                    raise  # a notice that cannot be used
                self.add_error(error, number)
                yield None

    def _restate_row(self, key: object, position: Position, cells: Sequence[str]) -> RestatedRow | None:
        traded = self._value_in(cells, "trade_date")
        if (key, traded) not in self._restated:
            self._restated[key, traded] = None  # so that a mistake is reported for its first row only
            if self._needs_dates and not (traded or self._as_of):
                raise refusal("missing-cell", Where(key="trade_date"), "the row has none. Fill it in, or give --as-of.")
            terms_date = TermsDate(traded or self._as_of, bool(traded))
            self._restated[key, traded] = self._catalogue.restated(position, terms_date)
        if not (restated := self._restated[key, traded]):
            return None
        price = self._value_in(cells, "price", restated.first.share.currency) if restated.first.old.is_future else None
        return restated, self._quantity_in(cells), price

    def _quantity_in(self, cells: Sequence[str]) -> PositionQuantity | None:
        quantity, side, long, short = (self._value_in(cells, name) for name in ("quantity", "side", "long", "short"))
        if quantity and "side" in self.indexes and not (side or long or short):
            raise refusal("missing-cell", Where(key="side"), "the row has none. Say whether it is bought or sold.")
        if quantity and side == SOLD:
            if self._sales_are_negative is None:
                self._sales_are_negative = quantity < 0
            if self._sales_are_negative != (quantity < 0):
                problem = "some sales have a minus sign and some have none, so one of them may undo a sale."
                raise refusal("ambiguous", Where(key="quantity"), f"{problem} Write all of them in one way.")
        return quantity_of(quantity, side, long, short)

    def _value_in(self, cells: Sequence[str], name: str, currency: str = "") -> Any:
        if name not in self.indexes:
            return None
        text = cells[self.indexes[name]]
        return (self._parse_cached if type(text) is str else self._parse_cell)(name, text, currency)

    def _parse_cell(self, name: str, text: str, currency: str) -> object:
        table = self._table([text])
        parsers: dict[str, Callable[[str], object]] = {
            "quantity": table.number(numbers.parse_signed),
            "side": parse_side,
            "long": table.number(numbers.parse_whole),
            "short": table.number(numbers.parse_signed),
            "price": table.price(name, currency),
            "trade_date": lambda text: parse_date(without_time(text), self._order_for(name, text)),
        }
        value = table.get(TableRow(Where(), {name: tidy_cell(text)}), name, parsers[name])
        if table.findings:
            raise NoticeError(table.findings)
        return value

    def _order_for(self, name: str, text: str) -> DateOrder | None:
        """Return whether the column has the day or the month first. It is read only for a date that needs this."""
        return self._order_in(name) if has_year_last(text) else None

    def _read_column(self, index: int) -> set[str]:
        lines = self._header.grid.lines()
        return {cells[index] for number, cells in lines if number > self._header.line and index < len(cells)}

    def _position(self, cells: Sequence[str], naming_columns: Sequence[int]) -> Position | None:
        """Return the position that a row states. If no notice can concern it, return None without checking it."""
        table_row = TableRow(Where(), {name: tidy_cell(cells[index]) for name, index in self.indexes.items()})
        table = self._table([table_row.cells.get(name, "") for name in ("strike", "size")])
        ticker, isin = (table.get(table_row, name, parse_code) for name in ("ticker", "isin"))
        row = Row(ticker or "", where=table_row.where, isin=isin, underlying=table.get(table_row, "underlying", str))
        if table.findings:
            raise NoticeError(table.findings)
        unread = list(naming_columns)
        if "product" in self.indexes:
            unread.append(self.indexes["product"])
        others = tuple(
            (self.header[index] or f"column {index + 1}", tidy_cell(cells[index])) for index in unread if cells[index]
        )
        if not self._catalogue.shares_named_by(Position(row, other_cells=others)):
            return None
        is_shares = as_key(table_row.cells.get("kind", "")) in _WORDS_FOR_SHARES
        kind = None if is_shares else table.get(table_row, "kind", parse_kind)
        products = tuple(
            product for product in table.get(table_row, "product", products_in_cell) or () if product.is_known
        )
        row = replace(
            row,
            kind=kind,
            expiry=table.get(table_row, "expiry", lambda text: parse_expiry(text, self._order_for("expiry", text))),
            strike=table.get(table_row, "strike", table.number(numbers.parse_number)) or None,
            marker=table.get(table_row, "marker", parse_marker),
            size=table.get(table_row, "size", table.number(numbers.parse_count)),
            products=products,
        )
        has_columns_for_terms = not self.indexes.keys().isdisjoint(("kind", "expiry", "strike"))
        currency = table.get(table_row, "currency", parse_currency)
        may_be_shares = has_columns_for_terms or not self.unread
        return Position(row, currency, others, may_be_shares, is_shares, tuple(table.findings), has_columns_for_terms)

    def _table(self, texts: Sequence[str]) -> Table:
        """Return an empty table to parse these cells with. The whole file is looked at only for an ambiguous number."""
        is_ambiguous = any(re.search(r"[.,][0-9]{3}(?![0-9])", text) for text in texts)
        return Table(self.header, [], self._marks if is_ambiguous else numbers.NO_MARKS, self._currencies)

    @cached_property
    def _marks(self) -> numbers.DecimalMarks:
        numeric = [self.indexes[column.name] for column in _COLUMNS if column.numeric and column.name in self.indexes]
        texts, ignored_texts = set[str](), set[str]()
        for number, cells in self._header.grid.lines():
            if number > self._header.line:
                texts.update(cells[i] for i in numeric if i < len(cells) and not isinstance(cells[i], NumberCell))
                if len(ignored_texts) < 1000:
                    ignored_texts.update(cells[i] for i in self.unread if i < len(cells) and "," in cells[i])
        return decimal_marks(self._header, map(str.strip, texts), ignored_texts)
