"""The rows of a very long annex, a page at a time.

WeasyPrint spends about a millisecond on each table cell, and not much less on a line of text. So it sets each page
with one placeholder line where the rows go. That line has every character of the rows, which puts their glyphs into the
PDF's font and leaves a tagged place for them. The rows then take its place, in reading order.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from noticegen.core.findings import Where, refusal
from noticegen.rendering.pdf.fonts import glyph_numbers, width

PLACEHOLDER_START = "¦¤"


@dataclass(frozen=True)
class Block:
    """Lengths are in CSS pixels, from where the placeholder starts."""

    rows: Sequence[Sequence[str]]
    edges: Sequence[int]
    """Where each column's text starts, or ends if it is aligned right."""
    aligned_right: Sequence[bool]
    font_size: float
    row_height: int

    @cached_property
    def placeholder(self) -> str:
        return f"{PLACEHOLDER_START} " + "".join(sorted(set("".join(map("".join, self.rows)))))

    def operators(self) -> bytes:
        steps, at = [], 0.0
        for number, row in enumerate(self.rows):
            down = self.row_height if number else 0
            for text, edge, right in zip(row, self.edges, self.aligned_right, strict=True):
                start = edge - round(width(text) * self.font_size, 2) if right else edge
                steps.append(f"{start - at:.2f} {-down} Td <{_glyphs(text + ' ')}> Tj")
                at, down = start, 0
        return "\n".join(steps).encode()


@cache
def _codes() -> dict[int, str]:
    return {ord(character): f"{number:04x}" for character, number in glyph_numbers().items()}


def _glyphs(text: str) -> str:
    return text.translate(_codes())


def with_rows(contents: list[bytes], blocks: Sequence[Block]) -> list[bytes]:
    """The PDF's streams, with each block's rows in the place of its placeholder."""
    if not blocks:
        return contents
    waiting = list(reversed(blocks))

    def rows(match: re.Match[bytes]) -> bytes:
        # The same glyphs in the same order prove that the page uses the font whose numbers the rows are written in.
        shown = b"".join(re.findall(rb"<([0-9a-f]*)>", match[0])).decode()
        return waiting.pop().operators() if waiting and shown == _glyphs(waiting[-1].placeholder) else match[0]

    placeholder = re.compile(rb"^\[<%s[-<>0-9a-f.]*\] ?TJ$" % _glyphs(PLACEHOLDER_START[0]).encode(), re.M)
    filled = [placeholder.sub(rows, content) for content in contents]
    if waiting:
        message = "a long annex cannot be set in this layout. Leave td.lines and its font out of the venue's styles."
        raise refusal("template", Where(), message)
    return filled
