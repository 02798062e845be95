"""The cells of a workbook as a person sees them. Its format is told by its content, not by its name."""

from noticegen.reading.tables.grids import Grid
from noticegen.reading.tables.workbooks.sheets import damage_refused, grid_of

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(content: bytes, file: str) -> list[Grid]:
    from noticegen.reading.tables.workbooks import xls, zipped

    with damage_refused(file):
        sheets = xls.sheets(content) if content.startswith(_COMPOUND_FILE) else zipped.sheets(content, file)
    return [grid_of(sheet, f"{file}[{sheet.name}]" if len(sheets) > 1 else file) for sheet in sheets]
