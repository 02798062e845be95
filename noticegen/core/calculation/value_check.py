"""This module checks the figures by valuing one contract before and after. No new terms depend on it.

A contract is worth what it delivers less what must be paid for it, as if it were exercised or settled at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from statistics import median_low

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.products import Product
from noticegen.core.methods.terms import Cancelled
from noticegen.core.values.rounding import printed, trimmed

_DEFAULT_PRICE = Decimal(100)


@dataclass(frozen=True)
class ContractValue:
    """The value of one old contract to its holder, before and after the adjustment."""

    product: Product
    size: Decimal
    example: str
    before: Fraction
    after: Fraction
    """The value of all the contracts that it becomes, with any cash."""
    dividends: Fraction
    """The dividends that are rightly not adjusted for, because the contract's price allowed for them."""
    lost: Fraction
    """The dividends that a gross return contract is not adjusted for, which are a real loss to its holder."""

    @property
    def rounding(self) -> Fraction:
        """The change in value that dividends do not explain. It should come from rounding alone."""
        return self.after + self.dividends + self.lost - self.before


@dataclass(frozen=True)
class ValueCheck:
    price: Decimal
    is_cum_price: bool
    """Whether `price` is the cum price. If the notice has none, a typical price of its series is used."""
    price_after: Fraction
    contracts: Sequence[ContractValue]


@dataclass(frozen=True)
class _SharePrices:
    before: Fraction
    after: Fraction
    uncompensated: Fraction
    """The part of the fall in the share's price that is not adjusted for."""

    def contract_value(
        self, product: Product, size: Decimal, example: str, before: Fraction, after: Fraction, shares: Fraction
    ) -> ContractValue:
        missed = shares * self.uncompensated
        dividends, lost = (Fraction(), missed) if product.gross_return else (missed, Fraction())
        return ContractValue(product, size, example, before, after, dividends, lost)


def value_check(outcome: Outcome) -> ValueCheck | None:
    """Return the check, or None if nothing is calculated that could change a contract's value."""
    terms = outcome.terms
    changes_prices = terms.new_price and terms.complete and (outcome.sizes or outcome.series)
    if isinstance(terms, Cancelled) or (outcome.adjusts and not changes_prices):
        return None
    figures = (series.restated_figure for series in outcome.listed if series.contract.is_priced_like_the_share)
    price = terms.price.figure or median_low(list(filter(None, figures)) or [_DEFAULT_PRICE])
    after = terms.effects[-1].price_after.value({terms.price.name: Fraction(price)})
    if after is None or (uncompensated := terms.uncompensated_fall(Fraction(price), after)) is None:
        return None
    share = _SharePrices(Fraction(price), after, uncompensated)
    contracts = list(_of_series(outcome, share)) or list(_of_sizes(outcome, share, price))
    return ValueCheck(price, terms.price.known, after, contracts) if contracts else None


def _of_series(outcome: Outcome, share: _SharePrices) -> Iterator[ContractValue]:
    """Yield the series that is worth the most for each product and size."""
    best: dict[object, tuple[Fraction, ContractChange]] = {}
    for change in outcome.series if outcome.adjusts else outcome.changes:
        old = change.old
        if old.size and change.old_price:
            value = _value(old, change.old_price, _shares(old, change), share.before)
            alike = (old.product, old.size, old.marker, old.is_lepo, old.basket)
            if alike not in best or value > best[alike][0]:
                best[alike] = value, change
    for before, change in best.values():
        old, new = change.old, change.new or change.old
        shares_after = _shares(new, change, outcome.adjustment.contract_rules.successor_code)
        after = _value(new, change.new_price or change.old_price, shares_after, share.after) * change.multiplier
        after += Fraction(change.cash.amount if change.cash else 0)
        example = f"{old.label}, without the rest of its basket" if old.basket else old.label
        yield share.contract_value(
            old.product, old.size or Decimal(), example, before, after, shares=_shares(old, change)
        )
    valued = {(change.old.product, change.old.size, change.old.marker) for _, change in best.values()}
    for product, size, marker in dict.fromkeys((each.product, each.size, each.marker) for each in outcome.contracts):
        if size and (product, size, marker) not in valued:
            yield _at_the_money(outcome, share, product, size, marker, trimmed(share.before))


def _shares(contract: Contract, change: ContractChange, successor: str | None = None) -> Fraction:
    """Return how many of this share it delivers. The number is below zero where the holder hands them over."""
    if contract.kind is ContractKind.DIVIDEND_FUTURE:
        return Fraction()
    count = Fraction(contract.size or 0)
    if contract.basket:
        own = contract.basket.holdings_of(change.share)
        count = sum((Fraction(holding.quantity) for holding in own), Fraction())
        count += _quantity(contract, successor) - _quantity(change.old, successor)
    return -count if contract.kind is ContractKind.PUT else count


def _quantity(contract: Contract, share: str | None) -> Fraction:
    holdings = contract.deliverable.holdings
    return next((Fraction(holding.quantity) for holding in holdings if holding.share == share), Fraction())


def _value(contract: Contract, price: Decimal | None, shares: Fraction, share_price: Fraction) -> Fraction:
    """Return what a contract delivers less what is paid for it. A dividend future is worth its price times its size."""
    to_pay = Fraction(price or 0) * Fraction(contract.size or 0)
    is_received = contract.kind in (ContractKind.PUT, ContractKind.DIVIDEND_FUTURE)
    return shares * share_price + (to_pay if is_received else -to_pay)


def _of_sizes(outcome: Outcome, share: _SharePrices, price: Decimal) -> Iterator[ContractValue]:
    """Yield an at-the-money contract of each product and size, for a notice that lists no series."""
    for product in outcome.adjustment.venue.products:
        for marker, size in outcome.adjustment.contract_rules.standard_sizes.items():
            yield _at_the_money(outcome, share, product, size, marker, price)


def _at_the_money(
    outcome: Outcome, share: _SharePrices, product: Product, size: Decimal, marker: str, price: Decimal
) -> ContractValue:
    terms, kind = outcome.terms, ContractKind.FUTURE if product.is_future else ContractKind.OPTION
    gain = share.after - Fraction(terms.rule.price_for(price, kind))
    after = gain * Fraction(terms.rule.size_for(size, kind, price, marker) or 0) * terms.multiplier
    return share.contract_value(product, size, f"one at {printed(price)}", Fraction(), after, shares=Fraction(size))
