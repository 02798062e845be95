"""This module makes the table of what each contract is worth before and after an adjustment.

The worksheet and the review page show it, so that a reviewer can see that holders neither gain nor lose.
"""

from dataclasses import dataclass
from fractions import Fraction

from noticegen.core.calculation.result import Outcome
from noticegen.core.calculation.value_check import value_check
from noticegen.core.contracts.products import labels_of
from noticegen.core.values.rounding import printed, rounded, trimmed

HEADINGS = ("Product", "Size", "Series", "Before", "After", "Dividends left out", "Rounding")
FIRST_FIGURE_COLUMN = HEADINGS.index("Before")


@dataclass(frozen=True)
class ValueTable:
    subject: str
    caption: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    warnings: list[str]
    """A warning for each contract whose holder loses dividends."""


def _money(value: Fraction) -> str:
    return printed(rounded(value, 2))


def value_table(outcome: Outcome) -> ValueTable | None:
    """Return the table, or None if the value of these contracts cannot be checked."""
    if not (check := value_check(outcome)):
        return None
    underlying, products = outcome.adjustment.underlying, labels_of(outcome.adjustment.venue.products)
    price = printed(check.price) if check.is_cum_price else f"an assumed {printed(check.price)}"
    caption = (
        f"What one contract is worth to its holder, in {underlying.currency}, "
        f"with the share at {price} before and {printed(trimmed(check.price_after, 4))} after"
    )
    rows, alarms = [], []
    for worth in check.contracts:
        figures = (worth.before, worth.after, worth.dividends, worth.rounding)
        rows.append((worth.product.label, printed(worth.size), worth.example, *map(_money, figures)))
        if worth.lost:
            alarms.append(f"{worth.example} loses {_money(worth.lost)} of dividends that are its holder's.")
    headings = (*HEADINGS[:-1], "Decision and rounding") if outcome.override else HEADINGS
    return ValueTable(f"{underlying.name}: {', '.join(products)}", caption, headings, list(dict.fromkeys(rows)), alarms)
