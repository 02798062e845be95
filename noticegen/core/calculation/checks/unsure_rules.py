"""This check warns if an adjustment's figures depend on a rule that the venue file lists under `unsure`.

The adjustment is calculated again under each other reading. Where all of them agree, it does not matter which is right.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from noticegen.core.calculation.adjustment_parts import split_by_method
from noticegen.core.calculation.restating import restate_all
from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.series import Series
from noticegen.core.methods.choice import terms_of
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import OtherReading
from noticegen.core.values.findings import Finding, NoticeError
from noticegen.core.values.message import Text, mention

TYPICAL_PRICE = Decimal("123.456789")
"""A price that stands for those which the notice does not list, and which members will restate by its terms."""
ANNOUNCEMENT_PRICE_MARGIN = Decimal("1.25")
"""If the price at the announcement is not given, it is taken to be this many times the cum price."""

Figures = dict[Hashable, object]


def other_readings_agree(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    adjustment = outcome.adjustment
    if not (adjustment.other_readings and notice.kind.gives_figures):
        return

    def differs(reading: OtherReading, at_typical_price: bool) -> bool:
        series = _distinct_series(outcome.listed, adjustment.closes_out, at_typical_price)
        figures = _figures(outcome.terms, series, at_typical_price)
        return _figures_under(reading, notice, outcome.terms, series, at_typical_price) != figures

    # The first test is quick. Only a reading that fails it is tried on each price of a long table.
    for reading in adjustment.other_readings:
        if differs(reading, at_typical_price=True) and differs(reading, at_typical_price=False):
            yield Finding.warning("unsure-rule", adjustment.places["event"], _message(reading.keys))


def _distinct_series(listed: Iterable[Series], closes_out: bool, at_typical_price: bool) -> list[Series]:
    """Leave out the series that would repeat another's figures. Valuing an option is slow, so one stands for all."""
    distinct: dict[Hashable, Series] = {}
    for series in listed:
        contract, row = series.contract, series.row
        prices = None if at_typical_price or (closes_out and not contract.is_future) else (contract.strike, row.price)
        terms = (contract.product, contract.is_lepo, contract.marker, contract.size, contract.basket)
        distinct.setdefault((terms, prices, row.open_interest == 0), series)
    return list(distinct.values())


def _figures_under(
    reading: OtherReading, notice: Notice, terms: Terms, series: Sequence[Series], at_typical_price: bool
) -> Figures | None:
    adjustment, price = terms.adjustment, terms.price.figure
    if reading.venue.dividend_class != adjustment.venue.dividend_class:
        share = replace(adjustment.underlying, dividend_class=reading.venue.dividend_class)
        adjustment = replace(adjustment, underlying=share)
    adjustment = replace(
        adjustment,
        venue=replace(reading.venue, products=adjustment.venue.products),
        announcement_price=adjustment.announcement_price or (price and price * ANNOUNCEMENT_PRICE_MARGIN),
    )
    figures: Figures = {}
    try:
        for part in split_by_method(adjustment, series, []):
            figures |= _figures(terms_of(part.adjustment, part.method, notice.kind), part.series, at_typical_price)
    except NoticeError:
        return None
    return figures


def _figures(terms: Terms, series: Sequence[Series], at_typical_price: bool) -> Figures:
    """Return what becomes of each series, and of any price that is not listed."""
    outcome = restate_all(terms, series, [])
    if outcome is None or any(effect.undecided for effect in terms.effects if effect.minimum):
        return {"is complete": False}
    figures: Figures = {}
    for change in outcome.series:
        figures[id(change.row)] = (change.new, change.new_price, change.multiplier, change.cash)
    rule, contracts = terms.rule, terms.adjustment.contract_rules
    sizes = contracts.standard_sizes.values() or [Decimal(100)]
    unpriced = {each.contract.product for each in series if at_typical_price or each.restated_figure is None}
    for product in unpriced if contracts.has_table else contracts.products:
        kind = ContractKind.FUTURE if product.type == "forward" else ContractKind(product.type)
        new_sizes = [rule.size_for(size, kind, TYPICAL_PRICE) for size in sizes]
        figures[product.type, product.gross_return] = (rule.price_for(TYPICAL_PRICE, kind), new_sizes)
    return figures


def _message(keys: Sequence[str]) -> Text:
    problem = f"the venue's rule {' and '.join(keys)} is not certain, and another reading of it gives other figures. "
    remedy: Text = "Check the rulebook, and state the rule in a venue file of your own"
    if all(key.startswith("rounding.") for key in keys):
        remedy += ", or set " + mention(keys[0]) + " here"
    elif all(key.startswith(("methods.", "by_product.", "minimum.")) for key in keys):
        remedy += ", or set " + mention("method") + " here"
    return problem + remedy + "."
