"""From an adjustment's events to its terms: the factor, and the formulas for new prices and sizes."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from noticegen.core.events import Effect, Setting
from noticegen.core.findings import Finding, NoticeError
from noticegen.core.formula import Formula, Number, Quantity, derived
from noticegen.core.money import major
from noticegen.core.notice import Adjustment
from noticegen.core.rounding import FINE_DECIMALS, decimals_of, padded, printed, rounded, trimmed

OLD_PRICE = Quantity("old_price")
OLD_SIZE = Quantity("old_size")


@dataclass(frozen=True)
class Terms:
    adjustment: Adjustment
    method: str | None
    """None for a cancellation, which calculates nothing."""
    price: Quantity
    effects: tuple[Effect, ...]
    prices: tuple[Quantity, ...]
    """The price that each event is applied to."""
    factor: Quantity | None = None
    new_price: Quantity | None = None
    """None where prices stay; so with sizes."""
    new_size: Quantity | None = None
    multiplier: int = 1

    @property
    def restates(self) -> bool:
        return self.method not in (None, "none", "close-out")

    @property
    def needs_price(self) -> bool:
        return bool(self.factor and self.factor.source and self.price in self.factor.source.quantities())

    @property
    def complete(self) -> bool:
        """Whether every figure is known that a new price rests on."""
        return not self.new_price or self.new_price.value({OLD_PRICE.name: Fraction(1)}) is not None

    @property
    def converts(self) -> bool:
        """Whether an amount is in a currency that takes an exchange rate."""
        own = self.adjustment.underlying.currency
        amounts = (amount for event in self.adjustment.events for amount in event.amounts().values())
        return any(major(amount.currency or own) != major(own) for amount in amounts)

    @property
    def awaits_rate(self) -> bool:
        fx = self.adjustment.fx
        return fx is not None and fx.rate is None and (self.converts or bool(self.unset))

    @property
    def unset(self) -> list[str]:
        return [key for event in self.adjustment.events for key in event.unset(self.adjustment.method)]

    @property
    def direction(self) -> str | None:
        """Whether prices "fall" or "rise"; None where they stay or it is not yet certain."""
        if self.factor and self.factor.figure is not None:
            return None if self.factor.figure == 1 else "rise" if self.factor.figure > 1 else "fall"
        either_way = any(e.factor and e.event.type in ("split", "merger", "stated-factor") for e in self.effects)
        return "fall" if self.new_price and not either_way else None

    def price_for(self, old: Decimal, future: bool) -> Decimal:
        decimals = self.adjustment.venue.rounding.of_price(future)
        return _applied(self.new_price, OLD_PRICE, old, decimals) if self.new_price else padded(old, decimals)

    def size_for(self, old: Decimal, future: bool) -> Decimal:
        decimals = self.adjustment.venue.rounding.of_size(future)
        return _applied(self.new_size, OLD_SIZE, old, decimals) if self.new_size else old

    def marker_for(self, old: str) -> str | None:
        return self.adjustment.new_marker or self.adjustment.venue.markers.after(old)

    def figures(self) -> dict[str, Quantity]:
        found = {"price": self.price}
        for number, effect in enumerate(self.effects if self.method else (), 1):
            found |= {name + (f"_{number}" if number > 1 else ""): q for name, q in effect.figures.items()}
        return found


def _applied(result: Quantity, to: Quantity, old: Decimal, decimals: int) -> Decimal:
    value = result.value({to.name: Fraction(old)})
    assert value is not None, "series are restated only once the terms are complete"
    return rounded(value, decimals)


def terms_of(adjustment: Adjustment, stage: str) -> Terms:
    price = _cum_price(adjustment, stage)
    effects, prices = _effects(adjustment, price, check=stage != "cancellation")
    method = adjustment.method
    if stage == "cancellation":
        return Terms(adjustment, None, price, effects, prices)
    if all(effect.passed_over for effect in effects):
        return Terms(adjustment, "none", price, effects, prices)
    if method in ("basket", "close-out"):
        return Terms(adjustment, method, price, effects, prices)
    if method == "reduction":
        reduced: Formula = OLD_PRICE
        for amount in (q for effect in effects if effect.cash for q in effect.cash.quantities()):
            reduced = reduced - amount
        return Terms(adjustment, method, price, effects, prices, new_price=_result("new_price", reduced))
    factor = _factor(adjustment, [effect.factor for effect in effects if effect.factor])
    multiplier = _multiplier(adjustment, effects, factor)
    new_size = None if multiplier > 1 else _result("new_size", OLD_SIZE / factor)
    new_price = _result("new_price", OLD_PRICE * factor)
    return Terms(adjustment, method, price, effects, prices, factor, new_price, new_size, multiplier)


def _result(name: str, source: Formula) -> Quantity:
    return Quantity(name, source=source, carried=True)


def _cum_price(adjustment: Adjustment, stage: str) -> Quantity:
    name, currency = adjustment.venue.price_basis, adjustment.underlying.currency
    if stage in ("anticipated", "cancellation"):
        return Quantity(name, unit=currency)
    if not adjustment.trades:
        return Quantity(name, adjustment.price, currency)
    turnover = sum((Fraction(t.price) * Fraction(t.volume) for t in adjustment.trades), Fraction())
    volume = sum((Fraction(t.volume) for t in adjustment.trades), Fraction())
    # A number has at most 30 digits, so 60 decimals lose nothing.
    return derived(name, Number(trimmed(turnover, 60)) / Number(trimmed(volume, 60)), FINE_DECIMALS, unit=currency)


def _effects(adjustment: Adjustment, price: Quantity, check: bool) -> tuple[tuple[Effect, ...], tuple[Quantity, ...]]:
    effects, prices = [], []
    for number, event in enumerate(adjustment.events, 1):
        rounding = adjustment.venue.rounding
        effect = event.effect(Setting(adjustment.underlying, price, adjustment.fx, rounding, adjustment.method, number))
        if check:
            _require_possible_amounts(effect, price)
        effects.append(effect)
        prices.append(price)
        if effect.price_after is not price:
            price = Quantity("theoretical", None, price.unit, number + 1, effect.price_after, carried=True)
    return tuple(effects), tuple(prices)


def _require_possible_amounts(effect: Effect, price: Quantity) -> None:
    places = effect.event.places
    where = places[next(iter(effect.event.amounts()), "type")]
    if any(step.figure is not None and step.figure < 0 for step in effect.workings):
        message = "its extraordinary part rounds to more than the whole. Raise rounding.amount."
        raise NoticeError([Finding.error("bad-value", where, message)])
    before, after = price.value(), effect.price_after.value()
    if before is not None and after is not None and after <= 0:
        amounts = " plus ".join(
            f"{q.unit} {printed(q.figure)}" for q in effect.figures.values() if q.figure and q not in effect.workings
        )
        shown = printed(price.figure or trimmed(before))
        message = (
            f"{amounts} would leave nothing of the price of {price.unit} {shown}. "
            "Check the amount, its currency and the price."
        )
        raise NoticeError([Finding.error("amount-reaches-price", where, message)])


def _factor(adjustment: Adjustment, parts: Sequence[Formula]) -> Quantity:
    decimals = adjustment.venue.rounding.factor
    if len(parts) == 1 and isinstance(parts[0], Quantity) and parts[0].figure:
        decimals = decimals_of(padded(parts[0].figure, decimals))  # a stated factor is never rounded
    factor = derived("factor", reduce(operator.mul, parts), decimals)
    if factor.figure == 0:
        message = f"the factor rounds to zero at {decimals} decimals. Check the terms, or raise rounding.factor."
        raise NoticeError([Finding.error("rounds-to-zero", adjustment.places["event"], message)])
    return factor


def _multiplier(adjustment: Adjustment, effects: Sequence[Effect], factor: Quantity) -> int:
    exact = factor.source and factor.source.value()
    counts_only = all(effect.event.changes_share_count_only for effect in effects if effect.factor)
    if adjustment.venue.multiply_positions and counts_only and exact and exact.numerator == 1:
        return exact.denominator
    return 1
