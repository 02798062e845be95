"""This module finds the fractions of a share that an adjustment leaves open until a notice of cash in lieu."""

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.underlying import Company
from noticegen.core.events.cash import CashInLieu

CASH_IN_LIEU = CashInLieu.type
"""The name of that notice, which is also the type of its event."""


def companies_with_open_fractions(outcome: Outcome) -> list[Company]:
    """Return each company in this event for whose shares the new contracts have an open fraction.

    If 40 shares become one, 100 EXF become `2 EXF + cash for 0.5 EXF`, and the answer is EXF itself. After a merger or
    a demerger it is the other company.
    """
    if outcome.undoes:
        return []
    baskets = {line.new.basket for line in outcome.series if line.new and line.new.basket}
    open_names = {fraction.share.casefold() for basket in baskets for fraction in basket.fractions}
    share = outcome.adjustment.underlying
    companies: list[Company | None] = [outcome.new_underlying]
    if not outcome.new_underlying:
        companies = [Company(share.name, symbol, share.isin) for symbol in share.symbols]
    companies += [effect.entitlement.company for effect in outcome.terms.effects if effect.entitlement]
    found = []
    for company in filter(None, companies):
        names = {name.casefold() for name in (company.name, company.symbol, company.isin) if name}
        if names & open_names:
            found.append(company)
            open_names -= names
    return found
