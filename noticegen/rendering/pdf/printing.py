"""The notice as a PDF/A-3a and PDF/UA-1 that carries its own data."""

import datetime
import gc
import io
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from html import unescape
from pathlib import Path
from typing import Any

from noticegen.core.findings import Finding, NoticeError, Where, refusal
from noticegen.core.result import Result
from noticegen.core.venue import Venue
from noticegen.pdf_text import page_texts
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.document import Document, Table
from noticegen.rendering.documents.html import HtmlWriter, page
from noticegen.rendering.pdf import fonts
from noticegen.rendering.pdf.paged_annex import REPEATED_FRAME, paged_table, with_annex_classes
from noticegen.rendering.pdf.proof import attachments
from noticegen.rendering.pdf.row_blocks import Block, with_rows

_VARIANT = "pdf/a-3a"
_UA_IDENTIFIER = Path(__file__).with_name("pdf-ua.xmp")
_ONE_AT_A_TIME = threading.Lock()  # WeasyPrint is not made for threads
_FONT_FACES = "".join(
    f'@font-face {{ font-family: "Notice Sans"; src: url(font:{file}); font-weight: {weight}; font-style: {style} }}'
    for file, (weight, style) in fonts.FACES.items()
)


def printing_faults(result: Result, document: Document | None = None) -> list[Finding]:
    """What would keep the notice from being printed. Faults in a venue's own templates are raised."""
    document = document or compose(result, draft=False)
    tables = [slot for slot in document.slots if isinstance(slot, Table)]
    html = page(result, HtmlWriter(document, table=lambda table: " ".join(table.headings)))
    text = unescape(html) + "".join({cell for table in tables for row in table.annex.rows for cell in row})
    return list(fonts.missing_characters(text, result.notice))


def pdf_file(result: Result, draft: bool) -> bytes:
    with _ONE_AT_A_TIME, _collector_paused():
        document = compose(result, draft)
        if faults := printing_faults(result, document):
            raise NoticeError(faults)
        blocks: list[Block] = []
        html = with_annex_classes(page(result, HtmlWriter(document, table=partial(paged_table, blocks), paged=True)))
        return _printed(_with_fonts(html, result.notice.venue), blocks, result, document)


def _with_fonts(html: str, venue: Venue) -> str:
    before, _, rest = html.partition("<style>")
    style, _, after = rest.partition("</style>")
    faces = _FONT_FACES
    if venue.font:
        style = style.replace('"Notice Sans"', '"Notice Sans", "Venue Font"')
        faces += '@font-face { font-family: "Venue Font"; src: url(font:venue) }'
    return f"{before}<style>{faces}{style}</style>{after}"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes millions of objects that all live to the end, so looking for garbage only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load_weasyprint() -> Any:
    try:
        with redirect_stdout(io.StringIO()):  # it prints a long complaint there before it raises
            import weasyprint
    except OSError:
        message = (
            "a PDF needs the Pango library. Install it with: apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0 (Debian, Ubuntu), dnf install pango (Fedora) or brew install pango (macOS)."
        )
        raise refusal("set-up", Where(), message) from None
    return weasyprint


def _printed(html: str, blocks: list[Block], result: Result, document: Document) -> bytes:
    weasyprint = load_weasyprint()
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.removeprefix("font:") in fonts.FACES:
                return URLFetcherResponse(url, (fonts.FOLDER / url.removeprefix("font:")).read_bytes())
            if url == "font:venue" and result.notice.venue.font:
                return URLFetcherResponse(url, result.notice.venue.font.content)
            return super().fetch(url, headers)

    source = weasyprint.HTML(string=html, url_fetcher=OwnFilesOnly(allowed_protocols={"data"}))
    laid_out = source.render(font_config=weasyprint.text.fonts.FontConfiguration(), pdf_variant=_VARIANT)
    # The notice's own date stands in for the clock, so that the same input gives the same bytes.
    moment = datetime.datetime.combine(result.notice.date, datetime.time())
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content),
            name=name,
            description=description,
            relationship=relationship,
            created=moment,
            modified=moment,
        )
        for name, (content, description, relationship) in sorted(
            attachments(result, document, _texts(laid_out)).items()
        )
    ]

    def finish(_: Any, pdf: Any) -> None:
        _declare_accessible(pdf)
        streams = [stream for stream in pdf.objects if getattr(stream, "compress", False)]
        contents = with_rows([b"\n".join(map(_as_bytes, stream.stream)) for stream in streams], blocks)
        for stream, content in zip(streams, contents, strict=True):
            # WeasyPrint would deflate at zlib's slowest level.
            stream.stream, stream.compress = [zlib.compress(content, 4)], False
            stream.extra["Filter"] = "/FlateDecode"

    content: bytes = laid_out.write_pdf(pdf_variant=_VARIANT, attachments=files, finisher=finish)
    return content


def _texts(laid_out: Any) -> list[str | None]:
    """The text of each page as a reader of the PDF will get it, whatever a venue's styles do to its order."""
    repeats = [any(name.startswith(REPEATED_FRAME) for name in page.anchors) for page in laid_out.pages]
    distinct = [page for page, is_repeat in zip(laid_out.pages, repeats, strict=True) if not is_repeat]
    texts = iter(page_texts(laid_out.copy(distinct).write_pdf(uncompressed_pdf=True), "the notice"))
    return [None if is_repeat else next(texts) for is_repeat in repeats]


def _declare_accessible(pdf: Any) -> None:
    """WeasyPrint tags for both standards, but declares only one."""
    for stream in pdf.objects:
        if getattr(stream, "extra", {}).get("Type") == "/Metadata":
            packet = b"".join(map(_as_bytes, stream.stream))
            stream.stream = [packet.replace(b"</rdf:RDF>", _UA_IDENTIFIER.read_bytes() + b"</rdf:RDF>", 1)]


def _as_bytes(part: Any) -> Any:
    return part.encode() if isinstance(part, str) else getattr(part, "data", part)
