"""This module checks that a notice still states every required term when a venue's own parts word it.

The check reads the finished text, so it does not matter how a part words a term or where it puts it.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from noticegen.core.notices.venue import Layout
from noticegen.core.values.findings import Finding, NoticeError, Where
from noticegen.rendering.documents.document import AnnexTable, Document, Math, Note, Slot
from noticegen.rendering.documents.filters import written_date
from noticegen.rendering.documents.markup import to_text
from noticegen.rendering.documents.notation import Plain
from noticegen.rendering.documents.templates import built_in_parts
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.required_terms import RequiredTerm, TermKind, required_terms, without_padding

_NUMBER = re.compile(r"[0-9]+(?:[.,/][0-9]+)*")
"""An entire number with all its separators, so that 102 is not found in 1,102, in 102.5 or in 102/24."""
_ADDRESS = re.compile(r"https?://\S+")
_COLUMNS = {
    TermKind.SIZE: ("new_size", "corrected_size", "restored_size", "resulting_size"),
    TermKind.MULTIPLIER: ("position_multiplier",),
    TermKind.DELIVERABLE: ("delivers_after", "corrected_deliverable", "restored_deliverable", "resulting_deliverable"),
    TermKind.CASH: ("equalisation", "value", "corrected_equalisation", "corrected_value", "cash"),
}
"""The columns of an annex that can state each kind of term. A strike of 102 does not state a size of 102."""
_MAX_TERMS_NAMED = 3


def missing_terms(view: NoticeView, document: Document, fill: Callable[[Layout], Document]) -> Iterator[Finding]:
    """Yield an error for each of the venue's own parts that keeps a required term out of the document.

    To find that part, the own parts are replaced by the built-in ones, one more at a time, until the term appears.
    `fill` makes the same notice in another layout.
    """
    layout = view.notice.venue.layout
    # Other parts may call macros that only the venue's phrases have, so those are replaced last.
    suspects = [name for name in layout.parts if name.endswith(".md.j2") and name in built_in_parts(layout.base)]
    suspects.sort(key=lambda name: name == "phrases.md.j2")
    if not suspects:
        return

    @cache
    def text_after_replacing(count: int) -> FinishedText:
        """Return the text with the first `count` suspects replaced by built-in parts."""
        kept = {name: part for name, part in layout.parts.items() if name not in suspects[:count]}
        try:
            return FinishedText(view, fill(Layout(layout.base, kept)) if count else document)
        except NoticeError:
            return FinishedText(view, Document())  # A part that is left needs one that was replaced.

    def is_stated(term: RequiredTerm, count: int) -> bool:
        return text_after_replacing(count).states(term)

    left_out: dict[str, list[str]] = {}
    for a in view.adjustments:
        for term in required_terms(a, view.is_brief):
            if is_stated(term, 0):
                continue
            # A term that even the built-in parts do not state is not the venue's fault.
            index = bisect_left(range(1, len(suspects) + 1), True, key=partial(is_stated, term))
            if index < len(suspects):
                described = f"the {term.kind} for {a.underlying.symbols[0]} ({term.value})"
                left_out.setdefault(suspects[index], []).append(described)
    for name, terms in left_out.items():
        yield Finding.error("template", Where(layout.parts[name][0]), _message(terms))


def _message(terms: Sequence[str]) -> str:
    named = list(terms[:_MAX_TERMS_NAMED])
    if len(terms) > _MAX_TERMS_NAMED:
        named.append(f"{len(terms) - _MAX_TERMS_NAMED} more")
    listed = f"{', '.join(named[:-1])} and {named[-1]}" if len(named) > 1 else named[0]
    return (
        f"with this part, the notice leaves out {listed}. "
        f"Print {'them' if len(terms) > 1 else 'it'} as the built-in part does, or remove this part."
    )


class FinishedText:
    """The numbers that a reader finds in a document, apart from those in dates and web addresses."""

    def __init__(self, view: NoticeView, document: Document) -> None:
        self._document = document
        self._dates = [written_date(day, view.notice.venue.date_format) for day in view.dates]
        self._numbers = cache(self._numbers_for)

    def states(self, term: RequiredTerm) -> bool:
        if term.kind in (TermKind.LATER_NOTICE, TermKind.DAY, TermKind.DECISION):
            words = " ".join(to_text(self._text_for(term.kind)).split())
            wanted = re.escape(" ".join(term.value.split()))
            return bool(re.search(rf"(?<![0-9]){wanted}(?![0-9])", words, re.IGNORECASE))
        # The digits of a symbol in a deliverable, as in EXF1, are not one of its figures.
        figures = [word for word in term.value.split() if _NUMBER.fullmatch(word.lstrip("-"))]
        return _numbers_in(" ".join(figures)) <= self._numbers(term.kind)

    def _text_for(self, kind: TermKind) -> str:
        document = self._document
        text = f"{document.body}\n{document.annexes}"
        text += "".join(f"\n{footnote.text}" for footnote in document.footnotes)
        if kind is TermKind.MULTIPLIER:
            # "A split of 1 share into 3 shares" has the multiplier's figure, but says nothing about positions.
            for words in document.event_sentences:
                text = re.sub(re.escape(words), " ", text, flags=re.IGNORECASE)
        return document.filled(text, lambda slot: f" {_slot_text(slot, kind)} ")

    def _numbers_for(self, kind: TermKind) -> set[str]:
        text = _ADDRESS.sub(" ", to_text(self._text_for(kind)))
        for date in self._dates:
            text = text.replace(date, " ")
        return _numbers_in(text)


def _slot_text(slot: Slot, kind: TermKind) -> str:
    if isinstance(slot, Math) and kind is not TermKind.MULTIPLIER:
        return slot.written(Plain)
    if isinstance(slot, Note):
        return slot.markdown
    if isinstance(slot, AnnexTable):
        indexes = [index for index, column in enumerate(slot.annex.columns) if column in _COLUMNS.get(kind, ())]
        return " ".join({row[index] for index in indexes for row in slot.annex.rows})
    return ""


def _numbers_in(text: str) -> set[str]:
    return {without_padding(number) for number in _NUMBER.findall(text)}
