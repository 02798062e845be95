"""This module says which inputs a draft needs, given its kind, its venue's rules and its events' methods.

`noticegen new` and the browser's form both ask `Needs`, so they agree on what a drafter is asked for. `noticegen next`
starts from a calculated notice, and asks `add_blanks_for_unknown_inputs`.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from noticegen.core.calculation.result import Outcome
from noticegen.core.events import ANY_EVENT, Event
from noticegen.core.events.succession import CloseOut
from noticegen.core.methods.choice import METHODS, methods_of, named_method
from noticegen.core.methods.deliverable import DeliverableTerms
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import ADJUSTMENT, EVENT_KEYS, NOTICE
from noticegen.core.notices.venue import Venue
from noticegen.core.values.keys import as_key


class Need(IntEnum):
    """How much a draft needs one key."""

    UNUSED = 0
    """The key would have no effect."""
    OFFERED = 1
    """It can be given, but seldom is."""
    ASKED = 2
    """It is usually given."""
    REQUIRED = 3
    """The notice is refused without it, unless another input such as a table gives the same facts."""


def _need(*, required: object = False, asked: object = False, offered: object = True) -> Need:
    """Return the highest need whose condition is true."""
    if required:
        return Need.REQUIRED
    if asked:
        return Need.ASKED
    return Need.OFFERED if offered else Need.UNUSED


@dataclass(frozen=True)
class Needs:
    """The needs of one draft. `venue` is None while the draft names none that can be read."""

    draft: Draft
    venue: Venue | None

    def of(self, part: Draft, name: str) -> Need:
        """Return how much this key is needed in `part`, which is the draft itself or any part of it."""
        key = part.section.keys[name]
        declared = _need(required=key.required, asked=key.asked)
        if part.shape is ANY_EVENT:
            return self._of_event(part, name, declared)
        if part.shape is NOTICE.keys["underlying"].kind:
            return self._of_underlying(part, name, declared)
        if part.shape in (NOTICE, ADJUSTMENT):
            return self._of_top_level.get(name, declared)
        return declared

    @property
    def price_help(self) -> str:
        """The words that tell a drafter which price to give."""
        basis = as_key(self.draft.text("price_basis")) or (self.venue and self.venue.price_basis)
        price = "VWAP" if basis == "vwap" else "close"
        if self._closes_out:
            return f"For fair values, the {price} on the last trading day. For a bankruptcy, 0"
        return f"The {price} on the last trading day before the ex-date"

    @property
    def _closes_out(self) -> bool:
        return any(event_type is CloseOut for _, event_type in self._events)

    def _method(self, event: Draft, event_type: type[Event]) -> type[Terms]:
        """Return the method that the event will take, as far as that is known before its terms are."""
        has_value = "value" in event_type.own_keys() and event.has("value")
        named = named_method(event_type, self.venue, has_value) if self.venue else None
        return METHODS.get(as_key(_stated_method(event))) or named or methods_of(event_type)[0]

    def _empty_event(self, event: Draft, event_type: type[Event]) -> tuple[Event, bool]:
        """Return an event without terms as its method understands it, and whether that method wants a factor."""
        method = self._method(event, event_type)
        empty = event_type().as_delivered(is_named=True) if method is DeliverableTerms else event_type()
        return empty, method.takes_factor(empty)

    def _of_event(self, event: Draft, name: str, declared: Need) -> Need:
        if not (event_type := event.event_type):
            return declared
        empty, by_factor = self._empty_event(event, event_type)
        if name in empty.needs(by_factor):
            return Need.REQUIRED
        if name == "value":
            # A merger needs the acquirer's value only once cash is filled in. For a demerger, it may choose the method.
            first = event_type.asked_first or ""
            is_decided = first not in event_type.own_keys() or event.has(first)
            goes_by_value = self.venue and f"valued-{event_type.type}" in self.venue.methods
            chooses_method = goes_by_value and not _stated_method(event)
            return _need(required=by_factor and is_decided, offered=chooses_method)
        return declared

    def _of_underlying(self, share: Draft, name: str, declared: Need) -> Need:
        if not self.draft.kind.has_event:
            return _need(asked=name in ("name", "symbol", "isin"), offered=False)
        has_list = self.draft.has("instruments")
        if name == "dividend_threshold":
            return _need(required=as_key(share.text("dividend_class")) == "threshold", offered=False)
        if name == "dividend_class":
            uses = {event_type.uses_dividend_class for _, event_type in self._events} - {None}
            is_unknown = uses and not (self.venue and self.venue.dividend_class)
            return _need(required=is_unknown and "always" in uses and not has_list, asked=is_unknown, offered=uses)
        # The instrument list fills in all but the symbol.
        return min(declared, Need.ASKED) if has_list and name != "symbol" else declared

    @cached_property
    def _events(self) -> list[tuple[Draft, type[Event]]]:
        return [(event, event.event_type) for event in self.draft.events if event.event_type]

    @cached_property
    def _of_top_level(self) -> dict[str, Need]:
        """The need of each key of the top level or of an adjustment that depends on other keys."""
        kind, venue = self.draft.kind, self.venue
        needs = {
            "reason": _need(required="reason" in kind.needs, asked=kind.has_reason, offered=False),
            "effective_date": _need(asked=kind.amends_contracts, offered=False),
            "follows": _need(asked=kind.is_follow_up),
            "contacts": _need(asked=not (venue and venue.contacts)),
        }
        if kind.has_event:
            return needs | self._of_adjustments()
        return needs | dict.fromkeys(EVENT_KEYS, Need.UNUSED) | dict.fromkeys(kind.needs, Need.REQUIRED)

    def _of_adjustments(self) -> dict[str, Need]:
        kind = self.draft.kind
        types = [event_type for _, event_type in self._events]
        has_choice = any(len(methods_of(event_type)) > 1 for event_type in types)
        return {
            "adjustments": Need.ASKED,
            "method": _need(offered=has_choice),
            "basket_isin": _need(offered=kind.gives_figures or has_choice),
            "multiply_positions": _need(offered=any(event_type.changes_share_count_only for event_type in types)),
            **self._of_prices(),
            **self._of_contracts(),
        }

    def _of_prices(self) -> dict[str, Need]:
        draft, minimums = self.draft, self.venue.minimum if self.venue else {}
        types = [event_type for _, event_type in self._events]
        needs_price = draft.kind.gives_figures and any(self._uses_price(*event) for event in self._events)
        currencies = {event.text("currency").strip().upper() for event, kind in self._events if kind.has_amounts()}
        foreign_currencies = currencies - {"", draft.part("underlying").text("currency").strip().upper()}
        has_relative_minimum = any(minimum.part for event_type in types if (minimum := event_type.entry_in(minimums)))
        return {
            "price": _need(
                required=needs_price and not draft.has("prices"),
                asked=self._closes_out and draft.kind.gives_figures,
                offered=needs_price,
            ),
            "prices": _need(offered=needs_price),
            "price_trades": _need(offered=needs_price),
            "price_basis": _need(offered=any(event_type.uses_price for event_type in types)),
            "announcement_price": _need(required=has_relative_minimum, offered=False),
            "fx": _need(asked=foreign_currencies, offered=currencies),
        }

    def _uses_price(self, event: Draft, event_type: type[Event]) -> bool:
        if "fair_value" in event_type.own_keys() and event.has("fair_value"):
            return True
        _, by_factor = self._empty_event(event, event_type)
        return event_type.uses_price and by_factor

    def _of_contracts(self) -> dict[str, Need]:
        kind, venue, has_list = self.draft.kind, self.venue, self.draft.has("instruments")
        methods = [self._method(*event) for event in self._events]
        restates = not methods or any(method.restates for method in methods)
        # Only a table or a list can say what a contract delivers, and it then has the sizes too.
        needs_table = any(each.only_in_baskets or each.settles_fractions for _, each in self._events)
        lacks_sizes = kind.gives_figures and not (has_list or needs_table or (venue and venue.standard_size))
        # Where each series gets its own new size, the old sizes are usually in the table of series.
        uses_sizes = restates and not (venue and venue.sizes_from_prices)
        return {
            "products": _need(asked=has_list),
            "sizes": _need(required=lacks_sizes and uses_sizes, asked=lacks_sizes, offered=kind.gives_figures),
            "series": _need(
                required=kind.gives_figures and needs_table and not has_list,
                asked=kind.gives_figures and (self._closes_out or not has_list),
                offered=kind.gives_figures,
            ),
            "isins": _need(asked=kind.lists_new_series, offered=kind.gives_figures),
            "columns": _need(offered=kind.gives_figures),
            "without_open_interest": _need(offered=kind.gives_figures),
            "override": _need(offered=kind.gives_figures and any(issubclass(method, RatioTerms) for method in methods)),
            "new_symbol": self._of_new_symbol(),
        }

    def _of_new_symbol(self) -> Need:
        if not (self.venue and self.venue.needs_new_symbol):
            return Need.OFFERED
        return max((self._new_symbol_for(*event) for event in self._events), default=Need.ASKED)

    def _new_symbol_for(self, event: Draft, event_type: type[Event]) -> Need:
        method = self._method(event, event_type)
        if not method.restates or event_type.settles_fractions:
            return Need.OFFERED
        # After a split or a bonus issue, the terms decide whether positions are multiplied under the old root.
        may_multiply = event_type.changes_share_count_only and self.venue and self.venue.multiply_positions
        changes_size = issubclass(method, RatioTerms) and not may_multiply
        return _need(required=changes_size or method is DeliverableTerms, asked=True)


def method_choices(event_type: type[Event], venue: Venue | None) -> list[str]:
    """Return the names of the methods that a drafter can state for this event, with the venue's own first."""
    named = named_method(event_type, venue) if venue else None
    return [method.name for method in sorted(methods_of(event_type), key=lambda method: method is not named)]


def add_blanks_for_unknown_inputs(adjustment: Draft, outcome: Outcome) -> None:
    """Add a blank for each term and for the exchange rate, where the calculation of `outcome` had to do without it."""
    for drafted, event in zip(adjustment.source_of("event").parts("event"), outcome.adjustment.events, strict=True):
        drafted.set(**dict.fromkeys(outcome.terms.unset_keys(event), ""))
    if outcome.terms.awaits_rate:
        adjustment.source_of("fx").part("fx").set(rate="")


def lacks_price(outcome: Outcome) -> bool:
    """Return whether the adjustment's figures wait for its cum price."""
    return outcome.terms.needs_price and not outcome.terms.price.known


def _stated_method(event: Draft) -> str:
    return event.parent.source_of("method").text("method") if event.parent else ""
