"""Excel's old xls format is read with xlrd."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from noticegen.reading.tables.grids import UnusableCell
from noticegen.reading.tables.workbooks.sheets import MergedArea, Sheet, text_of


def sheets(content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [
        Sheet(
            sheet.name,
            partial(_rows, book, sheet),
            {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden or not row.height},
            [MergedArea(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells],
        )
        for sheet in book.sheets()
    ]


def _rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    for row in sheet.get_rows():
        yield [_text(book, cell) for cell in row]


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return UnusableCell("has an error in the place of a value. Correct its formula.")
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)
    number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return text_of(moment.time() if cell.value < 1 else moment, number_format)
    return text_of(cell.value, number_format)
