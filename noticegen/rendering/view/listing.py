"""This module works out every cell that an annex can print of a series. `annex` then chooses among them.

A PDF records the names of its columns, so that any later release can calculate its rows again. Add names, but change
none. That is why some terms have two: `price_before` is always the old price, for instance, while `old_price` is empty
where the ticker shows the strike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from noticegen.core.calculation.changes import differing_fields, paired_outcomes, paired_series
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.calculation.reversal import is_on_share
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.methods.close_out import fair_value_of
from noticegen.core.values.rounding import printed_or_none
from noticegen.rendering.held_contracts import held_contract

Cells = dict[str, str | None]
Kind = Literal["adjusted", "settled", "corrected", "reversed", "carried", "unadjusted"]
"""What a listing shows. "settled" is for a close-out. "carried" is for a correction or a reversal of series that other
notices have changed since, and leads from the contracts that members now hold."""
CORRECTED_TERMS = ("ticker", "isin", "price", "marker", "size", "deliverable", "equalisation", "volatility", "value")
"""The terms that a correction shows both as published and as corrected, in the order of its columns."""


@dataclass(frozen=True)
class Listing:
    """The series of one adjustment, with all their cells."""

    kind: Kind
    rows: dict[int, Cells]
    """The cells of each series, by its number among all the rows of the notice."""
    withdraws: bool = False
    """Whether a series that was published as adjusted no longer is."""
    unchanged_rows: frozenset[int] = frozenset()
    """The rows that a correction leaves as they were. Its annex need not print them."""

    @property
    def by_ticker(self) -> bool:
        """Whether the series are named by tickers that encode their terms, and not by a product code."""
        return "old_ticker" in next(iter(self.rows.values()))

    @property
    def printed_rows(self) -> dict[int, Cells]:
        return {number: row for number, row in self.rows.items() if number not in self.unchanged_rows}


@dataclass(frozen=True)
class ListedAdjustment:
    """One adjustment with its listings."""

    outcome: Outcome
    main: Listing | None
    """The series that it adjusts, closes out, corrects or restores."""
    unadjusted: Listing | None
    """The series that it leaves alone."""
    is_withdrawn: bool
    """Whether only the corrected notice had this adjustment."""


def listings(result: Result) -> list[ListedAdjustment]:
    """Return the listings of each adjustment, followed by those of any that only the corrected notice had."""
    pairs = paired_outcomes(result.replaced, result) if result.replaced else [(None, now) for now in result.outcomes]
    listed, next_row = [], 0
    entries = _entries_by_pair(result, pairs) if result.amendment.is_carried else None
    for index, (was, now) in enumerate(pairs):
        outcome = now or was
        assert outcome
        if entries:
            main = _carried_listing(outcome, entries[index], next_row)
        elif now is None or (was and was.series and not result.notice.kind.cancels):
            main = _corrected_listing(outcome, was, now, next_row)
        elif now.undoes:
            main = _reversed_listing(now, next_row)
        else:
            main = _listing("settled" if now.closes_out else "adjusted", now, now.series, next_row)
        next_row += len(main.rows) if main else 0
        unadjusted = _listing("unadjusted", now, now.unadjusted, next_row) if now else None
        if unadjusted and was and now and (entries or _identities(was.unadjusted) == _identities(now.unadjusted)):
            unadjusted = replace(unadjusted, unchanged_rows=frozenset(unadjusted.rows))
        next_row += len(unadjusted.rows) if unadjusted else 0
        listed.append(ListedAdjustment(outcome, main, unadjusted, is_withdrawn=now is None))
    return listed


def _entries_by_pair(
    result: Result, pairs: Sequence[tuple[Outcome | None, Outcome | None]]
) -> list[list[ContractChange]]:
    """Return the entries of each pair of outcomes, which are one adjustment as published and as it is now.

    An entry goes to the first adjustment that lists its series, or else to the first one on its share.
    """
    outcomes = [(index, outcome) for index, pair in enumerate(pairs) for outcome in pair if outcome]
    places: dict[int, int] = {}
    for index, outcome in outcomes:
        for line in outcome.series:
            places.setdefault(id(held_contract(result, outcome, line).entry), index)
    entries: list[list[ContractChange]] = [[] for _ in pairs]
    for entry in result.entries:
        on_share = (index for index, outcome in outcomes if is_on_share(outcome, entry.share))
        entries[places[id(entry)] if id(entry) in places else next(on_share, 0)].append(entry)
    return entries


def _identities(lines: tuple[ContractChange, ...]) -> set[object]:
    return {line.old.identity for line in lines}


def _listing(kind: Kind, outcome: Outcome, lines: tuple[ContractChange, ...], start: int) -> Listing | None:
    """Return a listing of these lines, with its rows numbered from `start`, or None if there are no lines."""
    rows = {number: _cells(outcome, line) for number, line in enumerate(lines, start)}
    return Listing(kind, rows) if rows else None


def _corrected_listing(outcome: Outcome, was: Outcome | None, now: Outcome | None, start: int) -> Listing | None:
    """List each series as it was before the event, as it was published, and as it is now."""
    pairs, rows = paired_series(was, now), {}
    for number, (series, was_line, now_line) in enumerate(pairs, start):
        row = rows[number] = _cells(outcome, series)
        row["original_ticker"] = row.get("old_ticker")
        for prefix, line in (("published", was_line), ("corrected", now_line)):
            cells = _cells(outcome, line) if line else {}
            # A payment, a volatility and a settlement value have no old and new form, and so have no prefix.
            row |= {f"{prefix}_{name}": cells.get(f"new_{name}", cells.get(name)) for name in CORRECTED_TERMS}
    withdraws = any(now_line is None for _, _, now_line in pairs)
    unchanged = frozenset(number for number, (_, *lines) in enumerate(pairs, start) if not differing_fields(*lines))
    return Listing("corrected", rows, withdraws, unchanged) if rows else None


def _reversed_listing(outcome: Outcome, start: int) -> Listing | None:
    """List each series as it was published, and as it is restored."""
    rows = {}
    for number, line in enumerate(outcome.series, start):
        row = rows[number] = _cells(outcome, line)
        sides = (("published", line.old, line.old_price), ("restored", line.new, line.new_price))
        for prefix, contract, price in sides:
            assert contract
            has_price_in_ticker = contract.ticker_encodes_terms and not contract.is_future
            row |= _prefixed_terms(prefix, contract, None if has_price_in_ticker else price)
    return Listing("reversed", rows) if rows else None


def _carried_listing(outcome: Outcome, entries: Sequence[ContractChange], start: int) -> Listing | None:
    """List each contract as members hold it and as it must be. A future has no price, as each trade has its own."""
    rows = {}
    for number, entry in enumerate(entries, start):
        row = rows[number] = _cells(outcome, entry)
        row["cash"] = printed_or_none(entry.cash.amount) if entry.cash else None
        for prefix, contract in (("current", entry.old), ("resulting", entry.new)):
            if contract:
                row |= _prefixed_terms(prefix, contract, None if contract.ticker_encodes_terms else contract.strike)
    return Listing("carried", rows) if rows else None


def _prefixed_terms(prefix: str, contract: Contract, price: Decimal | None) -> Cells:
    return {
        f"{prefix}_ticker": contract.ticker,
        f"{prefix}_isin": contract.isin,
        f"{prefix}_price": printed_or_none(price),
        f"{prefix}_marker": contract.marker,
        f"{prefix}_size": printed_or_none(contract.size),
        f"{prefix}_deliverable": str(contract.deliverable) or None,
    }


def _cells(outcome: Outcome, line: ContractChange) -> Cells:
    cells, underlying = line.to_dict(), outcome.adjustment.underlying
    cells["underlying"], cells["currency"] = underlying.symbols[0], underlying.currency
    cells["price_before"] = cells["old_price"]
    if line.closed_out:
        cells["value"] = cells.pop("new_price")
        cells["basis"] = "model" if line.row.price is None and fair_value_of(outcome.adjustment) else "stated"
        cells["volatility"] = cells["volatility"] and f"{cells['volatility']}%"
    elif line.new:
        cells["price_after"], cells["code_after"] = cells["new_price"], cells["new_ticker"]
        cells["settlement_price"] = None if line.equalisation is None else printed_or_none(line.row.price)
        cells["delivers_after"] = str(line.new.deliverable) or None
    cells["delivers_before"] = str(line.old.deliverable) or None
    if not line.old.ticker_encodes_terms:
        cells["product"] = cells.pop("old_ticker")
        if cells["new_ticker"] == cells["product"]:
            cells["new_ticker"] = None
    elif not line.old.is_future:
        cells["old_price"] = cells["new_price"] = None  # an option's strike stands in its ticker
    return cells
