"""This module divides a very long table into pages.

WeasyPrint spends about a millisecond on each table cell, so it is not given the rows. It sets the table's header on the
first page, above one empty cell, and leaves the further pages empty within their margins. A small second document, the
"sample", has the header alone on such a page. That shows how many rows fit, and gives the header to copy.
`drawing` then fills the pages in.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from noticegen.core.values.findings import Where, refusal
from noticegen.rendering.pdf.typesetting import Place, TypesetPdf

ANNEX_START = '<div class="annex'

# In CSS pixels, as all lengths here.
ROW_HEIGHT = 18
INTRODUCTION_HEIGHT = 130
"""The height that an annex's first page leaves for its heading, remarks and footnotes."""
Rows = Sequence[Sequence[str]]

_MARGIN_BOXES = [
    *map("-".join, product(("top", "bottom"), ("left-corner", "left", "center", "right", "right-corner"))),
    *map("-".join, product(("left", "right"), ("top", "middle", "bottom"))),
]
_BARE_PAGE = (
    "@page {" + "".join(f"@{box} {{ content: none !important }}" for box in _MARGIN_BOXES) + "}"
    "html, body, main, div { position: static !important }"
)


@dataclass(frozen=True)
class LongTable:
    name: str
    head: str
    """The table's HTML up to its first row."""
    rows: Rows
    widths: Sequence[int]
    aligned_right: Sequence[bool]
    padding: float
    font_size: float

    @property
    def placeholder(self) -> str:
        return f"<!--{self.name}-->"

    def with_empty_cell(self, anchor: str, height: int) -> str:
        cell = f'<td id="{anchor}" class="lines" colspan="{len(self.widths)}" style="height: {height}px; border: 0">'
        return f"{self.head}<tbody><tr>{cell}</td></tr></tbody></table>"


@dataclass(frozen=True)
class PagedTable:
    """A long table divided into pages. `header`, `first_row` and `end` are places on the page of the sample."""

    table: LongTable
    pages: Sequence[Rows]
    sample: bytes
    header: Place
    first_row: Place
    end: Place

    def anchor(self, page: int) -> str:
        """Return the id of what marks the table's place on a page: the empty cell on the first, and else the header."""
        return f"{self.table.name}-{page}"

    @property
    def html(self) -> str:
        first = self.table.with_empty_cell(self.anchor(0), len(self.pages[0]) * ROW_HEIGHT)
        # Nothing may share these pages, since WeasyPrint takes them for empty.
        alone = 'class="series continued" style="break-before: page; break-after: page"'
        further = "".join(f'<div id="{self.anchor(page)}" {alone}></div>' for page in range(1, len(self.pages)))
        return f'<div class="series" style="break-after: page">{first}</div>{further}'


def sample_html(html: str, table: LongTable) -> str:
    """Return the sample's HTML, in the styles of the notice.

    A blank page comes first, since the first page may have other margins.
    """
    styles = "".join(re.findall(r"(?s)<style>.*?</style>", html))
    _, annex, inside = html.partition(table.placeholder)[0].rpartition(ANNEX_START)
    classes = "annex" + inside.partition('"')[0] if annex else ""  # they may turn the page
    return (
        f"<!DOCTYPE html>{styles}<style>{_BARE_PAGE}</style><main><div></div>"
        f'<div class="{classes}" style="break-before: page">'
        f'<div id="header" class="series continued">{table.with_empty_cell("rows", ROW_HEIGHT)}</div>'
        '<div id="end" style="position: absolute !important; bottom: 0"></div></div></main>'
    )


def paginate(table: LongTable, sample: TypesetPdf) -> PagedTable:
    header, first_row, end = (place_of(anchor, sample) for anchor in ("header", "rows", "end"))
    room, rows = first_row.y - end.y, table.rows
    first, each = int((room - INTRODUCTION_HEIGHT) // ROW_HEIGHT), int(room // ROW_HEIGHT)
    if first < 1 or header.page != end.page:
        raise refusal("template", Where(), "the page has no room for a long annex. Enlarge it in the venue's styles.")
    pages = [rows[:first], *(rows[at : at + each] for at in range(first, len(rows), each))]
    return PagedTable(table, pages, sample.pdf, header, first_row, end)


def place_of(anchor: str, typeset: TypesetPdf) -> Place:
    if anchor not in typeset.places:
        raise refusal("template", Where(), "a long annex is hidden. Take that rule out of the venue's styles.")
    return typeset.places[anchor]
