"""This module lists the sentences that a method's part under templates/shared/methods must have, and may have.

The part is named after the method. It needs the required sentences of each group that applies to the method. If it
starts with `{% extends "methods/ratio.md.j2" %}`, it falls back on that part for the sentences that it lacks. It may
also have its own form of any general sentence under sentences/, such as `action_ahead` or `further_notice`.
Where a split has a strike divisor, methods/divisor.md.j2 is searched before the method's part.
"""

from collections.abc import Callable
from dataclasses import dataclass

from noticegen.rendering.view.adjustment import AdjustmentView


@dataclass(frozen=True)
class SentenceGroup:
    applies_to: Callable[[AdjustmentView], bool]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


METHOD_SENTENCES = (
    SentenceGroup(
        lambda a: a.restates,
        required=("method", "prices", "baskets"),
        optional=("sizes", "underlying_replaced", "prices_by_part"),
    ),
    SentenceGroup(
        lambda a: a.restates and a.by_factor,
        required=(
            "sizes",
            "sizes_by_theoretical_size",
            "sizes_from_prices",
            "sizes_kept",
            "positions_multiplied",
            "positions_as_in_table",
            "positions_may_be_multiplied",
            "lepos",
            "equalisation",
            "equalisation_listed",
        ),
        optional=(
            "prices_fall",
            "prices_rise",
            "sizes_as_prices_fall",
            "sizes_as_prices_rise",
            "prices_in_short",
            "prices_fall_in_short",
            "prices_rise_in_short",
            "sizes_in_short",
            "sizes_as_prices_fall_in_short",
            "sizes_as_prices_rise_in_short",
        ),
    ),
    SentenceGroup(lambda a: a.changes_deliverable, required=("open_fractions",)),
    SentenceGroup(
        lambda a: a.adjusts and a.closes_out,
        required=(
            "method",
            "action_ahead",
            "action_done",
            "row_last_day",
            "settled",
            "settled_at_fair_value",
            "worthless",
            "worthless_with_values",
            "values_in_annex",
            "model_futures",
            "model_gross_return",
            "model_american",
            "model_european",
            "model_time",
            "expected_dividends",
            "expected_dividend",
            "no_expected_dividends",
        ),
        optional=("action_ahead_conditional",),
    ),
    SentenceGroup(lambda a: not a.adjusts, required=("action_ahead", "action_done")),
)
METHOD_SENTENCE_NAMES = {name for group in METHOD_SENTENCES for name in group.required + group.optional}


def method_parts(a: AdjustmentView) -> list[str]:
    """Return the parts that have an adjustment's sentences. The parts that they extend are searched too."""
    # A cancelled adjustment has no method.
    part = f"methods/{a.method or 'none'}.md.j2"
    return ["methods/divisor.md.j2", part] if a.divisor else [part]
