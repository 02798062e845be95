"""Finding a position in one notice."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from noticegen.core.calculation.following import from_old_terms
from noticegen.core.calculation.restating import line_faults, listed
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ChangeList, ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.ledger.belonging import has_expired, has_terms, is_called, is_other_product, is_own, other_size
from noticegen.core.ledger.names import Names
from noticegen.core.ledger.position import Position
from noticegen.core.values.findings import NoticeError


class Issue:
    """One notice, as a book sees it."""

    def __init__(self, result: Result, is_background: bool = False) -> None:
        """`is_background` is for one that is only there because the notice in hand names it."""
        self.result, self.notice, self.is_background = result, result.notice, is_background
        self.outcomes = [outcome for outcome in result.outcomes if outcome.terms.method.adjusts]

    @cached_property
    def annex(self) -> ChangeList:
        return from_old_terms(self.result)

    @cached_property
    def names(self) -> list[tuple[Names, Outcome]]:
        return [(Names.of(outcome.to_dict()), outcome) for outcome in self.outcomes]

    @cached_property
    def _published(self) -> tuple[ChangeList, dict[int, ContractChange]]:
        """The ways back, by the published terms, and for each the change that it undoes."""
        there = [change for change in self.annex.changes if change.new]
        back = ChangeList(change.reversed() for change in there)
        return back, {id(way): change for way, change in zip(back.changes, there, strict=True)}

    def called(self, name: str) -> list[ContractChange]:
        """The changes of the series that have this ticker or ISIN, before or after."""
        back, undone = self._published
        after = [undone[id(way)] for way in (*back.named(name), *back.with_isin(name))]
        return [*self.annex.named(name), *self.annex.with_isin(name), *after]

    def from_old(self, position: Position) -> ContractChange | None:
        """The change of the series that had the position's terms before the event."""
        row = position.row
        fitting = [change for change in self.annex.fitting(row) if self._is_its(change.old, change, row)]
        return _the_one(position, fitting or list(self._calculated(position)))

    def to_published(self, position: Position) -> ContractChange | None:
        """The change that led to the position's terms. It may still have the old ISIN."""
        (back, undone), row = self._published, position.row
        ways = back.with_isin(row.isin) or back.fitting(replace(row, isin=None))
        changes = [undone[id(way)] for way in ways]
        if of_old_isin := self.annex.with_isin(row.isin):
            changes = [change for change in changes if change in of_old_isin]
        return _the_one(
            position, [change for change in changes if change.new and self._is_its(change.new, change, row)]
        )

    def _is_its(self, series: Series, change: ContractChange, row: Row) -> bool:
        """An ISIN decides over a firm's own description, but not over another series' ticker or terms."""
        is_named = ticker_key(row.ticker) == ticker_key(series.ticker)
        has_isin = row.isin is not None and row.isin == series.isin
        if not is_named and (not has_isin or self.annex.named(row.ticker) or self._published[0].named(row.ticker)):
            return False
        if row.underlying and not has_isin and not is_called(change, row.underlying):
            return False
        if not series.is_spelt and not has_isin and row.ticker in change.share.symbols and not has_terms(row):
            return False
        return series.may_be(replace(row, isin=None)) and row.size in (None, series.size or row.size)

    def _calculated(self, position: Position) -> Iterator[ContractChange]:
        """Where there is no annex, from the formulas."""
        for outcome in self.outcomes:
            if not outcome.listed and is_own(position.row, outcome) and not is_other_product(position.row, outcome):
                yield _restated(position, outcome)

    def may_have_marked(self, position: Position) -> bool:
        """Whether it may have the published terms of an adjustment without an annex, which cannot be traced back."""
        row = position.row
        for outcome in (outcome for outcome in self.outcomes if not outcome.listed and outcome.terms.method.restates):
            adjustment, venue = outcome.adjustment, outcome.adjustment.venue
            symbols = [*adjustment.underlying.symbols, *filter(None, [adjustment.symbol_after])]
            series = venue.tickers.identify(row, symbols, venue.markers, adjustment.year)
            standard = venue.markers.standard
            is_its = isinstance(series, Series) and (series.is_spelt or row.ticker in symbols or is_own(row, outcome))
            if isinstance(series, Series) and is_its and not is_other_product(row, outcome):
                is_unmarked = series.marker == standard and (series.is_spelt or row.marker is not None)
                if not is_unmarked or outcome.terms.method.marker_after(adjustment, standard) == standard:
                    return True
        return False


def _the_one(position: Position, fitting: list[ContractChange]) -> ContractChange | None:
    if fitting and position.faults:
        raise NoticeError(position.faults)
    if len({change.effect for change in fitting}) > 1:
        remedy = "Give the columns that tell them apart: isin, or kind, expiry, strike and version."
        raise position.refused(f"fits several series that are restated differently. {remedy}")
    if fitting and position.currency not in (None, fitting[0].share.currency):
        problem = f"is not the currency of {fitting[0].old.label}, which is {fitting[0].share.currency}. Check both."
        raise position.refused(problem, ("currency", position.currency or ""))
    return fitting[0] if fitting else None


def _restated(position: Position, outcome: Outcome) -> ContractChange:
    row, terms = position.row, outcome.terms
    series = listed(outcome.adjustment, replace(row, size=None) if not row.deliverable else row)
    if not isinstance(series, Series):
        raise NoticeError(position.faults or series)
    if has_expired(row, outcome):
        return terms.unchanged(series)
    if not (series.is_spelt or row.products) and all(product.gross_return for product in outcome.products):
        raise position.refused("may be an ordinary or a gross return contract. Add a column product that says which.")
    if row.size and series.size and row.size != series.size:
        raise other_size(position, series)
    series = replace(series, size=series.size or row.size)
    if terms.method.closes_out:
        raise position.refused("is closed out, and the notice has no value for it. Ask the exchange for it.")
    if series.size is None:
        raise position.refused("has a contract size that the notice does not give. Add a column size.")
    line = terms.restate(series)
    where = row.where.at("ticker")
    if faults := [
        *terms.method.marker_faults(terms.adjustment, series.marker, where, row.ticker),
        *line_faults(terms, line),
    ]:
        raise NoticeError(faults)
    return line
