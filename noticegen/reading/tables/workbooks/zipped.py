"""The formats xlsx and ods are zipped XML.

The library python-calamine reads their values. This module also reads the XML, which says how each value is shown and
whether a formula was ever calculated.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, product
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_cell_to_rowcol

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.limits import MEGABYTE, TABLE_BYTES, TABLE_CELLS
from noticegen.reading.tables.workbooks.sheets import NEVER_CALCULATED, MergedArea, Sheet, text_of, workbook_too_large
from noticegen.reading.xml_parser import Element, parse_in_chunks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_ELEMENTS_AT_ONCE = 300_000
"""The most XML elements that may be held in memory between two of those that are wanted."""
_BUILT_IN_FORMATS = {"17": "mmm-yy"}
"""Of Excel's own number formats, only this one changes how a cell is read."""


@dataclass
class _SheetDetails:
    """What the XML says about a sheet beyond its values. Rows count from 1 and columns from 0."""

    height: int = 0
    width: int = 0
    hidden: set[int] = field(default_factory=set)
    merged: list[MergedArea] = field(default_factory=list)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text for each cell that has an error or an uncalculated formula in the place of a value."""

    def extend_to(self, row: int, column: int, file: str) -> None:
        """Note a filled cell. One that is very far out is refused, since the library allocates all cells up to it."""
        self.height, self.width = max(self.height, row), max(self.width, column + 1)
        if self.height * self.width > TABLE_CELLS:
            raise workbook_too_large(file)

    def rows(self, book: Any, name: str) -> Iterator[list[str]]:
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for number, row in enumerate(values + [[]] * (self.height - len(values)), 1):
            cells = (((number, column), value) for column, value in enumerate(row + [None] * (self.width - len(row))))
            yield [self.texts.get(place) or text_of(value, self.formats.get(place, "")) for place, value in cells]


def sheets(content: bytes, file: str) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > TABLE_BYTES:
        message = f"the workbook unpacks to more than the limit of {TABLE_BYTES // MEGABYTE} MB. Save just the table."
        raise refusal("limit", Where(file), message)
    if archive.testzip():  # also where a file is longer than the size that was checked
        raise ValueError("damaged")
    read_details = _ods_details if "content.xml" in archive.namelist() else _xlsx_details
    found = dict(read_details(archive, file))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(name, partial(details.rows, book, name), details.hidden, details.merged)
        for name, details in found.items()
    ]


def _elements(archive: ZipFile, part: str, file: str, *names: str) -> Iterator[tuple[str, Element]]:
    """Yield the elements with these names in any namespace. Each is emptied afterwards, to save memory."""
    if part not in archive.namelist():
        return
    held = 0
    for element in chain.from_iterable(parse_in_chunks(archive.open(part), allow_doctype=True)):
        if (held := held + 1) > _ELEMENTS_AT_ONCE:
            raise workbook_too_large(file)
        if (name := element.tag.rpartition("}")[2]) in names:
            yield name, element
            element.clear()
            held = 0


def _xlsx_details(archive: ZipFile, file: str) -> Iterator[tuple[str, _SheetDetails]]:
    def attributes(part: str, name: str) -> list[dict[str, str]]:
        return [dict(element.attrib) for _, element in _elements(archive, f"xl/{part}", file, name)]

    codes = _BUILT_IN_FORMATS | {code["numFmtId"]: code["formatCode"] for code in attributes("styles.xml", "numFmt")}
    styles = _elements(archive, "xl/styles.xml", file, "cellXfs")
    formats = dict(enumerate(codes.get(style.get("numFmtId", ""), "") for _, listed in styles for style in listed))
    # A program that writes formulas without working them out saves 0, and asks Excel to calculate on opening.
    settings = attributes("workbook.xml", "calcPr")
    calculates_on_opening = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in settings)
    program = "".join(str(name.text) for _, name in _elements(archive, "docProps/app.xml", file, "Application"))
    can_calculate = "xl/calcChain.xml" in archive.namelist() or "LibreOffice" in program
    was_calculated = can_calculate and not calculates_on_opening
    targets = {link["Id"]: link["Target"] for link in attributes("_rels/workbook.xml.rels", "Relationship")}
    for sheet in attributes("workbook.xml", "sheet"):
        target = targets[next(value for name, value in sheet.items() if name.endswith("}id"))]
        part, details, number = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"), _SheetDetails(), 0
        for name, element in _elements(archive, part, file, "row", "mergeCell"):
            if name == "mergeCell":
                corners = [xl_cell_to_rowcol(corner) for corner in element.attrib["ref"].split(":")]
                details.merged.append(MergedArea(corners[0][0] + 1, corners[0][1], corners[-1][0] + 1, corners[-1][1]))
            else:
                number = int(element.get("r", number + 1))
                _note_xlsx_row(details, number, element, formats, was_calculated, file)
        yield sheet["name"], details


def _note_xlsx_row(
    details: _SheetDetails, number: int, row: Element, formats: dict[int, str], was_calculated: bool, file: str
) -> None:
    if row.get("hidden") in ("1", "true") or re.fullmatch(r"0(\.0*)?", row.get("ht", "")):
        details.hidden.add(number)
    column = -1
    for cell in row:
        row_index, column = xl_cell_to_rowcol(cell.attrib["r"]) if "r" in cell.attrib else (number - 1, column + 1)
        if parts := {part.tag.rpartition("}")[2]: part.text for part in cell}:
            details.extend_to(row_index + 1, column, file)
            kind, value = cell.get("t", "n"), parts.get("v")
            if code := formats.get(int(cell.get("s", 0))):
                details.formats[number, column] = code
            if kind == "e":
                details.texts[number, column] = value or "#N/A"
            elif "f" in parts and kind == "n" and (not value or (value == "0" and not was_calculated)):
                details.texts[number, column] = NEVER_CALCULATED


def _ods_details(archive: ZipFile, file: str) -> Iterator[tuple[str, _SheetDetails]]:
    details, above = _SheetDetails(), 0
    for name, element in _elements(archive, "content.xml", file, "table-row", "table"):
        if name == "table":
            yield element.get(f"{_TABLE}name", ""), details
            details, above = _SheetDetails(), 0
        else:
            numbers = range(above + 1, above + 1 + _count_attribute(element, "rows-repeated"))
            _note_ods_rows(details, numbers, element, file)
            above = numbers[-1]


def _count_attribute(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", "1"))


def _note_ods_rows(details: _SheetDetails, numbers: range, row: Element, file: str) -> None:
    end = 0
    for cell in row:
        columns = range(end, end := end + _count_attribute(cell, "columns-repeated"))
        has_value = len(cell) or cell.get(f"{_OFFICE}value-type")
        if not (has_value or cell.get(f"{_TABLE}formula")):
            continue
        details.extend_to(numbers[-1], columns[-1], file)
        height, width = _count_attribute(cell, "rows-spanned"), _count_attribute(cell, "columns-spanned")
        for place in product(numbers, columns):
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                details.hidden.add(place[0])
            if height > 1 or width > 1:
                details.merged.append(MergedArea(*place, place[0] + height - 1, place[1] + width - 1))
            if currency := cell.get(f"{_OFFICE}currency"):
                details.formats[place] = f"[${currency}]"
            if not has_value:
                details.texts[place] = NEVER_CALCULATED
