"""This module lists the terms that a notice must state in any wording, because members need them for their books.

`documents/completeness.py` looks for them in the finished text, and `verify` looks for the main ones on a PDF's pages.
"""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from noticegen.core.calculation.result import Result
from noticegen.core.values.rounding import printed
from noticegen.rendering.documents.filters import written_date
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.listing import Listing


class TermKind(StrEnum):
    """What a required term is, in the words of a message."""

    FACTOR = "factor"
    CALCULATED = "calculated figure"
    DECISION = "decision"
    DIVISOR = "strike divisor"
    REDUCTION = "reduction of prices"
    SIZE = "new contract size"
    MULTIPLIER = "position multiplier"
    DELIVERABLE = "new deliverable"
    CASH = "cash amount"
    LATER_NOTICE = "later notice"
    DAY = "day of the change"


@dataclass(frozen=True)
class RequiredTerm:
    kind: TermKind
    value: str
    """The value as the built-in parts print it, such as "0.9766082" or "100 EXF + 20 EXS"."""


_ANNEX_TERMS = {
    "adjusted": (
        (TermKind.SIZE, "new_size", "old_size"),
        (TermKind.DELIVERABLE, "new_deliverable", "old_deliverable"),
        (TermKind.CASH, "equalisation", None),
    ),
    "settled": ((TermKind.CASH, "value", None),),
    "corrected": (
        (TermKind.SIZE, "corrected_size", "published_size"),
        (TermKind.DELIVERABLE, "corrected_deliverable", "published_deliverable"),
        (TermKind.CASH, "corrected_equalisation", "published_equalisation"),
        (TermKind.CASH, "corrected_value", "published_value"),
    ),
    "reversed": (
        (TermKind.SIZE, "restored_size", "published_size"),
        (TermKind.DELIVERABLE, "new_deliverable", "old_deliverable"),
        (TermKind.CASH, "equalisation", None),
    ),
    "carried": (
        (TermKind.SIZE, "resulting_size", "current_size"),
        (TermKind.DELIVERABLE, "new_deliverable", "old_deliverable"),
        (TermKind.CASH, "cash", None),
    ),
}
"""For each kind of annex: a kind of term, its column, and the column of its old value. Only a change is required."""


def required_terms(a: AdjustmentView, is_brief: bool) -> list[RequiredTerm]:
    """Return the terms of an adjustment that are known. A brief notice leaves most of them to the one it follows."""
    terms = list(_terms_if_known(TermKind.FACTOR, a.factor.figure if a.factor else None))
    terms += _terms_of_override(a)
    if a.multiplies:
        terms.append(RequiredTerm(TermKind.MULTIPLIER, str(a.multiplier)))
    if not is_brief:
        terms += _terms_of_contracts(a)
        terms += _amounts(a)
    if a.listed.main:
        terms += _terms_of_series(a.listed.main)
    terms += [RequiredTerm(TermKind.LATER_NOTICE, later.number) for later in a.result.amendment.since if later.number]
    if day := day_of_change(a.result):
        terms.append(RequiredTerm(TermKind.DAY, written_date(day, a.notice.venue.date_format)))
    return list(dict.fromkeys(terms))


def day_of_change(result: Result) -> datetime.date | None:
    """Return the day from which a correction or a reversal holds, unless that is simply the ex-date."""
    notice = result.notice
    is_late = result.amendment.is_carried or result.amendment.since or notice.effective_date != notice.ex_date
    return notice.effective_date if notice.kind.amends_contracts and is_late else None


def new_sizes(a: AdjustmentView) -> list[Decimal]:
    """Return the new contract sizes of the ordinary series, if the adjustment changes them and they are known."""
    return [size.new_size for size in a.sizes if a.shows_sizes and size.new_size is not None]


def without_padding(figure: str) -> str:
    """Return a figure without the zeros that end its decimals, so that 85.5 and 85.50 compare as equal."""
    return figure.rstrip("0").rstrip(".") if "." in figure else figure


def _terms_if_known(kind: TermKind, *figures: Decimal | None) -> Iterator[RequiredTerm]:
    return (RequiredTerm(kind, printed(figure)) for figure in figures if figure is not None)


def _terms_of_override(a: AdjustmentView) -> Iterator[RequiredTerm]:
    yield from _terms_if_known(TermKind.CALCULATED, a.calculated_factor.figure if a.calculated_factor else None)
    yield from _terms_if_known(TermKind.CALCULATED, *(size.calculated_size for size in a.decided_sizes))
    if a.override:
        yield from (RequiredTerm(TermKind.DECISION, words) for words in (a.override.by, a.override.reason))


def _terms_of_contracts(a: AdjustmentView) -> Iterator[RequiredTerm]:
    if a.strike_divisor:
        yield RequiredTerm(TermKind.DIVISOR, a.strike_divisor)
    yield from _terms_if_known(TermKind.SIZE, *new_sizes(a))
    yield from _terms_if_known(TermKind.SIZE, *(size.new_size for size in a.restored_sizes))
    for size in a.new_baskets:
        yield from _terms_if_known(TermKind.DELIVERABLE, *(shares.figure for _, shares in size.basket))
    for contract in a.contracts:
        yield from _terms_if_known(TermKind.SIZE, contract.size)
        if contract.deliverable:
            yield RequiredTerm(TermKind.DELIVERABLE, contract.deliverable)


def _amounts(a: AdjustmentView) -> Iterator[RequiredTerm]:
    """Yield the amounts by which prices are reduced, and the cash that holders get in a merger."""
    if a.new_price and a.new_price.source:
        reducing = [quantity for quantity in a.new_price.source.quantities() if quantity in a.symbols]
        yield from _terms_if_known(TermKind.REDUCTION, *(quantity.figure for quantity in reducing))
    for effect in a.effects:
        if a.restates and "cash" in effect.figures:
            yield from _terms_if_known(TermKind.CASH, effect.figures["cash"].figure)


def _terms_of_series(listing: Listing) -> Iterator[RequiredTerm]:
    rows = listing.printed_rows.values()
    for kind, column, former_column in _ANNEX_TERMS[listing.kind]:
        pairs = dict.fromkeys((row.get(column), row.get(former_column or "")) for row in rows)
        yield from (RequiredTerm(kind, value) for value, former in pairs if value and value != former)
