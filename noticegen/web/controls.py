"""Which control the form has for a key. Both the form and the reading of it go by this."""

import re
from contextlib import suppress
from typing import Any, Literal

from noticegen.core.notices.venue import PRODUCT
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.keys import Choice, Key, Section, Variants, as_key
from noticegen.reading.definitions.yaml_tree import dump_yaml, parse_yaml, plain

Control = Literal["text", "markdown", "words", "table", "section", "rows", "pairs"]


def control_of(key: Key) -> Control:
    if key.shape == "named":
        return "pairs"
    if key.kind is PRODUCT:
        return "words"
    if isinstance(key.kind, Section | Variants):
        return "rows" if key.shape == "list" else "section"
    if key.kind == "markdown" or key.kind == "table":
        return key.kind
    return "words" if key.shape == "list" else "text"


def as_words(entries: list[Any]) -> str:
    """An entry that has keys of its own stands in braces, as in a file."""
    written = (dump_yaml(entry, in_braces=True).strip() if isinstance(entry, dict) else entry for entry in entries)
    return ", ".join(filter(None, written))


def from_words(text: str) -> list[Any]:
    def entry(word: str) -> Any:
        with suppress(NoticeError):
            return plain(parse_yaml(word.encode(), "", [])) if word.startswith("{") else word
        return word

    return [entry(word.strip()) for word in re.split(r",(?![^{]*\})", text)]


def section_of(key: Key, chosen_type: str) -> Section:
    """The keys below this one. An event's start with the choice of all types, and go on with the chosen one's."""
    if isinstance(key.kind, Section):
        return key.kind
    assert isinstance(key.kind, Variants)
    sections = key.kind.sections
    labels = {name: name.replace("-", " ").capitalize() for name in sections}
    chooser = {"type": Key(Choice(labels), "Event type", "", required=True)}
    chosen = sections.get(as_key(chosen_type).replace("_", "-"))
    return Section("Event", {**(chosen.keys if chosen else {}), **chooser})


def as_section(section: Section, value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return value
    return {section.main_key: value} if value and section.main_key else {}
