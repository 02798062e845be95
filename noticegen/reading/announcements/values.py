"""An event file's values, each with the field of the message that it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements.message import StatedTerm
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.values.text import BadValue


@dataclass(frozen=True)
class Value:
    text: str = ""
    source: str = "fill in"


Sourced = dict[str, Any]
"""The keys of an event file, with a Value at each end."""


def value_of(said: StatedTerm | None, text: str | None = None) -> Value:
    if said and said.value:
        return Value(said.value if text is None else text, said.where.key)
    return Value(source=f"fill in: {said.where.key} does not settle it") if said else Value()


def parsed(said: StatedTerm | None, parse: Callable[[str], str]) -> Value:
    try:
        return Value(parse(said.value), said.where.key) if said and said.value else Value()
    except BadValue as error:
        raise refusal("bad-value", said.where if said else Where(), str(error)) from None


def as_keys(node: Any) -> Any:
    if isinstance(node, Value):
        return node.text
    return list(map(as_keys, node)) if isinstance(node, list) else {name: as_keys(node[name]) for name in node}


def by_path(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each end of the tree, under a path such as event[2].amount."""
    if isinstance(node, dict):
        for name, inner in node.items():
            yield from by_path(inner, f"{path}.{name}".lstrip("."))
    elif isinstance(node, list):
        for number, inner in enumerate(node, 1):
            yield from by_path(inner, f"{path}[{number}]")
    else:
        yield path, node


def as_lines(keys: Sourced) -> Iterator[str]:
    for name, value in keys.items():
        if isinstance(value, Value):
            line = dump_yaml({name: value.text}).strip() if value.text else f"{name}:"
            yield f"{line}  # {value.source}" if value.source else line
            continue
        yield f"{name}:"
        if isinstance(value, dict):
            yield from (f"  {line}" for line in as_lines(value))
        for entry in value if isinstance(value, list) else ():
            yield from (f"  {' ' if number else '-'} {line}" for number, line in enumerate(as_lines(entry)))
