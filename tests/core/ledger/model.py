"""A plain model of the ledger, in exact fractions. It imports nothing of noticegen.

The right terms of a contract are its first terms, taken through every adjustment that stands and that came after it
was listed. The formulas are those of docs/calculation.md.
"""

import datetime
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import floor

SHARE_PRICE = 100
DECIMALS = {  # of the factor, a futures price, an option's size and a future's size
    "nasdaq": (7, 2, 0, 0),
    "eurex": (8, 4, 0, 4),
    "hkex": (4, 2, 4, 4),
    "occ": (8, 4, 4, 4),
}


def rounded(figure, decimals):
    """Round a half away from zero."""
    return Fraction(floor(abs(figure) * 10**decimals + Fraction(1, 2)), 10**decimals) * (-1 if figure < 0 else 1)


class CannotCarry(Exception):
    """A later adjustment cannot be applied to other terms than those that it listed."""

    def __init__(self, event):
        self.event = event


@dataclass(frozen=True)
class Terms:
    root: str
    kind: str
    month: int
    strike: Fraction | None
    share: str | None
    """A basket has none."""
    size: Fraction = Fraction(100)
    marker: int = 0
    basket: tuple[tuple[str, Fraction], ...] = ()
    """On `occ` a quantity includes its open fraction, and cash goes by the name USD."""

    @property
    def delivers(self):
        return dict(self.basket) or {self.share: self.size}


@dataclass(eq=False)
class Event:
    kind: str
    share: str
    figure: Fraction
    """The factor, the new shares for one old share, or an amount per share."""
    ex_date: datetime.date
    company: str | None = None
    stands: bool = True
    listed: dict = field(default_factory=dict)
    """The terms that its table has for each contract."""
    roots: dict = field(default_factory=dict)
    """The new symbol for each old one, where the venue needs that."""
    isins: dict = field(default_factory=dict)
    states_tickers: bool = False

    def concerns(self, terms):
        quantity = terms.delivers.get(self.share, 0)
        return bool(quantity % 1 if self.kind == "cash-in-lieu" else quantity)


@dataclass(eq=False)
class Contract:
    first: Terms
    isin: str | None
    listed_after: int
    """The number of events before it was listed."""


@dataclass(frozen=True)
class Holding:
    """What one contract has become. Its terms are None once it is closed out."""

    terms: Terms | None
    isin: str | None
    quantity: Fraction = Fraction(1)
    price: Fraction | None = None
    cash: Fraction = Fraction(0)


def settlement_price(terms):
    """Return the price that a table gives a series."""
    return Fraction("91.37") if terms.kind == "future" else Fraction("7.45")


def right_holding(venue, contract, events, traded_on=datetime.date.min, price=None):
    """Take one contract through the events. Only those after the trade date change its quantity, price and cash."""
    held = Holding(contract.first, contract.isin, price=price)
    for event in events[contract.listed_after :]:
        if event.stands and held.terms and event.concerns(held.terms):
            has_line = any(
                terms == held.terms for c, terms in event.listed.items() if c is contract or c.first == terms
            )
            is_closed_on_other_terms = event.kind == "close-out" and event.listed.get(contract) != held.terms
            if is_closed_on_other_terms or (event.states_tickers and not has_line):
                raise CannotCarry(event)
            after = _after(venue, event, held)
            isin = event.isins.get(contract)
            held = replace(after if event.ex_date > traded_on else held, terms=after.terms, isin=isin)
    return held


def _after(venue, event, held):
    terms = held.terms
    if event.kind == "close-out":
        gain = event.figure - (held.price or 0)
        return Holding(None, None, Fraction(0), None, held.cash + gain * terms.size * held.quantity)
    if venue == "occ":
        return _on_occ(event, held)
    if venue == "hkex" and terms.root not in event.roots:
        raise CannotCarry(event)
    marked = replace(terms, marker=terms.marker + (venue != "hkex"), root=event.roots.get(terms.root, terms.root))
    if event.kind == "demerger":
        basket = terms.delivers | {event.company: rounded(terms.delivers[event.share] * event.figure, 8)}
        root = terms.root if terms.basket else f"{event.share}B"
        return replace(held, terms=replace(marked, root=root, share=None, basket=tuple(sorted(basket.items()))))
    if terms.basket:
        basket, into = terms.delivers, event.company or event.share
        quantity = basket.pop(event.share) * (1 / event.figure if event.kind == "factor" else event.figure)
        basket[into] = basket.get(into, 0) + rounded(quantity, 8)
        return replace(held, terms=replace(marked, basket=tuple(sorted(basket.items()))))
    if event.kind == "merger":
        marked = replace(marked, root=event.company, share=event.company)
    return _by_ratio(venue, event, replace(held, terms=marked))


def _by_ratio(venue, event, held):
    terms, (of_factor, of_futures_price, of_size, of_futures_size) = held.terms, DECIMALS[venue]
    factor = event.figure if event.kind == "factor" else rounded(1 / event.figure, of_factor)
    strike, size = terms.strike and rounded(terms.strike * factor, 2), terms.size / factor
    held = replace(held, price=held.price and rounded(held.price * factor, of_futures_price))
    if venue == "nasdaq" and event.kind == "split":
        return replace(held, terms=replace(terms, strike=strike), quantity=held.quantity * event.figure)
    if venue == "hkex":
        price = terms.strike or settlement_price(terms)
        size = price * terms.size / rounded(price * factor, 2)
    if terms.kind == "lepo":
        strike = terms.strike
        size = terms.size * (SHARE_PRICE - strike) / (rounded(factor * SHARE_PRICE, of_factor) - strike)
    size = rounded(size, of_futures_size if terms.kind == "future" else of_size)
    if venue == "eurex" and terms.kind != "future":
        paid = rounded(settlement_price(terms) * (terms.size - size * factor), 2)
        held = replace(held, cash=held.cash + paid * held.quantity)
    return replace(held, terms=replace(terms, strike=strike, size=size))


def _on_occ(event, held):
    terms, figure = held.terms, event.figure
    # A notice that had only baskets has published no rule for a standard contract.
    is_standard = not terms.basket and any(not listed.basket for listed in event.listed.values())
    if event.kind == "split" and is_standard:
        terms = replace(terms, strike=rounded(terms.strike / figure, 2))
        return replace(held, terms=terms, quantity=held.quantity * figure)
    if event.kind == "repayment" and is_standard:
        return replace(held, terms=replace(terms, strike=terms.strike - figure))
    basket = {"USD": 0} | terms.delivers
    count = basket.pop(event.share)
    if event.kind == "cash-in-lieu":
        basket |= {event.share: Fraction(floor(count)), "USD": basket["USD"] + count % 1 * figure}
    elif event.kind == "repayment":
        basket |= {event.share: count, "USD": basket["USD"] + count * figure}
    else:
        into = event.company or event.share
        basket[into] = rounded(basket.get(into, 0) + count * figure, 4)
    basket["USD"] = rounded(basket["USD"], 2)
    root = terms.root if event.kind == "cash-in-lieu" else event.roots.get(terms.root)
    if root is None:
        raise CannotCarry(event)
    parts = tuple(sorted((name, quantity) for name, quantity in basket.items() if quantity))
    if [quantity for _, quantity in parts] == [terms.size]:
        return replace(held, terms=replace(terms, root=root, share=parts[0][0], basket=()))
    return replace(held, terms=replace(terms, root=root, share=None, basket=parts))
