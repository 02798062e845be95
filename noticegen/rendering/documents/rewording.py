"""This module applies the drafter's `reword` entries to a finished document, so that every format has them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import accumulate, groupby

from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted
from noticegen.rendering.documents.document import SLOT, Document, Footnote, Note
from noticegen.rendering.documents.figures import lost_figure
from noticegen.rendering.documents.passages import Character, Passage, as_markdown, passages, text_of

_TO_ASCII_PUNCTUATION = str.maketrans("‘’“”‐‑–—−", "''\"\"-----")
_WORD = re.compile(r"\S*\w|.")
Source = str | int
"""A piece of a document's Markdown: "body", "annexes", or the index of a slot that has a note or a footnote."""


@dataclass(frozen=True)
class _Edit:
    """A rewording that has been found, between `start` and `end` of a passage's characters."""

    source: Source
    passage: Passage
    start: int
    end: int
    new_text: str
    where: Where


def reword(document: Document, notice: Notice) -> None:
    """Apply the notice's rewordings, or raise NoticeError. Each is looked for in the text as it is without any."""
    sources, errors = _sources(document), list[Finding]()
    edits = sorted(_edits(document, notice, sources, errors), key=_position, reverse=True)
    for (source, passage), in_passage in groupby(edits, lambda edit: (edit.source, edit.passage)):
        characters = passage.characters
        for edit in in_passage:
            characters = _edited(characters, edit, errors)
        markdown = sources[source]
        sources[source] = markdown[: passage.start] + as_markdown(characters, document) + markdown[passage.end :]
        if text_of(passage.characters) == document.title:
            document.title = text_of(characters)
    if errors:
        raise NoticeError(errors)
    document.body, document.annexes = sources["body"], sources["annexes"]
    for index, slot in enumerate(document.slots):
        if index in sources:
            text = sources[index]
            document.slots[index] = Footnote(slot.key, text) if isinstance(slot, Footnote) else Note(text)
    document.move_footnote_marks_off_digits()


def _position(edit: _Edit) -> tuple[str, int, int]:
    return str(edit.source), edit.passage.start, edit.start


def _sources(document: Document) -> dict[Source, str]:
    sources: dict[Source, str] = {"body": document.body, "annexes": document.annexes}
    for index in map(int, SLOT.findall(document.body + document.annexes)):
        match document.slots[index]:
            case Note(markdown) | Footnote(_, markdown):
                sources[index] = str(markdown)  # Markup would escape what is joined to it.
    return sources


def _edits(document: Document, notice: Notice, sources: dict[Source, str], errors: list[Finding]) -> list[_Edit]:
    """Return an edit for each rewording whose text occurs exactly once, and add an error for each of the others."""
    printed = [(source, passage) for source, markdown in sources.items() for passage in passages(markdown, document)]
    edits: list[_Edit] = []
    for number, rewording in enumerate(notice.reword, 1):
        old_text, new_text = (_without_marks(text, document) for text in (rewording.old_text, rewording.new_text))
        found = [
            _Edit(source, passage, start, end, new_text, _where(notice, number, "to"))
            for source, passage in printed
            for start, end in _occurrences(old_text, passage.characters)
        ]
        if not found:
            problem = (
                "is not in the notice. Copy it as it is printed, from one paragraph or cell, and without formulas."
            )
        elif len(found) > 1:
            problem = f"is in the notice {len(found)} times. Take in more of the words around it."
        elif any(_overlap(found[0], other) for other in edits):
            problem = "overlaps an earlier rewording. Make one rewording of the two."
        else:
            edits += found
            continue
        message = f"{quoted(rewording.old_text)} {problem}"
        errors.append(Finding.error("reword", _where(notice, number, "from"), message))
    return edits


def _where(notice: Notice, number: int, key: str) -> Where:
    places = (where for where in notice.texts if where.key in (f"reword[{number}].{key}", f"reword.{key}"))
    return next(places, notice.places["reword"])


def _without_marks(text: str, document: Document) -> str:
    """Remove the footnote marks that came along when the text was copied. The notice keeps its own."""
    for number in range(1, len(document.footnotes) + 1):
        text = re.sub(rf" ?\[\^?{number}\]", "", text)
    return text.strip()


def _occurrences(text: str, characters: Sequence[Character]) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each occurrence. Spaces do not count, as a copied line break may have added one."""
    indexes = [index for index, character in enumerate(characters) if character.text.strip()]
    printed, wanted = ("".join(each.split()).translate(_TO_ASCII_PUNCTUATION) for each in (text_of(characters), text))
    for match in re.finditer(f"(?={re.escape(wanted)})", printed) if wanted else ():
        yield indexes[match.start()], indexes[match.start() + len(wanted) - 1] + 1


def _overlap(one: _Edit, other: _Edit) -> bool:
    return one.passage is other.passage and one.start < other.end and other.start < one.end


def _edited(characters: Sequence[Character], edit: _Edit, errors: list[Finding]) -> Sequence[Character]:
    new = _rewritten(characters[edit.start : edit.end], edit.new_text)
    edited = [*characters[: edit.start], *new, *characters[edit.end :]]
    # The whole passage is compared, because an edit can start inside a figure or put a digit next to one.
    if figure := lost_figure(text_of(characters), text_of(edited)):
        problem = f"{quoted(edit.new_text)} changes, moves or drops {quoted(figure)}."
        remedy = "Keep each figure and date as printed, and in order."
        errors.append(Finding.error("reword", edit.where, f"{problem} {remedy}"))
    return edited


def _rewritten(old: Sequence[Character], new_text: str) -> Iterator[Character]:
    """Yield the new text. Words that stay keep their emphasis and links, and footnote marks stay near their words."""
    old_words, new_words = _WORD.findall(text_of(old)), _WORD.findall(new_text)
    indexes = [index for index, character in enumerate(old) if character.text] + [len(old)]
    starts = [indexes[length] for length in accumulate(map(len, old_words), initial=0)]
    for change, first, last, new_first, new_last in SequenceMatcher(str.isspace, old_words, new_words).get_opcodes():
        start, end = starts[first], starts[last]
        if change == "equal":
            yield from old[start:end]
            continue
        around = old[start:end] or old[max(start - 1, 0) : end + 1]
        emphasis = min((character.emphasis for character in around), key=len)
        yield from (Character(letter, emphasis=emphasis) for letter in "".join(new_words[new_first:new_last]))
        yield from (replace(mark, emphasis=emphasis) for mark in old[start:end] if not mark.text)
