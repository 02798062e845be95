"""Restating futures trades one by one, as a clearing house does."""

from collections.abc import Sequence

from noticegen.core.contracts.series import Restated, Row, Series
from noticegen.core.findings import Finding, NoticeError, quoted, refusal
from noticegen.core.restating import price_faults
from noticegen.core.result import Outcome, Result


def restate_trades(result: Result, trades: Sequence[Row]) -> list[Restated]:
    """Each trade's new ticker and price. A trade in a series that is left as it is keeps both."""
    notice = result.notice
    if not notice.gives_figures:
        message = f"a notice at stage {notice.stage} gives no new prices. Use the final notice's event file."
        raise refusal("nothing-to-restate", notice.places["stage"], message)
    if not any(outcome.terms.method.restates for outcome in result.outcomes):
        raise refusal("nothing-to-restate", notice.places["event"], "this notice adjusts no price, so trades stay.")
    listed = [{row.ticker for row in outcome.adjustment.rows if not row.strike} for outcome in result.outcomes]
    left = [{line.old.parts for line in outcome.unadjusted if line.old.parts} for outcome in result.outcomes]
    lines = []
    findings: list[Finding] = []
    for trade in trades:
        try:
            index, series = _adjustment_of(trade, result.outcomes, listed)
        except NoticeError as error:
            findings += error.findings
            continue
        terms = result.outcomes[index].terms
        if terms.method.restates and series.parts not in left[index]:
            findings += terms.marker_faults(series.marker, trade.where.at("ticker"), trade.ticker)
            lines.append(terms.method.restate(terms, series))
            findings += price_faults(lines[-1])
        else:
            lines.append(Restated(series, series, trade.price))
    if findings:
        raise NoticeError(findings)
    return lines


def _adjustment_of(trade: Row, outcomes: Sequence[Outcome], listed: Sequence[set[str]]) -> tuple[int, Series]:
    where, ticker = trade.where.at("ticker"), quoted(trade.ticker)
    readings = [outcome.adjustment.identify(trade) for outcome in outcomes]
    fitting = [(index, series) for index, series in enumerate(readings) if isinstance(series, Series)]
    if not fitting:
        raise NoticeError(next(faults for faults in readings if isinstance(faults, list)))
    named = [(index, series) for index, series in fitting if trade.ticker in listed[index]]
    if not named and fitting[0][1].parts is None and any(outcome.adjustment.rows for outcome in outcomes):
        message = f"{ticker} is not among the notice's futures. Remove the row, or add the product to the series."
        raise refusal("other-underlying", where, message)
    fitting = named or fitting
    if len(fitting) > 1:
        message = f"{ticker} fits more than one adjustment. List it in the series table of just one."
        raise refusal("ambiguous", where, message)
    index, series = fitting[0]
    if not series.is_future:
        raise refusal("not-a-future", where, f"{ticker} is an option, whose premium is not restated. Remove the row.")
    if outcomes[index].terms.method.closes_out:
        raise refusal("nothing-to-restate", where, f"{ticker} is closed out. Remove the row.")
    return index, series
