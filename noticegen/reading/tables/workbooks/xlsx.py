"""Excel's present format. openpyxl reads the cells; when it streams them, it tells nothing of rows and merges."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import openpyxl
from defusedxml import ElementTree
from openpyxl.utils import range_boundaries

from noticegen.reading.tables.workbooks.sheets import NEVER_CALCULATED, Merged, Sheet, text_of

_STRICT = b"http://purl.oclc.org/ooxml/"
_AS_TRANSITIONAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|ht=["']0(?:\.0*)?)["']""")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z0-9:]+)""")
_EMPTY_OR_ZERO = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?!<(?:\w+:)?v>(?!0?<))")


def sheets(content: bytes, parts: Mapping[str, bytes]) -> list[Sheet]:
    if _STRICT in parts["_rels/.rels"]:
        parts = {name: _transitional(part) for name, part in parts.items()}
        content = _packed(parts)
    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    sources = _sources(parts)
    has_doubts = any(_EMPTY_OR_ZERO.search(source) for source in sources.values())
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_doubts else None
    was_calculated = _was_calculated(parts)
    return [
        Sheet(
            sheet.title,
            partial(_rows, sheet, formulas[sheet.title] if formulas else None, was_calculated),
            _hidden_rows(sources[sheet.title]),
            list(_merged(sources[sheet.title])),
        )
        for sheet in values.worksheets
    ]


def _transitional(part: bytes) -> bytes:
    """For what is read here, strict OOXML differs only in its namespaces."""
    for strict, usual in _AS_TRANSITIONAL.items():
        part = part.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
    return part.replace(b' conformance="strict"', b"").replace(b' dateCompatibility="0"', b"")


def _packed(parts: Mapping[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return out.getvalue()


def _sources(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """The XML of each sheet, by its title."""
    relations = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {one.get("Id"): posixpath.join("/xl", one.get("Target", "")).lstrip("/") for one in relations}
    found = {}
    for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        relation = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        found[sheet.get("name", "")] = parts.get(posixpath.normpath(targets[relation]), b"")
    return found


def _was_calculated(parts: Mapping[str, bytes]) -> bool:
    """A program that writes formulas without working them out saves 0, and asks Excel to calculate on opening."""
    if re.search(rb"""fullCalcOnLoad=["'](1|true)""", parts["xl/workbook.xml"]):
        return False
    return "xl/calcChain.xml" in parts or b"LibreOffice" in parts.get("docProps/app.xml", b"")


def _hidden_rows(source: bytes) -> set[int]:
    hidden, number = set(), 0
    for row in _ROW.finditer(source) if _HIDDEN.search(source) else ():
        stated = re.search(rb"""\br=["']([0-9]+)""", row[1])
        number = int(stated[1]) if stated else number + 1
        if _HIDDEN.search(row[1]):
            hidden.add(number)
    return hidden


def _merged(source: bytes) -> Iterator[Merged]:
    for area in _MERGED.findall(source):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        yield Merged(top, left - 1, bottom, right - 1)


def _rows(sheet: Any, formulas: Any, was_calculated: bool) -> Iterator[list[str]]:
    for one in filter(None, (sheet, formulas)):
        one.reset_dimensions()  # the size that a sheet states is often wrong, and rows beyond it would be lost
    written = formulas.iter_rows() if formulas else None
    for row in sheet.iter_rows():
        texts = [text_of(cell.value, cell.number_format or "") for cell in row]
        for index, cell in enumerate(next(written) if written else ()):
            saved = row[index]
            is_placeholder = saved.value is None or (saved.value == 0 and not was_calculated)
            if cell.data_type == "f" and saved.data_type == "n" and is_placeholder:
                texts[index] = NEVER_CALCULATED
        yield texts
