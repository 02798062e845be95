"""A PDF's attachments and text."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from noticegen.core.findings import Where, refusal
from noticegen.reading.files import MemoryFiles

EVENT_FILE = "event.yaml"
_PDFIUM = threading.Lock()  # it may not be entered by two threads at once


@contextmanager
def opened_pdf(content: bytes, file: str) -> Iterator[Any]:
    import pypdfium2

    try:
        with _PDFIUM, pypdfium2.PdfDocument(content) as pdf:
            yield pdf
    except pypdfium2.PdfiumError:
        raise refusal("syntax", Where(file), "this is not a readable PDF. Check the file, or fetch it again.") from None


def page_texts(content: bytes, file: str) -> list[str]:
    """The text of each page, with a line for each printed line."""
    with opened_pdf(content, file) as pdf:
        return [page.get_textpage().get_text_range() for page in pdf]


def issued_files(content: bytes, file: str) -> MemoryFiles:
    """The files that a notice's PDF carries. Among them are its inputs, with the venue's rules as they then were."""
    with opened_pdf(content, file) as pdf:
        attached = (pdf.get_attachment(index) for index in range(pdf.count_attachments()))
        files = {attachment.get_name(): bytes(attachment.get_data()) for attachment in attached}
    if EVENT_FILE not in files:
        message = f"the PDF carries no {EVENT_FILE}. It was not made by noticegen, or was printed to a new file since."
        raise refusal("no-data", Where(file), f"{message} Use the original.")
    return MemoryFiles(files)
