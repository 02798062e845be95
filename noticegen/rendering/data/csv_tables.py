"""This module writes CSV, and makes the rows of two tables: the annex, and the series for the share's next event."""

import csv
import io
import re
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from noticegen.core.calculation.result import Outcome, Result, iso
from noticegen.core.contracts.change import SERIES_FIELDS, ContractChange
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import Notice
from noticegen.core.values.rounding import printed_or_none, size_for_table
from noticegen.core.values.stated import written
from noticegen.rendering.held_contracts import HeldContract, held_contract, intermediate_baskets, no_longer_adjusted

ANNEX_FIELDS = (
    "symbol", *SERIES_FIELDS, "notice", "ex_date", "currency", "factor", "product", "expires", "stage", *LINKS,
    "effective_date", "ex_date_provisional", "subject_to", "new_underlying", "new_underlying_isin",
)  # fmt: skip
FIRST_ANNEX_WIDTH = 14
"""The number of columns that the annex had in the first release. `verify` expects at least these in any PDF."""
AMENDING_FIELDS = ("current_ticker", "current_isin", "resulting_ticker", "resulting_price", "resulting_size")
"""The further columns of a correction or a reversal, which lead from what members hold to what they must book."""
SERIES_TABLE_FIELDS = (
    "ticker", "kind", "expiry", "strike", "price", "marker", "size", "isin",
    "open_interest", "underlying", "deliverable", "product",
)  # fmt: skip
"""The columns of the table of series that the share's next event can take as its input."""
Cells = Sequence[str | None]


def escape_formula(cell: str | None) -> str:
    """Return the cell, with an apostrophe before it if a spreadsheet would otherwise run it as a formula."""
    if cell and cell.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"[-+]?[0-9][0-9., ]*|-", cell):
        return f"'{cell}"
    return cell or ""


def csv_file(header: Cells, rows: Iterable[Cells]) -> bytes:
    """Return a table as CSV, in which no cell can run as a formula."""
    return plain_csv(map(escape_formula, row) for row in chain([header], rows))


def plain_csv(rows: Iterable[Iterable[str]]) -> bytes:
    """Return rows as CSV, with every cell exactly as it is given."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue().encode()


def annex_rows(result: Result, unadjusted: bool = False) -> list[Cells]:
    """Return a row for each adjusted series or, if `unadjusted` is set, for each series that is left alone.

    The series that a correction no longer adjusts follow the adjusted ones, and have no new terms.
    """
    groups = [(outcome, outcome.unadjusted if unadjusted else outcome.series) for outcome in result.outcomes]
    if not unadjusted:
        groups += [(outcome, (line,)) for outcome, line in no_longer_adjusted(result)]
    fields, rows = annex_fields(result), list[Cells]()
    for outcome, lines in groups:
        shared = _adjustment_cells(result.notice, outcome)
        for line in lines:
            cells = shared | line.to_dict() | (_ticker_cells(line) if line.old.ticker_encodes_terms else {})
            if line.is_unadjusted and not unadjusted:
                cells |= dict.fromkeys(("factor", "new_underlying", "new_underlying_isin"))
            if result.notice.kind.amends_contracts:
                cells |= _amending_cells(result, held_contract(result, outcome, line), line)
            rows.append([cells.get(field) for field in fields])
    return rows


def annex_fields(result: Result) -> tuple[str, ...]:
    return ANNEX_FIELDS + AMENDING_FIELDS if result.notice.kind.amends_contracts else ANNEX_FIELDS


def _amending_cells(result: Result, held: HeldContract, line: ContractChange) -> dict[str, str | None]:
    cells: dict[str, str | None] = {}
    if current := held.current:
        cells |= {"current_ticker": current.ticker_for_systems(), "current_isin": current.isin}
    if resulting := held.resulting:
        cells["resulting_ticker"] = resulting.ticker_for_systems()
        cells["resulting_price"] = printed_or_none(resulting.strike or _futures_price(result, line))
        cells["resulting_size"] = printed_or_none(resulting.size)
    return cells


def _futures_price(result: Result, line: ContractChange) -> Decimal | None:
    """Return a future's price after this notice, or None if other notices have changed the series since."""
    if result.amendment.is_carried:
        return None
    return line.new_futures_price if line.new else line.old_futures_price


def _ticker_cells(line: ContractChange) -> dict[str, str | None]:
    """Return the cells of a series whose ticker encodes its terms, with any padding that the ticker was read with."""
    new_ticker = line.new.ticker_for_systems() if line.new else None
    return {"symbol": line.old.underlying, "old_ticker": line.old.ticker_for_systems(), "new_ticker": new_ticker}


def _adjustment_cells(notice: Notice, outcome: Outcome) -> dict[str, str | None]:
    adjustment, factor, company = outcome.adjustment, outcome.terms.factor, outcome.new_underlying
    return {
        "symbol": adjustment.underlying.symbols[0],
        "notice": notice.number,
        "ex_date": iso(notice.ex_date),
        "currency": adjustment.underlying.currency,
        "factor": printed_or_none(factor.figure) if factor else None,
        "stage": notice.stage,
        **{link: earlier.number for link, earlier in notice.linked.items()},
        "effective_date": iso(notice.effective_date),
        "ex_date_provisional": written(adjustment.ex_date_provisional),
        "subject_to": adjustment.subject_to,
        "new_underlying": (company.symbol or company.name) if company else None,
        "new_underlying_isin": company.isin if company else None,
    }


def annex_csv(result: Result, draft: bool = False) -> bytes:
    return csv_file(annex_fields(result), annex_rows(result))


def series_csv(result: Result, outcome: Outcome) -> bytes:
    return csv_file(SERIES_TABLE_FIELDS, series_after(result, outcome))


def series_after(result: Result, outcome: Outcome) -> list[Cells]:
    """Return a row of SERIES_TABLE_FIELDS for each series that exists after the adjustment, in the table's order."""
    baskets, is_carried = intermediate_baskets(result), result.amendment.is_carried
    remaining = (line for line in outcome.changes if not (line.closed_out or (baskets and line.new in baskets)))
    rows: dict[Hashable, dict[str, Any]] = {}
    for line in sorted(remaining, key=lambda line: line.row.where.line or 0):
        series, row = line.new or line.old, line.row
        interest = row.open_interest and row.open_interest * line.multiplier
        if is_carried:
            if not (resulting := held_contract(result, outcome, line).resulting):
                continue
            series, interest = resulting, None
        cells = {
            "ticker": series.ticker_for_systems(),
            "kind": series.kind,
            "expiry": series.expiry,
            "strike": printed_or_none(series.strike),
            "price": printed_or_none(_futures_price(result, line)),
            "marker": series.marker,
            "size": size_for_table(series.size),
            "isin": series.isin,
            "open_interest": interest,
            "underlying": series.underlying,
            "deliverable": series.basket,
            "product": series.product.label,
        }
        # If the adjustment has given two series the same terms, they become one, with the open interest of both.
        first = rows.setdefault((series.identity, cells["size"], cells["isin"], series.basket), cells)
        if first is not cells:
            so_far = first["open_interest"]
            first["open_interest"] = None if None in (interest, so_far) else interest + so_far
    return [[None if row[field] is None else str(row[field]) for field in SERIES_TABLE_FIELDS] for row in rows.values()]
