"""Restating futures trades one by one, as a clearing house does."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.findings import Finding, NoticeError, quoted, refusal
from noticegen.core.restating import listed, price_faults
from noticegen.core.result import Outcome, Result


def restate_trades(result: Result, trades: Sequence[Row]) -> list[ContractChange]:
    """Each trade's new ticker and price. A trade in a series that is left as it is keeps both."""
    notice = result.notice
    if not notice.gives_figures:
        message = f"a notice at stage {notice.stage} gives no new prices. Use the final notice's event file."
        raise refusal("nothing-to-restate", notice.places["stage"], message)
    if not any(outcome.terms.method.restates for outcome in result.outcomes):
        raise refusal("nothing-to-restate", notice.places["event"], "this notice adjusts no price, so trades stay.")
    futures = _listed_futures(result)
    lines = []
    findings: list[Finding] = []
    for trade in trades:
        try:
            lines.append(_restated(trade, futures.get(trade.ticker) or _unlisted(trade, result.outcomes)))
        except NoticeError as error:
            findings += error.findings
    if findings:
        raise NoticeError(findings)
    return lines


_Fit = tuple[Outcome, Series, bool]
"""A series that a trade may be in, with its adjustment and whether that leaves it as it is."""


def _listed_futures(result: Result) -> dict[str, list[_Fit]]:
    """By ticker. Of a product code's series, one stands for all that are restated alike."""
    alike: dict[object, _Fit] = {}
    for number, outcome in enumerate(result.outcomes):
        left = {line.old.identity for line in outcome.unadjusted if line.old.is_spelt}
        for contract in (series for series in outcome.listed if series.is_future):
            likeness = (
                number,
                contract.ticker,
                contract.kind,
                contract.row.new_ticker,
                contract.deliverable,
                contract.deliverable and contract.size,
            )
            alike.setdefault(likeness, (outcome, contract, contract.identity in left))
    found: dict[str, list[_Fit]] = {}
    for fit in alike.values():
        found.setdefault(fit[1].ticker, []).append(fit)
    return found


def _unlisted(trade: Row, outcomes: Sequence[Outcome]) -> list[_Fit]:
    where, ticker = trade.where.at("ticker"), quoted(trade.ticker)
    readings = [(outcome, listed(outcome.adjustment, trade)) for outcome in outcomes]
    fitting = [(outcome, series, False) for outcome, series in readings if isinstance(series, Series)]
    if not fitting:
        raise NoticeError(next(faults for _, faults in readings if isinstance(faults, list)))
    if not fitting[0][1].is_future:
        raise refusal("not-a-future", where, f"{ticker} is an option, whose premium is not restated. Remove the row.")
    all_listed = [series for outcome in outcomes for series in outcome.listed]
    # Only the table knows what a product code stands for, and whether a series delivers a basket.
    if all_listed and (not fitting[0][1].is_spelt or any(series.deliverable for series in all_listed)):
        message = f"{ticker} is not among the notice's futures. Remove the row, or add it to the series."
        raise refusal("other-underlying", where, message)
    return fitting


def _restated(trade: Row, fitting: list[_Fit]) -> ContractChange:
    where, ticker = trade.where.at("ticker"), quoted(trade.ticker)
    if len(fitting) > 1:
        message = f"{ticker} fits several series that are restated differently. List it in just one table, and once."
        raise refusal("ambiguous", where, message)
    outcome, series, is_left = fitting[0]
    terms, series = outcome.terms, replace(series, row=replace(series.row, where=trade.where), price=trade.price)
    if terms.method.closes_out:
        raise refusal("nothing-to-restate", where, f"{ticker} is closed out. Remove the row.")
    if is_left or not terms.method.restates:
        return replace(terms.unchanged(series), new=series)
    # A trade's price does not depend on the size of a plain contract, which need not be known.
    line = terms.restate(series if series.size else replace(series, size=Decimal(1)))
    if faults := [
        *terms.method.marker_faults(terms.adjustment, series.marker, where, trade.ticker),
        *price_faults(line),
    ]:
        raise NoticeError(faults)
    return line
