"""This module gives each share in a basket one name, so that it is not counted as two holdings."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.underlying import Company
from noticegen.core.notices.adjustment import Adjustment


def with_one_name_for_each_share(adjustment: Adjustment) -> Adjustment:
    """Return the adjustment with one name for each share in the deliverables of its series.

    For example, a basket may name a company by its ISIN, while the event gives more of its shares under its symbol. The
    basket then gets the symbol too, so that the two are added up.
    """
    if not any(row.deliverable for row in adjustment.rows):
        return adjustment
    rows = (
        replace(row, deliverable=row.deliverable and _renamed(row.deliverable, adjustment)) for row in adjustment.rows
    )
    return replace(adjustment, rows=tuple(rows))


def _renamed(basket: Deliverable, adjustment: Adjustment) -> Deliverable:
    underlying = adjustment.underlying
    if len(basket.holdings_of(underlying)) > 1:
        basket = basket.with_one_name_for(underlying.identifiers, underlying.code)
    for company in _other_companies(adjustment):
        if underlying.is_called(company.code(underlying.currency)):
            continue  # it takes over a name that means the underlying until then
        names = [
            name for name in (company.symbol, company.isin, company.name) if name and not underlying.is_called(name)
        ]
        basket = basket.with_one_name_for(names, company.code(underlying.currency))
    return basket


def _other_companies(adjustment: Adjustment) -> Iterator[Company]:
    for event in adjustment.events:
        yield from (value for value in vars(event).values() if isinstance(value, Company))
