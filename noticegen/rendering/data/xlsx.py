"""This module writes tables as formatted Excel workbooks."""

import datetime
import io
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from noticegen.core.calculation.result import Result
from noticegen.rendering.data.csv_tables import Cells, annex_fields, annex_rows
from noticegen.rendering.documents.composing import compose

_NUMERIC_ENDINGS = ("price", "size", "strike", "multiplier", "interest", "equalisation", "volatility", "factor")
_EXCEL_DIGITS = 15
"""The digits that Excel keeps of a number. A longer figure is written as text, and so is a fraction such as 1/4."""
_HEADING_STYLE = {"bold": True, "bottom": 1, "bg_color": "#E8ECF1"}
# The indent keeps a heading clear of its filter button, and a figure clear of the next column.
_FIGURE_STYLE = {"align": "right", "indent": 2}
_A4 = 9


def annex_xlsx(result: Result, draft: bool) -> bytes:
    document = compose(result, draft)
    sheets = {"Annex": annex_rows(result)}
    if unadjusted := annex_rows(result, unadjusted=True):
        sheets["Not adjusted"] = unadjusted
    about = [*document.marks, result.notice.venue.name, result.notice.number or "", document.title]
    return workbook(annex_fields(result), sheets, result.notice.date, [line for line in about if line])


def workbook(
    header: Sequence[str], sheets: Mapping[str, Sequence[Cells]], date: datetime.date, about: Sequence[str] = ()
) -> bytes:
    """Return a workbook with these sheets. Every cell is a string or a number, so none can be a formula.

    `date` is recorded as the day of creation. The lines in `about` head each printed page, and fill a last sheet named
    "Notice".
    """
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime.combine(date, datetime.time())})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            _write_table(book, sheet, header, rows)
            sheet.set_landscape()
            sheet.set_paper(_A4)
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
            sheet.set_header("&C " + " | ".join(about)[:120].replace("&", "&&"))
        if about:
            sheet = book.add_worksheet("Notice")
            sheet.set_column(0, 0, 100)
            for number, line in enumerate(about):
                sheet.write_string(number, 0, line)
    return out.getvalue()


def _write_table(book: xlsxwriter.Workbook, sheet: Worksheet, header: Sequence[str], rows: Sequence[Cells]) -> None:
    @cache
    def number_format(decimals: int) -> object:
        return book.add_format(_FIGURE_STYLE | {"num_format": f"0.{'0' * decimals}".rstrip(".")})

    for column, field in enumerate(header):
        is_numeric = field.endswith(_NUMERIC_ENDINGS)
        cells = [row[column] or "" for row in rows]
        sheet.write_string(0, column, field, book.add_format(_HEADING_STYLE | (_FIGURE_STYLE if is_numeric else {})))
        sheet.set_column(column, column, max([len(field) + 2, *map(len, cells)]) + 3)
        for number, cell in enumerate(cells, 1):
            if cell and is_numeric and len(cell) <= _EXCEL_DIGITS and "/" not in cell:
                sheet.write_number(number, column, Decimal(cell), number_format(len(cell.partition(".")[2])))
            elif cell:
                sheet.write_string(number, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
