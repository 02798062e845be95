"""A grid is a table file split into rows of text, before any cell has a meaning. This module splits CSV files."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, chain

from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.reading.limits import TABLE_CELLS, TABLE_LINE, TABLE_ROWS
from noticegen.reading.values.text import decode

Line = tuple[int, list[str]]
TITLE_ROWS = 100
"""The header must be among this many first rows."""
_CHARACTERS_AT_A_TIME = 50_000


class NumberCell(str):
    """A workbook's number, written with a decimal point. It has one reading, whatever the other cells show."""

    currency: str | None = None
    """The currency that the cell's number format shows, if any."""


class MergedCell(str):
    """A workbook's cell that is merged with the one to its left. It has that cell's text."""


class HiddenRow(list[str]):
    """The cells of a workbook's row that is hidden or filtered out."""


class UnusableCell(str):
    """A workbook's cell that has no value to read. The text says why."""


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: a sheet of a workbook, or a text split at one delimiter."""

    label: str
    lines: Callable[[], Iterator[Line]]
    delimiter: str = ""


def too_many_rows(file: str) -> NoticeError:
    return refusal("limit", Where(file), f"the table has more than the limit of {TABLE_ROWS:,} rows. Split it.")


def too_many_cells(file: str) -> NoticeError:
    message = f"the table has more than the limit of {TABLE_CELLS:,} cells. Split it, or remove some columns."
    return refusal("limit", Where(file), message)


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    """Write rows as a CSV file that is meant to be read again by noticegen."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def text_grids(content: bytes, file: str) -> list[Grid]:
    """Return a grid for each delimiter that the file may have. The header decides later which one is right."""
    text = decode(content, file)
    if text.count("\n") > TABLE_ROWS + TITLE_ROWS:
        filled = zip(range(TABLE_ROWS + TITLE_ROWS + 1), re.finditer(r"[^\s,;][^\n]*", text), strict=False)
        if sum(1 for _ in filled) > TABLE_ROWS + TITLE_ROWS or text.count("\n") > 10 * TABLE_ROWS:
            raise too_many_rows(file)
    sep_line = re.match(r'(?i)"?sep=(.)"?[^\w\n]*\n', text)
    start = sep_line.end() if sep_line else 0
    grids = [_grid(text, start, file, delimiter) for delimiter in (sep_line[1] if sep_line else "\t;,")]
    # Counting delimiters is quick, but includes those between quotation marks.
    if any(text.count(grid.delimiter) + text.count("\n") >= TABLE_CELLS and _is_too_large(grid) for grid in grids):
        raise too_many_cells(file)
    return grids


def _is_too_large(grid: Grid) -> bool:
    with suppress(NoticeError):  # Other mistakes are reported once it is known which delimiter is the right one.
        return any(count > TABLE_CELLS for count in accumulate(len(cells) for _, cells in grid.lines()))
    return False


def _grid(text: str, start: int, file: str, delimiter: str) -> Grid:
    lines_skipped = 1 if start else 0

    # Spaces are kept, so that a firm's cells come back as they were, unless one stands before a quoted cell.
    skips_spaces = delimiter != " " and ' "' in text and bool(re.search(f'(?m)(?:^|{re.escape(delimiter)}) +"', text))

    def physical_lines() -> Iterator[list[str]]:
        begin, number = start, 1 + lines_skipped
        while begin < len(text):
            end = text.find("\n", begin + _CHARACTERS_AT_A_TIME) + 1 or len(text)
            lines = io.StringIO(text[begin:end], "\n").readlines()
            if max(map(len, lines)) > TABLE_LINE:
                number += next(index for index, line in enumerate(lines) if len(line) > TABLE_LINE)
                message = f"the line is longer than the limit of {TABLE_LINE:,} characters. Put each row on its own."
                raise refusal("limit", Where(file, number), message)
            yield lines
            begin, number = end, number + len(lines)
        yield ["\0"]  # comes back as a row of its own, unless a quote was left open

    def lines() -> Iterator[Line]:
        reader = csv.reader(chain.from_iterable(physical_lines()), delimiter=delimiter, skipinitialspace=skips_spaces)
        number = 1 + lines_skipped
        try:
            for cells in reader:
                following = reader.line_num + 1 + lines_skipped
                if cells == ["\0"]:
                    return
                if following > number + 1 and _has_runaway_quote(cells, delimiter):
                    break
                yield number, cells
                number = following
        except csv.Error:
            pass
        message = 'a quotation mark (") opens here and makes one cell of the rows below. Close it, or remove it.'
        raise refusal("syntax", Where(file, number), message)

    return Grid(file, lines, delimiter)


def _has_runaway_quote(cells: list[str], delimiter: str) -> bool:
    """Return whether a quotation mark has made one cell of the rows below it.

    That happens if it is never closed, or is closed by another stray one.
    """
    below = (cell.split("\n")[1:] for cell in cells if "\n" in cell and len(cells) > 1)
    if cells[-1].endswith("\0"):
        return True
    return any(all(line.count(delimiter) >= len(cells) - 1 for line in lines) for lines in below)
