"""The one table reader: finding the header in CSV, TSV or xlsx, and parsing cells with their places."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from noticegen.core.findings import Finding, Where, quoted, refusal
from noticegen.core.money import Money
from noticegen.reading.limits import TABLE_ROWS
from noticegen.reading.tables.grids import Typed, Unusable, text_grids, too_many_rows
from noticegen.reading.tables.headers import Column, Header, currency_of, filled_lines, find_header, header_faults
from noticegen.reading.tables.workbook import workbook_grids
from noticegen.reading.values import numbers
from noticegen.reading.values.text import BadValue

Value = TypeVar("Value")
_FLOAT_NOISE = re.compile(r"[0-9]+[.,][0-9]*(0{6}|9{6})[0-9]{1,3}")


@dataclass(frozen=True, slots=True)
class Record:
    where: Where
    cells: Mapping[str, str]
    whole: Sequence[str] = ()


@dataclass
class Table:
    header: Sequence[str]
    records: list[Record]
    marks: numbers.DecimalMarks
    units: Mapping[str, str]
    findings: list[Finding] = field(default_factory=list)

    def get(self, record: Record, column: str, parse: Callable[[str], Value], needed: bool = False) -> Value | None:
        """The cell's value. A blank cell gives None; so does a bad one, with a finding."""
        text = record.cells.get(column)
        if isinstance(text, Unusable):
            self.findings.append(Finding.error("bad-value", record.where.at(column), f"the cell {text}"))
        elif text:
            try:
                return parse(text)
            except BadValue as error:
                self.findings.append(Finding.error(error.check, record.where.at(column), str(error)))
        elif needed:
            row = quoted(" ".join(filter(None, record.whole or record.cells.values())))
            message = f"the row {row} has no {column}. Fill it in, or remove the row."
            self.findings.append(Finding.error("missing-cell", record.where.at(column), message))
        return None

    def number(self, parse: Callable[[str, numbers.DecimalMarks], Value]) -> Callable[[str], Value]:
        """A number parser that knows this table's decimal mark."""
        point = numbers.DecimalMarks(frozenset("."))

        def in_table(text: str) -> Value:
            if 16 < len(text) < 20 and _FLOAT_NOISE.fullmatch(text):
                return parse(numbers.without_float_noise(text.replace(",", ".")), point)
            return parse(text, point if isinstance(text, Typed) else self.marks)

        return in_table

    def price(self, column: str, currency: str) -> Callable[[str], Decimal]:
        money = self.number(numbers.parse_money)

        def parse(text: str) -> Decimal:
            amount = money(text)
            return numbers.in_currency(Money(amount.figure, amount.currency or self.units.get(column)), currency, text)

        return parse


def read_table(
    content: bytes,
    file: str,
    columns: Sequence[Column],
    *,
    is_data: Callable[[str], bool] = lambda cell: False,
    bare_list: bool = False,
    keep_whole_rows: bool = False,
) -> Table:
    """Read the table that has the required columns.

    `is_data` recognises a cell that cannot be part of a title, so that no row is lost above the header or on
    another sheet. With `bare_list`, a single column with no header is taken as the first of `columns`.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("syntax", Where(file), "this workbook is an old xls or has a password. Save it as xlsx or CSV.")
    is_workbook = content.startswith(b"PK\x03\x04")
    grids = workbook_grids(content, file) if is_workbook else text_grids(content, file)
    header = find_header(grids, file, columns, is_data, bare_list)
    return _table(header, columns, is_data, keep_whole_rows)


def _table(header: Header, columns: Sequence[Column], is_data: Callable[[str], bool], keep: bool) -> Table:
    label, findings = header.grid.label, list(header_faults(header, columns))
    indexes = {name: found[0] for name, found in header.indexes.items()}
    # With commas, a cell under no header is most likely the other half of a number such as 85,50.
    width = (
        max(i for i, cell in enumerate(header.cells) if cell) + 1 if header.grid.delimiter == "," else len(header.cells)
    )
    ignored = [index for index in range(min(len(header.cells), 500)) if index not in indexes.values()]
    records: list[Record] = []
    elsewhere: set[str] = set()
    for number, cells in filled_lines(header.grid):
        where = Where(label, number)
        if number <= header.line:
            if stray := next((cell for cell in cells if number < header.line and is_data(cell)), None):
                message = f"{quoted(stray)} stands above the header in line {header.line}. Move the row below it."
                findings.append(Finding.error("stray-row", where, message))
        elif (header.grid.delimiter or not header.line) and any(cells[width:]):
            remedy = 'Put "quotes" around a number with a comma, or give the column a header.'
            message = f"the row {quoted((header.grid.delimiter or ' ').join(cells))} has more cells than the header."
            findings.append(Finding.error("stray-cell", where, f"{message} {remedy}"))
        elif cells != header.cells and any(cells):
            known = {name: cells[index] for name, index in indexes.items() if index < len(cells)}
            records.append(Record(where, known, cells if keep or not any(known.values()) else ()))
            if len(elsewhere) < 1000:
                elsewhere.update(cells[index] for index in ignored if index < len(cells) and "," in cells[index])
        if len(records) + len(findings) > TABLE_ROWS:
            raise too_many_rows(label)
    if not records and not findings:
        raise refusal("empty-table", Where(label, header.line), "the table has a header but no rows. Add them.")
    numeric = [column.name for column in columns if column.numeric and column.name in indexes]
    texts = (cell for r in records for name in numeric if (cell := r.cells.get(name)) and not isinstance(cell, Typed))
    marks = numbers.DecimalMarks(numbers.marks_used(texts), "," in numbers.marks_used(elsewhere))
    units = {name: unit for name in numeric if (unit := currency_of(header.cells[indexes[name]]))}
    return Table(header.cells, records, marks, units, findings)
