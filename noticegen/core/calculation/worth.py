"""What one contract is worth before and after an adjustment: a check on the figures, and no part of them.

A contract is worth what it delivers less what must be paid for it, as if it were exercised or settled at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from statistics import median_low

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Series
from noticegen.core.values.rounding import printed, trimmed

_ANY_PRICE = Decimal(100)


@dataclass(frozen=True)
class Worth:
    """Of one old contract, to its holder."""

    product: Product
    size: Decimal
    example: str
    before: Fraction
    after: Fraction
    """Of all the contracts that it becomes, with any cash."""
    dividends: Fraction
    """Those that are not adjusted for, since the contract's price allowed for them."""
    lost: Fraction
    """The same of a gross return contract, whose price did not."""

    @property
    def rounding(self) -> Fraction:
        return self.after + self.dividends + self.lost - self.before


@dataclass(frozen=True)
class ValueCheck:
    price: Decimal
    is_cum_price: bool
    """If not, the notice has none, and any will do."""
    price_after: Fraction
    contracts: Sequence[Worth]


@dataclass(frozen=True)
class _Share:
    before: Fraction
    after: Fraction
    passed_over: Fraction
    """What the adjustment leaves out of the fall from the one to the other."""

    def worth(
        self, product: Product, size: Decimal, example: str, before: Fraction, after: Fraction, shares: Fraction
    ) -> Worth:
        left = shares * self.passed_over
        dividends, lost = (Fraction(), left) if product.gross_return else (left, Fraction())
        return Worth(product, size, example, before, after, dividends, lost)


def value_check(outcome: Outcome) -> ValueCheck | None:
    """None where nothing is calculated that could change a contract's value."""
    terms, method = outcome.terms, outcome.terms.method
    is_passed_over = method.calculates and not method.adjusts
    if not (is_passed_over or (terms.new_price and terms.complete and (outcome.sizes or outcome.series))):
        return None
    prices = [series.price for series in outcome.listed if series.price and _follows_the_share(series)]
    price = terms.price.figure or median_low(prices or [_ANY_PRICE])
    bound = {terms.price.name: Fraction(price)}
    after = terms.effects[-1].price_after.value(bound)
    factor = terms.exact_factor.value(bound) if terms.exact_factor else Fraction(1)
    if after is None or not factor:
        return None
    # What is left out is the gap between the share's price afterwards and what the adjustment makes of the cum price.
    made = (
        terms.new_price.value(bound | {"old_price": Fraction(price)}) if terms.new_price and terms.reduction else None
    )
    share = _Share(
        Fraction(price), after, Fraction(price) - after / factor if made is None else (made - after) / factor
    )
    contracts = list(_of_series(outcome, share)) or list(_of_sizes(outcome, share, price))
    return ValueCheck(price, terms.price.known, after, contracts) if contracts else None


def _follows_the_share(series: Series) -> bool:
    return series.is_ordinary and series.kind != "dividend-future"


def _of_series(outcome: Outcome, share: _Share) -> Iterator[Worth]:
    """For each product and size, the series that is worth the most."""
    best: dict[object, tuple[Fraction, ContractChange]] = {}
    for change in outcome.series if outcome.terms.method.adjusts else outcome.changes:
        old = change.old
        if old.size and old.price:
            value, alike = _value(old, change, share.before), (old.product, old.size, old.is_lepo, old.deliverable)
            if alike not in best or value > best[alike][0]:
                best[alike] = value, change
    for before, change in best.values():
        old = change.old
        after = _value(change.new or old, change, share.after, outcome.adjustment.successor_code) * change.multiplier
        after += Fraction(change.cash.amount if change.cash else 0)
        example = f"{old.label}, without the rest of its basket" if old.deliverable else old.label
        yield share.worth(old.product, old.size or Decimal(), example, before, after, shares=_shares(old, change))
    for product, size in dict.fromkeys((series.product, series.size) for series in outcome.listed if series.size):
        if not any(change.old.product == product and change.old.size == size for _, change in best.values()):
            yield _at_the_money(outcome, share, product, size, trimmed(share.before))


def _shares(series: Series, change: ContractChange, successor: str | None = None) -> Fraction:
    """How many of this share it delivers; below zero where the holder hands them over."""
    if series.kind == "dividend-future":
        return Fraction()
    count = Fraction(series.size or 0)
    if series.deliverable:
        own = series.deliverable.holdings_of(change.share)
        count = sum((Fraction(holding.quantity) for holding in own), Fraction())
        count += _quantity(series, successor) - _quantity(change.old, successor)
    return -count if series.kind == "put" else count


def _quantity(series: Series, share: str | None) -> Fraction:
    holdings = series.deliverable.holdings if series.deliverable else ()
    return next((Fraction(holding.quantity) for holding in holdings if holding.share == share), Fraction())


def _value(series: Series, change: ContractChange, share_price: Fraction, successor: str | None = None) -> Fraction:
    """A dividend future delivers no shares, so its price stands for its worth."""
    to_pay = Fraction(series.price or 0) * Fraction(series.size or 0)
    is_received = series.kind in ("put", "dividend-future")
    return _shares(series, change, successor) * share_price + (to_pay if is_received else -to_pay)


def _of_sizes(outcome: Outcome, share: _Share, price: Decimal) -> Iterator[Worth]:
    for product in outcome.adjustment.venue.products:
        for size in dict.fromkeys(outcome.adjustment.standard_sizes.values()):
            yield _at_the_money(outcome, share, product, size, price)


def _at_the_money(outcome: Outcome, share: _Share, product: Product, size: Decimal, price: Decimal) -> Worth:
    terms, kind = outcome.terms, "future" if product.is_future else "option"
    gain = share.after - Fraction(terms.price_for(price, kind))
    after = gain * Fraction(terms.size_for(size, kind, price) or 0) * terms.multiplier
    return share.worth(product, size, f"one at {printed(price)}", Fraction(), after, shares=Fraction(size))
