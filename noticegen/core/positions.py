"""Finding a member firm's positions in a notice. What may be the share's and cannot be accounted for is refused."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from noticegen.core.contracts.series import Restated, Row, Series, may_be_one_expiry
from noticegen.core.contracts.tickers import parse_ticker
from noticegen.core.findings import NoticeError, quoted, refusal
from noticegen.core.products import product_kinds
from noticegen.core.restating import line_faults, listed, price_faults
from noticegen.core.result import Outcome, Result

_ASK = "If it is another share's, add a column underlying that says whose each row is."


@dataclass(frozen=True)
class Found:
    outcome: Outcome
    line: Restated

    def price_of(self, trade: Row) -> Decimal | None:
        """A futures trade's restated price."""
        terms, old = self.outcome.terms, self.line.old
        line = terms.method.restate(terms, replace(old, row=replace(old.row, where=trade.where, price=trade.price)))
        if faults := list(price_faults(line)):
            raise NoticeError(faults)
        return line.new_price


class Book:
    def __init__(self, result: Result) -> None:
        notice = result.notice
        if not notice.gives_figures:
            message = f"a notice at stage {notice.stage} has no final figures. Use the final notice."
            raise refusal("nothing-to-restate", notice.places["stage"], message)
        if all(outcome.terms.method.closes_out for outcome in result.outcomes):
            raise refusal("nothing-to-restate", notice.places["event"], "its series are closed out, not restated.")
        self.outcomes = [one for one in result.outcomes if one.terms.method.adjusts]
        self.annex: dict[Hashable, list[Found]] = {}
        self.symbols: set[str] = set()
        for outcome in self.outcomes:
            for line in (*outcome.series, *outcome.unadjusted):
                for key in {line.old.parts or line.old.ticker, line.old.row.isin} - {None}:
                    self.annex.setdefault(key, []).append(Found(outcome, line))
                self.symbols |= {line.old.parts.symbol} if line.old.parts else set()

    def needs_terms(self, row: Row) -> bool:
        """Whether it may be a series of one of the notice's product codes, which its ticker does not tell apart."""
        return row.ticker in self.annex or any(
            not one.adjustment.venue.tickers.spells_series
            and one.adjustment.underlying.is_called(row.underlying or row.ticker)
            for one in self.outcomes
        )

    def find(self, row: Row) -> Found | None:
        """None where the notice leaves the position as it is."""
        fitting = self._in_annex(row) or list(self._outside_annex(row))
        if len({_effect(one.line) for one in fitting}) > 1:
            remedy = "Give the columns that tell them apart: isin, or kind, expiry, strike and version."
            raise _refused(row, f"fits several series that are restated differently. {remedy}")
        if fitting and fitting[0].line.closed_out:
            raise _refused(row, "is closed out, not restated. Settle it as the notice says, and remove the row.")
        return fitting[0] if fitting and fitting[0].line.new else None

    def _in_annex(self, row: Row) -> list[Found]:
        named = self.annex.get(parse_ticker(row.ticker, self.symbols) or row.ticker, [])
        by_isin = self.annex.get(row.isin, [])
        if by_isin and row.ticker and not any(one in named for one in by_isin):
            raise _refused(row, f"has the ISIN of {by_isin[0].line.old.label} in the notice. Check both.")
        fitting = by_isin or [one for one in named if _fits(row, one.line.old)]
        if row.underlying and fitting and not any(_is_called(one, row.underlying) for one in fitting):
            if by_isin or fitting[0].line.old.parts:
                raise _refused(
                    row, f"is in the notice, but the row's underlying is {quoted(row.underlying)}. Check it."
                )
            return []
        if named and not fitting and (not row.underlying or _is_called(named[0], row.underlying)):
            raise _refused(row, "is in the notice, but not with this row's ISIN, kind, expiry, strike and version.")
        return fitting

    def _outside_annex(self, row: Row) -> Iterator[Found]:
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
            yield Found(outcome, _calculated(row, outcome))


def _refused(row: Row, problem: str) -> NoticeError:
    where = row.where.at("ticker" if row.ticker else "isin")
    return refusal("unknown-position", where, f"{quoted(row.ticker or row.isin or '')} {problem}")


def _looks_like_one_of(ticker: str, symbols: Sequence[str]) -> bool:
    """As a firm's own system may write it: EXF 4L80, EXF4L92,50 or EXF4L80.OL."""
    names = "|".join(map(re.escape, symbols))
    return bool(re.search(rf"(?<![A-Z0-9])[0-9]?(?:{names})[\W_]*[A-Z]{{0,3}}[\W_]*[0-9][\W_]*[A-X]", ticker))


def _effect(line: Restated) -> tuple[object, ...]:
    new = line.new
    return (new.ticker, new.strike, new.marker, new.size, line.old.row.new_isin, line.multiplier) if new else ()


def _is_called(found: Found, name: str) -> bool:
    old = found.line.old
    holdings = old.deliverable.holdings if old.deliverable else ()
    others = (old.row.underlying, old.parts and old.parts.symbol, *(one.share for one in holdings))
    return found.outcome.adjustment.underlying.is_called(name) or name.upper() in {str(one).upper() for one in others}


def _fits(row: Row, series: Series) -> bool:
    if row.isin and series.row.isin and row.isin != series.row.isin:
        return False
    if series.parts:
        return True
    kinds = {row.kind, series.kind}
    is_same_kind = (
        len(kinds - {None}) == 1
        or kinds == {"future", "dividend-future"}
        or (bool(kinds & {"option", "lepo"}) and not kinds & {"future", "dividend-future"})
    )
    is_same_expiry = may_be_one_expiry(row.expiry, series.expiry)
    is_same_marker = row.marker is None or row.marker.lstrip("0") == series.marker.lstrip("0")
    return is_same_kind and is_same_marker and is_same_expiry and (row.strike or None) in (None, series.strike)


def _is_other_product(row: Row, outcome: Outcome) -> bool:
    """As far as the ticker shows: a future where the notice is about options, or a gross return contract."""
    parts = parse_ticker(row.ticker, outcome.adjustment.underlying.symbols)
    kinds, kind = set(product_kinds(outcome.adjustment.venue.products)), parts.kind if parts else row.kind
    if parts and parts.prefix:
        return "gross return" not in kinds
    if kind in ("call", "put", "option", "lepo"):
        return "options" not in kinds and kinds <= {"futures", "forwards", "gross return", "dividend", "total return"}
    return kind is not None and kinds == {"options"}


def _calculated(row: Row, outcome: Outcome) -> Restated:
    series, terms = listed(outcome.adjustment, row), outcome.terms
    if not isinstance(series, Series):
        raise NoticeError(series)
    if terms.method.closes_out:
        return Restated(series, closed_out=True)
    if series.size is None:
        raise _refused(row, "has a contract size that the notice does not give. Ask the exchange for its new terms.")
    line = terms.method.restate(terms, series)
    if faults := [
        *terms.method.marker_faults(terms.adjustment, series.marker, row.where.at("ticker"), row.ticker),
        *line_faults(line),
    ]:
        raise NoticeError(faults)
    return line
