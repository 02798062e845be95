"""This package has a class for each type of corporate action, which declares its keys and its effect on the share.

Start at `base`. An event knows nothing of contracts: the package `methods` turns its `Effect` into their new terms. A
new type is a class here, with its sentences in templates/shared/events.
"""

from noticegen.core.events import cash, shares, succession
from noticegen.core.events.base import EVENT_TYPES, Effect, Entitlement, Event, EventContext
from noticegen.core.values.keys import Choice, Key, Section, Variants, keys_of

__all__ = [
    "ANY_EVENT",
    "EVENT_SYMBOLS",
    "EVENT_TYPES",
    "Effect",
    "Entitlement",
    "Event",
    "EventContext",
    "cash",
    "shares",
    "succession",
]


def _section(event: type[Event]) -> Section:
    label = event.type.replace("-", " ").capitalize()
    keys: dict[str, Key] = {
        "type": Key(Choice({event.type: label}), "Event type", "The kind of event", required=True),
        **event.own_keys(),
    }
    if event.has_amounts():
        keys["currency"] = Key(
            "currency", "Currency", "The currency of the amounts, if not the underlying's", asked=True
        )
    return Section(event.__name__, keys | dict(keys_of(Event)))


def _symbols() -> dict[str, str]:
    symbols: dict[str, str] = {}
    for event in EVENT_TYPES.values():
        for name, key in event.own_keys().items():
            quantity = key.quantity or name
            if key.symbol and symbols.setdefault(quantity, key.symbol) != key.symbol:
                raise TypeError(f"{quantity} has the symbol {symbols[quantity]}: give {event.type} its own quantity")
    return symbols


ANY_EVENT = Variants({name: _section(event) for name, event in EVENT_TYPES.items()})
EVENT_SYMBOLS = _symbols()
