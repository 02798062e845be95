"""This is the general table reader. It finds the header, and parses each cell with its place in the file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeVar

from noticegen.core.values.findings import Finding, Where, quoted, refusal
from noticegen.core.values.money import Money
from noticegen.reading.files import Files
from noticegen.reading.limits import TABLE_BYTES, TABLE_ROWS
from noticegen.reading.tables.grids import (
    Grid,
    HiddenRow,
    MergedCell,
    NumberCell,
    UnusableCell,
    text_grids,
    too_many_rows,
)
from noticegen.reading.tables.headers import (
    MOST_COLUMNS,
    Column,
    Header,
    currency_of,
    filled_lines,
    find_header,
    header_findings,
    with_user_headers,
)
from noticegen.reading.tables.workbooks import is_workbook, workbook_grids
from noticegen.reading.values import numbers
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.dates import infer_date_order
from noticegen.reading.values.text import BadValue

Value = TypeVar("Value")
_DASHES = ("-", "--", "\u2010", "\u2012", "\u2013", "\u2014", "\u2212")
_FLOAT_NOISE = re.compile(r"[0-9]+[.,][0-9]*(0{6}|9{6})[0-9]{1,3}")


@dataclass(frozen=True)
class TableSource:
    """A table file, with what the user has said about its columns."""

    content: bytes
    file: str
    is_from_pdf: bool = False
    """Whether noticegen wrote the table for a notice's PDF, so that nothing in it is ambiguous."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The headers that the user has named with --column or `columns`, by the names of our columns."""
    headers: list[Header] = field(default_factory=list)
    """The reader adds the header that it finds here, so that the caller can report a named header that no table has."""

    @staticmethod
    def read(files: Files, name: str, named_at: Where | None) -> "TableSource":
        return TableSource(files.read(name, TABLE_BYTES, named_at), files.label(name), files.is_from_pdf)


@dataclass(frozen=True, slots=True)
class TableRow:
    where: Where
    cells: Mapping[str, str]
    """The cells of the known columns, by the columns' names."""
    all_cells: Sequence[str] = ()
    """Every cell, if the reader has asked for that or the known ones are all blank."""


@dataclass
class Table:
    """The rows below a header. A cell that cannot be parsed adds to `findings`, so that all are reported at once."""

    header: Sequence[str]
    rows: list[TableRow]
    marks: numbers.DecimalMarks
    currencies: Mapping[str, str]
    """The currency of each column whose header names one."""
    findings: list[Finding] = field(default_factory=list)
    indexes: Mapping[str, int] = field(default_factory=dict)
    """The position of each known column, counted from 0."""

    def pop_rows(self) -> Iterator[TableRow]:
        """Yield the rows and remove each from the table, so that a long table is not held in memory twice."""
        self.rows.reverse()
        while self.rows:
            yield self.rows.pop()

    def get(self, row: TableRow, column: str, parse: Callable[[str], Value], required: bool = False) -> Value | None:
        """Return a cell's value, or None if it is blank. A cell that cannot be parsed gives None and adds a finding."""
        text = row.cells.get(column)
        if text is None and not required:
            return None
        if isinstance(text, UnusableCell):
            self.findings.append(Finding.error("bad-value", row.where.at(column), f"the cell {text}"))
        elif isinstance(text, MergedCell) and text:
            message = "the cell is merged with the one to its left. Unmerge them, and give each its value."
            self.findings.append(Finding.error("bad-value", row.where.at(column), message))
        elif text and text not in _DASHES:
            try:
                return parse(text)
            except BadValue as error:
                self.findings.append(error.finding_at(row.where.at(column)))
        elif required:
            shown = quoted(" ".join(filter(None, row.all_cells or row.cells.values())))
            message = f"the row {shown} has no {column}. Fill it in, or remove the row."
            self.findings.append(Finding.error("missing-cell", row.where.at(column), message))
        return None

    def number(self, parse: Callable[[str, numbers.DecimalMarks], Value]) -> Callable[[str], Value]:
        """Return the parser, told which decimal mark this table uses."""
        point = numbers.DecimalMarks(frozenset("."))

        def in_table(text: str) -> Value:
            if 16 < len(text) < 20 and _FLOAT_NOISE.fullmatch(text):
                return parse(numbers.without_float_noise(text.replace(",", ".")), point)
            return parse(text, point if isinstance(text, NumberCell) else self.marks)

        return in_table

    def dates(self, column: str, parse: Callable[..., Value]) -> Callable[[str], Value]:
        """Return a date parser that knows whether this column has the day or the month first."""
        return partial(parse, order=infer_date_order({row.cells.get(column, "") for row in self.rows}))

    def price(self, column: str, currency: str) -> Callable[[str], Decimal]:
        """Return a parser that gives a column's prices in this currency, converting between main and minor units."""
        money = self.number(numbers.parse_money)

        def parse(text: str) -> Decimal:
            amount, expected = money(text), self.currencies.get(column, currency)
            if isinstance(text, NumberCell) and text.currency and _is_other_currency(text.currency, expected):
                problem = f"is formatted as {text.currency}, but must be in {expected}."
                raise BadValue(text, f"{problem} Check the figure, and take the currency off the cell.", "ambiguous")
            unit = amount.currency or self.currencies.get(column)
            return numbers.in_currency(Money(amount.figure, unit), currency, text)

        return parse

    def require_currency(self, row: TableRow, currency: str) -> None:
        """Report a row in another currency. Pounds are not converted to pence, as lists often say GBP for both."""
        stated = self.get(row, "currency", parse_currency)
        if stated and stated != currency:
            message = f"the row is in {stated}, but the underlying is priced in {currency}. Check both."
            self.findings.append(Finding.error("contradiction", row.where.at("currency"), message))


def cached_parser(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """Return a parser that gives equal cells one shared value, which saves a long table much time and memory."""
    remembered = lru_cache(maxsize=4096)(parse)
    # A workbook's cell may differ from another in more than its text.
    return lambda text: remembered(text) if type(text) is str else parse(text)


def _is_other_currency(shown: str, currency: str) -> bool:
    try:
        return parse_currency(shown) != currency
    except BadValue:
        return False  # a format may have any text


def read_table(
    source: TableSource,
    columns: Sequence[Column],
    *,
    is_data: Callable[[str], bool] = lambda cell: False,
    bare_list: bool = False,
    keep_all_cells: bool = False,
) -> Table:
    """Read the table that has the required columns.

    `is_data` recognises a cell that cannot be part of a title, so that no row is lost above the header or on
    another sheet. With `bare_list`, a single column with no header is taken as the first of `columns`.
    """
    columns = with_user_headers(columns, source.columns)
    header = find_header(grids_of(source), source.file, columns, is_data, bare_list)
    source.headers.append(header)
    return table_below(header, columns, keep_all_cells, source.is_from_pdf)


def grids_of(source: TableSource) -> list[Grid]:
    """Return a grid for each sheet of a workbook, or for each delimiter that a text file may have."""
    split = workbook_grids if is_workbook(source.content) else text_grids
    return split(source.content, source.file)


def table_below(
    header: Header, columns: Sequence[Column], keep_all_cells: bool = False, is_from_pdf: bool = False
) -> Table:
    """Read the rows below a header. The arguments are those of `read_table`."""
    label, findings = header.grid.label, list(header_findings(header, columns))
    indexes = {name: found[0] for name, found in header.indexes.items()}
    width = len(header.cells)
    if header.grid.delimiter == ",":  # A cell under no header is most likely the other half of a number such as 85,50.
        width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    ignored = [index for index in range(min(len(header.cells), MOST_COLUMNS)) if index not in indexes.values()]
    rows: list[TableRow] = []
    ignored_texts: set[str] = set()
    shared_text = cached_parser(lambda text: text)
    for number, cells in filled_lines(header.grid):
        if number <= header.line:
            continue
        where = Where(label, number)
        if (header.grid.delimiter or not header.line) and any(cells[width:]):
            remedy = 'Put "quotes" around a number with a comma, or give the column a header.'
            text = (header.grid.delimiter or " ").join(cells)
            message = f"the row {quoted(text)} has more cells than the header."
            findings.append(Finding.error("stray-cell", Where(label, number, value=text), f"{message} {remedy}"))
        elif cells != header.cells and any(cells):
            if isinstance(cells, HiddenRow):
                findings.append(Finding.error("stray-row", where, hidden_row_message(cells)))
            known = {name: shared_text(cells[index]) for name, index in indexes.items() if index < len(cells)}
            rows.append(TableRow(where, known, cells if keep_all_cells or not any(known.values()) else ()))
            if len(ignored_texts) < 1000:
                ignored_texts.update(cells[index] for index in ignored if index < len(cells) and "," in cells[index])
        if len(rows) + len(findings) > TABLE_ROWS:
            raise too_many_rows(label)
    if not rows and not findings:
        raise refusal("empty-table", Where(label, header.line), "the table has a header but no rows. Add them.")
    numeric = [column.name for column in columns if column.numeric and column.name in indexes]
    figures = (row.cells.get(name, "") for row in rows for name in numeric)
    texts = (cell for cell in figures if not isinstance(cell, NumberCell))
    marks = decimal_marks(header, texts, ignored_texts, is_from_pdf)
    return Table(header.cells, rows, marks, column_currencies(header, numeric), findings, indexes)


def hidden_row_message(cells: Sequence[str]) -> str:
    row = quoted(" ".join(filter(None, cells)))
    return f"the row {row} is hidden or filtered out. Show it if it counts, or else delete it."


def decimal_marks(
    header: Header, numeric_texts: Iterable[str], ignored_texts: Iterable[str], is_from_pdf: bool = False
) -> numbers.DecimalMarks:
    """Return what a table shows about its decimal mark.

    Its numeric columns decide. A semicolon as the delimiter, or a decimal comma in an ignored column, only makes a
    number such as 1.250 ambiguous.
    """
    point_may_be_separator = header.grid.delimiter == ";" or "," in numbers.marks_used(ignored_texts)
    return numbers.DecimalMarks(numbers.marks_used(numeric_texts), point_may_be_separator, is_from_pdf)


def column_currencies(header: Header, names: Iterable[str]) -> dict[str, str]:
    """Return the currency of each of these columns whose header names one, as `Strike (NOK)` does."""
    texts = {name: header.cells[header.indexes[name][0]] for name in names if name in header.indexes}
    return {name: currency for name, text in texts.items() if (currency := currency_of(text))}
