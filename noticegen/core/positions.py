"""Finding a member firm's positions in a notice. What may be the share's and cannot be accounted for is refused."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from noticegen.core.contracts.change import ChangeList, ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import parse_ticker
from noticegen.core.findings import NoticeError, quoted, refusal
from noticegen.core.products import Product
from noticegen.core.restating import line_faults, listed, price_faults
from noticegen.core.result import Outcome, Result
from noticegen.core.rounding import FUTURES

_ASK = "If it is another share's, add a column underlying that says whose each row is."


def traded_price(change: ContractChange, trade: Row) -> Decimal | None:
    """A futures trade's restated price."""
    traded = change.at_price(trade.price)
    if faults := [replace(fault, where=trade.where.at("price")) for fault in price_faults(traded)]:
        raise NoticeError(faults)
    return traded.new_price


class Book:
    def __init__(self, result: Result) -> None:
        notice = result.notice
        if not notice.gives_figures:
            message = f"a notice at stage {notice.stage} has no final figures. Use the final notice."
            raise refusal("nothing-to-restate", notice.places["stage"], message)
        if all(outcome.terms.method.closes_out for outcome in result.outcomes):
            raise refusal("nothing-to-restate", notice.places["event"], "its series are closed out, not restated.")
        self.outcomes = [outcome for outcome in result.outcomes if outcome.terms.method.adjusts]
        self.annex = ChangeList(change for outcome in self.outcomes for change in outcome.changes)

    def needs_terms(self, row: Row) -> bool:
        """Whether it may be a series of one of the notice's product codes, which its ticker does not tell apart."""
        return bool(self.annex.named(row.ticker)) or any(
            not outcome.adjustment.venue.tickers.spells_series
            and outcome.adjustment.underlying.is_called(row.underlying or row.ticker)
            for outcome in self.outcomes
        )

    def find(self, row: Row) -> ContractChange | None:
        """None where the notice leaves the position as it is."""
        fitting = self._in_annex(row) or list(self._outside_annex(row))
        if len({change.effect for change in fitting}) > 1:
            remedy = "Give the columns that tell them apart: isin, or kind, expiry, strike and version."
            raise _refused(row, f"fits several series that are restated differently. {remedy}")
        if fitting and fitting[0].closed_out:
            raise _refused(row, "is closed out, not restated. Settle it as the notice says, and remove the row.")
        return fitting[0] if fitting and fitting[0].new else None

    def _in_annex(self, row: Row) -> list[ContractChange]:
        named = self.annex.named(row.ticker)
        by_isin = self.annex.with_isin(row.isin)
        if by_isin and row.ticker and not any(change in named for change in by_isin):
            raise _refused(row, f"has the ISIN of {by_isin[0].old.label} in the notice. Check both.")
        fitting = self.annex.fitting(row)
        if row.underlying and fitting and not any(_is_called(change, row.underlying) for change in fitting):
            if by_isin or fitting[0].old.is_spelt:
                raise _refused(
                    row, f"is in the notice, but the row's underlying is {quoted(row.underlying)}. Check it."
                )
            return []
        if named and not fitting and (not row.underlying or _is_called(named[0], row.underlying)):
            raise _refused(row, "is in the notice, but not with this row's ISIN, kind, expiry, strike and version.")
        return fitting

    def _outside_annex(self, row: Row) -> Iterator[ContractChange]:
        for outcome in self.outcomes:
            adjustment = outcome.adjustment
            underlying, parts = adjustment.underlying, parse_ticker(row.ticker, adjustment.underlying.symbols)
            if row.underlying:
                may_be_own = underlying.is_called(row.underlying)
            elif not row.ticker:
                may_be_own = not (outcome.listed and all(series.row.isin for series in outcome.listed))
            elif adjustment.venue.tickers.spells_series:
                may_be_own = parts is not None or _looks_like_one_of(row.ticker, underlying.symbols)
            else:  # without an annex, any product code could be this share's
                may_be_own = not outcome.listed or row.ticker in underlying.symbols
            if not may_be_own or _is_other_product(row, outcome):
                continue
            ask = "" if row.underlying else f" {_ASK}"
            if outcome.listed or not row.ticker:
                raise _refused(row, f"is not in the notice's annex. Ask the exchange whether it is adjusted.{ask}")
            if not row.underlying and (parts.class_letters if parts else row.ticker not in underlying.symbols):
                raise _refused(row, f"may or may not be a series of {underlying.name}.{ask}")
            yield _calculated(row, outcome)


def _refused(row: Row, problem: str) -> NoticeError:
    where = row.where.at("ticker" if row.ticker else "isin")
    return refusal("unknown-position", where, f"{quoted(row.ticker or row.isin or '')} {problem}")


def _looks_like_one_of(ticker: str, symbols: Sequence[str]) -> bool:
    """As a firm's own system may write it: EXF 4L80, EXF4L92,50 or EXF4L80.OL."""
    names = "|".join(map(re.escape, symbols))
    return bool(re.search(rf"(?<![A-Z0-9])[0-9]?(?:{names})[\W_]*[A-Z]{{0,3}}[\W_]*[0-9][\W_]*[A-X]", ticker))


def _is_called(change: ContractChange, name: str) -> bool:
    old = change.old
    holdings = old.deliverable.holdings if old.deliverable else ()
    others = (old.row.underlying, old.underlying, *(holding.share for holding in holdings))
    return change.share.is_called(name) or name.upper() in {str(other).upper() for other in others}


def _is_other_product(row: Row, outcome: Outcome) -> bool:
    """As far as the row shows: a future where the notice is about options, or a gross return contract."""
    series = outcome.adjustment.identify(row)
    if isinstance(series, Series):
        product = series.product
    elif row.kind:
        product = Product.usual(row.kind if row.kind in FUTURES else "option")
    else:
        return False
    shows_gross_return = outcome.adjustment.venue.tickers.spells_series
    return not any(
        other.may_have(product) or (not shows_gross_return and other.is_future == product.is_future)
        for other in outcome.products
    )


def _calculated(row: Row, outcome: Outcome) -> ContractChange:
    series, terms = listed(outcome.adjustment, row), outcome.terms
    if not isinstance(series, Series):
        raise NoticeError(series)
    if terms.method.closes_out:
        return replace(terms.unchanged(series), settlement=Decimal(0))
    if series.size is None:
        raise _refused(row, "has a contract size that the notice does not give. Ask the exchange for its new terms.")
    line = terms.restate(series)
    if faults := [
        *terms.method.marker_faults(terms.adjustment, series.marker, row.where.at("ticker"), row.ticker),
        *line_faults(line),
    ]:
        raise NoticeError(faults)
    return line
