"""The parsed values of one section of an event or venue file, on their way into the value that they fill."""

from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")


class Stated(dict[str, object]):
    """The values that one section of a file states, by the attributes that they fill.

    Most pass into a dataclass unseen, through `build`. A reader that looks at a value names the type that it expects.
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

    def section(self, name: str) -> "Stated":
        return self.one(name, Stated) or Stated()

    def only(self, is_wanted: Callable[[str], bool]) -> "Stated":
        return Stated({name: value for name, value in self.items() if is_wanted(name)})

    def build(self, make: Callable[..., Value], **resolved: object) -> Value:
        """Call `make` with the stated values, and with `resolved` in the place of those that have its names."""
        return make(**self | resolved)


def _checked(value: object, expected: type[Value]) -> Value:
    if not isinstance(value, expected):
        raise TypeError(f"{value!r} is not a {expected.__name__}")
    return value
