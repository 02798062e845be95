"""The cells of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from noticegen.core.findings import NoticeError, Where, refusal
from noticegen.reading.limits import MEGABYTE, TABLE_BYTES, TABLE_CELLS, TABLE_ROWS
from noticegen.reading.tables.grids import TITLE_ROWS, Grid, Line, Typed, Unusable, too_many_rows
from noticegen.reading.values.numbers import without_float_noise

_ELEMENTS_AT_ONCE = 300_000
"""openpyxl holds a whole row, string or style sheet in memory, at up to a kilobyte an element."""
_STREAMED = re.compile(rb"</(?:\w+:)?(?:row|si)>")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?</(?:\w+:)?row>", re.S)
_UNCALCULATED = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def workbook_grids(content: bytes, file: str) -> list[Grid]:
    import openpyxl

    with _damage_refused(file):
        uncalculated = _inspect(content, file)
        values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if uncalculated else None
        several = len(values.worksheets) > 1
        return [
            _grid(sheet, formulas and formulas[sheet.title], f"{file}[{sheet.title}]" if several else file)
            for sheet in values.worksheets
        ]


@contextmanager
def _damage_refused(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except NoticeError:
        raise
    except Exception:  # openpyxl has no error of its own: a damaged file raises whatever its parsers do
        message = "this is not a readable xlsx workbook. Open it in Excel, and save it as xlsx or CSV."
        raise refusal("syntax", Where(file), message) from None


def _inspect(content: bytes, file: str) -> bool:
    """Refuse what would exhaust memory, and say whether any formula lacks its value."""
    uncalculated, cells = False, 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > TABLE_BYTES:
            message = (
                f"the workbook unpacks to more than the limit of {TABLE_BYTES // MEGABYTE} MB. Save just the table."
            )
            raise refusal("limit", Where(file), message)
        for entry in archive.infolist():
            with archive.open(entry) as stream:
                part = stream.read(entry.file_size)  # never more than the size that was checked
            if not part.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n").startswith(b"<"):
                continue
            cells += part.count(b"<")
            if part.count(b"row>") > TABLE_ROWS + TITLE_ROWS and _filled_rows(part) > TABLE_ROWS + TITLE_ROWS:
                raise too_many_rows(file)
            if cells > TABLE_CELLS or _largest_piece(part) > _ELEMENTS_AT_ONCE:
                raise _too_many_cells(file)
            uncalculated = uncalculated or _UNCALCULATED.search(part) is not None
    return uncalculated


def _filled_rows(part: bytes) -> int:
    return sum(1 for _ in _FILLED_ROW.finditer(part))


def _largest_piece(part: bytes) -> int:
    largest = start = 0
    for match in _STREAMED.finditer(part) if b"sheetData" in part or b"sst" in part[:1000] else ():
        largest, start = max(largest, part.count(b"<", start, match.start())), match.end()
    return max(largest, part.count(b"<", start))


def _too_many_cells(file: str) -> NoticeError:
    return refusal("limit", Where(file), "the workbook is over the limit for cells and styles. Save just the table.")


def _grid(sheet: Any, formulas: Any, label: str) -> Grid:
    def rows(of: Any) -> Iterator[Any]:
        of.reset_dimensions()  # the size that a sheet states is often wrong, and rows beyond it would be lost
        source = of.iter_rows()
        while True:
            with _damage_refused(label):
                batch = [row for _, row in zip(range(50), source, strict=False)]
            if not batch:
                return
            yield from batch

    def lines() -> Iterator[Line]:
        written, cells = rows(formulas) if formulas else None, 0
        for number, row in enumerate(rows(sheet), 1):
            cells += max(len(row), 5)
            if cells > TABLE_CELLS:
                raise _too_many_cells(label)
            with _damage_refused(label):
                texts = [_text(cell) for cell in row]
            for index, cell in enumerate(next(written) if written else ()):
                if cell.data_type == "f" and row[index].value is None and row[index].data_type == "n":
                    texts[index] = Unusable(
                        "has a formula with no saved value. Open the workbook in Excel and save it."
                    )
            yield number, texts

    return Grid(label, lines)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, int | float):
        return Typed(without_float_noise(repr(value)) if isinstance(value, float) else value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        # Excel stores a month such as 2026-12 as its first day, and shows it without the day.
        shown = re.sub(r'\[.*?\]|".*?"', "", cell.number_format.lower())
        return value.date().isoformat()[: 7 if value.day == 1 and "d" not in shown else 10]
    return str(value)
