"""The data that a PDF carries so that it can be checked with nothing else at hand."""

import json
import re
from collections import Counter
from html import unescape

from noticegen.core.result import Result
from noticegen.rendering.data.json_file import json_file
from noticegen.rendering.data.sheets import annex_csv
from noticegen.rendering.documents.document import Document, Table
from noticegen.rendering.documents.html import HtmlWriter

FORMAT = 1
RESULT_FILE, ANNEX_FILE, PRINTED_FILE = "result.json", "annex.csv", "printed.json"
_FIGURE = re.compile(r"[0-9]+(?:[./][0-9]+)*")


def figures_in(text: str) -> Counter[str]:
    return Counter(_FIGURE.findall(text))


def attachments(result: Result, document: Document) -> dict[str, tuple[bytes, str, str]]:
    """Each file's content, description and PDF/A relationship, by name."""
    files = {
        ANNEX_FILE: (annex_csv(result), "The adjusted series", "Data"),
        RESULT_FILE: (json_file(result), "The calculated result", "Data"),
        PRINTED_FILE: (_printed(document), "What the pages print, for noticegen verify", "Supplement"),
    }
    inputs = result.notice.public_inputs
    return files | {name: (text.encode(), "An input of the calculation", "Source") for name, text in inputs.items()}


def _printed(document: Document) -> bytes:
    """How often each figure stands in the text, and the columns of each annex.

    With these, a later version can check the pages without having this version's wording.
    """
    tables: list[Table] = []

    def set_aside(table: Table) -> str:
        tables.append(table)
        return ""

    html = HtmlWriter(document, table=set_aside, paged=True).write(f"{document.body}\n\n{document.annexes}")
    text = unescape(re.sub(r"<[^>]*>", " ", html))
    printed = {"format": FORMAT, "figures": figures_in(text), "annexes": [table.annex.columns for table in tables]}
    return (json.dumps(printed) + "\n").encode()
