"""Which keys a draft's venue, stage and event types call for."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.events.succession import CloseOut
from noticegen.core.methods.choice import METHODS, methods_of, named_method
from noticegen.core.notices.notice import ADJUSTMENT, MARKET_FILES
from noticegen.core.notices.venue import Venue
from noticegen.core.values.keys import Key, as_key
from noticegen.desk.records.drafts import without_blanks
from noticegen.reading.definitions.yaml_tree import entries, top_and_adjustments

Need = Literal["main", "more", "none"]


def event_class(event: Any) -> type[Event] | None:
    return EVENT_TYPES.get(as_key(event.get("type", "")).replace("_", "-"))


@dataclass(frozen=True)
class Needs:
    keys: dict[str, Any]
    venue: Venue | None
    missing: Collection[str] = ()
    """Keys that the calculation has asked for, whatever the rules here expect."""
    has_list: bool = False

    def of(self, name: str, key: Key, parent: str, siblings: dict[str, Any], level: dict[str, Any]) -> Need:
        """Whether to ask for a key, to offer it under "More", or to leave it out."""
        if name == "dividend_threshold":
            return "main" if as_key(str(siblings.get("dividend_class", ""))) == "threshold" else "none"
        if name == "value" and parent == "event" and (kind := event_class(siblings)):
            is_stated = kind.asked_first not in kind.own_keys() or siblings.get(kind.asked_first or "", "").strip()
            return "main" if is_stated and self._is_by_factor(kind, level) else "none"
        if not parent and self.keys.get("adjustments") and name in ADJUSTMENT.keys.keys() - {*MARKET_FILES}:
            return "none"  # each adjustment has its own
        wanted, useful = key.asked or key.required, True
        if parent in ("", "adjustments", "underlying"):
            wanted, useful = self._by_key.get(name, (wanted, useful))
        if name == "instruments":
            return "main" if not parent and (self.has_list or siblings.get(name)) else "none"
        if name in MARKET_FILES:
            return "none" if parent else "main" if wanted or siblings.get(name) else "more" if useful else "none"
        if wanted or {"": name, "adjustments": name, "event": f"event.{name}"}.get(parent) in self.missing:
            return "main"
        return "more" if useful else "none"

    def _is_by_factor(self, kind: type[Event], level: dict[str, Any]) -> bool:
        stated = as_key(level.get("method") or self.keys.get("method") or "")
        method = METHODS.get(stated) or (named_method(kind, self.venue) if self.venue else None)
        return method is None or method.takes_factor(kind())

    @cached_property
    def _by_key(self) -> dict[str, tuple[bool, bool]]:
        """For each key that depends on others: whether it is asked for, and else whether it is of any use."""
        levels = top_and_adjustments(self.keys)
        events = [event for level in levels for event in entries(level.get("event"))]
        kinds = [kind for event in events if (kind := event_class(event))]
        stage, venue = as_key(self.keys.get("stage", "")), self.venue
        final = stage in ("final", "new_series")
        valued = any(without_blanks(event.get("fair_value", "")) for event in events)
        chosen = ((event_class(event), level) for level in levels for event in entries(level.get("event")))
        priced = final and (valued or any(k and k.uses_price and self._is_by_factor(k, level) for k, level in chosen))
        classed = any(kind.uses_dividend_class for kind in kinds)
        own_currency = (self.keys.get("underlying") or {}).get("currency", "").strip().upper()
        foreign = any(event.get("currency", "").strip().upper() not in ("", own_currency) for event in events)
        paid = any(kind.has_amounts() for kind in kinds)
        listed = bool(self.keys.get("instruments"))
        closes_out = CloseOut in kinds
        has_part = any(rule.part for kind in kinds if venue and (rule := venue.minimum.get(kind.type)))
        return {
            "reason": (stage == "cancellation" or bool(self.keys.get("corrects") or self.keys.get("updates")), False),
            "effective_date": (bool(self.keys.get("reverses")), False),
            "follows": (stage in ("new_series", "cancellation"), True),
            "dividend_class": (classed and not (venue and venue.dividend_class), classed),
            "fx": (foreign, paid),
            "price": (priced and not self.keys.get("prices"), priced),
            "announcement_price": (has_part, False),
            "new_symbol": (bool(venue and venue.needs_new_symbol), True),
            "prices": (False, priced),
            "isins": (stage == "new_series", final),
            "basket_isin": (False, final or any(len(methods_of(kind)) > 1 for kind in kinds)),
            "price_trades": (False, priced),
            "price_basis": (False, any(kind.uses_price for kind in kinds)),
            "method": (False, any(len(methods_of(kind)) > 1 for kind in kinds)),
            "multiply_positions": (False, any(kind.changes_share_count_only for kind in kinds)),
            "adjustments": (True, True),
            "products": (bool(self.keys.get("instruments")), True),
            "sizes": (final and not listed and not (venue and venue.standard_size), final),
            "series": (final and (closes_out or not listed), final),
            "columns": (False, final),
            "without_open_interest": (False, final),
            "contacts": (not (venue and venue.contacts), True),
        }
