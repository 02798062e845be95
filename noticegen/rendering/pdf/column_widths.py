"""This module gives an annex column widths that fit the page. The rows of a very long one are left to `long_annex`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from noticegen.rendering.documents.document import AnnexTable
from noticegen.rendering.documents.html import plain_table, table_head
from noticegen.rendering.pdf.fonts import BOLD, characters_in, is_drawable, width
from noticegen.rendering.pdf.long_annex import ANNEX_START, INTRODUCTION_HEIGHT, ROW_HEIGHT, LongTable
from noticegen.rendering.view.annex import Annex

MAX_TYPESET_ROWS = 500
_CLASSES_COMMENT = re.compile(r"<!--annex:([a-z ]*)-->")
"""The comment in which a table names the classes that it needs on its annex."""

# In CSS pixels. paged.css.j2 has the page margins that these follow from.
_UPRIGHT_WIDTH = 640
_SIDEWAYS_WIDTH, _UPRIGHT_HEIGHT = {"a4": 968, "letter": 904}, {"a4": 956, "letter": 890}
_HALF_WIDTH, _HEADER_HEIGHT, _FONT_SIZE = 312, 44, 12
_UNIT, _SMALLEST_UNIT, _SMALLEST_UNIT_IN_A_HALF = 16, 12, 11.5
_MAX_ROWS_UNHALVED = 12


@dataclass(frozen=True)
class _Columns:
    """The widths of a table's columns, each a whole number of units of `unit` pixels.

    One unit of each column is padding. A smaller unit shrinks the whole table, and its font with it.
    """

    units: Sequence[int]
    unit: float
    sideways: bool

    @property
    def width(self) -> float:
        return sum(self.units) * self.unit

    @property
    def font(self) -> float:
        return _FONT_SIZE * self.unit / _UNIT


def is_long(annex: Annex) -> bool:
    """Return whether `drawing` draws the rows. A table with letters that it cannot set is left to WeasyPrint."""
    return len(annex.rows) > MAX_TYPESET_ROWS and all(map(is_drawable, characters_in(annex.rows)))


def _least_widths_of(table: AnnexTable) -> list[int]:
    """Return the number of units that each column needs at least."""
    least_widths = []
    for heading, cells in zip(table.headings, zip(*table.annex.rows, strict=True), strict=True):
        widest = max(*map(width, set(cells)), *(width(word, BOLD) for word in heading.split()))
        least_widths.append(math.ceil(widest * _FONT_SIZE / _UNIT + 1))
    return least_widths


def _widened(least_widths: Sequence[int], spare: int) -> list[int]:
    """Share the spare units evenly among the columns. The last columns get any that are left over."""
    return [least + (spare + i) // len(least_widths) for i, least in enumerate(least_widths)]


def _fit(least_widths: Sequence[int], paper: str) -> _Columns:
    sideways = sum(least_widths) * _SMALLEST_UNIT > _UPRIGHT_WIDTH
    room = _SIDEWAYS_WIDTH[paper] if sideways else _UPRIGHT_WIDTH
    unit = max(1, min(_UNIT, room // sum(least_widths)))
    spare = min(max(room // unit - sum(least_widths), 0), 5 * len(least_widths))
    return _Columns(_widened(least_widths, spare), unit, sideways)


def _start_tag(columns: _Columns) -> str:
    style = f"width: {columns.width}px; font-size: {columns.font}px; --pad: {columns.unit / 2}px"
    widths = "".join(f'<col style="width: {units * columns.unit}px">' for units in columns.units)
    return f'<table style="{style}"><colgroup>{widths}</colgroup>'


def _side_by_side(table: AnnexTable, least_widths: Sequence[int], paper: str) -> str | None:
    """Return a narrow table as two halves side by side, or None if it is too wide, short or long for that."""
    rows = table.annex.rows
    unit = max(min(_UNIT, _HALF_WIDTH // sum(least_widths)), _SMALLEST_UNIT_IN_A_HALF)
    if unit * sum(least_widths) > _HALF_WIDTH or not _MAX_ROWS_UNHALVED < len(rows) <= MAX_TYPESET_ROWS:
        return None
    columns = _Columns(_widened(least_widths, int(_HALF_WIDTH / unit) - sum(least_widths)), unit, False)
    # Left to find a half's width itself, WeasyPrint measures every cell, and may take more room than the table does.
    start = f'<div class="series" style="width: {columns.width}px">{_start_tag(columns)}'
    on_a_page = 2 * ((_UPRIGHT_HEIGHT[paper] - _HEADER_HEIGHT - INTRODUCTION_HEIGHT) // ROW_HEIGHT)
    pages = []
    for first in range(0, len(rows), on_a_page):
        page = rows[first : first + on_a_page]
        middle = (len(page) + 1) // 2
        halves = (
            replace(table, annex=replace(table.annex, rows=half)) for half in (page[:middle], page[middle:]) if half
        )
        tables = "".join(plain_table(half, start) for half in halves)
        pages.append(f'<div class="abreast" style="--rows: {middle * ROW_HEIGHT}px">{tables}</div>')
    return "".join(pages)


def fitted_table(long_tables: list[LongTable], paper: str, table: AnnexTable) -> str:
    """Return the table's HTML. A long one is added to `long_tables`, and only its placeholder is returned."""
    least_widths = _least_widths_of(table)
    if abreast := _side_by_side(table, least_widths, paper):
        return abreast
    columns, long = _fit(least_widths, paper), is_long(table.annex)
    start, classes = _start_tag(columns), " sideways" * columns.sideways + " long" * long
    if not long:
        return f"<!--annex:{classes}-->" + plain_table(table, f'<div class="series">{start}')
    long_tables.append(
        LongTable(
            name=f"long-table-{len(long_tables)}",
            head=start + table_head(table),
            rows=table.annex.rows,
            widths=[units * int(columns.unit) for units in columns.units],
            aligned_right=table.annex.numeric,
            padding=columns.unit / 2,
            font_size=columns.font,
        )
    )
    return f"<!--annex:{classes}-->{long_tables[-1].placeholder}"


def with_annex_classes(html: str) -> str:
    """Give each annex the classes that its tables ask for, so that a new or turned page starts at its heading."""
    before, *annexes = html.split(ANNEX_START)
    for annex in annexes:
        classes = dict.fromkeys(" ".join(_CLASSES_COMMENT.findall(annex)).split())
        before += ANNEX_START + "".join(f" {name}" for name in classes) + annex
    return _CLASSES_COMMENT.sub("", before)
