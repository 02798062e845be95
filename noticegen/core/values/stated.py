"""This module turns the parsed values of an event file back into text, for the JSON result and for corrections."""

import datetime
from decimal import Decimal
from typing import Any

from noticegen.core.values.formula import Number, Operation
from noticegen.core.values.keys import Key, Section, keys_of
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import printed


def written(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return printed(value)
        case datetime.date():
            return value.isoformat()
        case Money():
            return f"{value.currency or ''} {printed(value.figure)}".strip()
        case Number():
            return printed(value.figure)
        case Operation():
            return f"{written(value.left)}{value.sign}{written(value.right)}"
    return str(value)


def as_stated(holder: Any) -> dict[str, Any]:
    """Return each key of a dataclass that has a value, in a form that JSON can hold."""
    values = ((name, key, getattr(holder, key.attribute)) for name, key in keys_of(holder.__class__).items())
    return {name: _value(key, value) for name, key, value in values if value is not None and value != ()}


def _value(key: Key, value: Any) -> object:
    if isinstance(value, tuple):
        return [_value(key, entry) for entry in value]
    if isinstance(key.kind, Section):
        return as_stated(value)
    return value if isinstance(value, bool) else written(value) + ("%" if key.is_percent else "")
