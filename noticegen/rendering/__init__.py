"""This package writes a calculated notice, a `Result`, in each output format. Start reading at `render`.

A notice in words passes through `view`, which gathers its figures, `sentences`, which chooses what to say, and
`documents`, which fills the templates. `pdf` then prints it. `data` writes the files for other systems, and `worksheet`
shows the calculation to a reviewer.

A "line" is what one adjustment calculates for one series. An "entry" is what members must book. The two differ in a
correction or a reversal, whose entries start from the contracts that members hold by then.
"""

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
    """What follows the stem in the file's name."""
    writer: str
    """The function that writes the file, as module:name, so that its libraries are loaded only when it is used."""
    mailed_as: str | None = None
    """The file's media type, if it is attached to the e-mail."""
    has_content: Callable[[bytes], bool] = bool
    """Returns whether a file lists anything. One that does not is left out of the e-mail."""


FORMATS = {
    "md": Format(".md", "documents.md:markdown_file"),
    "html": Format(".html", "documents.html:web_page"),
    "pdf": Format(".pdf", "pdf.printing:pdf_file", "application/pdf"),
    "json": Format(".json", "data.json_file:json_file"),
    "csv": Format("-annex.csv", "data.csv_tables:annex_csv", "text/csv", lambda content: content.count(b"\n") > 1),
    "fixml": Format(".fixml", "data.fixml:fixml_file", "application/xml", lambda content: b"<SecDefUpd" in content),
    "xlsx": Format("-annex.xlsx", "data.xlsx:annex_xlsx"),
}


def render(result: "Result", format: str, *, draft: bool = False) -> bytes:
    """Return the notice as md, html, pdf or json, its annex as csv or xlsx, or its changes as fixml.

    Text is UTF-8. Unless `draft` is set, a warning that has not been accepted raises NoticeError.
    """
    if format not in FORMATS:
        raise refusal("bad-value", Where(), f"{quoted(format)} is not a format. {suggestion(format, FORMATS)}")
    if not draft:
        require_settled(result.findings)
    written: str | bytes = resolve_name(f"{__name__}.{FORMATS[format].writer}")(result, draft)
    return written.encode() if isinstance(written, str) else written
