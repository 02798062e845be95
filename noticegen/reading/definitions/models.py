"""The field types that event and venue files share, and validation that reports every fault."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import ErrorDetails

from noticegen.core.findings import MOST_LISTED, Finding, closest, quoted
from noticegen.core.formula import Formula
from noticegen.core.money import Money
from noticegen.core.venue import Contact, Reference
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.limits import DECIMALS
from noticegen.reading.values import codes, numbers
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue

FORMAT = 1


@dataclass
class Faults:
    """What one reading has found so far, and the keys that it had to set aside."""

    findings: list[Finding] = field(default_factory=list)
    refused_keys: set[str] = field(default_factory=set)

    def add(self, finding: Finding, key: str = "") -> None:
        if finding.lacks not in self.refused_keys or not finding.lacks:
            self.findings.append(finding)
            self.refused_keys.update(part.partition("[")[0] for part in (key or finding.where.key).split("."))


class AlreadyReported(ValueError):
    """Stands for a fault that is already among the findings."""


def scalar(parse: Callable[[str], Any], *json_types: str, **schema: Any) -> tuple[Any, ...]:
    """The annotations of a field that is read from text by `parse`."""

    def validate(value: Any) -> Any:
        if not isinstance(value, str):
            raise ValueError("must be one value, not a list or keys. Put text with brackets or a colon in 'quotes'.")
        return parse(value)

    json_type = ["string", *json_types] if json_types else "string"
    return PlainValidator(validate), WithJsonSchema({"type": json_type, **schema})


def one_of(*words: str) -> tuple[Any, ...]:
    return scalar(codes.choice(*words), enum=list(words))


def _or_single(core_schema: Any, handler: Any) -> Any:
    schema = handler(core_schema)
    return {"anyOf": [schema["items"], schema]}


def _or_text(core_schema: Any, handler: Any) -> Any:
    return {"anyOf": [{"type": ["string", "number"]}, handler(core_schema)]}


ONE_OR_MORE = (
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    GetPydanticSchema(get_pydantic_json_schema=_or_single),
)


def or_just(key: str) -> tuple[Any, ...]:
    """The annotations of a section that may be written as its one main value."""
    return (
        BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value),
        GetPydanticSchema(get_pydantic_json_schema=_or_text),
    )


def _parse_decimals(text: str) -> int:
    decimals = numbers.parse_whole(text)
    if decimals > DECIMALS:
        raise BadValue(text, f"is more than the limit of {DECIMALS} decimals. Give the number of decimals, as 2.")
    return decimals


def _parse_format(text: str) -> int:
    if numbers.parse_whole(text) != FORMAT:
        raise BadValue(text, f"is not a format that this noticegen reads. It reads format {FORMAT}; upgrade it.")
    return FORMAT


def _parse_positive_money(text: str) -> Money:
    amount = numbers.parse_money(text)
    numbers.positive(amount.figure, text)
    return amount


Text = Annotated[str, *scalar(codes.parse_text, "number")]
Markdown = Annotated[str, *scalar(codes.parse_markdown, contentMediaType="text/markdown")]
FilePath = Annotated[str, *scalar(lambda text: codes.parse_markdown(text).replace("\n", " "))]
Flag = Annotated[bool, *scalar(codes.parse_flag, "boolean")]
Date = Annotated[datetime.date, *scalar(parse_date, examples=["2016-12-14"])]
Count = Annotated[Decimal, *scalar(numbers.parse_positive, "number")]
Amount = Annotated[Money, *scalar(_parse_positive_money, "number")]
AmountOrZero = Annotated[Money, *scalar(numbers.parse_money, "number")]
Percentage = Annotated[Decimal, *scalar(numbers.parse_percentage, "number")]
Quotient = Annotated[Formula, *scalar(numbers.parse_quotient, "number")]
Share = Annotated[Formula, *scalar(numbers.parse_share, "number")]
Decimals = Annotated[int, *scalar(_parse_decimals, "integer")]
Format = Annotated[int, *scalar(_parse_format, "integer")]
Currency = Annotated[str, *scalar(codes.parse_currency)]
Symbol = Annotated[str, *scalar(codes.parse_symbol, "number", "boolean")]
Market = Annotated[str, *scalar(codes.parse_market)]
Url = Annotated[str, *scalar(codes.parse_url)]
Texts = Annotated[list[Text], *ONE_OR_MORE]
PriceBasis = Annotated[str, *one_of("vwap", "close")]
DividendClass = Annotated[str, *one_of("full", "extraordinary-only", "threshold")]


def key(description: str) -> Any:
    """An optional key."""
    return Field(None, description=description)


class Section(BaseModel):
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

    def given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).model_fields if name in self.model_fields_set}


class RoundingKeys(Section):
    factor: Decimals | None = key("Decimals of the adjustment factor")
    price: Decimals | None = key("Decimals of new prices")
    size: Decimals | None = key("Decimals of new contract sizes")
    amount: Decimals | None = key("Decimals of the extraordinary part of a total")
    futures_price: Decimals | None = key("Decimals of new futures prices, where they differ")
    futures_size: Decimals | None = key("Decimals of new futures sizes, where they differ")


class ContactKeys(Section):
    name: Text | None = key("A person or a team")
    role: Text | None = key("Their role")
    phone: Text | None = key("Their phone number")
    email: Annotated[str, *scalar(codes.parse_email)] | None = key("Their e-mail address")


class RuleKeys(Section):
    text: Text = Field(description="The reference as it is printed, as: rule 2.6")
    url: Url | None = key("Where it can be read")

    def reference(self) -> Reference:
        return Reference(self.text, self.url)


Rule = Annotated[RuleKeys, *or_just("text")]
Contacts = Annotated[list[ContactKeys], *ONE_OR_MORE]


def contacts_of(entries: list[ContactKeys]) -> tuple[Contact, ...]:
    return tuple(Contact(**entry.given()) for entry in entries if entry.given())


Model = TypeVar("Model", bound=Section)


def validate(model: type[Model], tree: Map, faults: Faults) -> Model | None:
    """Report each bad value and take it out of the tree, so that later checks can still run on the rest."""
    while True:
        try:
            return model.model_validate(tree, context=faults)
        except ValidationError as error:
            removals = [step for problem in error.errors() for step in _report(problem, tree, faults)]
            if not removals:
                return None
            for parent, name in removals:
                parent.pop(name, None)


def _report(problem: ErrorDetails, tree: Map, faults: Faults) -> Iterator[tuple[Map, str]]:
    node: Any = tree
    where, holder = tree.where, None
    for step in problem["loc"]:
        if isinstance(node, Map) and step in node:
            where, holder, node = node.wheres[str(step)], (node, str(step)), node[str(step)]
        elif isinstance(node, Seq) and isinstance(step, int):
            where, node = node.wheres[step], node[step]
    cause = problem.get("ctx", {}).get("error")
    if problem["type"] == "missing":
        name = str(problem["loc"][-1])
        faults.add(Finding.missing(where.at(f"{where.key}.{name}" if where.key else name), "Add it."))
    elif isinstance(cause, AlreadyReported):
        pass
    elif cause:
        faults.add(Finding.error(getattr(cause, "check", "bad-value"), where, str(cause)))
    elif problem["type"] == "too_long":
        message = f"has more entries than the limit of {problem['ctx']['max_length']}. Use several notices."
        faults.add(Finding.error("limit", where, message))
    else:
        shape = 'must be a list, with "- " before each entry.' if problem["type"] == "list_type" else ""
        shape = shape or ("is empty. Fill it in or remove it." if problem["type"] == "too_short" else "")
        shape = shape or 'must have keys of its own. Write them indented below it, each as "key: value".'
        faults.add(Finding.error("bad-value", where, f"{quoted(where.value)} {shape}" if where.value else shape))
    if holder:
        yield holder
