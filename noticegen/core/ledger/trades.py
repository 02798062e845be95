"""Restating futures trades one by one, as a clearing house does."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from noticegen.core.calculation.following import from_old_terms
from noticegen.core.calculation.restating import listed
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.course import price_after
from noticegen.core.values.findings import Finding, NoticeError, quoted, refusal


def restate_trades(result: Result, trades: Sequence[Row]) -> list[ContractChange]:
    """Each trade's new ticker and price. A trade in a series that is left as it is keeps both."""
    notice = result.notice
    if not notice.kind.gives_figures:
        message = f"a notice at stage {notice.stage} gives no new prices. Use the final notice's event file."
        raise refusal("nothing-to-restate", notice.places["stage"], message)
    if not any(outcome.terms.method.restates for outcome in result.outcomes):
        raise refusal("nothing-to-restate", notice.places["event"], "this notice adjusts no price, so trades stay.")
    annex, lines = from_old_terms(result), []
    findings: list[Finding] = []
    for trade in trades:
        try:
            futures = [change for change in annex.named(trade.ticker) if change.old.is_future]
            adjusted = [change for change in futures if not change.is_left]
            lines.append(_restated(trade, adjusted or futures or _unlisted(trade, result.outcomes)))
        except NoticeError as error:
            findings += error.findings
    if findings:
        raise NoticeError(findings)
    return lines


def _unlisted(trade: Row, outcomes: Sequence[Outcome]) -> list[ContractChange]:
    """Unlike a position, a trade needs no contract size, so the annex need not have it."""
    where, ticker = trade.where.at("ticker"), quoted(trade.ticker)
    readings = [(outcome.terms, listed(outcome.adjustment, trade)) for outcome in outcomes]
    fitting = [(terms, replace(series, size=Decimal(1))) for terms, series in readings if isinstance(series, Series)]
    if not fitting:
        raise NoticeError(next(faults for _, faults in readings if isinstance(faults, list)))
    if not fitting[0][1].is_future:
        raise refusal("not-a-future", where, f"{ticker} is an option, whose premium is not restated. Remove the row.")
    all_listed = [series for outcome in outcomes for series in outcome.listed]
    # Only the table knows what a product code stands for, and whether a series delivers a basket.
    if all_listed and (not fitting[0][1].is_spelt or any(series.deliverable for series in all_listed)):
        message = f"{ticker} is not among the notice's futures. Remove the row, or add it to the series."
        raise refusal("other-underlying", where, message)
    own = [
        (terms, series)
        for terms, series in fitting
        if any(map(series.product.may_have, terms.adjustment.venue.products))
    ]
    for terms, series in own or fitting:
        if faults := list(terms.method.marker_faults(terms.adjustment, series.marker, where, trade.ticker)):
            raise NoticeError(faults)
    return [
        terms.restate(series) if terms.method.adjusts else terms.unchanged(series) for terms, series in own or fitting
    ]


def _restated(trade: Row, fitting: list[ContractChange]) -> ContractChange:
    where, ticker = trade.where.at("ticker"), quoted(trade.ticker)
    if any(change.closed_out for change in fitting):
        raise refusal("nothing-to-restate", where, f"{ticker} is closed out. Remove the row.")
    assert trade.price
    lines = {}
    for change in (replace(change, new=change.new or change.old) for change in fitting):
        assert change.new
        lines[change.new.ticker, price_after(change, trade.price, trade.where.at("price")), change.multiplier] = change
    if len(lines) > 1:
        message = f"{ticker} fits several series that are restated differently. List it in just one table, and once."
        raise refusal("ambiguous", where, message)
    return next(iter(lines.values())).at_price(trade.price)
