"""Unpacking an xlsx or ods file, and refusing what would exhaust memory."""

import io
import re
import zipfile

from noticegen.core.findings import Where, refusal
from noticegen.reading.limits import MEGABYTE, TABLE_BYTES, TABLE_CELLS, TABLE_ROWS
from noticegen.reading.tables.grids import TITLE_ROWS, too_many_rows
from noticegen.reading.tables.workbooks.sheets import too_many_cells

_ELEMENTS_AT_ONCE = 300_000
"""openpyxl holds a whole row, string or style sheet in memory, at up to a kilobyte an element."""
_STREAMED = re.compile(rb"</(?:\w+:)?(?:row|si|table-row)>")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?</(?:\w+:)?row>", re.S)


def parts_of(content: bytes, file: str) -> dict[str, bytes]:
    """The XML files in the archive."""
    parts, cells = {}, 0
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
                raise too_many_cells(file)
            parts[entry.filename] = part
    return parts


def _filled_rows(part: bytes) -> int:
    return sum(1 for _ in _FILLED_ROW.finditer(part))


def _largest_piece(part: bytes) -> int:
    largest = start = 0
    for match in (
        _STREAMED.finditer(part) if b"sheetData" in part or b"table-row" in part or b"sst" in part[:1000] else ()
    ):
        largest, start = max(largest, part.count(b"<", start, match.start())), match.end()
    return max(largest, part.count(b"<", start))
