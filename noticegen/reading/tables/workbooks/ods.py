"""OpenDocument spreadsheets. python-calamine reads the values; how they are shown is only in the XML."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import ElementTree
from python_calamine import CalamineWorkbook

from noticegen.reading.limits import TABLE_CELLS
from noticegen.reading.tables.workbooks.sheets import NEVER_CALCULATED, Merged, Sheet, text_of, too_many_cells

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class _Looks:
    rows: int = 0
    width: int = 0
    hidden: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    uncalculated: set[tuple[int, int]] = field(default_factory=set)


def sheets(content: bytes, parts: Mapping[str, bytes], file: str) -> list[Sheet]:
    looks = dict(_looks(parts["content.xml"], file))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(name, partial(_rows, book.get_sheet_by_name(name), looks[name]), looks[name].hidden, looks[name].merged)
        for name in book.sheet_names
    ]


def _rows(sheet: Any, looks: _Looks) -> Iterator[list[str]]:
    for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
        values += [None] * (looks.width - len(values))
        yield [
            NEVER_CALCULATED
            if (number, at) in looks.uncalculated
            else text_of(value, looks.formats.get((number, at), ""))
            for at, value in enumerate(values)
        ]


def _looks(source: bytes, file: str) -> Iterator[tuple[str, _Looks]]:
    looks, cells, extent = _Looks(), 0, 0
    for _, element in ElementTree.iterparse(io.BytesIO(source)):
        if element.tag == f"{_TABLE}table-row":
            repeats = _times(element, "number-rows-repeated")
            if filled := list(_filled(element)):
                looks.width = max(looks.width, filled[-1][0] + filled[-1][1])
                if cells + (looks.rows + repeats) * looks.width > TABLE_CELLS:
                    raise too_many_cells(file)
                for number in range(looks.rows + 1, looks.rows + repeats + 1):
                    _note_row(looks, number, element, filled)
                extent = (looks.rows + repeats) * looks.width
            looks.rows += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield element.get(f"{_TABLE}name", ""), looks
            looks, cells, extent = _Looks(), cells + extent, 0


def _times(element: Element, name: str) -> int:
    return int(element.get(_TABLE + name, "1"))


def _filled(row: Element) -> Iterator[tuple[int, int, Element]]:
    """Each cell that has anything, with its first column and how often it is repeated."""
    column = 0
    for cell in row:
        repeats = _times(cell, "number-columns-repeated")
        if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
            yield column, repeats, cell
        column += repeats


def _note_row(looks: _Looks, number: int, row: Element, filled: list[tuple[int, int, Element]]) -> None:
    if row.get(f"{_TABLE}visibility", "visible") != "visible":
        looks.hidden.add(number)
    for first, repeats, cell in filled:
        down, across = _times(cell, "number-rows-spanned"), _times(cell, "number-columns-spanned")
        if down > 1 or across > 1:
            looks.merged.append(Merged(number, first, number + down - 1, first + across - 1))
        for column in range(first, first + repeats):
            if currency := cell.get(f"{_OFFICE}currency"):
                looks.formats[number, column] = f"[${currency}]"
            if cell.get(f"{_TABLE}formula") and not cell.get(f"{_OFFICE}value-type") and not len(cell):
                looks.uncalculated.add((number, column))
