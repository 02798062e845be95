"""An annex on paper: column widths that fit the page, and a light setting for very long ones.

A table cell costs WeasyPrint about as much as a whole line of text. So past FULL_TABLE_ROWS each page keeps its real
header row, and its series become lines that tabs and spaces align to the same columns.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from noticegen.rendering.document import Table
from noticegen.rendering.fonts import BOLD, width
from noticegen.rendering.html import plain_table, table_head

FULL_TABLE_ROWS = 500

# In CSS pixels. paged.css.j2 has the page margins that these follow from.
_UPRIGHT, _SIDEWAYS = (640, 956), (968, 628)
_FONT, _ROW, _TAB = 12, 18, 16
_HEADER, _INTRODUCTION = 44, 130


@dataclass(frozen=True)
class _Columns:
    """Widths are whole numbers of tab stops, with half a stop of padding on each side."""

    stops: Sequence[int]
    tab: int
    sideways: bool

    @property
    def font(self) -> float:
        return _FONT * self.tab / _TAB


def _fit(table: Table) -> _Columns:
    needs = []
    for heading, cells in zip(table.headings, zip(*table.annex.rows, strict=True), strict=True):
        widest = max(*map(width, set(cells)), *(width(word, BOLD) for word in heading.split()))
        needs.append(math.ceil(widest * _FONT / _TAB + 1))
    sideways = sum(needs) * (_TAB - 2) > _UPRIGHT[0]
    room = (_SIDEWAYS if sideways else _UPRIGHT)[0]
    tab = min(_TAB, room // sum(needs))
    spare = min(room // tab - sum(needs), 5 * len(needs))
    return _Columns([need + (spare + i) // len(needs) for i, need in enumerate(needs)], tab, sideways)


def paged_table(table: Table) -> str:
    columns = _fit(table)
    style = f"width: {sum(columns.stops) * columns.tab}px; font-size: {columns.font}px; --pad: {columns.tab / 2}px"
    widths = "".join(f'<col style="width: {stops * columns.tab}px">' for stops in columns.stops)
    start = f'<table style="{style}"><colgroup>{widths}</colgroup>'
    long = len(table.annex.rows) > FULL_TABLE_ROWS
    turn = f"<!--annex:{' sideways' * columns.sideways}{' long' * long}-->"
    if not long:
        return turn + plain_table(table).replace("<table>", start, 1)

    lines = _lines(table, columns)
    height = (_SIDEWAYS if columns.sideways else _UPRIGHT)[1] - _HEADER
    first, each = (height - _INTRODUCTION) // _ROW, height // _ROW
    blocks = [lines[:first], *(lines[at : at + each] for at in range(first, len(lines), each))]
    cell = f'<td class="lines" colspan="{len(columns.stops)}" style="tab-size: {columns.tab}px">'
    pages = (
        f'<div class="series{" continued" if number else ""}">{start}{table_head(table)}'
        f"<tbody><tr>{cell}{escape(chr(10).join(block))}</td></tr></tbody></table></div>"
        for number, block in enumerate(blocks)
    )
    return turn + "".join(pages)


def with_annex_classes(html: str) -> str:
    """Hand what each table needs, a new or a turned page, up to the annex around it, which has its heading."""
    *parts, rest = re.split(r"<!--annex:([a-z ]*)-->", html)
    marked = []
    for before, classes in zip(parts[::2], parts[1::2], strict=True):
        head, start, tail = before.rpartition('<div class="annex')
        marked.append(head + start + classes + tail if start else before)
    return "".join(marked) + rest


def _lines(table: Table, columns: _Columns) -> list[str]:
    space, tab = width(" ") * columns.font, columns.tab

    def cell(text: str, stops: int, numeric: bool, last: bool) -> str:
        used = width(text) * columns.font
        if numeric:
            # Digits are two spaces wide and a point is one, so figures line up exactly.
            lead = int((stops - 1) * tab / space) - round(used / space)
            return " " * lead + text + ("" if last else " \t")
        if last:
            return text
        # Spaces lead to the middle of a stop, from where each tab's jump is certain.
        middle = math.ceil(used / tab - 0.25) + 0.5
        return text + " " * max(1, round((middle * tab - used) / space)) + "\t" * (stops - int(middle))

    settings = []
    for index, cells in enumerate(zip(*table.annex.rows, strict=True)):
        stops, numeric, last = columns.stops[index], table.annex.numeric[index], index == len(columns.stops) - 1
        settings.append({text: cell(text, stops, numeric, last) for text in set(cells)})
    return ["".join(setting[text] for setting, text in zip(settings, row, strict=True)) for row in table.annex.rows]
