"""This module turns Markdown into the text that it prints and back, so that a rewording can work on the words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from noticegen.rendering.documents.document import SLOT, Document, Footnote
from noticegen.rendering.documents.markup import escaped, github_reader, link

_NOT_TEXT = "\ue002"
"""Stands for a formula or an annex table. No input can have this character, so no rewording can reach across one."""
_PIECE = re.compile(rf"\{{({SLOT.pattern})\}}|.", re.S)
_EMPHASIS = {"strong": "**", "em": "*", "s": "~~"}


@dataclass(frozen=True)
class Character:
    """One printed character, with the markup that it stands in."""

    text: str
    markdown: str = ""
    """How a slot or a line break is written. An ordinary character needs none."""
    emphasis: str = ""
    url: str = ""


@dataclass(frozen=True)
class Passage:
    """A paragraph, heading, list item or table cell, which stands between `start` and `end` of its Markdown."""

    start: int
    end: int
    characters: Sequence[Character]


def text_of(characters: Sequence[Character]) -> str:
    return "".join(character.text for character in characters)


def passages(markdown: str, document: Document) -> Iterator[Passage]:
    line_starts = [0, *(match.end() for match in re.finditer("\n", markdown))]
    end = 0
    for opening, token in pairwise(github_reader().parse(markdown)):
        if token.type != "inline" or not token.content.strip() or not token.map:
            continue
        # The parser gives only the line, and has taken out indents, quotation signs and the escapes of a cell's bars.
        written = token.content.replace("|", r"\|") if opening.tag in ("th", "td") else token.content
        visible = "".join(written.split())
        start = end = markdown.index(visible[0], max(end, line_starts[token.map[0]]))
        for character in visible:
            end = markdown.index(character, end) + 1
        yield Passage(start, end, list(_characters(token.content, document)))


def _characters(markdown: str, document: Document) -> Iterator[Character]:
    """Yield the characters of one passage. A footnote's mark is one whose text is empty."""
    emphasis: list[str] = []
    url = ""
    # In braces a slot counts as punctuation, next to which emphasis can start and end.
    for token in github_reader().parseInline(SLOT.sub(r"{\g<0>}", markdown))[0].children or ():
        if token.tag in _EMPHASIS:
            emphasis = [*emphasis, _EMPHASIS[token.tag]] if token.nesting > 0 else emphasis[:-1]
        elif token.tag == "a":
            url = str(token.attrs.get("href", ""))
        elif token.tag == "br":
            yield Character(" ", "  \n" if token.type == "hardbreak" else "", "".join(emphasis), url)
        for piece in _PIECE.finditer(token.content):
            text = piece[0]
            if piece[1]:
                text = "" if isinstance(document.slots[int(piece[2])], Footnote) else _NOT_TEXT
            yield Character(text, piece[1] or "", "".join(emphasis), url)


def as_markdown(characters: Sequence[Character], document: Document) -> str:
    """Return Markdown that prints these characters. Emphasis is left out if its asterisks would be printed."""
    markdown = _written(characters)
    if text_of(list(_characters(markdown, document))) == text_of(characters):
        return markdown
    return _written([replace(character, emphasis="") for character in characters])


def _written(characters: Sequence[Character]) -> str:
    markdown = ""
    for (emphasis, url), alike in groupby(characters, lambda character: (character.emphasis, character.url)):
        run = "".join(character.markdown or character.text for character in alike)
        if words := run.strip():
            lines = [link(line, url) if url else escaped(line) for line in words.split("  \n")]
            run = run.replace(words, emphasis + "  \n".join(lines) + emphasis[::-1])
        markdown += run
    return markdown
