"""This method is for gross return contracts, when cash is paid together with another event."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce

from noticegen.core.events import Event
from noticegen.core.methods.ratio import RatioTerms, ReplacementTerms
from noticegen.core.methods.ratio_rule import RatioRule
from noticegen.core.methods.reduction import ReductionTerms, total_cash
from noticegen.core.methods.terms import OLD_PRICE, AppliedEvents, Terms, for_each_series
from noticegen.core.values.formula import ONE, Formula, Quantity, minus


class ReductionAndRatioTerms(RatioTerms):
    """The cash is taken off the price, and the other events give a factor.

    Cash that is paid after another event is per share as that event has left it. A split in two, a dividend of 6 and a
    merger that gives two shares for one take the price 120 to 120 × 0.25 − 6 × 0.5 = 27.
    """

    name = "reduction-and-ratio"

    @classmethod
    def takes_factor(cls, event: Event) -> bool:
        return not event.pays_cash

    @classmethod
    def of(cls, events: AppliedEvents) -> Terms:
        """Return the terms of a simpler method if only the cash, or only the other events, are adjusted for."""
        counted = [effect.event for effect in events.effects if not (effect.passed_over or effect.event.only_renames)]
        if all(event.pays_cash for event in counted):
            return ReductionTerms(events)
        if any(event.pays_cash for event in counted):
            return cls(events)
        return ReplacementTerms(events) if events.adjustment.contract_rules.successor else RatioTerms(events)

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        self.cash = total_cash(self.effects)
        reduced_price: Formula = OLD_PRICE
        later_cash: list[Formula] = []
        follows_factor = False
        for effect in self.effects:
            if cash := effect.counted_cash:
                if follows_factor:
                    later_cash.append(cash)
                else:
                    reduced_price = minus(reduced_price, cash)
            elif effect.factor and self.takes_factor(effect.event):
                later_cash, follows_factor = [cash * effect.factor for cash in later_cash], True
        scaled = reduced_price / self.divisor if self.divisor else reduced_price * (self.factor or ONE)
        self.new_price: Quantity = for_each_series("new_price", reduce(minus, later_cash, scaled))

    def inputs(self) -> list[Quantity]:
        return list(dict.fromkeys(super().inputs() + self.cash.quantities()))

    def uncompensated_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        factor = self.exact_factor.value({self.price.name: before})
        adjusted = self.new_price.value({self.price.name: before, OLD_PRICE.name: before})
        return (adjusted - after) / factor if factor and adjusted is not None else None

    @cached_property
    def rule(self) -> RatioRule:
        return replace(super().rule, only_ordinary=True)
