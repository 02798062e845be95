"""This module builds a validator for each section of a file, from the declarations of its keys in `core`.

It uses pydantic-core directly, because loading pydantic and making its model classes would take a fifth of the time of
`noticegen check`.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from pydantic_core import CoreSchema, SchemaValidator, core_schema
from pydantic_core.core_schema import ValidationInfo

from noticegen.core.values.findings import MOST_LISTED, Finding, closest, quoted
from noticegen.core.values.keys import Key, Kind, Section, Variants
from noticegen.core.values.message import THIS_KEY, instruction
from noticegen.reading.definitions.finding_collector import AlreadyReported, FindingCollector, WrongShape
from noticegen.reading.definitions.kinds import scalar_of
from noticegen.reading.definitions.yaml_tree import Map
from noticegen.reading.values.codes import choice
from noticegen.reading.values.stated import StatedValues
from noticegen.reading.values.text import BadValue

_before = core_schema.no_info_before_validator_function
_after = core_schema.no_info_after_validator_function


@cache
def validator_of(section: Section) -> SchemaValidator:
    """Return a validator that turns a `Map` into the section's value. Its context is a `FindingCollector`."""
    return SchemaValidator(_section_schema(section))


def _section_schema(section: Section) -> CoreSchema:
    fields = {
        name: core_schema.typed_dict_field(_key_schema(key), required=section.requires(key))
        for name, key in section.keys.items()
    }
    stated = core_schema.typed_dict_schema(fields)
    known = core_schema.with_info_before_validator_function(partial(_without_unknown_keys, section), stated)
    return _after(partial(_section_value, section), known)


def _without_unknown_keys(section: Section, node: Any, info: ValidationInfo) -> Any:
    if not isinstance(node, Map):
        return node
    collector = info.context
    assert isinstance(collector, FindingCollector)
    for name in [name for name in node.wheres if name not in section.keys]:
        where, value = node.wheres.pop(name), node.pop(name, None)
        meant = closest(name, section.keys) if len(collector.findings) < MOST_LISTED else None
        if meant:
            remedy = f'Did you mean "{meant}"?'
        elif value is None:
            remedy = "If it belongs to the value before it, put that value in 'quotes'."
        else:
            remedy = f"Check its indentation, or use one of: {', '.join(section.keys)}."
        problem = instruction(f"is not a key here. {remedy}", "is not understood here. Check it, or take it out.")
        message = f"{quoted(node.spellings[name])} " + problem
        collector.add(Finding.error("unknown-key", where, message), meant or name)
    return node


def _section_value(section: Section, by_name: dict[str, object]) -> object:
    """Return the object that the section makes or, if it has no `make`, its values as a `StatedValues`."""
    stated = StatedValues({section.keys[name].attribute or name: value for name, value in by_name.items()})
    return stated.build(section.make) if section.make else stated


def _key_schema(key: Key) -> CoreSchema:
    """Return the schema for a key, which takes one value, a list of values, or values under names."""
    single = _kind_schema(key.kind)
    if key.shape == "named":
        return core_schema.dict_schema(core_schema.str_schema(), single)
    if key.shape == "list":
        entries = core_schema.list_schema(single, min_length=key.least or None, max_length=key.most)
        return _after(tuple, _before(lambda value: value if isinstance(value, list) else [value], entries))
    return single


def _kind_schema(kind: Kind) -> CoreSchema:
    if isinstance(kind, Variants):
        return _variants_schema(kind)
    if isinstance(kind, Section):
        if main := kind.main_key:
            return _before(lambda value: {main: value} if isinstance(value, str) else value, _section_schema(kind))
        return _section_schema(kind)
    return core_schema.no_info_plain_validator_function(partial(_parse_single_value, scalar_of(kind).parse))


def _parse_single_value(parse: Callable[[str], Any], value: Any) -> Any:
    if not isinstance(value, str):
        raise WrongShape(
            THIS_KEY + "must be one value, not a list or keys. Put text with brackets or a colon in 'quotes'."
        )
    return parse(value)


def _variants_schema(variants: Variants) -> CoreSchema:
    """Return the schema for a section whose `type` decides which other keys it has, as an event's does."""
    parse_type = choice(*variants.sections)

    def require_type(node: Any, info: ValidationInfo) -> Any:
        if not isinstance(node, Map):
            raise WrongShape(THIS_KEY + "must have keys of its own, as {type: dividend, amount: 1.30}.")
        collector, where = info.context, node.places()["type"]
        assert isinstance(collector, FindingCollector)
        try:
            if isinstance(node.get("type"), str):
                parse_type(node["type"])
                return node
            message = THIS_KEY + f"is missing. Use one of: {', '.join(variants.sections)}."
            collector.add(Finding.error("missing-key", where, message))
        except BadValue as error:
            collector.add(error.finding_at(where))
        raise AlreadyReported

    # The tags cannot be mistaken for keys when an error's path is followed through the file.
    tagged = {f"<{name}>": _kind_schema(section) for name, section in variants.sections.items()}
    by_type = core_schema.tagged_union_schema(tagged, lambda node: f"<{parse_type(node['type'])}>")
    return core_schema.with_info_before_validator_function(require_type, by_type)
