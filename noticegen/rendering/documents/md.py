"""This module writes the notice as GitHub's Markdown, with LaTeX formulas."""

import re

from noticegen.core.calculation.result import Result
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.document import AnnexTable, Document, Footnote, Math, Note, Slot
from noticegen.rendering.documents.markup import escaped
from noticegen.rendering.documents.notation import Latex


def markdown_file(result: Result, draft: bool) -> str:
    document = compose(result, draft)
    parts = [
        *(f"> **{escaped(mark)}**" for mark in document.marks),
        document.body,
        document.annexes,
        *(["---", "  \n".join(map(escaped, document.footer))] if document.footer else []),
        *(f"[^{number}]: {footnote.text}" for number, footnote in enumerate(document.footnotes, 1)),
    ]
    text = document.filled("\n\n".join(parts), lambda slot: _slot_markdown(slot, document))
    return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"


def _slot_markdown(slot: Slot, document: Document) -> str:
    if isinstance(slot, Math):
        return f"$$\n{slot.written(Latex)}\n$$" if slot.display else f"${slot.written(Latex)}$"
    if isinstance(slot, Footnote):
        return f"[^{document.footnotes.index(slot) + 1}]"
    if isinstance(slot, AnnexTable):
        header, *rows = (" | ".join(map(escaped, row)) for row in (slot.headings, *slot.annex.rows))
        rule = " | ".join("---:" if numeric else "---" for numeric in slot.annex.numeric)
        return "\n".join(f"| {row} |" for row in (header, rule, *rows))
    if isinstance(slot, Note):
        # Without the comment, a list here would go on with one that the note before ends in.
        return f"<!-- -->\n\n{slot.markdown}" if re.match(r"[-+*]\s|[0-9]+[.)]\s", slot.markdown) else slot.markdown
    return ""
