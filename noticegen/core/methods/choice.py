"""This module chooses an adjustment's method, and gets the terms from that method."""

from noticegen.core.contracts.products import Product
from noticegen.core.events import Event
from noticegen.core.methods.basket import BasketTerms
from noticegen.core.methods.basket_takeover import BasketTakeoverTerms
from noticegen.core.methods.cash_in_lieu import CashInLieuTerms
from noticegen.core.methods.close_out import CloseOutTerms
from noticegen.core.methods.deliverable import DeliverableTerms
from noticegen.core.methods.effects import apply_events, cum_price, require_possible_amounts
from noticegen.core.methods.ratio import RatioTerms, ReplacementTerms
from noticegen.core.methods.reduction import ReductionTerms
from noticegen.core.methods.reduction_and_ratio import ReductionAndRatioTerms
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.methods.terms import AppliedEvents, Cancelled, Method, NoAdjustment, Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import NoticeKind
from noticegen.core.notices.venue import Venue
from noticegen.core.values.formula import Quantity

IMPLIED: tuple[Method, ...] = (CloseOutTerms, ReplacementTerms, RenamingTerms)
"""The methods that follow from the type of event, as replacement does from a merger, unless deliverable is named."""

_OTHERS: tuple[Method, ...] = (RatioTerms, ReductionTerms, BasketTerms, DeliverableTerms, NoAdjustment)

METHODS = {method.name: method for method in _OTHERS + IMPLIED}
"""The methods that an event file or a venue file can name."""


def methods_of(event: type[Event]) -> list[Method]:
    """Return the methods that a drafter can choose between, the usual one first."""
    if implied := [method for method in IMPLIED if method.applies_to(event)]:
        return [*implied, DeliverableTerms] if DeliverableTerms.applies_to(event) else implied
    return [method for method in _OTHERS if method.applies_to(event)]


def named_method(event: type[Event], venue: Venue, has_value: bool = False) -> Method | None:
    """Return the method that the venue's rules name for a type of event, before its terms are known."""
    cases = (f"valued-{event.type}", *event.types) if has_value else event.types
    return METHODS.get(venue.method_for(venue.first_product, cases) or "")


def choose_method(adjustment: Adjustment, product: Product | None = None) -> Method:
    """Return the method for a product, by default the adjustment's first.

    Each event has the method that the event file names, or else the venue, or else ratio. Events whose method is
    `none` are left out. For the others, the first of these that holds decides:

    1. Cash in lieu, and a cash takeover in a basket, have methods of their own.
    2. If one event takes the deliverable method, they all do.
    3. If cash takes the reduction method and the other events ratio, the two methods are combined.
    4. A close-out, a merger or a renaming implies its method.
    5. If all the events have the same method, that is used. Otherwise it is ratio.
    """
    exempt = adjustment.exempt_events(product)
    events = [event for event in adjustment.main_events if event not in exempt]
    if exempt and not events:
        return NoAdjustment
    if any(event.settles_fractions for event in events):
        return CashInLieuTerms
    if any(event.only_in_baskets for event in events):
        return BasketTakeoverTerms
    stated = METHODS.get(adjustment.stated_method or "")
    named = [METHODS[adjustment.method_named_for(event, product) or RatioTerms.name] for event in events]
    basket_can_follow = bool(events) and all(event.can_have_entitlement or event.gives_factor for event in events)
    venue_goes_by_deliverable = basket_can_follow and (adjustment.is_for_baskets or DeliverableTerms in named)
    if stated is DeliverableTerms or (not stated and venue_goes_by_deliverable):
        return DeliverableTerms
    reduces_by_cash = all(
        method is ReductionTerms if event.pays_cash else event.gives_factor and issubclass(method, RatioTerms)
        for event, method in zip(events, named, strict=True)
    )
    if reduces_by_cash and ReductionTerms in named and len(set(named)) > 1:
        return ReductionAndRatioTerms
    for method in IMPLIED:
        if any(method.applies_to(type(event)) for event in events):
            return method
    if stated:
        return RatioTerms if stated in IMPLIED else stated
    return named[0] if len(set(named)) == 1 else RatioTerms


def terms_of(adjustment: Adjustment, method: Method, kind: NoticeKind) -> Terms:
    """Return the terms that a notice of this kind states, or raise NoticeError if a figure is impossible."""
    venue = adjustment.venue
    unknown_price = Quantity(venue.price_basis, unit=adjustment.underlying.currency)
    price = cum_price(adjustment) if kind.gives_figures else unknown_price
    by_factor = [method.takes_factor(event) for event in adjustment.events]
    by_class = method.applies_dividend_class(adjustment) and not venue.first_product.gross_return
    effects, prices = [], []
    for effect, before in apply_events(adjustment, price, by_factor, by_class):
        if not kind.cancels:
            require_possible_amounts(adjustment, effect, before)
        effects.append(effect)
        prices.append(before)
    events = AppliedEvents(adjustment, method, price, tuple(effects), tuple(prices))
    if kind.cancels:
        return Cancelled(events)
    if all(effect.passed_over for effect in effects if effect.event in adjustment.main_events):
        return RenamingTerms(events) if adjustment.contract_rules.renaming else NoAdjustment(events)
    return method.of(events)
