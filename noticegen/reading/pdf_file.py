"""A PDF's attachments and text."""

from noticegen.core.findings import Where, refusal


def read_pdf(content: bytes, file: str) -> tuple[dict[str, bytes], list[str]]:
    """The attached files by name, and the text of each page with a line for each printed line."""
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(content) as pdf:
            attached = (pdf.get_attachment(index) for index in range(pdf.count_attachments()))
            files = {attachment.get_name(): bytes(attachment.get_data()) for attachment in attached}
            return files, [page.get_textpage().get_text_range() for page in pdf]
    except pypdfium2.PdfiumError:
        raise refusal("syntax", Where(file), "this is not a readable PDF. Check the file, or fetch it again.") from None
