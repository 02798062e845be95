"""This module has the rule by which the sentences in an event's part, under templates/shared/events, are named.

These are the only names that are built and not written out, so that a new type of event needs nothing but its class
and its part. The words in capitals come from that class, where a search finds them.

    noun, noun_VARIANT                 What the event is called. VARIANT is the event's `variant`, if it has one.
    announced, resolved, terms         Who decided what, and the same for a table. Each may go on with _VARIANT, and
                                       then, while terms are unknown, with _without_KEY (or _without_KEY_and_KEY)
                                       or else with _open.
    remark_VARIANT                     An optional sentence after the decision.
    TREATMENT, passed_over_REASON,     How the exchange treats the event, by the `treatment`, `passed_over` or
    undecided                          `undecided` of its effect. Each is optional, and may go on with _VARIANT.
    meaning_QUANTITY                   The legend of a quantity in the formula.

For instance, a merger with cash whose `value` is unknown is announced by the first of these that its part has:
announced_with_cash_without_value, announced_with_cash_open, announced_without_value, announced_open.
"""

from collections.abc import Sequence

from noticegen.core.events import Effect


def by_variant(stem: str, variant: str | None) -> list[str]:
    return [f"{stem}_{variant}", stem] if variant else [stem]


def by_unknown_terms(stem: str, variant: str | None, unknown: Sequence[str], or_open: bool = True) -> list[str]:
    """Return the names for an event whose `unknown` keys are not set. `or_open` allows the names that end in _open."""
    if not unknown:
        return by_variant(stem, variant)
    endings = [f"without_{'_and_'.join(unknown)}"]
    if or_open:
        endings.append("open")
    return [f"{name}_{ending}" for name in by_variant(stem, variant) for ending in endings]


def remark(variant: str) -> str:
    return f"remark_{variant}"


def treatment(effect: Effect) -> str | None:
    if effect.passed_over:
        return f"passed_over_{effect.passed_over}"
    return "undecided" if effect.undecided else effect.treatment


def meaning(quantity_name: str) -> str:
    return f"meaning_{quantity_name}"
