"""This module turns the rows of an adjustment's table into series, each with its complete contract."""

from dataclasses import replace

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Row, Series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, quoted


def listed_series(adjustment: Adjustment, findings: list[Finding]) -> list[Series]:
    """Return a series for each valid row, and add the errors of the others to the findings."""
    found = []
    for row in adjustment.rows:
        contract = _contract_in(row, adjustment)
        if isinstance(contract, Contract):
            found.append(Series(contract, row))
        else:
            findings += contract
    futures = [product for product in adjustment.venue.products if product.is_future]
    shows_gross_return = any(series.contract.product.gross_return for series in found)
    if futures and all(product.gross_return for product in futures) and not shows_gross_return:
        # A product code does not show that it is gross return, so the notice's products decide.
        for index, series in enumerate(found):
            if series.contract.is_future and not series.row.products:
                found[index] = Series(replace(series.contract, product=futures[0]), series.row)
    return found


def _contract_in(row: Row, adjustment: Adjustment) -> Contract | list[Finding]:
    """Return the row's contract, provided that its deliverable has the adjustment's share just once."""
    underlying, basket = adjustment.underlying, row.deliverable
    own = basket.holdings_of(underlying) if basket else []
    if basket is None or len(own) == 1 or (not own and basket.fractions_of(underlying)):
        return adjustment.contract_rules.identify(row)
    problem = "has this share twice. Join the two" if own else f"has no {underlying.symbols[0]}. Remove the row"
    message = f"the deliverable {quoted(str(basket))} of {row.ticker} {problem}, or correct its symbols."
    return [Finding.error("other-underlying", row.where.at("deliverable"), message)]
