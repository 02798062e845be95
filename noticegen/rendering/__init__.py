"""A calculated notice into each format."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from noticegen.core.values.findings import Where, quoted, refusal, require_settled, suggestion

if TYPE_CHECKING:
    from noticegen.core.calculation.result import Result


@dataclass(frozen=True)
class Format:
    ending: str
    writer: str
    """A function of the result and of whether it is a draft. It is named, so that its libraries load only on use."""
    mailed_as: str | None = None
    """Its media type, if it is attached to the e-mail."""
    has_content: Callable[[bytes], bool] = bool


FORMATS = {
    "md": Format(".md", "documents.md:markdown_file"),
    "html": Format(".html", "documents.html:web_page"),
    "pdf": Format(".pdf", "pdf.printing:pdf_file", "application/pdf"),
    "json": Format(".json", "data.json_file:json_file"),
    "csv": Format("-annex.csv", "data.sheets:annex_csv", "text/csv", lambda content: content.count(b"\n") > 1),
    "fixml": Format(".fixml", "data.fixml:fixml_file", "application/xml", lambda content: b"<SecDefUpd" in content),
    "xlsx": Format("-annex.xlsx", "data.xlsx:annex_xlsx"),
}


def render(result: "Result", format: str, *, draft: bool = False) -> bytes:
    """The notice as md, html, pdf or json, its annex as csv or xlsx, or its changes as fixml. Text is UTF-8.

    Only a draft is given while a warning has not been accepted.
    """
    if format not in FORMATS:
        raise refusal("bad-value", Where(), f"{quoted(format)} is not a format. {suggestion(format, FORMATS)}")
    if not draft:
        require_settled(result.findings)
    written: str | bytes = resolve_name(f"{__name__}.{FORMATS[format].writer}")(result, draft)
    return written.encode() if isinstance(written, str) else written
