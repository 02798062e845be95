"""This module writes the notice as one HTML page. The PDF and the e-mail start from the same body."""

import base64
import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from markupsafe import Markup

from noticegen.core.calculation.result import Result
from noticegen.core.notices.venue import Logo
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.document import AnnexTable, Boundary, Document, Footnote, Math, Note, Slot
from noticegen.rendering.documents.markup import note_to_html, to_html
from noticegen.rendering.documents.notation import Html, Notation
from noticegen.rendering.documents.templates import environment, template_errors

_BLOCK = "<!--block-->"
"""Stands on both sides of a block element in a slot, so that the <p> which Markdown puts around it can be removed."""
# A line must not break in a date, between a currency and its amount, or at the hyphen in a name.
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
# Links are left whole: in a PDF, each element inside one would be a link of its own.
_UNBREAKABLE = re.compile(
    rf"(<a\b.*?</a>|<[^>]*>)|\b[0-9]{{1,2}}\.? {_MONTH},? [0-9]{{4}}|\b{_MONTH} [0-9]{{1,2}},? [0-9]{{4}}"
    r"|(?:= )?\b[A-Z]{2}[A-Za-z] [0-9]+(?:\.[0-9]+)?|= [0-9]+(?:\.[0-9]+)?|\b\w{1,20}(?:-\w{1,20}){1,2}\b"
)
# Where only the space before an inline element overflows a line, WeasyPrint breaks that line after its first word.
# It does no harm if the text that ends in that space is a single word.
_LAST_WORD = re.compile(r"(?<=[^\s<>]) [^\s<>]+ (?=<(?:span|a|strong|em|var|code)\b)")
_FACTS_TABLE = re.compile(r'(<div class="facts">\s*<table>)\s*<thead>(.*?)</thead>\s*<tbody>(.*?)</tbody>', re.S)


def plain_table(table: AnnexTable, start: str = '<div class="series"><table>') -> str:
    """Return one table of an annex as HTML. `start` opens the table and the <div> around it."""
    kinds = [' class="number"' if numeric else "" for numeric in table.annex.numeric]
    rows = "".join(
        "<tr>" + "".join(f"<td{kind}>{escape(cell)}</td> " for kind, cell in zip(kinds, row, strict=True)) + "</tr>\n"
        for row in table.annex.rows
    )
    return f"{start}{table_head(table)}<tbody>\n{rows}</tbody></table></div>"


def table_head(table: AnnexTable) -> str:
    kinds = (' class="number"' if numeric else "" for numeric in table.annex.numeric)
    cells = (f'<th scope="col"{kind}>{escape(text)}</th> ' for kind, text in zip(kinds, table.headings, strict=True))
    return f"<thead><tr>{''.join(cells)}</tr></thead>"


@dataclass
class HtmlWriter:
    document: Document
    notation: type[Notation] = Html
    table: Callable[[AnnexTable], str] = plain_table
    paged: bool = False
    """Whether footnotes go to the foot of their page."""

    def write(self, markdown: str) -> Markup:
        text = _kept_together(to_html(markdown))
        text = self.document.filled(text, self._slot_html)
        if self.paged:
            text = _LAST_WORD.sub(r"<span>\g<0></span>", text)
        text = text.replace(f"<p>{_BLOCK}", "").replace(f"{_BLOCK}</p>", "").replace(_BLOCK, "")
        return Markup(_FACTS_TABLE.sub(_with_row_headers, text))

    def footnote(self, footnote: Footnote) -> Markup:
        # The leading letter keeps a footnote such as "1. See ..." from becoming a list.
        return Markup(self.write(f"x{footnote.text}").removeprefix("<p>x").removesuffix("</p>"))

    def _slot_html(self, slot: Slot) -> str:
        if isinstance(slot, Math):
            formula = f'<span class="math">{slot.written(self.notation)}</span>'
            return f'{_BLOCK}<p class="formula">{formula}</p>{_BLOCK}' if slot.display else formula
        if isinstance(slot, Footnote):
            number = self.document.footnotes.index(slot) + 1
            # The mark is in brackets: a bare one after a figure reads as a power, and copies as one more digit.
            if self.paged:
                return f'<span class="footnote">{self.footnote(slot)}</span>'
            return f'<sup class="call"><a href="#footnote-{number}" aria-label="Footnote {number}">[{number}]</a></sup>'
        if isinstance(slot, Boundary):
            return _BLOCK + (f'<div class="{escape(slot.name)}">' if slot.opens else "</div>") + _BLOCK
        if isinstance(slot, Note):
            return _BLOCK + _kept_together(note_to_html(slot.markdown)) + _BLOCK
        return _BLOCK + self.table(slot) + _BLOCK


def _kept_together(html: str) -> str:
    return _UNBREAKABLE.sub(lambda match: match[1] or f'<span class="together">{match[0]}</span>', html)


def _with_row_headers(match: re.Match[str]) -> str:
    """Return the table of facts with its headers down the side. Markdown can only put them in the first row."""
    rows = match[2].replace("<th>", "<td>").replace("</th>", "</td>") + match[3]
    rows = re.sub(r"(?s)<tr>\s*<td></td>\s*<td></td>\s*</tr>", "", rows)
    rows = re.sub(r"(?s)<tr>\s*<td>(.*?)</td>", r'<tr><th scope="row">\1</th>', rows)
    return f"{match[1]}<tbody>{rows}</tbody>"


def data_url(logo: Logo) -> str:
    return f"data:{logo.media_type};base64,{base64.b64encode(logo.content).decode()}"


def page(result: Result, writer: HtmlWriter, template: str = "page.html.j2", **values: object) -> str:
    """Fill the template of a whole page. `values` add to those that every page has, or replace them."""
    document, venue = writer.document, result.notice.venue
    with template_errors(venue.layout):
        usual = {
            "notice": result.notice,
            "venue": venue,
            "logo": venue.logo and data_url(venue.logo),
            "document": document,
            "paged": writer.paged,
            "body": writer.write(document.body),
            "annexes": writer.write(document.annexes),
            "footnotes": [] if writer.paged else [writer.footnote(footnote) for footnote in document.footnotes],
        }
        return environment(venue.layout, markdown=False).get_template(template).render(usual | values)


def web_page(result: Result, draft: bool) -> str:
    return page(result, HtmlWriter(compose(result, draft)))
