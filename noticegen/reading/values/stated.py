"""`StatedValues` holds parsed values between the validation of a file and the building of the core's dataclasses."""

from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")


class StatedValues(dict[str, object]):
    """The parsed values of one section of an event or venue file, by the names of the fields that they fill.

    `build` passes them all to a dataclass. `one`, `many` and `named` return a single value, a list and a mapping, and
    check their type for mypy's sake.
    """

    def one(self, name: str, expected: type[Value]) -> Value | None:
        value = self.get(name)
        return None if value is None else _checked(value, expected)

    def text(self, name: str) -> str:
        return self.one(name, str) or ""

    def many(self, name: str, expected: type[Value]) -> tuple[Value, ...]:
        return tuple(_checked(entry, expected) for entry in self.one(name, tuple) or ())

    def named(self, name: str, expected: type[Value]) -> dict[str, Value]:
        return {inner: _checked(entry, expected) for inner, entry in (self.one(name, dict) or {}).items()}

    def section(self, name: str) -> "StatedValues":
        return self.one(name, StatedValues) or StatedValues()

    def only(self, is_wanted: Callable[[str], bool]) -> "StatedValues":
        return StatedValues({name: value for name, value in self.items() if is_wanted(name)})

    def build(self, make: Callable[..., Value], **resolved: object) -> Value:
        """Call `make` with the stated values, and with `resolved` in the place of those that have its names."""
        return make(**self | resolved)


def _checked(value: object, expected: type[Value]) -> Value:
    if not isinstance(value, expected):
        raise TypeError(f"{value!r} is not a {expected.__name__}")
    return value
