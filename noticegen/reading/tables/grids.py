"""The cells of a text table, before any of them has a meaning."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from noticegen.core.findings import NoticeError, Where, refusal
from noticegen.reading.limits import TABLE_LINE, TABLE_ROWS
from noticegen.reading.values.text import decode

Line = tuple[int, list[str]]
TITLE_ROWS = 100
"""How far down the header may stand."""


class Typed(str):
    """A workbook's number, written with a decimal point. It has one reading, whatever the other cells show."""

    currency: str | None = None
    """That which its number format shows."""


class Spread(str):
    """A workbook's cell that is merged with the one to its left, and has that one's text."""


class Hidden(list[str]):
    """The cells of a workbook's row that is hidden or filtered out."""


class Unusable(str):
    """A workbook's cell that has no value to read. The text says why."""


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: a sheet of a workbook, or a text split at one delimiter."""

    label: str
    lines: Callable[[], Iterator[Line]]
    delimiter: str = ""


def too_many_rows(file: str) -> NoticeError:
    return refusal("limit", Where(file), f"the table has more than the limit of {TABLE_ROWS:,} rows. Split it.")


def text_grids(content: bytes, file: str) -> list[Grid]:
    text = decode(content, file)
    if text.count("\n") > TABLE_ROWS + TITLE_ROWS:
        filled = zip(range(TABLE_ROWS + TITLE_ROWS + 1), re.finditer(r"[^\s,;][^\n]*", text), strict=False)
        if sum(1 for _ in filled) > TABLE_ROWS + TITLE_ROWS or text.count("\n") > 10 * TABLE_ROWS:
            raise too_many_rows(file)
    stated = re.match(r'(?i)"?sep=(.)"?[^\w\n]*\n', text)
    start = stated.end() if stated else 0
    return [_grid(text, start, file, delimiter) for delimiter in (stated[1] if stated else "\t;,")]


def _grid(text: str, start: int, file: str, delimiter: str) -> Grid:
    skipped = 1 if start else 0

    def physical_lines() -> Iterator[str]:
        for number, match in enumerate(re.compile(r"[^\n]*\n|[^\n]+").finditer(text, start), 1 + skipped):
            if match.end() - match.start() > TABLE_LINE:
                message = f"the line is longer than the limit of {TABLE_LINE:,} characters. Put each row on its own."
                raise refusal("limit", Where(file, number), message)
            yield match[0]
        yield "\0"  # comes back as a row of its own, unless a quote was left open

    def lines() -> Iterator[Line]:
        reader = csv.reader(physical_lines(), delimiter=delimiter, skipinitialspace=delimiter != " ")
        number = 1 + skipped
        try:
            for cells in reader:
                if cells == ["\0"]:
                    return
                if cells and cells[-1].endswith("\0"):
                    break
                if any("\n" in cell and _looks_like_rows(cell, delimiter, len(cells)) for cell in cells):
                    break
                yield number, cells
                number = reader.line_num + 1 + skipped
        except csv.Error:
            pass
        message = 'a quotation mark (") opens here and takes in the rows below. Close it, or remove it.'
        raise refusal("syntax", Where(file, number), message)

    return Grid(file, lines, delimiter)


def _looks_like_rows(cell: str, delimiter: str, width: int) -> bool:
    # Two stray quotation marks make one cell of all the rows between them.
    return width > 1 and all(line.count(delimiter) >= width - 1 for line in cell.split("\n")[1:])
