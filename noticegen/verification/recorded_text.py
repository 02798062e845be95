"""From format 2 on, a PDF's printed.json has the text of its pages. This module checks every word against that.

That text leaves out the rows of the annex, which are compared with the new calculation instead.
"""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted
from noticegen.rendering.pdf.attachments import Lines, terms_of
from noticegen.rendering.view.annex import with_usual_decimals
from noticegen.verification.required_content import all_listings, missing_terms, without_annex_rows, without_breaks

UNCHECKED = None
"""These formats leave nothing on the pages unchecked."""


def differences(result: Result, printed: dict[str, Any], pages: Sequence[Lines]) -> Iterator[str]:
    """Yield a message for each way in which the pages differ from the result, or from printed.json."""
    terms = terms_of(result)
    for name, value in printed["terms"].items():
        if terms.get(name) != value:
            yield f"the pages were printed with {name} {quoted(value)}, but it is {quoted(terms.get(name, ''))}"
    yield from missing_terms(result, " ".join(line for lines in pages for line in lines))

    listings = all_listings(result)
    cells = {number: row for listing in listings for number, row in listing.rows.items()}
    tables = [
        (annex["columns"], [cells[number] for start, end in annex["rows"] for number in range(start, end)])
        for annex in printed["annexes"]
    ]
    if printed["format"] >= 3:
        tables = [(columns, [with_usual_decimals(row, columns) for row in rows]) for columns, rows in tables]
    numbers = [number for annex in printed["annexes"] for run in annex["rows"] for number in range(*run)]
    needed = {number for listing in listings for number in listing.printed_rows}
    if len(set(numbers)) < len(numbers) or not needed <= set(numbers):
        yield f"the notice calculates to {len(needed)} series, but other rows were printed"
    other_lines, difference = without_annex_rows(tables, pages)
    if difference:
        yield difference

    if len(other_lines) != len(printed["pages"]):
        yield f"the file has {len(other_lines)} pages, but was printed with {len(printed['pages'])}"
    for number, (lines, recorded) in enumerate(zip(other_lines, printed["pages"], strict=True), 1):
        if without_breaks(text := " ".join(lines)) != without_breaks(recorded):
            yield f"page {number} {_first_difference(text, recorded)}"


def _first_difference(found: str, recorded: str) -> str:
    old, new = recorded.split(), found.split()
    for _, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        was, now = " ".join(old[start:end]), " ".join(new[new_start:new_end])
        if without_breaks(was) != without_breaks(now):
            return f"has {quoted(now)} where the calculation printed {quoted(was)}"
    return "has its words in another order"
