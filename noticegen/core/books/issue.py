"""Finding a position in one notice. What may be the share's and cannot be accounted for is refused."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from noticegen.core.books.names import Names
from noticegen.core.books.position import Position
from noticegen.core.contracts.change import ChangeList, ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import parse_ticker, root_of, ticker_key
from noticegen.core.findings import NoticeError, quoted
from noticegen.core.following import from_old_terms
from noticegen.core.products import Product
from noticegen.core.restating import line_faults, listed
from noticegen.core.result import Outcome, Result
from noticegen.core.rounding import FUTURES, printed_or_none

_ASK = "If it is another share's, add a column underlying that says whose each row is."
_NAME_IT = "Say which columns have the ticker or the ISIN, with --column NAME=HEADER, or remove the row."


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
        if row.underlying and not has_isin and not _is_called(change, row.underlying):
            return False
        if not series.is_spelt and not has_isin and row.ticker in change.share.symbols and not _has_terms(row):
            return False
        return series.may_be(replace(row, isin=None)) and row.size in (None, series.size or row.size)

    def _calculated(self, position: Position) -> Iterator[ContractChange]:
        """Where there is no annex, from the formulas."""
        for outcome in self.outcomes:
            if not outcome.listed and _is_own(position.row, outcome) and not is_other_product(position.row, outcome):
                yield _restated(position, outcome)

    def may_have_marked(self, position: Position) -> bool:
        """Whether it may have the published terms of an adjustment without an annex, which cannot be traced back."""
        row = position.row
        for outcome in (outcome for outcome in self.outcomes if not outcome.listed and outcome.terms.method.restates):
            adjustment, venue = outcome.adjustment, outcome.adjustment.venue
            symbols = [*adjustment.underlying.symbols, *filter(None, [adjustment.symbol_after])]
            series, standard = (
                venue.tickers.identify(row, symbols, venue.markers, adjustment.year),
                venue.markers.standard,
            )
            is_its = isinstance(series, Series) and (series.is_spelt or row.ticker in symbols or _is_own(row, outcome))
            if isinstance(series, Series) and is_its and not is_other_product(row, outcome):
                is_unmarked = series.marker == standard and (series.is_spelt or row.marker is not None)
                if not is_unmarked or outcome.terms.method.marker_after(adjustment, standard) == standard:
                    return True
        return False

    def require_not_its(self, position: Position, may_be_newer: bool) -> None:
        """For a position that it does not restate: `no` is a claim. A newer one need not be in the annex."""
        for names, outcome in self.names:
            if error := self._doubt(position, names, outcome, may_be_newer):
                raise error

    def _doubt(self, position: Position, names: Names, outcome: Outcome, may_be_newer: bool) -> NoticeError | None:
        row, adjustment = position.row, outcome.adjustment
        naming = [cell for cell in position.cells if names.occur_in(cell[1])]
        is_series = isinstance(adjustment.identify(row), Series)
        cell = next(
            (cell for cell in naming if is_series or cell in position.other_cells), naming[0] if naming else None
        )
        ask = "" if row.underlying else f" {_ASK}"
        if not cell:
            is_unclear = (
                not (row.underlying or may_be_newer)
                and _may_be_own(row, outcome)
                and not is_other_product(row, outcome)
            )
            problem = (
                f"may or may not be a series of {adjustment.underlying.name}."
                if row.ticker
                else "is not in the notice's annex, which lacks ISINs."
            )
            return position.refused(problem + ask) if is_unclear else None
        if _is_the_shares(position, outcome) or _is_another_shares(row, names, outcome):
            return None
        if position.faults:
            return NoticeError(position.faults)
        if is_other_product(row, outcome) or _has_expired(row, outcome):
            return None
        if may_be_newer and cell not in position.other_cells:
            return None
        if self.annex.fitting(replace(row, underlying=None)) or self.annex.named(row.ticker):
            return self._mismatch(position)
        if cell in position.other_cells or not row.ticker:
            return position.refused(
                f"names {adjustment.underlying.name}, but the row fits none of its series. {_NAME_IT}", cell
            )
        if not outcome.listed:
            return position.refused(f"may or may not be a series of {adjustment.underlying.name}.{ask}")
        return position.refused(f"is not in the notice's annex. Ask the exchange whether it is adjusted.{ask}")

    def _mismatch(self, position: Position) -> NoticeError:
        row = position.row
        by_isin, fitting = self.annex.with_isin(row.isin), self.annex.fitting(row)
        if by_isin and row.ticker and by_isin[0] not in self.annex.named(row.ticker):
            return position.refused(f"has the ISIN of {by_isin[0].old.label} in the notice. Check both.")
        if fitting and row.size and (size := fitting[0].old.size) and row.size != size:
            return _other_size(position, fitting[0].old)
        if fitting and row.underlying and not _is_called(fitting[0], row.underlying):
            remedy = "If that is your name for the share, pass over the column with --column underlying="
            return position.refused(f"is in the notice, but the row's underlying is {quoted(row.underlying)}. {remedy}")
        problem = "is in the notice, but not with this row's ISIN, kind, expiry, strike and version."
        return position.refused(
            problem if _has_terms(row) else "may be the shares, or any of their series. Add a column kind."
        )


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


def _other_size(position: Position, series: Series) -> NoticeError:
    problem = f"is not the size of {series.label}, which is {printed_or_none(series.size)}."
    cell = ("size", printed_or_none(position.row.size) or "")
    return position.refused(f"{problem} Check whether the row has been restated already.", cell)


def _has_terms(row: Row) -> bool:
    return bool(row.kind or row.strike or row.expiry)


def _is_called(change: ContractChange, name: str) -> bool:
    """Whether the text is, or has as a word, what the notice calls the contract's underlying."""
    contracts = [series for series in (change.old, change.new) if series]
    holdings = (holding.share for series in contracts if series.deliverable for holding in series.deliverable.holdings)
    codes = {*change.share.symbols, *holdings, *(series.underlying for series in contracts), change.old.row.underlying}
    words = {name.upper(), *re.findall(r"[^\W_]+", name.upper())[:1]}
    return change.share.is_called(name) or not words.isdisjoint(str(code).upper() for code in codes)


def _is_own(row: Row, outcome: Outcome) -> bool:
    """Beyond doubt, and without an annex to look in."""
    share, venue = outcome.adjustment.underlying, outcome.adjustment.venue
    if row.deliverable:
        return bool(row.deliverable.holdings_of(share))
    if venue.tickers.spells_series:
        is_readable = parse_ticker(row.ticker, share.symbols) is not None
        has_just = venue.tickers.has_just(row.ticker, share.symbols, venue.markers)
        return is_readable and (share.is_called(row.underlying) if row.underlying else has_just)
    return _has_terms(row) and bool(row.ticker) and (share.is_called(row.underlying or row.ticker))


def _may_be_own(row: Row, outcome: Outcome) -> bool:
    """Although no cell names the share: an ISIN that the annex cannot rule out, or the symbol with more letters."""
    if not row.ticker:
        return bool(row.isin) and not (outcome.listed and all(series.isin for series in outcome.listed))
    share = outcome.adjustment.underlying
    if outcome.adjustment.venue.tickers.spells_series:
        return not outcome.listed and parse_ticker(row.ticker, share.symbols) is not None
    return not outcome.listed and row.ticker.startswith(share.symbols)


def _is_the_shares(position: Position, outcome: Outcome) -> bool:
    row, share = position.row, outcome.adjustment.underlying
    if position.is_shares:
        return True
    if _has_terms(row) or position.faults:
        return False
    if not share.is_called(row.ticker):
        return row.isin is not None and row.isin == share.isin and not any(map(str.isdigit, row.ticker))
    may_be_futures = any(series.is_future and series.ticker == row.ticker for series in outcome.listed)
    return (row.isin is not None and row.isin == share.isin) or (position.may_be_shares and not may_be_futures)


def _is_another_shares(row: Row, names: Names, outcome: Outcome) -> bool:
    share = outcome.adjustment.underlying
    if row.deliverable or row.isin in names.isins or (row.underlying and share.is_called(row.underlying)):
        return False
    root = root_of(row.ticker, share.symbols)
    is_spelt = outcome.adjustment.venue.tickers.spells_series and root != row.ticker
    has_class_letters = not outcome.listed and not row.underlying and root.startswith(share.symbols)
    return is_spelt and not names.occur_in(root) and not has_class_letters


def is_other_product(row: Row, outcome: Outcome) -> bool:
    """As far as the row shows: a future where the notice is about options, or a gross return contract."""
    series, spells = outcome.adjustment.identify(row), outcome.adjustment.venue.tickers.spells_series
    if isinstance(series, Series):
        product = series.product
    elif row.kind:
        product, spells = Product.usual(row.kind if row.kind in FUTURES else "option"), False
    else:
        return False
    has_other_code = outcome.listed and all(listed.ticker != row.ticker for listed in outcome.listed)
    if not spells and has_other_code and all(other.gross_return for other in outcome.products):
        return True
    shows_gross_return = spells or bool(row.products)
    return not any(
        other.may_have(product) or (not shows_gross_return and other.is_future == product.is_future)
        for other in outcome.products
    )


def _has_expired(row: Row, outcome: Outcome) -> bool:
    """In the month of the ex-date, it has if the annex has nothing that expires in that month."""
    adjustment, series = outcome.adjustment, outcome.adjustment.identify(row)
    expiry = series.expiry_near(adjustment.year) if isinstance(series, Series) else row.expiry
    if not (expiry and adjustment.ex_date):
        return False
    month = (expiry.year, expiry.month)
    if expiry.day or month != (adjustment.ex_date.year, adjustment.ex_date.month) or not outcome.listed:
        return expiry.is_before(adjustment.ex_date)
    others = (listed.expiry_near(adjustment.year) for listed in outcome.listed)
    return all(other and (other.year, other.month) != month for other in others)


def _restated(position: Position, outcome: Outcome) -> ContractChange:
    row, terms = position.row, outcome.terms
    series = listed(outcome.adjustment, replace(row, size=None) if not row.deliverable else row)
    if not isinstance(series, Series):
        raise NoticeError(position.faults or series)
    if _has_expired(row, outcome):
        return terms.unchanged(series)
    if not (series.is_spelt or row.products) and all(product.gross_return for product in outcome.products):
        raise position.refused("may be an ordinary or a gross return contract. Add a column product that says which.")
    if row.size and series.size and row.size != series.size:
        raise _other_size(position, series)
    series = replace(series, size=series.size or row.size)
    if terms.method.closes_out:
        raise position.refused("is closed out, and the notice has no value for it. Ask the exchange for it.")
    if series.size is None:
        raise position.refused("has a contract size that the notice does not give. Add a column size.")
    line = terms.restate(series)
    where = row.where.at("ticker")
    if faults := [*terms.method.marker_faults(terms.adjustment, series.marker, where, row.ticker), *line_faults(line)]:
        raise NoticeError(faults)
    return line
