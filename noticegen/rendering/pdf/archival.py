"""This module makes typeset pages an archival PDF, by attaching the data and declaring the standards it meets."""

import datetime
import io
from collections.abc import Iterable
from pathlib import Path

from pikepdf import Array, AttachedFileSpec, Name, NumberTree, ObjectStreamMode, Pdf

from noticegen.rendering.pdf.attachments import Attachment

_UA_IDENTIFIER = Path(__file__).with_name("pdf-ua.xmp")
_MEDIA_TYPES = {".csv": "text/csv", ".json": "application/json", ".yaml": "application/yaml"}


def open_pdf(pages: bytes) -> Pdf:
    return Pdf.open(io.BytesIO(pages))


def finish(pdf: Pdf, attachments: Iterable[Attachment], date: datetime.date) -> bytes:
    """Return the PDF's bytes. The notice's date stands in for the clock, so the same input gives the same bytes."""
    moment, files = f"D:{date:%Y%m%d}000000Z", []
    for attachment in sorted(attachments, key=lambda attachment: attachment.name):
        file = pdf.attachments[attachment.name] = AttachedFileSpec(
            pdf,
            attachment.content,
            description=attachment.description,
            filename=attachment.name,
            mime_type=_MEDIA_TYPES.get(Path(attachment.name).suffix, "application/octet-stream"),
            creation_date=moment,
            mod_date=moment,
            relationship=Name(f"/{attachment.relationship}"),
        )
        files.append(file.obj)
    pdf.Root.AF = Array(files)
    _declare_accessible(pdf)
    out = io.BytesIO()
    pdf.save(out, object_stream_mode=ObjectStreamMode.generate, deterministic_id=True, fix_metadata_version=False)
    return out.getvalue()


def _declare_accessible(pdf: Pdf) -> None:
    """Declare the file as PDF/UA. WeasyPrint tags it for that as well as for PDF/A, but declares only one."""
    packet = pdf.Root.Metadata.read_bytes()
    pdf.Root.Metadata.write(packet.replace(b"</rdf:RDF>", _UA_IDENTIFIER.read_bytes() + b"</rdf:RDF>", 1))
    # Emphasis inside a link gets an annotation of its own, which PDF/UA wants tagged as a link too.
    parents = NumberTree(pdf.Root.StructTreeRoot.ParentTree)
    for page in pdf.pages:
        for annotation in page.obj.get("/Annots", Array()).as_list():
            if annotation.Subtype == Name.Link and Name.StructParent in annotation:
                parents[int(annotation.StructParent)].S = Name.Link
