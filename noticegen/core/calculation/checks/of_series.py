"""These checks are about the series, before and after they are restated."""

from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.methods.terms import Method
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, Where, quoted, short_list
from noticegen.core.values.message import Text, instruction, mention
from noticegen.core.values.rounding import printed


def _other_place(first: Where, here: Where) -> str:
    if first == here:
        return "another adjustment"
    return f"line {first.line}" if first.file == here.file else f"line {first.line} of another table"


def nothing_is_listed_twice(series: Sequence[Series]) -> Iterator[Finding]:
    seen: dict[Hashable, Series] = {}
    for listed in series:
        if (first := seen.setdefault(listed.contract.identity, listed)) is not listed:
            place = _other_place(first.row.where, listed.row.where)
            message = f"{listed.contract.label} is also in {place}. List each series once."
            yield Finding.error("repeated-series", listed.row.where.at("ticker"), message)


def isins_are_distinct(notice: Notice) -> Iterator[Finding]:
    seen: dict[str, Where] = {}
    seen_baskets: set[Hashable] = set()
    for row in (row for adjustment in notice.adjustments for row in adjustment.rows):
        basket = row.deliverable and (row.ticker, row.kind, row.expiry, row.strike, row.marker, row.deliverable)
        for column, isin in (("isin", row.isin), ("new_isin", row.new_isin)):
            if basket:  # A basket may rightly be in the table of each of its shares.
                if (basket, column, isin) in seen_baskets:
                    continue
                seen_baskets.add((basket, column, isin))
            if isin and isin in seen:
                place = "this row" if isin == row.isin == row.new_isin else _other_place(seen[isin], row.where)
                message = f"{isin} is also in {place}. Every series, old or new, needs an ISIN of its own."
                yield Finding.error("repeated-isin", row.where.at(column), message)
            elif isin:
                seen[isin] = row.where


def no_series_collide(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    seen: dict[Hashable, ContractChange] = {}
    for outcome in outcomes:
        for change in outcome.unadjusted + outcome.series:
            old, after = change.old, change.new or change.old
            first = seen.setdefault(after.identity, change)
            if first.old.identity != old.identity:
                problem = f"{first.old.label} and {old.label} would both be {after.label}. "
                remedy = _remedy_for_collision(first, change, outcome if first.share == change.share else None)
                accept = instruction("accept series-collision", "accept this")
                message = problem + remedy + ", or " + accept + " with a reason."
                yield Finding.error("series-collision", change.row.where.at("ticker"), message)


def _remedy_for_collision(first: ContractChange, second: ContractChange, common: Outcome | None) -> Text:
    """Return the remedy for the cause of a collision. `common` is the second's outcome, if both are on one share."""
    if common and any(change is first for change in common.unadjusted):
        return "Set " + mention("without_open_interest", "adjust")
    if common and common.adjustment.new_marker and first.old.marker != second.old.marker:
        return "Leave out " + mention("new_marker")
    if common and first.old.strike != second.old.strike:
        return "Give " + mention("rounding.price") + " more decimals"
    return "Give one of them another " + mention("new_symbol")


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
        problem = f"{row.ticker} is a series of {quoted(row.underlying or '')}, not of {underlying.name}."
        yield Finding.error("other-underlying", row.where.at("underlying"), f"{problem} Remove the row.")


def stated_results_agree(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    """Compare the new sizes, prices and strikes that the table of series gives with the calculated ones."""
    for change in outcome.changes if notice.kind.gives_figures else ():
        for column, stated, calculated in _stated_results(change):
            if calculated is None:
                problem = f"{printed(stated)} cannot be checked, since {change.old.label} gets no {column}. "
                remedy = "Give the row its price, or empty" if column == "new_price" else "Empty"
                yield Finding.error("contradiction", change.row.where.at(column), f"{problem}{remedy} the cell.")
            elif stated != calculated:
                message = (
                    f"{printed(stated)} differs from {printed(calculated)}, which {change.old.label} calculates to. "
                    "Check the terms, or correct the column."
                )
                yield Finding.error("contradiction", change.row.where.at(column), message)


def _stated_results(change: ContractChange) -> Iterator[tuple[str, Decimal, Decimal | None]]:
    """Yield the column of each result that the row states, with the stated figure and the calculated one."""
    row, after = change.row, change.new or change.old
    if row.new_size is not None:
        yield "new_size", row.new_size, after.size
    if row.new_strike is not None:
        yield "new_strike", row.new_strike, after.strike
    # Beside a premium and a new strike, an option's new price is its new premium, which is not calculated.
    is_premium = row.new_strike is not None and row.price is not None and not change.closed_out
    if row.new_price is not None and not is_premium:
        yield "new_price", row.new_price, change.old_price if change.is_unadjusted else change.new_price


def new_symbols_fit(adjustment: Adjustment, method: Method, series: Sequence[Series]) -> Iterator[Finding]:
    stated, tickers, where = adjustment.new_symbol, adjustment.venue.tickers, adjustment.places["new_symbol"]
    if not (stated and series):
        return
    roots = {listed.contract.root for listed in series}
    if unknown := [old for old, _ in stated.by_old if old not in roots]:
        message = f"no series has the {tickers.noun} {short_list(unknown)}. Name some of: {short_list(sorted(roots))}."
        yield Finding.error("contradiction", where, message)
    renames_baskets = method.renames_baskets(adjustment.venue)
    unnamed = [listed for listed in series if not listed.row.new_ticker]
    for listed in unnamed:
        contract = listed.contract
        if (
            contract.name != contract.root
            and not listed.row.underlying
            and (renames_baskets or stated.of(contract.root))
        ):
            message = (
                f"the symbol in {contract.ticker} could be {contract.root} or {contract.name}. "
                "Give it in the column underlying, so that the right letters are replaced."
            )
            yield Finding.error("contradiction", listed.row.where.at("ticker"), message)
    roots = {listed.contract.root for listed in unnamed if renames_baskets or not listed.contract.basket}
    if stated.only and len(roots) > 1 and (renames_baskets or not tickers.encode_terms):
        example = instruction("{ABC: ABC1, ABC1: ABC2}", "ABC: ABC1, ABC1: ABC2")
        remedy = "Give each its own, as " + example + ", or give the table a new_ticker column."
        problem = f"{quoted(stated.only)} cannot replace several {tickers.noun}s. "
        yield Finding.error("contradiction", where, problem + remedy)


def each_symbol_has_one_deliverable(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """Report a new symbol with two deliverables, at a venue where the symbol alone tells what is delivered."""
    seen: dict[str, tuple[Contract, Contract]] = {}
    for outcome in (outcome for outcome in outcomes if outcome.adjustment.venue.needs_new_symbol):
        for old, new in ((line.old, line.new) for line in outcome.series if line.new):
            first, other = seen.setdefault(new.root, (old, new))
            if first.root != old.root and (other.size, other.basket) != (new.size, new.basket):
                problem = f"{first.root} and {old.root} would both be {new.root}, but have different deliverables."
                yield Finding.error("contradiction", outcome.adjustment.places["new_symbol"], f"{problem} Change one.")
