"""The event file's JSON Schema, reduced to what a form needs to know about each key."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from noticegen.desk.register.drafts import TABLE_KEYS
from noticegen.reading.definitions.event_keys import json_schema
from noticegen.reading.values.text import as_key


@dataclass(frozen=True)
class Shape:
    kind: Literal["text", "markdown", "words", "table", "section", "event", "rows", "pairs"]
    help: str = ""
    choices: tuple[str, ...] = ()
    example: str = ""
    parts: Mapping[str, "Shape"] = field(default_factory=dict)
    """A section's keys, an event's types, or under "row" what each of several rows is."""

    def of_event(self, event_type: str) -> "Shape":
        """The section for an event of this type, which starts with the choice of all types."""
        chooser = {"type": Shape("text", "", tuple(self.parts))}
        own = self.parts.get(as_key(event_type).replace("_", "-"), Shape("section")).parts
        # The terms come before the keys that every event has.
        common = [key for key in own if all(key in other.parts for other in self.parts.values())]
        ordered = sorted((key for key in own if key != "type"), key=common.__contains__)
        return Shape("section", parts=chooser | {key: own[key] for key in ordered})


@cache
def notice_shape() -> Shape:
    schema = json_schema()
    return _shape("", {"properties": schema["properties"]}, schema["$defs"])


def _variants(schema: dict[str, Any], definitions: dict[str, Any]) -> list[dict[str, Any]]:
    if "$ref" in schema:
        return _variants(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return [variant for option in schema["anyOf"] for variant in _variants(option, definitions)]
    return [] if schema.get("type") == "null" else [schema]


def _shape(key: str, schema: dict[str, Any], definitions: dict[str, Any]) -> Shape:
    # Where a key may be written short or in full, the full form is the last.
    fullest = _variants(schema, definitions)[-1]
    if "items" in fullest:
        row = _shape(key, fullest["items"], definitions)
        shape = {"text": Shape("words"), "markdown": row}.get(row.kind, Shape("rows", parts={"row": row}))
    elif "oneOf" in fullest:
        sections = [_shape(key, option, definitions) for option in fullest["oneOf"]]
        shape = Shape("event", parts={section.parts["type"].choices[0]: section for section in sections})
    elif "properties" in fullest:
        shape = Shape("section", parts={k: _shape(k, part, definitions) for k, part in fullest["properties"].items()})
    elif fullest["type"] == "object":
        shape = Shape("pairs")
    elif key in TABLE_KEYS or "contentMediaType" in fullest:
        shape = Shape("table" if key in TABLE_KEYS else "markdown")
    else:
        choices = ("true", "false") if fullest["type"] == ["string", "boolean"] else tuple(fullest.get("enum", ()))
        shape = Shape("text", choices=choices, example="YYYY-MM-DD" if "examples" in fullest else "")
    return replace(shape, help=schema.get("description", ""))


def as_rows(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def as_section(shape: Shape, value: Any) -> dict[str, Any]:
    """A section that was written as just its main value has that under its first key."""
    return value if isinstance(value, dict) else {next(iter(shape.parts)): value} if value else {}
