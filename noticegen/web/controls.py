"""Which control the form has for a key. Both the form and the reading of it go by this."""

from typing import Any, Literal

from noticegen.core.keys import Choice, Key, Section, Variants
from noticegen.reading.values.text import as_key

Control = Literal["text", "markdown", "words", "table", "section", "rows", "pairs"]


def control_of(key: Key) -> Control:
    if key.shape == "named":
        return "pairs"
    if isinstance(key.kind, Section | Variants):
        return "rows" if key.shape == "list" else "section"
    if key.kind == "markdown" or key.kind == "table":
        return key.kind
    return "words" if key.shape == "list" else "text"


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
