"""The ratio method: prices are multiplied by a factor, and sizes are divided by it."""

import operator
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import ClassVar

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import Merger
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.methods.terms import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, AppliedEvents, for_each_series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding, refusal
from noticegen.core.values.formula import HUNDRED, ONE, Formula, Operation, Quantity, Step, applied, derived
from noticegen.core.values.message import mention
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import Precision, decimals_of, padded, without_trailing_zeros

NEW_PRICE, NEW_SIZE, SETTLEMENT_PRICE = Quantity("new_price"), Quantity("new_size"), Quantity("settlement_price")
CENTS = Precision(2)


class RatioTerms(Restatement):
    name: ClassVar[str] = MethodName.RATIO

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return event.gives_factor

    @classmethod
    def takes_factor(cls, event: Event) -> bool:
        return True

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        venue, price = self.adjustment.venue, self.price
        counted = [effect for effect in self.effects if effect.factor and self.takes_factor(effect.event)]
        exact = reduce(operator.mul, [effect.factor for effect in counted if effect.factor])
        self.exact_factor: Formula = exact
        """What the events come to, before any rounding."""
        self.theoretical_size: Quantity | None = None
        """The size that a contract of 100 would get, where the venue works the factor out from that."""
        changes_count_only = all(effect.event.changes_share_count_only for effect in counted)
        if venue.exact_divisor and changes_count_only:
            self.divisor = for_each_series("divisor", ONE / exact)
            new_price, new_size = OLD_PRICE / self.divisor, OLD_SIZE * self.divisor
        else:
            self.theoretical_size, self.factor = _rounded(self.adjustment, exact)
            new_price = OLD_PRICE * self.factor
            new_size = OLD_SIZE * self.theoretical_size / HUNDRED if self.theoretical_size else OLD_SIZE / self.factor
        if venue.sizes_from_prices:
            new_size = OLD_PRICE * OLD_SIZE / NEW_PRICE
        self.may_multiply = venue.multiply_positions and changes_count_only
        """Whether positions are multiplied, should each share become a whole number of shares."""
        self.multiplier = _multiplier(exact) if self.may_multiply else 1
        self.new_price = for_each_series("new_price", new_price)
        self.new_size = None if self.multiplier > 1 else for_each_series("new_size", new_size)

        used = self.factor or exact
        has_exact_terms = all(effect.event.has_exact_terms for effect in counted)
        quantity = _times_inverse(OLD_QUANTITY, exact) if has_exact_terms else OLD_QUANTITY / used
        self.new_quantity = for_each_series("new_quantity", quantity)
        """The formula for the number of the underlying's shares in a basket."""
        self.ex_price = derived("ex_price", used * price, Precision(venue.rounding.factor.places), unit=price.unit)
        self.lepo_size = for_each_series("new_size", OLD_SIZE * (price - OLD_PRICE) / (self.ex_price - OLD_PRICE))
        payment = for_each_series("equalisation", SETTLEMENT_PRICE * (OLD_SIZE - NEW_SIZE * used))
        self.equalisation = payment if venue.equalisation_payment else None

    @cached_property
    def needs_price(self) -> bool:
        has_lepos = any(row.kind is ContractKind.LEPO and not row.deliverable for row in self.adjustment.rows)
        return has_lepos or self.price in self.exact_factor.quantities()

    @property
    def has_sizes_from_prices(self) -> bool:
        return self.new_size is not None and self.adjustment.venue.sizes_from_prices

    @cached_property
    def keeps_sizes(self) -> bool:
        """Whether sizes would grow by so little that the venue leaves them."""
        limit = self.adjustment.venue.keep_size_below
        growth = self.new_size.value({OLD_SIZE.name: Fraction(1)}) if self.new_size else None
        return limit is not None and growth is not None and 1 <= growth < 1 + Fraction(limit) / 100

    def figures(self) -> dict[str, Quantity]:
        return super().figures() | ({"theoretical_size": self.theoretical_size} if self.theoretical_size else {})

    def inputs(self) -> list[Quantity]:
        return [] if self.divisor else self.exact_factor.quantities()

    def steps(self, adjusted: Sequence[Contract] = ()) -> list[Quantity]:
        ex_price = self.ex_price if any(contract.is_lepo for contract in adjusted) else None
        return [step for step in (self.theoretical_size, self.factor, self.divisor, ex_price) if step]

    def unadjusted_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        factor = self.exact_factor.value({self.price.name: before})
        return before - after / factor if factor else None

    def size_for(self, old: Decimal, kind: ContractKind, price: Decimal | None = None) -> Decimal | None:
        if self.new_size is None or self.keeps_sizes:
            return old
        if self.has_sizes_from_prices:
            return step.figure if (step := self._size_from_price(old, kind, price)) else None
        size = self._applied(self.new_size, self.adjustment.venue.rounding.of_size(kind), "old_size", old, kind)
        return without_trailing_zeros(size) if self.divisor else size

    def _size_from_price(self, old: Decimal, kind: ContractKind, price: Decimal | None) -> Step | None:
        if not (self.new_size and self.has_sizes_from_prices and price and (new_price := self.price_for(price, kind))):
            return None
        precision = self.adjustment.venue.rounding.of_size(kind)
        return applied(self.new_size, precision, old_size=old, old_price=price, new_price=new_price)

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        return () if self.has_sizes_from_prices else super().size_changes(adjusted)

    def restate(self, series: Series) -> ContractChange:
        old = series.contract
        assert old.size
        if old.basket:
            return self._restate_basket(series, old.basket)
        size: Decimal | None
        step: Step | None
        if old.is_lepo:
            step = self._lepo_size(series)
            size, multiplier = step.figure, 1
        else:
            step = self._size_from_price(old.size, old.kind, series.restated_figure)
            size, multiplier = self.size_for(old.size, old.kind, series.restated_figure), self.multiplier
        steps: tuple[Step, ...] = (step,) if step else ()
        settlement = None if old.is_future else series.row.price
        if not (self.equalisation and size) or settlement is None or multiplier > 1:
            return self._change(series, size, multiplier=multiplier, steps=steps)
        paid = applied(self.equalisation, CENTS, settlement_price=settlement, old_size=old.size, new_size=size)
        cash = Cash(paid.figure, self.adjustment.underlying.currency)
        return self._change(series, size, cash=cash, steps=(*steps, paid))

    def _restate_basket(self, series: Series, basket: Deliverable) -> ContractChange:
        (holding,) = basket.holdings_of(self.adjustment.underlying)
        step = applied(self.new_quantity, self.adjustment.venue.rounding.deliverable, old_quantity=holding.quantity)
        basket = basket.replacing(holding, Holding(step.figure, self.adjustment.successor_code or holding.share))
        return self._change(series, series.contract.size, basket, steps=(step,))

    def _lepo_size(self, series: Series) -> Step:
        lepo, lowest = series.contract, min(self.price.figure or 0, self.ex_price.figure or 0)
        assert lepo.strike and lepo.size
        if lepo.strike >= lowest:
            message = (
                f"the strike of {lepo.label} is not below the share's price of {lowest:f}, before or after the event. "
                "Check the price, and that this is a low-exercise-price option."
            )
            raise refusal("bad-series", series.row.where.at("strike"), message)
        precision = self.adjustment.venue.rounding.of_size(lepo.kind)
        return applied(self.lepo_size, precision, old_size=lepo.size, old_price=lepo.strike)

    def series_faults(self, series: Series) -> Iterator[Finding]:
        yield from super().series_faults(series)
        if self.has_sizes_from_prices and series.contract.is_ordinary and not series.restated_figure:
            problem = f"the new size of {series.contract.label} follows from its price."
            message = f"{problem} Give the row its settlement price."
            yield Finding.error("missing-cell", series.row.where.at("price"), message)

    def change_faults(self, change: ContractChange) -> Iterator[Finding]:
        yield from super().change_faults(change)
        # The size of any other contract is in the table of sizes, which has a check of its own.
        if change.new and change.new.size == 0 and (self.has_sizes_from_prices or change.old.is_lepo):
            message = f"the contract size of {change.old.label} rounds to zero. Check the terms, or raise "
            yield Finding.error("rounds-to-zero", change.row.where.at("size"), message + mention("rounding.size") + ".")


class ReplacementTerms(RatioTerms):
    """A ratio, after which the contracts are on the acquirer's shares."""

    name = MethodName.REPLACEMENT

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, Merger)


def _multiplier(exact: Formula) -> int:
    value = exact.value()
    return value.denominator if value and value.numerator == 1 else 1


def _times_inverse(quantity: Formula, exact: Formula) -> Formula:
    if isinstance(exact, Operation) and exact.sign == "/":
        return quantity * exact.right / exact.left
    return quantity / exact


def _rounded(adjustment: Adjustment, exact: Formula) -> tuple[Quantity | None, Quantity]:
    """Return the theoretical size, where the venue goes by way of one, and the factor."""
    precision, theoretical = adjustment.venue.rounding.factor, None
    if isinstance(exact, Quantity):
        if exact.figure:  # a stated factor is never rounded
            precision = Precision(decimals_of(padded(exact.figure, precision.places)))
    elif of_theoretical := adjustment.venue.rounding.theoretical_size:
        theoretical = derived("theoretical_size", _times_inverse(HUNDRED, exact), of_theoretical)
        _require_above_zero(adjustment, theoretical)
    factor = derived("factor", HUNDRED / theoretical if theoretical else exact, precision)
    _require_above_zero(adjustment, factor)
    return theoretical, factor


def _require_above_zero(adjustment: Adjustment, step: Quantity) -> None:
    if step.figure == 0:
        message = f"the {step.name.replace('_', ' ')} rounds to zero. Check the terms, or raise "
        raise refusal("rounds-to-zero", adjustment.places["event"], message + mention(f"rounding.{step.name}") + ".")
