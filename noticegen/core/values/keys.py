"""This module declares the keys of event files and venue files.

A key is a field of the value that it fills. The reader, the JSON Schema, the starter file, the browser's form and a
correction's list of changes all work from that one declaration.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any, Literal

ValueKind = Literal[
    "text", "paragraph", "markdown", "path", "table", "flag", "date", "format",
    "count", "size", "number", "number_or_zero", "amount", "amount_or_zero", "percentage", "quotient", "share",
    "decimals", "steps", "interest_rate", "volatility",
    "currency", "pair", "symbol", "new_symbols", "market", "isin", "url", "website", "email",
    "marker", "notation", "date_format", "number_format", "colour",
]  # fmt: skip
"""`reading.definitions.kinds` has the parser of each."""


@dataclass(frozen=True, eq=False)
class Choice:
    labels: Mapping[str, str]
    """The label of each word that the key can be set to."""


@dataclass(frozen=True, eq=False)
class Section:
    """A key that has keys of its own."""

    name: str
    keys: Mapping[str, "Key"]
    make: Callable[..., Any] | None = None
    """The function that builds its value. Without one, the values stay a dictionary that the reader must check."""
    main_key: str | None = None
    """The key whose value may be written in the place of the whole section."""

    def requires(self, key: "Key") -> bool:
        """Return whether the section's value cannot be built without this key."""
        return key.required and self.make is not None


@dataclass(frozen=True, eq=False)
class Variants:
    """A section whose other keys depend on its `type`."""

    sections: Mapping[str, Section]

    def section_for(self, chosen: str) -> Section:
        """Return the keys for a type as the user typed it. If there is no such type, `type` is the only key."""
        return self.sections.get(as_key(chosen).replace("_", "-")) or self.undecided

    @cached_property
    def undecided(self) -> Section:
        """The section before its type is chosen, whose `type` offers all of them."""
        labels = {name: name.replace("-", " ").capitalize() for name in self.sections}
        return Section("Event", {"type": Key(Choice(labels), "Event type", "", required=True)})


Kind = ValueKind | Choice | Section | Variants


@dataclass(frozen=True)
class Key:
    kind: Kind
    label: str
    help: str
    shape: Literal["one", "list", "named"] = "one"
    """A list may be written as its only entry. Named values are a mapping whose keys the user chooses."""
    least: int = 0
    """The fewest entries that a list may have."""
    most: int | None = None
    required: bool = False
    asked: bool = False
    """Whether the form and the starter file ask for it, rather than just offer it."""
    compared: bool = True
    """Whether a correction lists a change to it. It does not if a calculated figure already shows the change."""
    name: str = ""
    """Its name in the file, if that is not the field's."""
    attribute: str = ""
    """The name of the dataclass field that it fills."""

    @property
    def below(self) -> Section | Variants:
        """The keys below this one, for a key that has keys of its own."""
        if not isinstance(self.kind, Section | Variants):
            raise KeyError(f"{self.label} has no keys of its own")
        return self.kind

    @property
    def is_percent(self) -> bool:
        return self.kind in ("percentage", "interest_rate", "volatility")

    @property
    def is_amount(self) -> bool:
        return self.kind in ("amount", "amount_or_zero")


def declared(declaration: Key, default: Any = None) -> Any:
    """Return a dataclass field that is filled by this key."""
    if declaration.shape == "named":
        return field(default_factory=dict, metadata={"key": declaration})
    default = () if declaration.shape == "list" and default is None else default
    return field(default=MISSING if declaration.required else default, metadata={"key": declaration})


def key(kind: Kind, label: str, help: str, default: Any = None, **options: Any) -> Any:
    """Declare a dataclass field as a key. `options` are the further fields of Key."""
    return declared(Key(kind, label, help, **options), default)


@cache
def keys_of(holder: type) -> Mapping[str, Key]:
    """Return the keys that a dataclass declares, by their names in a file."""
    found = {declared.name: declared.metadata["key"] for declared in fields(holder) if "key" in declared.metadata}
    return {key.name or attribute: replace(key, attribute=attribute) for attribute, key in found.items()}


def section(holder: type, main_key: str | None = None) -> Section:
    return Section(holder.__name__, keys_of(holder), holder, main_key)


def partial_section(holder: type) -> Section:
    """Return a section that a file may give in part, because the rest comes from elsewhere, such as the venue."""
    return Section(holder.__name__, keys_of(holder))


def as_key(text: str) -> str:
    """Return the one spelling of a key or a choice, which is the same for "Ex-date", "ex date" and "EX_DATE"."""
    return re.sub(r"[\s_\-\u2010-\u2015]+", "_", text.strip()).casefold()
