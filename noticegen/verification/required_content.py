"""Whatever their wording, a PDF's pages must show the company, the main figures and the rows of the annex.

This module looks for those, using nothing but the new calculation.
"""

import re
from collections.abc import Iterator, Sequence

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted
from noticegen.core.values.rounding import printed
from noticegen.rendering.pdf.attachments import Lines, without_rows
from noticegen.rendering.view.adjustment import adjustment_views
from noticegen.rendering.view.annex import printed_row
from noticegen.rendering.view.listing import Cells, Listing, listings
from noticegen.rendering.view.required_terms import new_sizes, without_padding

AnnexTable = tuple[Sequence[str], Sequence[Cells]]
"""An annex's columns, and the cells of its rows."""
_FIGURE = re.compile(r"[0-9]+(?:[./][0-9]+)*")


def figures_in(text: str) -> list[str]:
    return _FIGURE.findall(text)


def without_breaks(text: str) -> str:
    """Remove spaces and hyphens, which depend on where lines break, and PDFium's marks for a hyphen at a break."""
    return re.sub(r"[\s\x02\ufffe-]", "", text)


def all_listings(result: Result) -> list[Listing]:
    """Return the tables of adjusted and of unadjusted series, in the order in which the annex prints them."""
    return [listing for listed in listings(result) for listing in (listed.main, listed.unadjusted) if listing]


def missing_terms(result: Result, text: str) -> Iterator[str]:
    """Yield a message for each name or figure that the text lacks, of those that every release has printed."""
    numbers = {without_padding(figure) for figure in figures_in(text)}
    words = without_breaks(text).casefold()
    for later in result.amendment.since:
        if without_breaks(later.number).casefold() not in words:
            yield f"notice {later.number} has adjusted the series since, which the pages do not say"
    for view in adjustment_views(result)[0]:
        underlying = view.underlying
        names = (underlying.name, underlying.short_name or underlying.name, *underlying.symbols)
        if not any(without_breaks(name).casefold() in words for name in names):
            yield f"the notice is about {underlying.name}, which the pages do not name"
        wanted = [("factor", view.factor.figure)] if view.factor else []
        wanted += [("formula's factor", view.calculated_factor.figure)] if view.calculated_factor else []
        wanted += [("formula's size", size.calculated_size) for size in view.decided_sizes]
        # A notice of new series may leave the other figures to the notice that it follows.
        if not result.notice.kind.lists_new_series:
            used = () if view.factor_is_stated else view.symbols
            wanted += [("price" if quantity is view.price else quantity.name, quantity.figure) for quantity in used]
            wanted += [("new_size", size) for size in new_sizes(view)]
        for name, figure in wanted:
            if figure is not None and without_padding(printed(figure)) not in numbers:
                yield f"the {name} calculates to {printed(figure)}, which the pages do not show"


def without_annex_rows(tables: Sequence[AnnexTable], pages: Sequence[Lines]) -> tuple[list[Lines], str | None]:
    """Return the pages without the annexes' rows, and a message on the first row that they lack, if any."""
    rows = [(columns, printed_row(cells, columns)) for columns, table in tables for cells in table]
    other_lines, missing_row = without_rows(pages, (" ".join(row) for _, row in rows))
    if missing_row is None:
        return other_lines, None
    columns, wanted = next((columns, row) for columns, row in rows if " ".join(row) == missing_row)
    # The line that is most like the missing row shows which cell was altered.
    alike = [cells for lines in other_lines for line in lines if len(cells := line.split()) == len(wanted)]
    nearest = min(alike, key=lambda cells: sum(a != b for a, b in zip(cells, wanted, strict=True)), default=None)
    if nearest and (nearest[0] == wanted[0] or tuple(nearest[1:]) == wanted[1:]):
        for name, calculated, shown in zip(columns, wanted, nearest, strict=True):
            if calculated != shown:
                message = f"{name} of {wanted[0]} calculates to {calculated}, but the annex prints {quoted(shown)}"
                return other_lines, message
    return other_lines, f"the annex lacks the row {quoted(missing_row)}, or has it out of order"
