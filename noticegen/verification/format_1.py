"""This module checks the pages of a PDF of format 1, whose printed.json only counts how often each figure occurs."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted
from noticegen.rendering.pdf.attachments import Lines
from noticegen.verification.required_content import (
    all_listings,
    figures_in,
    missing_terms,
    without_annex_rows,
    without_breaks,
)

UNCHECKED = (
    "This PDF is of an earlier format, which does not record its text. Outside the annex, its names, currencies, "
    "markers and figures were found, but their order and the words between them could not be checked."
)


def differences(result: Result, printed: dict[str, Any], pages: Sequence[Lines]) -> Iterator[str]:
    """Yield a message for each name, figure or row that the pages lack, and for each row that they have in excess."""
    text = " ".join(line for lines in pages for line in lines)
    yield from missing_terms(result, text)
    yield from _missing_words(result, text)
    found = Counter(figures_in(text))
    for figure, count in printed["figures"].items():
        if found[figure] < count:
            yield f"the figure {figure} should stand in {count} places, but the pages have it in {found[figure]}"

    listings = all_listings(result)
    if len(listings) != len(printed["annexes"]):
        yield f"the notice calculates to {len(listings)} annexes, but {len(printed['annexes'])} were printed"
    tables = [(columns, list(annex.rows.values())) for columns, annex in zip(printed["annexes"], listings, strict=True)]
    other_lines, difference = without_annex_rows(tables, pages)
    if difference:
        yield difference
    row_shapes = {(len(columns), (rows[0].get(columns[0]) or "")[:3]) for columns, rows in tables}
    for line in (line for lines in other_lines for line in lines):
        if _looks_like_a_row(line, row_shapes):
            yield f"the annex has a row that was not calculated: {quoted(line)}"


def _looks_like_a_row(line: str, row_shapes: set[tuple[int, str]]) -> bool:
    """Return whether a line has an annex's number of cells and first three characters, a digit, and no prose."""
    words = line.split()
    has_no_prose = all(word == word.upper() or word in ("call", "put", "option", "future") for word in words)
    return (len(words), line[:3]) in row_shapes and any(map(str.isdigit, line)) and has_no_prose


def _missing_words(result: Result, text: str) -> Iterator[str]:
    """Yield a message for each company, symbol, currency or marker that the text lacks. Format 1 printed them all."""
    for outcome in result.outcomes:
        terms, underlying = outcome.terms, outcome.adjustment.underlying
        words = {"company": [underlying.name], "symbol": list(underlying.symbols)}
        if terms.needs_price and terms.price.known and terms.factor:
            words["currency"] = [underlying.currency]
        for what, wanted in words.items():
            for word in (word for word in wanted if without_breaks(word) not in without_breaks(text)):
                yield f"the {what} is {quoted(word)}, which the pages do not show"
        markers = {size.new_marker for size in outcome.sizes if not outcome.adjustment.rows}
        for marker in sorted(marker for marker in markers if marker and marker.isalpha()):
            if not re.search(rf"\b{marker}\b", text):
                yield f"the new marker is {marker}, which the pages do not show"
