"""This module has what all workbook formats share: values as text, merged cells, hidden rows and damaged files."""

import datetime
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.reading.limits import TABLE_CELLS
from noticegen.reading.tables.grids import Grid, HiddenRow, Line, MergedCell, NumberCell, UnusableCell
from noticegen.reading.values.numbers import without_float_noise

NEVER_CALCULATED = UnusableCell("has a formula that was never calculated. Open the workbook in Excel and save it.")
_WIDEST_MERGE = 500


class MergedArea(NamedTuple):
    """An area of merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterator[list[str]]]
    """It yields every row from the first, including empty ones."""
    hidden_rows: Collection[int]
    merged: Sequence[MergedArea]


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except NoticeError:
        raise
    except Exception:  # the libraries have no one error: a damaged file raises whatever their parsers do
        message = "this is not a readable workbook, or it has a password. Open it in Excel, and save it as xlsx or CSV."
        raise refusal("syntax", Where(file), message) from None


def workbook_too_large(file: str) -> NoticeError:
    return refusal("limit", Where(file), "the workbook is over the limit for cells and styles. Save just the table.")


def grid_of(sheet: Sheet, label: str) -> Grid:
    """Return a sheet as a grid, in which each cell of a merged area has the area's text."""
    areas_by_top: dict[int, list[MergedArea]] = {}
    for area in sheet.merged:
        areas_by_top.setdefault(area.top, []).append(area)

    def rows() -> Iterator[list[str]]:
        source = sheet.rows()
        # Rows are fetched in batches, so that the caller's own errors are not taken for damage.
        while True:
            with refusing_damage(label):
                batch = list(islice(source, 50))
            if not batch:
                return
            yield from batch

    def lines() -> Iterator[Line]:
        count, open_areas = 0, list[tuple[MergedArea, str]]()
        for number, cells in enumerate(rows(), 1):
            open_areas = [(area, text) for area, text in open_areas if area.bottom >= number]
            open_areas += [(area, cells[area.left]) for area in areas_by_top.get(number, ()) if area.left < len(cells)]
            count += max(len(cells), 5) + len(open_areas)
            if count > TABLE_CELLS:
                raise workbook_too_large(label)
            is_filled = "".join(cells).strip()
            for area, text in open_areas if is_filled else ():
                right = min(area.right, area.left + _WIDEST_MERGE)
                cells += [""] * (right + 1 - len(cells))
                cells[area.left : right + 1] = [text, *[MergedCell(text)] * (right - area.left)]
            yield number, HiddenRow(cells) if number in sheet.hidden_rows else cells

    return Grid(label, lines)


def text_of(value: object, number_format: str = "") -> str:
    """Return a cell's value as the text that the parsers expect."""
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, int | float):
        number = NumberCell(without_float_noise(repr(value)) if isinstance(value, float) else value)
        number.currency = _currency_shown(number_format)
        return number
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    if type(value) is datetime.date:
        # Excel stores a month such as 2026-12 as its first day, and shows it without the day.
        shown = re.sub(r'\[.*?\]|".*?"', "", number_format.lower()) or "d"
        return value.isoformat()[: 7 if value.day == 1 and "d" not in shown else 10]
    return str(value)


@lru_cache(maxsize=256)
def _currency_shown(number_format: str) -> str | None:
    """Return the currency in a number format.

    A bare $ or kr does not count, because it stands for several currencies, and Excel puts in the one of its own
    language.
    """
    for pattern, currency in (("£", "GBP"), ("€", "EUR"), (r'" ?p"|\\p', "GBX"), (r"\[\$\$-409\]", "USD")):
        if re.search(pattern, number_format):
            return currency
    code = re.search(r'(?:\[\$|" ?)([A-Z]{2}[A-Za-z])\b', number_format)
    return code[1] if code else None
