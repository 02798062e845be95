"""The pages of a PDF of format 1, which records only how often each figure stands in its text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted
from noticegen.rendering.pdf.proof import Lines
from noticegen.verification.calculated import all_listings, compact, figures_in, lacking_terms, rows_taken_out

UNCHECKED = (
    "This PDF is of an earlier format, which does not record its text. Outside the annex, its names, currencies, "
    "markers and figures were found, but their order and the words between them could not be checked."
)


def differences(result: Result, printed: dict[str, Any], pages: Sequence[Lines]) -> Iterator[str]:
    text = " ".join(line for lines in pages for line in lines)
    yield from lacking_terms(result, text)
    yield from _lacking_words(result, text)
    found = Counter(figures_in(text))
    for figure, count in printed["figures"].items():
        if found[figure] < count:
            yield f"the figure {figure} should stand in {count} places, but the pages have it in {found[figure]}"

    listings = all_listings(result)
    if len(listings) != len(printed["annexes"]):
        yield f"the notice calculates to {len(listings)} annexes, but {len(printed['annexes'])} were printed"
    tables = [(columns, list(annex.rows.values())) for columns, annex in zip(printed["annexes"], listings, strict=True)]
    rest, fault = rows_taken_out(tables, pages)
    if fault:
        yield fault
    shapes = {(len(columns), (rows[0].get(columns[0]) or "")[:3]) for columns, rows in tables}
    for line in (line for lines in rest for line in lines):
        if (len(line.split()), line[:3]) in shapes and any(map(str.isdigit, line)) and line == _as_cells(line):
            yield f"the annex has a row that was not calculated: {quoted(line)}"


def _as_cells(line: str) -> str:
    """The line in capitals but for the kinds of series, which is how a row looks and a sentence does not."""
    return " ".join(word if word in ("call", "put", "option", "future") else word.upper() for word in line.split())


def _lacking_words(result: Result, text: str) -> Iterator[str]:
    """What every layout of that release printed."""
    for outcome in result.outcomes:
        terms, underlying = outcome.terms, outcome.adjustment.underlying
        words = {"company": [underlying.name], "symbol": list(underlying.symbols)}
        if terms.needs_price and terms.price.known and terms.factor:
            words["currency"] = [underlying.currency]
        for what, wanted in words.items():
            for word in (word for word in wanted if compact(word) not in compact(text)):
                yield f"the {what} is {quoted(word)}, which the pages do not show"
        markers = {size.new_marker for size in outcome.sizes if not outcome.adjustment.rows}
        for marker in sorted(marker for marker in markers if marker and marker.isalpha()):
            if not re.search(rf"\b{marker}\b", text):
                yield f"the new marker is {marker}, which the pages do not show"
