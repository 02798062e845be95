"""This module writes the notice as an e-mail. The annex is left to the attachments."""

import re
from dataclasses import replace

from noticegen.core.calculation.result import Result
from noticegen.rendering.documents.document import Document, Footnote, Math, Note, Slot
from noticegen.rendering.documents.html import HtmlWriter, page
from noticegen.rendering.documents.markup import to_text
from noticegen.rendering.documents.notation import InlineHtml, Plain
from noticegen.rendering.pdf.small_logo import small_logo

LOGO_FILE = "logo.png"
LOGO_ID = "logo@noticegen.invalid"
"""The logo is a part of the message with this Content-ID, since mail programs block data: and remote images."""
_CELL_STYLE = "padding: 4px 10px; border: 1px solid #c9d1d8; text-align: left"


def mail_files(result: Result, document: Document) -> dict[str, bytes]:
    """Return the "subject", the plain "text" and the "html" of the message, and the logo if the HTML shows it."""
    notice, document = result.notice, replace(document, annexes=document.enclosures)
    subject = f"{'[SPECIMEN] ' if notice.specimen else ''}{notice.venue.heading} {notice.number}: {document.title}"
    logo = small_logo(notice.venue.logo) if notice.venue.logo else None
    writer = HtmlWriter(document, InlineHtml)
    html = page(result, writer, "mail.html.j2", logo=logo and f"cid:{LOGO_ID}", logo_width=logo and logo.width)
    # Many mail clients drop style sheets, and keep only what stands on the element.
    html = re.sub(r'<(t[dh])( scope="row")?(?: style="[^"]*")?>', rf'<\1\2 style="{_CELL_STYLE}">', html)
    html = html.replace("<table>", '<table style="margin: 1em 0; border-collapse: collapse">')
    parts = {"subject": " ".join(subject.split()), "text": _plain_text(document), "html": html}
    files = {name: part.encode() for name, part in parts.items()}
    if logo and LOGO_ID in html:  # A venue's own template may leave the logo out.
        files[LOGO_FILE] = logo.png
    return files


def _plain_text(document: Document) -> str:
    def slot_text(slot: Slot) -> str:
        if isinstance(slot, Math):
            return "    " * slot.display + slot.written(Plain)
        if isinstance(slot, Note):
            return to_text(slot.markdown)
        return f" [{document.footnotes.index(slot) + 1}]" if isinstance(slot, Footnote) else ""

    parts = [
        *document.marks,
        "\n".join(_plain_line(line) for line in document.body.splitlines() if not re.fullmatch(r"\|[-:| ]*", line)),
        *(f"[{number}] {to_text(footnote.text)}" for number, footnote in enumerate(document.footnotes, 1)),
        to_text(document.annexes),
        "\n".join(document.footer),
    ]
    return re.sub(r"\n{3,}", "\n\n", document.filled("\n\n".join(parts), slot_text)).strip() + "\n"


def _plain_line(markdown: str) -> str:
    if markdown.startswith("|"):
        cells = [to_text(cell.strip()) for cell in re.findall(r"((?:\\.|[^|\\])*)\|", markdown[1:])]
        return (": " if len(cells) == 2 else " | ").join(cells)
    if heading := re.match(r"#+ (.*)", markdown):
        return f"{to_text(heading[1])}\n{'-' * min(72, len(to_text(heading[1])))}"
    return to_text(markdown).rstrip()
