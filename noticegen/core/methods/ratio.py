"""Prices are multiplied by a factor, and sizes divided by it."""

import operator
from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

from noticegen.core.events import Effect, Event
from noticegen.core.events.shares import Merger
from noticegen.core.findings import refusal
from noticegen.core.formula import Formula, Quantity, derived
from noticegen.core.methods.base import OLD_PRICE, OLD_SIZE, Formulas, Method, for_each_series
from noticegen.core.rounding import decimals_of, padded
from noticegen.core.underlying import Company

if TYPE_CHECKING:
    from noticegen.core.notice import Adjustment


class Ratio(Method):
    name = "ratio"
    by_factor = True

    def applies_to(self, event: type[Event]) -> bool:
        return event.gives_factor

    def formulas(self, adjustment: "Adjustment", effects: Sequence[Effect]) -> Formulas:
        factor = _factor(adjustment, [effect.factor for effect in effects if effect.factor])
        multiplier = _multiplier(factor) if may_multiply(adjustment, effects) else 1
        new_size = None if multiplier > 1 else for_each_series("new_size", OLD_SIZE / factor)
        return Formulas(factor, for_each_series("new_price", OLD_PRICE * factor), new_size, multiplier)


class Replacement(Ratio):
    """A ratio, after which the contracts are on the acquirer's shares."""

    name = "replacement"
    is_implied = True

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, Merger)

    def successor(self, events: Sequence[Event]) -> Company | None:
        return next((event.company for event in events if isinstance(event, Merger)), None)


def may_multiply(adjustment: "Adjustment", effects: Sequence[Effect]) -> bool:
    """Whether positions are multiplied, should each share become a whole number of shares."""
    counts_only = all(effect.event.changes_share_count_only for effect in effects if effect.factor)
    return adjustment.venue.multiply_positions and counts_only


def _multiplier(factor: Quantity) -> int:
    exact = factor.source.value() if factor.source else None
    return exact.denominator if exact and exact.numerator == 1 else 1


def _factor(adjustment: "Adjustment", parts: Sequence[Formula]) -> Quantity:
    decimals = adjustment.venue.rounding.factor
    if len(parts) == 1 and isinstance(parts[0], Quantity) and parts[0].figure:
        decimals = decimals_of(padded(parts[0].figure, decimals))  # a stated factor is never rounded
    factor = derived("factor", reduce(operator.mul, parts), decimals)
    if factor.figure == 0:
        message = f"the factor rounds to zero at {decimals} decimals. Check the terms, or raise rounding.factor."
        raise refusal("rounds-to-zero", adjustment.places["event"], message)
    return factor
