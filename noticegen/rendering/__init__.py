"""A calculated notice into each format."""

from typing import TYPE_CHECKING

from noticegen.core.findings import Where, quoted, refusal, suggestion

if TYPE_CHECKING:
    from noticegen.core.result import Result

FILE_ENDINGS = {
    "md": ".md",
    "html": ".html",
    "pdf": ".pdf",
    "json": ".json",
    "csv": "-annex.csv",
    "xlsx": "-annex.xlsx",
}


def render(result: "Result", format: str, *, draft: bool = False) -> bytes:
    """The notice as md, html, pdf or json, or its annex as csv or xlsx. Text is UTF-8."""
    # Each format's libraries are loaded only when it is asked for.
    match format:
        case "md":
            from noticegen.rendering.documents.md import markdown_file

            return markdown_file(result, draft).encode()
        case "html":
            from noticegen.rendering.documents.html import web_page

            return web_page(result, draft).encode()
        case "pdf":
            from noticegen.rendering.pdf.printing import pdf_file

            return pdf_file(result, draft)
        case "json":
            from noticegen.rendering.data.json_file import json_file

            return json_file(result)
        case "csv":
            from noticegen.rendering.data.sheets import annex_csv

            return annex_csv(result)
        case "xlsx":
            from noticegen.rendering.data.xlsx import annex_xlsx

            return annex_xlsx(result, draft)
    raise refusal("bad-value", Where(), f"{quoted(format)} is not a format. {suggestion(format, FILE_ENDINGS)}")
