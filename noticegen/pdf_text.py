"""This module opens a PDF and reads the text of its pages, which both rendering and verification need."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from noticegen.core.values.findings import Where, refusal

_PDFIUM = threading.Lock()  # PDFium is not thread-safe.


@contextmanager
def opened_pdf(content: bytes, file: str) -> Iterator[Any]:
    import pypdfium2

    try:
        with _PDFIUM, pypdfium2.PdfDocument(content) as pdf:
            yield pdf
    except pypdfium2.PdfiumError:
        raise refusal("syntax", Where(file), "this is not a readable PDF. Check the file, or fetch it again.") from None


def page_texts(content: bytes, file: str) -> list[str]:
    """Return the text of each page, with a line for each printed line."""
    with opened_pdf(content, file) as pdf:
        return [page.get_textpage().get_text_range() for page in pdf]


def is_signed(pdf: Any) -> bool:
    """Return whether an opened PDF has a signature. Asking pyHanko would mean loading it, which is slow."""
    from pypdfium2.raw import FPDF_GetSignatureCount

    return bool(FPDF_GetSignatureCount(pdf) > 0)
