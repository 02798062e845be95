"""This module makes the files that are attached to a PDF, so that it can be verified with nothing else at hand."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from noticegen.core.calculation.facts import notice_facts, outcome_facts
from noticegen.core.calculation.result import CALCULATION, Result
from noticegen.rendering.data.csv_tables import annex_csv
from noticegen.rendering.data.json_file import json_file
from noticegen.rendering.documents.document import AnnexTable, Document
from noticegen.rendering.pdf.column_widths import is_long

FORMAT = 3
"""The version of printed.json. Before 3, an annex printed its amounts as they were typed."""
RESULT_FILE, ANNEX_FILE, PRINTED_FILE = "result.json", "annex.csv", "printed.json"
Lines = list[str]


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str
    relationship: str
    """How the file relates to the document, in the words of PDF/A-3."""


def data_files(result: Result) -> list[Attachment]:
    inputs = result.notice.public_inputs
    return [
        Attachment(ANNEX_FILE, annex_csv(result), "The adjusted series", "Data"),
        Attachment(RESULT_FILE, json_file(result), "The calculated result", "Data"),
        *(Attachment(name, text.encode(), "An input of the calculation", "Source") for name, text in inputs.items()),
    ]


def terms_of(result: Result) -> dict[str, str]:
    """Return every term of the notice apart from its series, under names that later releases keep."""
    notice = result.notice
    groups = [("", notice_facts(notice))]
    groups += [(f"{number}.", outcome_facts(outcome)) for number, outcome in enumerate(result.outcomes, 1)]
    terms = {prefix + name: fact.value for prefix, facts in groups for name, fact in facts.items()}
    terms |= {"number": notice.number, "date": notice.date.isoformat()}
    return {name: value for name, value in terms.items() if isinstance(value, str)}


def lines_of(page: str) -> Lines:
    return [" ".join(words) for line in page.splitlines() if (words := line.split())]


def without_rows(pages: Sequence[Lines], rows: Iterable[str]) -> tuple[list[Lines], str | None]:
    """Take these rows out of the pages in order, and return the remaining lines and the first row not found."""
    waiting = iter(rows)
    wanted, rest = next(waiting, None), []
    for lines in pages:
        kept = []
        for line in lines:
            if line == wanted:
                wanted = next(waiting, None)
            else:
                kept.append(line)
        rest.append(kept)
    return rest, wanted


def printed_file(result: Result, document: Document, pages: Sequence[str]) -> Attachment:
    """Return a record of what the pages print, so that a later release can check them without these templates.

    `pages` has the text of each page, apart from the rows of long tables.
    """
    slots = document.slots_in(document.body + document.annexes)
    annexes = [slot.annex for slot in slots if isinstance(slot, AnnexTable)]
    rows = (" ".join(row) for annex in annexes if not is_long(annex) for row in annex.rows)
    rest, _ = without_rows([lines_of(page) for page in pages], rows)
    printed = {
        "format": FORMAT,
        "calculation": CALCULATION,
        "terms": terms_of(result),
        "annexes": [{"columns": annex.columns, "rows": list(_runs(annex.numbers))} for annex in annexes],
        "pages": [" ".join(kept) for kept in rest],
    }
    content = (json.dumps(printed, ensure_ascii=False) + "\n").encode()
    return Attachment(PRINTED_FILE, content, "What the pages print, for noticegen verify", "Supplement")


def _runs(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield each run of consecutive numbers as a range, so that 3, 4, 5 and 9 give (3, 6) and (9, 10)."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1] + 1
