"""Checks of the series, before and after they are restated."""

from collections.abc import Hashable, Iterator, Sequence

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.series import Series
from noticegen.core.methods import method_for
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, Where, quoted, some_of
from noticegen.core.values.rounding import printed


def _other_place(first: Where, here: Where) -> str:
    if first == here:
        return "another adjustment"
    return f"line {first.line}" if first.file == here.file else f"line {first.line} of another table"


def nothing_is_listed_twice(series: Sequence[Series]) -> Iterator[Finding]:
    seen: dict[Hashable, Series] = {}
    for contract in series:
        if (first := seen.setdefault(contract.identity, contract)) is not contract:
            place = _other_place(first.row.where, contract.row.where)
            message = f"{contract.label} is also in {place}. List each series once."
            yield Finding.error("repeated-series", contract.row.where.at("ticker"), message)


def isins_are_distinct(notice: Notice) -> Iterator[Finding]:
    seen: dict[str, Where] = {}
    for row in (row for adjustment in notice.adjustments for row in adjustment.rows):
        for column, isin in (("isin", row.isin), ("new_isin", row.new_isin)):
            if isin and isin in seen:
                place = "this row" if isin == row.isin == row.new_isin else _other_place(seen[isin], row.where)
                message = f"{isin} is also in {place}. Every series, old or new, needs an ISIN of its own."
                yield Finding.error("repeated-isin", row.where.at(column), message)
            elif isin:
                seen[isin] = row.where


def sizes_can_be_marked(terms: Terms) -> Iterator[Finding]:
    for marker, size in terms.adjustment.sizes.items() if terms.method.restates else ():
        yield from terms.method.marker_faults(
            terms.adjustment, marker, terms.adjustment.places["sizes"], f"the size {printed(size)}"
        )


def no_size_rounds_to_zero(outcome: Outcome) -> Iterator[Finding]:
    for size in outcome.sizes:
        if size.new_size == 0:
            rows = (line.old.row for line in outcome.series if line.old.row.size == size.old_size)
            where = next((row.where.at("size") for row in rows), outcome.adjustment.places["sizes"])
            message = f"the contract size {printed(size.old_size)} rounds to zero. Check it, or raise rounding.size."
            yield Finding.error("rounds-to-zero", where, message)


def no_two_become_one(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    seen: dict[Hashable, Series] = {}
    for line in (line for outcome in outcomes for line in (*outcome.unadjusted, *outcome.series)):
        after = line.new or line.old
        first = seen.setdefault(after.identity, line.old)
        if first is not line.old and first.identity != line.old.identity:
            yield Finding.error(
                "series-collision",
                line.old.row.where.at("ticker"),
                f"{first.label} and {line.old.label} would both be {after.label}. "
                "Raise rounding.price, set new_marker, or accept series-collision with a reason.",
            )


def rows_are_of_this_underlying(adjustment: Adjustment) -> Iterator[Finding]:
    underlying = adjustment.underlying
    stating = [row for row in adjustment.rows if row.underlying]
    others = [row for row in stating if not (row.deliverable or underlying.is_called(row.underlying or ""))]
    if others and len(others) == len(stating):
        message = (
            f"{quoted(others[0].underlying or '')} is not the symbol, ISIN or name of {underlying.name}, and nor is "
            "any other row's. Check that this is the right table."
        )
        yield Finding.warning("underlying-column", others[0].where.at("underlying"), message)
        return
    for row in others:
        message = (
            f"{row.ticker} is a series of {quoted(row.underlying or '')}, not of {underlying.name}. Remove the row."
        )
        yield Finding.error("other-underlying", row.where.at("underlying"), message)


def new_symbols_fit(notice: Notice, adjustment: Adjustment, series: Sequence[Series]) -> Iterator[Finding]:
    stated, tickers, where = adjustment.new_symbol, adjustment.venue.tickers, adjustment.places["new_symbol"]
    if not (stated and series and notice.kind.gives_figures):
        return
    roots = {contract.root for contract in series}
    if unknown := [old for old, _ in stated.by_old if old not in roots]:
        message = f"no series has the {tickers.noun} {some_of(unknown)}. Name some of: {some_of(sorted(roots))}."
        yield Finding.error("contradiction", where, message)
    has_own = method_for(adjustment).renames_baskets(adjustment.venue)
    roots = {
        contract.root for contract in series if not contract.row.new_ticker and (has_own or not contract.deliverable)
    }
    if stated.only and len(roots) > 1 and (has_own or not tickers.spells_series):
        remedy = "Give each its own, as {ABC: ABC1, ABC1: ABC2}, or give the table a new_ticker column."
        message = f"{quoted(stated.only)} cannot replace several {tickers.noun}s. {remedy}"
        yield Finding.error("contradiction", where, message)


def each_symbol_has_one_deliverable(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """Where the symbol alone tells what a contract delivers."""
    seen: dict[str, tuple[Series, Series]] = {}
    for outcome in (outcome for outcome in outcomes if outcome.adjustment.venue.needs_new_symbol):
        for old, new in ((line.old, line.new) for line in outcome.series if line.new):
            first, other = seen.setdefault(new.root, (old, new))
            if first.root != old.root and (other.size, other.deliverable) != (new.size, new.deliverable):
                message = f"{first.root} and {old.root} would both be {new.root}, but deliver differently. Change one."
                yield Finding.error("contradiction", outcome.adjustment.places["new_symbol"], message)
