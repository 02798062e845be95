"""Which keys a draft's venue, stage and event types call for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.venue import Venue
from noticegen.reading.values.text import as_key
from noticegen.web.shapes import as_rows

Need = Literal["main", "more", "none"]
_ALWAYS = (
    *("venue", "stage", "number", "date", "underlying", "ex_date", "event", "type", "name", "symbol", "currency"),
    *("market", "pair", "rate", "source", "phone", "email", "text", "url", "quote"),
)


def event_class(event: Any) -> type[Event] | None:
    return EVENT_TYPES.get(as_key(event.get("type", "")).replace("_", "-"))


@dataclass(frozen=True)
class Needs:
    keys: dict[str, Any]
    venue: Venue | None

    def of(self, key: str, parent: str, siblings: dict[str, Any]) -> Need:
        """Whether to ask for a key, to offer it under "More", or to leave it out."""
        if parent == "event" and (own := event_class(siblings)) and key in own.terms():
            return "more" if own.terms()[key].needed == "never" and key != "ordinary" else "main"
        if parent in ("rounding", "announcement"):
            return "main"
        if key == "dividend_threshold":
            return "main" if as_key(str(siblings.get("dividend_class", ""))) == "threshold" else "none"
        wanted, useful = self._by_key.get(key, (key in _ALWAYS, True))
        return "main" if wanted else "more" if useful else "none"

    @cached_property
    def _by_key(self) -> dict[str, tuple[bool, bool]]:
        """For each key: whether it is asked for, and else whether it is of any use."""
        levels = [self.keys, *as_rows(self.keys.get("adjustments"))]
        events = [event for level in levels for event in as_rows(level.get("event"))]
        kinds = [kind for event in events if (kind := event_class(event))]
        stage, venue = as_key(self.keys.get("stage", "")), self.venue
        final = stage in ("final", "new_series")
        priced = final and any(kind.uses_price for kind in kinds)
        classed = any(kind.uses_dividend_class for kind in kinds)
        own_currency = (self.keys.get("underlying") or {}).get("currency", "").strip().upper()
        foreign = any(event.get("currency", "").strip().upper() not in ("", own_currency) for event in events)
        paid = any(term.kind.startswith("amount") for kind in kinds for term in kind.terms().values())
        return {
            "reason": (stage == "cancellation" or bool(self.keys.get("corrects")), False),
            "follows": (stage in ("new_series", "cancellation"), True),
            "dividend_class": (classed and not (venue and venue.dividend_class), classed),
            "fx": (foreign, paid),
            "price": (priced, False),
            "price_trades": (False, priced),
            "price_basis": (False, any(kind.uses_price for kind in kinds)),
            "method": (False, any(len(kind.methods) > 1 for kind in kinds)),
            "multiply_positions": (False, any(kind.changes_share_count_only for kind in kinds)),
            "sizes": (final, False),
            "series": (final, False),
            "without_open_interest": (False, final),
            "contacts": (not (venue and venue.contacts), True),
        }
