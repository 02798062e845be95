"""This module makes the event file's JSON Schema, for editors, from the declarations of the keys."""

from typing import Any

from noticegen.core.notices.kind import KINDS
from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.keys import Key, Kind, Section, Variants
from noticegen.reading.definitions.kinds import scalar_of

Schema = dict[str, Any]


def json_schema() -> Schema:
    definitions: dict[str, Schema] = {}
    schema = _section_schema(NOTICE, definitions)
    schema["properties"]["adjustments"]["anyOf"].append({"type": "string"})  # the name of a table
    del definitions["UnderlyingKeys"]["required"]  # an instrument list can fill them in
    forms: list[Schema] = [{"required": ["underlying", "event"]}, {"required": ["adjustments"]}]
    for kind in KINDS:
        if not kind.has_event:
            forms.append({"properties": {"stage": {"const": kind.stage}}, "required": list(kind.needs)})
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$defs": dict(sorted(definitions.items())),
        **schema,
        "title": "noticegen event file",
        "anyOf": forms,
    }


def _section_schema(section: Section, definitions: dict[str, Schema]) -> Schema:
    properties = {}
    for name, key in section.keys.items():
        forms = _forms(key, definitions)
        value = _any_of(forms) if section.requires(key) else {"anyOf": [*forms, {"type": "null"}], "default": None}
        properties[name] = value | {"title": key.label, "description": key.help}
    schema = {"title": f"{section.name}Keys", "type": "object", "properties": properties, "additionalProperties": False}
    required = [name for name, key in section.keys.items() if key.required]
    return schema | ({"required": required} if required else {})


def _forms(key: Key, definitions: dict[str, Schema]) -> list[Schema]:
    """Return a schema for each way in which the key's value may be written."""
    single = _kind_schema(key.kind, definitions)
    if key.shape == "named":
        return [{"type": "object", "additionalProperties": single}]
    if key.shape == "list":
        limits = {name: limit for name, limit in (("minItems", key.least), ("maxItems", key.most)) if limit}
        return [single, {"type": "array", "items": single, **limits}]
    return list(single.get("anyOf", [single]))


def _kind_schema(kind: Kind, definitions: dict[str, Schema]) -> Schema:
    if isinstance(kind, Variants):
        return {"oneOf": [_kind_schema(section, definitions) for section in kind.sections.values()]}
    if isinstance(kind, Section):
        definitions[f"{kind.name}Keys"] = _section_schema(kind, definitions)
        whole = {"$ref": f"#/$defs/{kind.name}Keys"}
        return _any_of([{"type": ["string", "number"]}, whole] if kind.main_key else [whole])
    scalar = scalar_of(kind)
    types = ["string", *scalar.other_json_types] if scalar.other_json_types else "string"
    return {"type": types, **scalar.schema}


def _any_of(forms: list[Schema]) -> Schema:
    return {"anyOf": forms} if len(forms) > 1 else forms[0]
