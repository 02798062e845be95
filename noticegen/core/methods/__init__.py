"""The ways to adjust. A new one is a class in this list, and its sentences in templates/shared/methods."""

from collections.abc import Sequence
from dataclasses import replace

from noticegen.core.contracts.products import Product
from noticegen.core.events import Effect, Event
from noticegen.core.events.succession import Merger
from noticegen.core.methods.base import Cancelled, Method
from noticegen.core.methods.basket import Basket
from noticegen.core.methods.close_out import CloseOutMethod
from noticegen.core.methods.combined import ReductionAndRatio
from noticegen.core.methods.deliverable import ByDeliverable
from noticegen.core.methods.ratio import Ratio, Replacement
from noticegen.core.methods.reduction import Reduction
from noticegen.core.methods.renaming import Renaming
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.venue import Venue

__all__ = [
    "CANCELLED",
    "METHODS",
    "Method",
    "method_for",
    "method_given",
    "methods_of",
    "named_method",
    "with_cash_mergers",
]

_USUAL, _COMBINED, _DELIVERABLE = Ratio(), ReductionAndRatio(), ByDeliverable()
METHODS: dict[str, Method] = {
    method.name: method
    for method in (_USUAL, Reduction(), Basket(), _DELIVERABLE, CloseOutMethod(), Replacement(), Renaming())
}
CANCELLED = Cancelled()


def methods_of(event: type[Event]) -> list[Method]:
    """Those that a drafter can choose between, the usual one first."""
    fitting = [method for method in METHODS.values() if method.applies_to(event)]
    implied = [method for method in fitting if method.is_implied]
    return [*implied, *(method for method in fitting if not implied or method is _DELIVERABLE)]


def named_method(event: type[Event], venue: Venue) -> Method | None:
    """What the venue's rules name for a type of event, before its terms are known."""
    return METHODS.get(venue.method_for(_first_product(venue), [event.type]) or "")


def _first_product(venue: Venue) -> Product:
    return next(iter(venue.products), Product.usual("option"))


def with_cash_mergers(adjustment: Adjustment) -> Adjustment:
    if method_for(adjustment) is not _DELIVERABLE:
        return adjustment
    events = (replace(e, is_all_cash=e.may_be_all_cash) if isinstance(e, Merger) else e for e in adjustment.events)
    return replace(adjustment, events=tuple(events))


def _is_by_deliverable(adjustment: Adjustment, names: list[str | None]) -> bool:
    """One event that calls for it takes the others along."""
    if adjustment.stated_method or adjustment.settles_fractions:
        return adjustment.settles_fractions or adjustment.stated_method == _DELIVERABLE.name
    can_follow = all(event.hands_out or event.gives_factor for event in adjustment.main_events)
    return bool(names) and can_follow and (adjustment.is_for_baskets or _DELIVERABLE.name in names)


def method_given(adjustment: Adjustment, effects: Sequence[Effect]) -> Method:
    """Once it is known which events need no adjustment."""
    method = method_for(adjustment).given([effect for effect in effects if effect.event in adjustment.main_events])
    return METHODS[Renaming.name] if adjustment.renaming and not method.adjusts else method


def method_for(adjustment: Adjustment, product: Product | None = None) -> Method:
    """For its first product, unless another is named. Once it is divided by method, that is the method of all."""
    events, venue = adjustment.main_events, adjustment.venue
    product = product or _first_product(venue)
    named = [venue.method_for(product, event.cases) for event in events]
    if _is_by_deliverable(adjustment, named):
        return _DELIVERABLE
    for method in METHODS.values():
        if method.is_implied and any(method.applies_to(type(event)) for event in events):
            return method
    if (stated := METHODS.get(adjustment.stated_method or "")) and not stated.is_implied:
        return stated
    names = [name or _USUAL.name for name in named]
    if len(set(names)) == 1:
        return METHODS[names[0]]
    is_combined = names == [Reduction.name if event.pays_cash else _USUAL.name for event in events]
    return _COMBINED if events and is_combined and _COMBINED.can_take(events) else _USUAL
