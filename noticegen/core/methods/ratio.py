"""Under the ratio method, prices are multiplied by a factor, and sizes are divided by it.

With the factor 0.95, the strike 80 becomes 76.00, and the size 100 becomes 105 if sizes are rounded to whole shares.
"""

import operator
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import ClassVar

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.events import Event
from noticegen.core.events.succession import Merger
from noticegen.core.methods.ratio_rule import RatioRule
from noticegen.core.methods.terms import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, AppliedEvents, Terms, for_each_series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import refusal
from noticegen.core.values.formula import HUNDRED, ONE, Formula, Number, Operation, Quantity, derived
from noticegen.core.values.message import mention
from noticegen.core.values.rounding import Precision, decimals_of, padded

NEW_PRICE, NEW_SIZE, SETTLEMENT_PRICE = Quantity("new_price"), Quantity("new_size"), Quantity("settlement_price")


class RatioTerms(Terms):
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
        """The product of the events' factors, before any rounding."""
        self.theoretical_size: Quantity | None = None
        """The size that a contract of 100 would get, where the venue works the factor out from that."""
        changes_count_only = all(effect.event.changes_share_count_only for effect in counted)
        if venue.exact_divisor and changes_count_only:
            self.divisor = for_each_series("divisor", ONE / exact)
            new_price, new_size = OLD_PRICE / self.divisor, OLD_SIZE * self.divisor
        else:
            self.theoretical_size, self.factor = _rounded_factor(self.adjustment, exact)
            new_size = OLD_SIZE * self.theoretical_size / HUNDRED if self.theoretical_size else OLD_SIZE / self.factor
            if (override := self.adjustment.override) and override.factor:
                self.calculated_factor = replace(self.factor, name="calculated_factor")
                self.factor = Quantity("factor", padded(override.factor, venue.rounding.factor.places))
                new_size = OLD_SIZE / self.factor
            new_price = OLD_PRICE * self.factor
        if venue.sizes_from_prices:
            new_size = OLD_PRICE * OLD_SIZE / NEW_PRICE
        self.may_multiply = venue.multiply_positions and changes_count_only
        """Whether positions are multiplied, should each share become a whole number of shares."""
        self.multiplier = _position_multiplier(exact) if self.may_multiply else 1
        self.new_price = for_each_series("new_price", new_price)
        self.new_size = None if self.multiplier > 1 else for_each_series("new_size", new_size)

        # The rest is for baskets, LEPOs and equalisation payments.
        used = self.factor or exact
        has_exact_terms = not self.calculated_factor and all(effect.event.has_exact_terms for effect in counted)
        quantity = _times_inverse(OLD_QUANTITY, exact) if has_exact_terms else OLD_QUANTITY / used
        self.new_quantity = for_each_series("new_quantity", quantity)
        """The formula for the number of the underlying's shares in a basket."""
        self.ex_price = derived("ex_price", used * price, Precision(venue.rounding.factor.places), unit=price.unit)
        """The share's price after the event, by the factor. Only a LEPO's size depends on it."""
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

    @property
    def can_decide_sizes(self) -> bool:
        """Whether each marker gets one calculated size, which an override can replace."""
        return self.new_size is not None and not (self.has_sizes_from_prices or self.keeps_sizes)

    def _decided_sizes(self) -> dict[str, Quantity]:
        """Return a formula for each marker whose size is decided. If 105 is to become 110, it is size × 110 / 105.

        The rule may later meet another size under that marker, when an earlier notice is corrected. That size then
        changes in the decided proportion, so that neither the decision nor the correction is lost.
        """
        override, rules = self.adjustment.override, self.adjustment.contract_rules
        if not (override and override.sizes and self.can_decide_sizes):
            return {}
        old_sizes = dict(rules.standard_sizes)
        for row in self.adjustment.rows:
            contract, is_unadjusted = rules.identify(row), row.open_interest == 0 and rules.leaves_unheld
            if isinstance(contract, Contract) and contract.size and contract.is_ordinary and not is_unadjusted:
                old_sizes[contract.marker] = contract.size
        return {
            marker: for_each_series("new_size", OLD_SIZE * Number(size) / Number(old_sizes[marker]))
            for marker, size in override.sizes.items()
            if marker in old_sizes
        }

    def figures(self) -> dict[str, Quantity]:
        return super().figures() | ({"theoretical_size": self.theoretical_size} if self.theoretical_size else {})

    def inputs(self) -> list[Quantity]:
        return [] if self.divisor else self.exact_factor.quantities()

    def steps(self, adjusted: Sequence[Contract] = ()) -> list[Quantity]:
        ex_price = self.ex_price if any(contract.is_lepo for contract in adjusted) else None
        factor = self.calculated_factor or self.factor
        return [step for step in (self.theoretical_size, factor, self.divisor, ex_price) if step]

    def uncompensated_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        factor = self.exact_factor.value({self.price.name: before})
        return before - after / factor if factor else None

    @cached_property
    def rule(self) -> RatioRule:
        return RatioRule(
            contracts=self.adjustment.contract_rules,
            new_price=self.new_price,
            new_size=self.new_size,
            decided_sizes=self._decided_sizes(),
            keeps_sizes=self.keeps_sizes,
            has_sizes_from_prices=self.has_sizes_from_prices,
            trims_sizes=self.divisor is not None,
            multiplier=self.multiplier,
            new_quantity=self.new_quantity,
            lepo_size=self.lepo_size,
            lepo_limit=min(self.price.figure or Decimal(0), self.ex_price.figure or Decimal(0)),
            equalisation=self.equalisation,
        )


class ReplacementTerms(RatioTerms):
    """A ratio, after which the contracts are on the acquirer's shares."""

    name = MethodName.REPLACEMENT

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, Merger)


def _position_multiplier(exact: Formula) -> int:
    """Return 3 for the factor 1/3. Return 1 unless each share becomes a whole number of shares, as for 2/3."""
    value = exact.value()
    return value.denominator if value and value.numerator == 1 else 1


def _times_inverse(quantity: Formula, exact: Formula) -> Formula:
    """Return the quantity divided by the factor, written as q × b / a where the factor is a / b."""
    if isinstance(exact, Operation) and exact.sign == "/":
        return quantity * exact.right / exact.left
    return quantity / exact


def _rounded_factor(adjustment: Adjustment, exact: Formula) -> tuple[Quantity | None, Quantity]:
    """Return the theoretical size, if the venue derives the factor from one, and the rounded factor."""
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
