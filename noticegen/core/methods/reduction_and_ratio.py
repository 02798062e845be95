"""The method for gross return contracts where cash is paid together with another event."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from noticegen.core.events import Event
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.ratio_rule import RatioRule
from noticegen.core.methods.reduction import ReductionTerms, total_cash
from noticegen.core.methods.terms import OLD_PRICE, AppliedEvents, Terms, for_each_series
from noticegen.core.values.formula import ONE, Quantity, less


class ReductionAndRatioTerms(RatioTerms):
    """The cash is taken off the price, and the other events give a factor."""

    name = "reduction-and-ratio"

    @staticmethod
    def can_take(events: Sequence[Event]) -> bool:
        """Return whether one factor will do, which it does if all the cash comes first, or all of it last."""
        pays = [event.pays_cash for event in events]
        return pays in (sorted(pays), sorted(pays, reverse=True))

    @classmethod
    def takes_factor(cls, event: Event) -> bool:
        return not event.pays_cash

    @classmethod
    def of(cls, events: AppliedEvents) -> Terms:
        counted = [effect.event for effect in events.effects if not (effect.passed_over or effect.event.only_renames)]
        if all(event.pays_cash for event in counted):
            return ReductionTerms(events)
        return cls(events) if any(event.pays_cash for event in counted) else RatioTerms(events)

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        self.cash = total_cash(self.effects)
        first = next(effect for effect in self.effects if effect.counted_cash or not effect.passed_over)
        before = less(OLD_PRICE, self.cash) if first.cash else OLD_PRICE
        scaled = before / self.divisor if self.divisor else before * (self.factor or ONE)
        self.new_price: Quantity = for_each_series("new_price", scaled if first.cash else less(scaled, self.cash))

    def inputs(self) -> list[Quantity]:
        return list(dict.fromkeys(super().inputs() + self.cash.quantities()))

    def unadjusted_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        factor = self.exact_factor.value({self.price.name: before})
        adjusted = self.new_price.value({self.price.name: before, OLD_PRICE.name: before})
        return (adjusted - after) / factor if factor and adjusted is not None else None

    @cached_property
    def rule(self) -> RatioRule:
        return replace(super().rule, only_ordinary=True)
