"""Pydantic models, made from the declarations of the keys. They validate a file, and give its JSON Schema."""

import operator
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetPydanticSchema,
    PlainValidator,
    Tag,
    ValidationInfo,
    WithJsonSchema,
    create_model,
    model_validator,
)

from noticegen.core.findings import MOST_LISTED, Finding, closest, quoted
from noticegen.core.keys import Key, Kind, Section, Variants
from noticegen.core.notice import NOTICE
from noticegen.reading.definitions.faults import AlreadyReported, Faults
from noticegen.reading.definitions.kinds import scalar_of
from noticegen.reading.definitions.yaml_tree import Map
from noticegen.reading.values.codes import choice
from noticegen.reading.values.text import BadValue


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _set_unknown_keys_aside(cls, node: Any, info: ValidationInfo) -> Any:
        if not isinstance(node, Map) or not isinstance(info.context, Faults):
            return node
        known = [spec.alias or name for name, spec in cls.model_fields.items()]
        for name in [name for name in node.wheres if name not in known]:
            where, value = node.wheres.pop(name), node.pop(name, None)
            meant = closest(name, known) if len(info.context.findings) < MOST_LISTED else None
            if meant:
                remedy = f'Did you mean "{meant}"?'
            elif value is None:
                remedy = "If it belongs to the value before it, put that value in 'quotes'."
            else:
                remedy = f"Check its indentation, or use one of: {', '.join(known)}."
            message = f"{quoted(node.spellings[name])} is not a key here. {remedy}"
            info.context.add(Finding.error("unknown-key", where, message), meant or name)
        return node


@cache
def model_of(section: Section) -> type[BaseModel]:
    fields: dict[str, Any] = {}
    for name, key in section.keys.items():
        # The prefix keeps a key's name from meaning something to Python or to pydantic.
        about: dict[str, Any] = {"alias": name, "title": key.label, "description": key.help}
        if key.required and section.make:
            fields[f"key_{name}"] = (_shaped(key), Field(**about))
        else:
            fields[f"key_{name}"] = (_shaped(key) | None, Field(None, **about))
    required = [name for name, key in section.keys.items() if key.required]
    config = ConfigDict(json_schema_extra={"required": list(required)} if required else None)
    return create_model(f"{section.name}Keys", __base__=_Model, __config__=config, **fields)


def value_of(section: Section, model: BaseModel) -> Any:
    """The section's value or, where it has no `make`, what it states by attribute."""
    stated = {
        key.attribute or name: getattr(model, f"key_{name}")
        for name, key in section.keys.items()
        if f"key_{name}" in model.model_fields_set
    }
    return section.make(**stated) if section.make else stated


def _shaped(key: Key) -> Any:
    one = _annotation(key.kind)
    if key.shape == "named":
        return dict[str, one]  # type: ignore[valid-type]
    if key.shape == "list":
        return Annotated[
            list[one],  # type: ignore[valid-type]
            Field(min_length=key.least or None, max_length=key.most),
            BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
            GetPydanticSchema(get_pydantic_json_schema=_or_single),
            AfterValidator(tuple),
        ]
    return one


def _annotation(kind: Kind) -> Any:
    if isinstance(kind, Variants):
        return _variants(kind)
    if isinstance(kind, Section):
        whole: Any = Annotated[model_of(kind), AfterValidator(partial(value_of, kind))]
        if main := kind.main_key:
            short = BeforeValidator(lambda value: {main: value} if isinstance(value, str) else value)
            return Annotated[whole, short, GetPydanticSchema(get_pydantic_json_schema=_or_text)]
        return whole
    scalar = scalar_of(kind)
    schema = {"type": ["string", *scalar.also] if scalar.also else "string", **scalar.schema}
    return Annotated[object, PlainValidator(partial(_parsed, scalar.parse)), WithJsonSchema(schema)]


def _parsed(parse: Callable[[str], Any], value: Any) -> Any:
    if not isinstance(value, str):
        raise ValueError("must be one value, not a list or keys. Put text with brackets or a colon in 'quotes'.")
    return parse(value)


def _or_single(core_schema: Any, handler: Any) -> Any:
    schema = handler(core_schema)
    return {"anyOf": [schema["items"], schema]}


def _or_text(core_schema: Any, handler: Any) -> Any:
    return {"anyOf": [{"type": ["string", "number"]}, handler(core_schema)]}


def _variants(variants: Variants) -> Any:
    parse_type = choice(*variants.sections)

    def has_a_type(node: Any, info: ValidationInfo) -> Any:
        if not isinstance(node, Map):
            raise ValueError("must have keys of its own, as {type: dividend, amount: 1.30}.")
        faults, where = info.context, node.places()["type"]
        assert isinstance(faults, Faults)
        try:
            if isinstance(node.get("type"), str):
                parse_type(node["type"])
                return node
            faults.add(Finding.error("missing-key", where, f"is missing. Use one of: {', '.join(variants.sections)}."))
        except BadValue as error:
            faults.add(Finding.error(error.check, where, str(error)))
        raise AlreadyReported

    # The tags cannot be mistaken for keys when an error's path is followed through the file.
    tagged = [Annotated[_annotation(one), Tag(f"<{name}>")] for name, one in variants.sections.items()]
    by_type = Discriminator(lambda node: f"<{parse_type(node['type'])}>")
    return Annotated[reduce(operator.or_, tagged), by_type, BeforeValidator(has_a_type)]


def json_schema() -> dict[str, Any]:
    schema = model_of(NOTICE).model_json_schema()
    listed = schema["properties"]["adjustments"]
    # The table is read into a list before the model sees it.
    schema["properties"]["adjustments"] = {
        "description": listed.get("description"),
        "anyOf": [listed, {"type": "string"}],
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "noticegen event file",
        "anyOf": [{"required": ["underlying", "event"]}, {"required": ["adjustments"]}],
    }
