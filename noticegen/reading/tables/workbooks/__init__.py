"""Workbooks are read as a person sees them, with their merged cells, hidden rows and number formats.

The format is told by the file's content and not by its name. `xls` and `zipped` each give `Sheet`s, which `sheets`
turns into grids.
"""

from noticegen.reading.tables.grids import Grid
from noticegen.reading.tables.workbooks.sheets import grid_of, refusing_damage

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(content: bytes, file: str) -> list[Grid]:
    from noticegen.reading.tables.workbooks import xls, zipped

    with refusing_damage(file):
        sheets = xls.sheets(content) if content.startswith(_COMPOUND_FILE) else zipped.sheets(content, file)
    return [grid_of(sheet, f"{file}[{sheet.name}]" if len(sheets) > 1 else file) for sheet in sheets]
