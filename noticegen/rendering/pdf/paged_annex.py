"""An annex on paper: column widths that fit the page, and a light setting for very long ones.

Past FULL_TABLE_ROWS each page keeps its real header row, and one cell holds its series: see `row_blocks`.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from itertools import accumulate

from noticegen.rendering.documents.document import Table
from noticegen.rendering.documents.html import plain_table, table_head
from noticegen.rendering.pdf.fonts import BOLD, width
from noticegen.rendering.pdf.row_blocks import Block
from noticegen.rendering.view.annex import Annex

FULL_TABLE_ROWS = 500
REPEATED_FRAME = "repeated-frame-"

# In CSS pixels. paged.css.j2 has the page margins that these follow from.
_UPRIGHT, _SIDEWAYS = (640, 956), (968, 628)
_FONT, _ROW, _STEP = 12, 18, 16
_HEADER, _INTRODUCTION = 44, 130
_HALF, _SMALLEST_STEP, _FEW_ROWS = 312, 12, 12


@dataclass(frozen=True)
class _Columns:
    """Widths are whole numbers of steps, with half a step of padding on each side."""

    steps: Sequence[int]
    step: int
    sideways: bool

    @property
    def font(self) -> float:
        return _FONT * self.step / _STEP


def is_set_in_blocks(annex: Annex) -> bool:
    return len(annex.rows) > FULL_TABLE_ROWS


def _needs(table: Table) -> list[int]:
    """The steps that each column takes at least."""
    needs = []
    for heading, cells in zip(table.headings, zip(*table.annex.rows, strict=True), strict=True):
        widest = max(*map(width, set(cells)), *(width(word, BOLD) for word in heading.split()))
        needs.append(math.ceil(widest * _FONT / _STEP + 1))
    return needs


def _fit(table: Table) -> _Columns:
    needs = _needs(table)
    sideways = sum(needs) * _SMALLEST_STEP > _UPRIGHT[0]
    room = (_SIDEWAYS if sideways else _UPRIGHT)[0]
    step = max(1, min(_STEP, room // sum(needs)))
    spare = min(max(room // step - sum(needs), 0), 5 * len(needs))
    return _Columns([need + (spare + i) // len(needs) for i, need in enumerate(needs)], step, sideways)


def _start_tag(columns: _Columns) -> str:
    style = f"width: {sum(columns.steps) * columns.step}px; font-size: {columns.font}px; --pad: {columns.step / 2}px"
    widths = "".join(f'<col style="width: {steps * columns.step}px">' for steps in columns.steps)
    return f'<table style="{style}"><colgroup>{widths}</colgroup>'


def _abreast(table: Table) -> str | None:
    """A narrow table of some length, in two halves side by side on each page."""
    needs, rows = _needs(table), table.annex.rows
    step = min(_STEP, _HALF // sum(needs))
    if step < _SMALLEST_STEP or not _FEW_ROWS < len(rows) <= FULL_TABLE_ROWS:
        return None
    spare = _HALF // step - sum(needs)
    start = _start_tag(_Columns([need + (spare + i) // len(needs) for i, need in enumerate(needs)], step, False))
    on_a_page = 2 * ((_UPRIGHT[1] - _HEADER - _INTRODUCTION) // _ROW)
    pages = []
    for first in range(0, len(rows), on_a_page):
        page = rows[first : first + on_a_page]
        middle = (len(page) + 1) // 2
        halves = (
            replace(table, annex=replace(table.annex, rows=half)) for half in (page[:middle], page[middle:]) if half
        )
        pages.append("".join(plain_table(half).replace("<table>", start, 1) for half in halves))
    return "".join(f'<div class="abreast">{page}</div>' for page in pages)


def paged_table(blocks: list[Block], table: Table) -> str:
    """The table's HTML. The rows of a long one are added to `blocks` instead."""
    if abreast := _abreast(table):
        return abreast
    columns = _fit(table)
    start = _start_tag(columns)
    long = is_set_in_blocks(table.annex)
    turn = f"<!--annex:{' sideways' * columns.sideways}{' long' * long}-->"
    if not long:
        return turn + plain_table(table).replace("<table>", start, 1)

    rows, numeric = table.annex.rows, table.annex.numeric
    ends = zip(accumulate(columns.steps), columns.steps, numeric, strict=True)
    edges = [columns.step * (end - 1 if right else end - steps) for end, steps, right in ends]
    height = (_SIDEWAYS if columns.sideways else _UPRIGHT)[1] - _HEADER
    first, each = (height - _INTRODUCTION) // _ROW, height // _ROW
    pages: list[str] = []
    parts = [rows[:first], *(rows[at : at + each] for at in range(first, len(rows), each))]
    for part in parts:
        blocks.append(block := Block(part, edges, numeric, columns.font, _ROW))
        cell = f'<td class="lines" colspan="{len(edges)}" style="height: {len(part) * _ROW}px">'
        # The frames of the pages between the second and the last are all like the second's.
        is_repeat = 2 <= len(pages) < len(parts) - 1
        anchor = f' id="{REPEATED_FRAME}{len(blocks)}"' if is_repeat else ""
        pages.append(
            f'<div class="series{" continued" if pages else ""}"{anchor}>{start}{table_head(table)}'
            f"<tbody><tr>{cell}{escape(block.placeholder)}</td></tr></tbody></table></div>"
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
