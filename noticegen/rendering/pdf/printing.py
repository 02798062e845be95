"""This module makes the PDF of a notice, which meets PDF/A-3a and PDF/UA-1 and carries its own data."""

from functools import partial
from html import unescape

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import Finding, NoticeError
from noticegen.pdf_text import page_texts
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.document import AnnexTable, Document
from noticegen.rendering.documents.html import HtmlWriter, page
from noticegen.rendering.pdf import fonts
from noticegen.rendering.pdf.attachments import data_files, printed_file
from noticegen.rendering.pdf.column_widths import fitted_table, with_annex_classes
from noticegen.rendering.pdf.long_annex import LongTable, PagedTable, paginate, sample_html
from noticegen.rendering.pdf.typesetting import start_typesetting

_VARIANT = "pdf/a-3a"


def printing_faults(result: Result, document: Document | None = None) -> list[Finding]:
    """Return what would keep the notice from being printed. Mistakes in a venue's own templates are raised."""
    document = document or compose(result, draft=False)
    tables = [slot for slot in document.slots if isinstance(slot, AnnexTable)]
    html = page(result, HtmlWriter(document, table=lambda table: " ".join(table.headings)))
    text = unescape(html) + "".join(fonts.characters_in(row for table in tables for row in table.annex.rows))
    return list(fonts.missing_characters(text, result.notice))


def pdf_file(result: Result, draft: bool) -> bytes:
    document = compose(result, draft)
    if faults := printing_faults(result, document):
        raise NoticeError(faults)
    html, long_tables = _paged_html(result, document)
    wait_for_pages = start_typesetting(html, fonts.sources(result.notice.venue), _VARIANT)

    # Where another process typesets, this much is done meanwhile, down to loading the libraries for it.
    from noticegen.rendering.pdf import archival
    from noticegen.rendering.pdf.drawing import Drawing

    files, drawings = data_files(result), [Drawing(table) for table in long_tables]

    typeset = wait_for_pages()
    texts = page_texts(typeset.pdf, "the notice")
    with archival.open_pdf(typeset.pdf) as pdf:
        for drawing in drawings:
            drawing.draw(pdf, typeset)
            for index, header in drawing.repeated_headers(typeset).items():
                texts[index] += f"\n{header}"
        # A draft carries no data, so that no program can take its figures for published ones.
        files = [] if draft else [*files, printed_file(result, document, texts)]
        return archival.finish(pdf, files, result.notice.date)


def _paged_html(result: Result, document: Document) -> tuple[str, list[PagedTable]]:
    """Return the HTML to typeset, and the long tables that it leaves empty pages for."""
    venue, long_tables = result.notice.venue, list[LongTable]()
    html = page(result, HtmlWriter(document, table=partial(fitted_table, long_tables, venue.paper), paged=True))
    html, tables = fonts.with_font_faces(with_annex_classes(html), venue), []
    for table in long_tables:
        if table.placeholder in html:  # a venue's own page may leave the annexes out
            sample = start_typesetting(sample_html(html, table), fonts.sources(venue), None)()
            tables.append(paginate(table, sample))
            html = html.replace(table.placeholder, tables[-1].html)
    return html, tables
