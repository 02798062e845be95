"""Checks what a PDF's pages must show whatever their wording, which is known from the calculation alone."""

import re
from collections.abc import Iterator, Sequence

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted
from noticegen.core.values.rounding import printed
from noticegen.rendering.pdf.proof import Lines, without_rows
from noticegen.rendering.view.adjustment import adjustment_views
from noticegen.rendering.view.annex import printed_row
from noticegen.rendering.view.listing import Cells, Listing, listings
from noticegen.rendering.view.required_terms import new_sizes, without_padding

Table = tuple[Sequence[str], Sequence[Cells]]
"""An annex's columns, and the cells of its rows."""
_FIGURE = re.compile(r"[0-9]+(?:[./][0-9]+)*")


def figures_in(text: str) -> list[str]:
    return _FIGURE.findall(text)


def compact(text: str) -> str:
    """Remove what depends on where lines break. PDFium marks a hyphen at a line's end in its own way."""
    return re.sub(r"[\s\x02\ufffe-]", "", text)


def all_listings(result: Result) -> list[Listing]:
    return [listing for listed in listings(result) for listing in (listed.main, listed.unadjusted) if listing]


def lacking_terms(result: Result, text: str) -> Iterator[str]:
    """Yield each name or figure that the pages lack. Only what every earlier release printed can be demanded."""
    numbers = {without_padding(figure) for figure in figures_in(text)}
    words = compact(text).casefold()
    for later in result.amendment.since:
        if compact(later.number).casefold() not in words:
            yield f"notice {later.number} has adjusted the series since, which the pages do not say"
    for a in adjustment_views(result)[0]:
        underlying = a.underlying
        names = (underlying.name, underlying.short_name or underlying.name, *underlying.symbols)
        if not any(compact(name).casefold() in words for name in names):
            yield f"the notice is about {underlying.name}, which the pages do not name"
        wanted = [("factor", a.factor.figure)] if a.factor else []
        wanted += [("formula's factor", a.calculated_factor.figure)] if a.calculated_factor else []
        wanted += [("formula's size", size.calculated_size) for size in a.decided_sizes]
        # A notice of new series may leave the other figures to the notice that it follows.
        if not result.notice.kind.lists_new_series:
            used = () if a.factor_is_stated else a.symbols
            wanted += [("price" if quantity is a.price else quantity.name, quantity.figure) for quantity in used]
            wanted += [("new_size", size) for size in new_sizes(a)]
        for name, figure in wanted:
            if figure is not None and without_padding(printed(figure)) not in numbers:
                yield f"the {name} calculates to {printed(figure)}, which the pages do not show"


def rows_taken_out(tables: Sequence[Table], pages: Sequence[Lines]) -> tuple[list[Lines], str | None]:
    """Return the pages without the annexes' rows, and what is wrong with the first row that they lack."""
    rows = [(columns, printed_row(cells, columns)) for columns, table in tables for cells in table]
    rest, lacking = without_rows(pages, (" ".join(row) for _, row in rows))
    if lacking is None:
        return rest, None
    columns, wanted = next((columns, row) for columns, row in rows if " ".join(row) == lacking)
    alike = [cells for lines in rest for line in lines if len(cells := line.split()) == len(wanted)]
    nearest = min(alike, key=lambda cells: sum(a != b for a, b in zip(cells, wanted, strict=True)), default=None)
    if nearest and tuple(nearest) != wanted and (nearest[0] == wanted[0] or tuple(nearest[1:]) == wanted[1:]):
        name, ours, theirs = next(cells for cells in zip(columns, wanted, nearest, strict=True) if cells[1] != cells[2])
        return rest, f"{name} of {wanted[0]} calculates to {ours}, but the annex prints {quoted(theirs)}"
    return rest, f"the annex lacks the row {quoted(lacking)}, or has it out of order"
