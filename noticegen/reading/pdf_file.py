"""A notice's PDF carries its inputs and its result as attachments, which this module takes out."""

from noticegen.core.values.findings import Where, refusal
from noticegen.pdf_text import is_signed, opened_pdf
from noticegen.reading.files import IssuedFiles
from noticegen.signatures import unbroken_signature

EVENT_FILE = "event.yaml"
RESULT_FILE = "result.json"
SINCE_FILE = "since.json"
"""The attachment with the records of the other notices that a correction or a reversal has to allow for."""
_DRAFT_MARK = "DRAFT – not for sending"


def issued_files(content: bytes, file: str) -> IssuedFiles:
    """Return the attachments of a notice's PDF. They include its inputs, with the venue's rules as they then were.

    Every command reads a PDF through this function, so none accepts a draft or a broken signature.
    """
    with opened_pdf(content, file) as pdf:
        if is_signed(pdf):
            unbroken_signature(content, file)
        if len(pdf) and _DRAFT_MARK in pdf[0].get_textpage().get_text_range():
            raise refusal("draft", Where(file), "this is a draft, whose figures may change. Use the finished notice.")
        attached = (pdf.get_attachment(index) for index in range(pdf.count_attachments()))
        files = {attachment.get_name(): bytes(attachment.get_data()) for attachment in attached}
    if EVENT_FILE not in files:
        causes = "It is a draft, was not made by noticegen, or was printed to a new file since."
        raise refusal("no-data", Where(file), f"the PDF carries no {EVENT_FILE}. {causes} Use the original.")
    return IssuedFiles(files)
