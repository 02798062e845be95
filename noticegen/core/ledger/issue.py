"""Finding a position in one notice."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from noticegen.core.calculation.following import from_old_terms
from noticegen.core.calculation.identifying import contract_in
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, fitting
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.belonging import has_expired, is_other_product, is_own, other_size
from noticegen.core.ledger.names import Names
from noticegen.core.ledger.position import Position
from noticegen.core.methods.restatement import Restatement
from noticegen.core.values.findings import NoticeError


class Issue:
    """One notice, as a book sees it."""

    def __init__(self, result: Result, is_background: bool = False) -> None:
        """`is_background` is for one that is only there because the notice in hand names it."""
        self.result, self.notice, self.is_background = result, result.notice, is_background
        self.outcomes = [outcome for outcome in result.outcomes if outcome.adjusts]

    @cached_property
    def annex(self) -> ContractIndex:
        return ContractIndex(from_old_terms(self.result))

    @cached_property
    def names(self) -> list[tuple[Names, Outcome]]:
        return [(Names.of(outcome.to_dict()), outcome) for outcome in self.outcomes]

    @cached_property
    def _published(self) -> ContractIndex:
        return ContractIndex(from_old_terms(self.result), by_new_terms=True)

    def called(self, name: str) -> list[ContractChange]:
        """Return the changes of the contracts that have this ticker or ISIN, before or after."""
        indexes = (self.annex, self._published)
        return [change for index in indexes for change in index.with_ticker(name) + index.with_isin(name)]

    def from_old(self, position: Position) -> ContractChange | None:
        """Return the change of the contract that had the position's terms before the event."""
        return _the_one(position, _found(position.row, self.annex) or list(self._calculated(position)))

    def to_published(self, position: Position) -> ContractChange | None:
        """Return the change that led to the position's terms. The position may still have the old ISIN."""
        row, index = position.row, self._published
        if not index.with_isin(row.isin):
            if of_old_isin := self.annex.with_isin(row.isin):
                index = ContractIndex(of_old_isin, by_new_terms=True)
            row = replace(row, isin=None)
        return _the_one(position, _found(row, index))

    def _calculated(self, position: Position) -> Iterator[ContractChange]:
        """Where there is no annex, from the formulas."""
        for outcome in self.outcomes:
            if not outcome.listed and is_own(position.row, outcome) and not is_other_product(position.row, outcome):
                yield _restated(position, outcome)

    def may_have_marked(self, position: Position) -> bool:
        """Whether it may have the published terms of an adjustment without an annex, which cannot be traced back."""
        row = position.row
        for outcome in self.outcomes:
            if outcome.listed or not isinstance(outcome.terms.rule, Restatement):
                continue
            adjustment, venue = outcome.adjustment, outcome.adjustment.venue
            symbols = [*adjustment.underlying.symbols, *filter(None, [adjustment.contract_rules.symbol_after])]
            series = venue.tickers.identify(row, symbols, venue.markers, adjustment.year)
            standard = venue.markers.standard
            is_its = isinstance(series, Contract) and (
                series.ticker_encodes_terms or row.ticker in symbols or is_own(row, outcome)
            )
            if isinstance(series, Contract) and is_its and not is_other_product(row, outcome):
                is_unmarked = series.marker == standard and (series.ticker_encodes_terms or row.marker is not None)
                if not is_unmarked or outcome.terms.rule.marker_after(standard) == standard:
                    return True
        return False


def _found(row: Row, index: ContractIndex) -> list[ContractChange]:
    """Return the changes that a book's row may mean. A row with nothing but the share's symbol may be the shares."""
    found = fitting(row, index)
    if row.has_terms or index.with_isin(row.isin):
        return list(found)
    return [change for change in found if change.old.ticker_encodes_terms or row.ticker not in change.share.symbols]


def _the_one(position: Position, found: list[ContractChange]) -> ContractChange | None:
    if found and position.faults:
        raise NoticeError(position.faults)
    if len({change.effect for change in found}) > 1:
        remedy = "Give the columns that tell them apart: isin, or kind, expiry, strike and version."
        raise position.refused(f"fits several series that are restated differently. {remedy}")
    if found and position.currency not in (None, found[0].share.currency):
        problem = f"is not the currency of {found[0].old.label}, which is {found[0].share.currency}. Check both."
        raise position.refused(problem, ("currency", position.currency or ""))
    return found[0] if found else None


def _restated(position: Position, outcome: Outcome) -> ContractChange:
    row, terms = position.row, outcome.terms.rule
    contract = contract_in(row if row.deliverable else replace(row, size=None), outcome.adjustment)
    if not isinstance(contract, Contract):
        raise NoticeError(position.faults or contract)
    if has_expired(row, outcome):
        return terms.unchanged(Series(contract, row))
    shows_its_product = contract.ticker_encodes_terms or row.products
    if not shows_its_product and all(product.gross_return for product in outcome.products):
        raise position.refused("may be an ordinary or a gross return contract. Add a column product that says which.")
    if row.size and contract.size and row.size != contract.size:
        raise other_size(position, contract)
    contract = replace(contract, size=contract.size or row.size)
    if not isinstance(terms, Restatement):
        raise position.refused("is closed out, and the notice has no value for it. Ask the exchange for it.")
    if contract.size is None:
        raise position.refused("has a contract size that the notice does not give. Add a column size.")
    change = terms.restate(Series(contract, row))
    faults = [*terms.marker_faults(contract.marker, row.where.at("ticker"), row.ticker), *terms.change_faults(change)]
    if faults:
        raise NoticeError(faults)
    return change
