"""An instrument list has every series on a market. This module indexes its lines by underlying.

Only the lines of the shares that a notice is about are parsed, so a mistake in any other line does not matter.
"""

import re
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from noticegen.core.contracts.tickers import spells_a_series
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.limits import TABLE_ROWS
from noticegen.reading.tables.grids import Grid, HiddenRow, too_many_rows
from noticegen.reading.tables.headers import Column, find_header
from noticegen.reading.tables.series_file import RESULT_COLUMNS, SERIES_COLUMNS, TICKER
from noticegen.reading.tables.table import Table, TableSource, grids_of, table_below

CURRENT = "current"
"""The value of `instruments` by which an event file asks for the desk's own list."""
DETAILS = {
    "name": "underlying_name",
    "isin": "underlying_isin",
    "currency": "currency",
    "market": "market",
    "dividend_class": "dividend_class",
}
"""The keys of an event file's `underlying` that a list can supply, each with its column."""
ONLY_DELTAS = "only_deltas"
"""The column that marks the rows of a FIRDS source without a full file."""
PARTIAL_LIST = (
    "comes from FIRDS delta files alone, which have only the series that changed. "
    "Put the latest full files (FULINS) into one zip file with the deltas since."
)
_SERIES_COLUMNS = [column for column in SERIES_COLUMNS if column is not TICKER and column not in RESULT_COLUMNS]
_COLUMNS = (
    replace(TICKER, fallbacks=tuple(name for name in TICKER.fallbacks if name != "product")),
    *(replace(column, required=column.name == "underlying") for column in _SERIES_COLUMNS),
    Column("underlying_name", ("company", "company name")),
    Column("underlying_isin"),
    Column("market", ("underlying market", "underlying mic")),
    Column("dividend_class"),
    Column("notional_currency"),
    Column("termination_date"),
    Column("first_trade_date", ("first trading date", "first trading day")),
    Column(ONLY_DELTAS),
)
UNKNOWN_UNDERLYING = ""
"""The code in the index for lines whose underlying is unknown: it is blank, or the line is malformed."""


def stem_of(ticker: str) -> str:
    """Return the letters that start a ticker or a symbol, as a code for the index: EXF4L80 and EXF both give #EXF."""
    return "#" + re.split("[0-9 ]", ticker.upper().lstrip("0123456789"), maxsplit=1)[0]


class InstrumentList:
    """The lines of a list as text, by their numbers in the file."""

    def __init__(self, source: TableSource) -> None:
        self.header = find_header(grids_of(source), source.file, _COLUMNS)
        self.lines: dict[int, Sequence[str]] = {}
        self.by_code: dict[str, list[int]] = {}
        """The line numbers by the capitalised symbol, ISIN or name of each share in a line, and by its `stem_of`."""
        for number, cells in self.header.grid.lines():
            if number != self.header.line and "".join(cells).strip() and cells != self.header.cells:
                # Most cells repeat the row above, and sharing them saves two thirds of the memory.
                self.lines[number] = tuple(map(sys.intern, cells)) if self.header.grid.delimiter else cells
                for code in self._codes(number, cells):
                    self.by_code.setdefault(code, []).append(number)
            if len(self.lines) > TABLE_ROWS:
                raise too_many_rows(source.file)
        if not self.lines:
            raise refusal("empty-table", Where(source.file), "the list has a header but no rows. Add them.")

    def cell(self, cells: Sequence[str], column: str) -> str:
        index = self.header.indexes.get(column, (len(cells),))[0]
        return " ".join(cells[index].split()) if index < len(cells) else ""

    def cell_at(self, number: int, column: str) -> str:
        return self.cell(self.lines[number], column)

    def _codes(self, number: int, cells: Sequence[str]) -> set[str]:
        """Return the codes under which a line is indexed."""
        own = self.cell(cells, "underlying").upper().strip("-")
        if number < self.header.line or (self.header.grid.delimiter and any(cells[len(self.header.cells) :])):
            return {UNKNOWN_UNDERLYING}
        others = (self.cell(cells, "underlying_isin").upper(), *self.in_basket(cells))
        return {own, stem_of(self.cell(cells, "ticker")), *filter(None, others)}

    def in_basket(self, cells: Sequence[str]) -> list[str]:
        """Return the names in a line's deliverable, so that "100 EXF + 20 EXS" gives EXF and EXS."""
        parts = self.cell(cells, "deliverable").upper().split("+")
        return [re.sub(r"^(?:CASH FOR )?[0-9.,]+ (?:[X×] )?", "", part.strip()) for part in parts]

    def rewrite(self, number: int, new: Mapping[str, str] | None) -> None:
        """Put text into some of a line's cells, or remove the line. A column that the list lacks is added."""
        for code in self._codes(number, self.lines[number]):
            self.by_code[code].remove(number)
        if new is None:
            del self.lines[number]
            return
        for column in [column for column, text in new.items() if text and column not in self.header.indexes]:
            self._add_column(column)
        texts = {self.header.indexes[column][0]: text for column, text in new.items() if column in self.header.indexes}
        old = zip_longest(self.lines[number], self.header.cells, fillvalue="")
        self.lines[number] = tuple(texts.get(index, cell) for index, (cell, _) in enumerate(old))
        for code in self._codes(number, self.lines[number]):
            self.by_code.setdefault(code, []).append(number)

    def _add_column(self, name: str) -> None:
        """Add a column right after the last header, so that any cell beyond the header stays beyond it."""
        at = max(index for index, cell in enumerate(self.header.cells) if cell) + 1
        cells = [*self.header.cells[:at], name, *self.header.cells[at:]]
        self.header = replace(self.header, cells=cells, indexes={**self.header.indexes, name: [at]})
        self.lines |= {number: (*row[:at], "", *row[at:]) for number, row in self.lines.items() if row[at:]}

    def lines_naming(self, codes: Collection[str]) -> list[int]:
        """Return the lines that have one of these codes, and those of unknown underlying that may have one."""
        wanted = {code.upper() for code in codes}

        def could_be(cell: str) -> bool:
            text = cell.strip().upper()
            return text in wanted or spells_a_series(text, list(wanted))

        unsure = (
            number for number in self.by_code.get(UNKNOWN_UNDERLYING, ()) if any(map(could_be, self.lines[number]))
        )
        return sorted({*unsure, *(number for code in wanted for number in self.by_code.get(code, ()))})

    def table(self, numbers: Sequence[int]) -> Table:
        """Return these lines as a table whose cells can be parsed."""

        def lines() -> Iterator[tuple[int, list[str]]]:
            for number in numbers:
                cells = self.lines[number]
                yield number, cells if isinstance(cells, HiddenRow) else list(cells)

        grid = Grid(self.header.grid.label, lines, self.header.grid.delimiter)
        rows_above = [(number, list(self.lines[number])) for number in numbers if number < self.header.line]
        return table_below(replace(self.header, grid=grid, rows_above=rows_above), _COLUMNS)
