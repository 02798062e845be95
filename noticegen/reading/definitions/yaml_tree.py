"""This module parses YAML into a tree in which each value knows its line, and writes such trees back.

Every value stays text, so that 1.30 keeps its zero and the symbol NO does not become false.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import yaml

from noticegen.core.values.findings import Finding, NoticeError, Places, Where, quoted, refusal
from noticegen.core.values.keys import as_key
from noticegen.core.values.message import THIS_KEY
from noticegen.reading.limits import MEGABYTE, YAML_BYTES, YAML_LEVELS
from noticegen.reading.values.text import decode

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_BLANKS = ("", "~", "null")


class Map(dict[str, Any]):
    """A YAML mapping. Its keys are in small letters with underscores, and a key with a blank value is left out."""

    def __init__(self, where: Where) -> None:
        super().__init__()
        self.where = where
        self.wheres: dict[str, Where] = {}
        """The place of each key, even if its value is blank."""
        self.spellings: dict[str, str] = {}
        """Each key as it was typed."""
        self.cut_at_hash: dict[str, str] = {}
        """The values that a # may have cut off, as {"Fund": "Fund #2"}. Only a file's top mapping has them."""

    def entries(self, key: str) -> list[Any]:
        """Return the entries of a key that takes a list, which may be written as its only entry or left out."""
        value = self.get(key, [])
        return value if isinstance(value, list) else [value]

    def places(self) -> Places:
        """Return the place of each key, including those of nested mappings under names such as `underlying.isin`."""
        keys: dict[str, Where] = {}
        blanks: dict[str, Where] = {}
        for key, where in self.wheres.items():
            (keys if key in self or where.value else blanks)[key] = where
            if isinstance(self.get(key), Map):
                inner = self[key].places()
                keys |= {f"{key}.{name}": place for name, place in inner.keys.items()}
                blanks |= {f"{key}.{name}": place for name, place in inner.blanks.items()}
        return Places(self.where, keys, blanks)


class Seq(list[Any]):
    """A YAML list. `wheres` has the place of each entry."""

    def __init__(self) -> None:
        super().__init__()
        self.wheres: list[Where] = []


@dataclass
class _Parsed:
    """A value with its line, and with the size and the depth that each alias of it adds to the file."""

    value: Any
    line: int
    size: int = 1
    levels: int = 0


def parse_yaml(content: bytes, file: str, findings: list[Finding]) -> Map:
    """Return the file's top-level mapping. A repeated key is added to `findings`, and any other mistake is raised."""
    text = _without_tabs(decode(content, file))
    try:
        builder = _TreeBuilder(text, file, findings)
        top = builder.document()
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, file) from None
    if not isinstance(top, Map):
        raise refusal("syntax", Where(file, 1), 'the file has no keys. Write a "key: value" on each line.')
    top.cut_at_hash = builder.cut_at_hash
    return top


def _without_tabs(text: str) -> str:
    # YAML forbids tabs, but Notepad types them. An indent is safe to convert only if no other uses spaces.
    if "\t" not in text:
        return text
    lines = [(line[: len(line) - len(line.lstrip())], line.lstrip()) for line in text.split("\n")]
    has_spaces = any(" " in indent for indent, rest in lines if rest and rest[0] != "#")
    converted = []
    for indent, rest in lines:
        keeps_indent = has_spaces and rest and rest[0] != "#"
        converted.append((indent if keeps_indent else indent.replace("\t", "  ")) + rest.replace("\t", " "))
    return "\n".join(converted)


def _too_deep(where: Where) -> NoticeError:
    message = f"the file is nested deeper than the limit of {YAML_LEVELS} levels. Check its brackets."
    return refusal("limit", where, message)


def _syntax_error(error: yaml.YAMLError, text: str, file: str) -> NoticeError:
    """Return an error that quotes the invalid line, with a remedy for its likeliest cause."""
    lines = text.split("\n")
    if isinstance(error, yaml.reader.ReaderError):
        at = max(0, text.find(chr(error.character))) if isinstance(error.character, int) else 0
        message = "the line has an invisible control character. Type it again."
        return refusal("syntax", Where(file, text.count("\n", 0, at) + 1), message)
    context = getattr(error, "context", None) or ""
    unclosed = any(word in context for word in ("quoted scalar", "flow", "simple key"))
    mark = getattr(error, "context_mark" if unclosed else "problem_mark", None)
    number = min(mark.line if mark else 0, len(lines) - 1)
    # "key:value" runs on into the next line, which is where the parser notices.
    if number and re.match(r"\s*[\w -]+:[^\s:/][^:]*$", lines[number - 1]):
        number -= 1
    if "nesting depth" in str(getattr(error, "problem", "")):  # the parser looks ahead, and has a limit of its own
        return _too_deep(Where(file, number + 1))
    line = lines[number]
    if "\t" in line:
        remedy = "Indent with spaces, not with a mix of tabs and spaces."
    elif re.match(r"\s*[\w -]+:[^\s/]", line):
        remedy = "Put a space after the colon."
    elif "flow" in context or "quoted" in context:
        remedy = "Close every bracket and quote, and put text with commas, colons or backslashes in 'single quotes'."
    else:
        remedy = "Check the indentation, and put text that has a colon or starts with a sign in 'single quotes'."
    return refusal("syntax", Where(file, number + 1), f"{quoted(line.strip())} cannot be read. {remedy}")


class _TreeBuilder:
    """A builder of `Map`s and `Seq`s from the events of PyYAML's parser."""

    def __init__(self, text: str, file: str, findings: list[Finding]) -> None:
        self.file, self.findings = file, findings
        self.events: Iterator[Any] = yaml.parse(text, _LOADER)
        self.anchors: dict[str, _Parsed] = {}
        self.size = 0
        self.lines, self.cut_at_hash = text.split("\n"), dict[str, str]()

    def document(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (top := self.node(event, "", 1)).value is not None:
                documents.append(top)
        if len(documents) > 1:
            message = 'a second notice starts after "---". Give each a file of its own.'
            raise refusal("syntax", Where(self.file, documents[1].line), message)
        return documents[0].value if documents else None

    def node(self, event: Any, path: str, level: int) -> _Parsed:
        line, start = event.start_mark.line + 1, self.size
        where = Where(self.file, line, path)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                alias = quoted(f"*{event.anchor}")
                raise refusal("syntax", where, f"{alias} starts with *. Put it in 'single quotes'.")
            node = replace(self.anchors[event.anchor], line=line)
            self.count_towards_limits(node.size, level + node.levels - 1, where)
            return node
        if event.tag:
            raise refusal("syntax", where, "the value starts with !, which marks a tag. Put it in 'single quotes'.")
        if isinstance(event, yaml.ScalarEvent):
            blank = not event.value.strip() or (not event.style and event.value in _BLANKS)
            self.count_towards_limits(len(event.value) + 1, level - 1, where)
            node = _Parsed(None if blank else event.value, line)
            end: Any = event.end_mark
            after = self.lines[end.line][end.column :] if end.line < len(self.lines) and not event.style else ""
            if re.match(r" #(?: ?[0-9]|[A-Z])", after):
                self.cut_at_hash[event.value] = event.value + after.rstrip()
        else:
            self.count_towards_limits(1, level, where)
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            node = self.mapping(where, level, event.flow_style) if is_mapping else self.sequence(where, level)
        node.size = self.size - start
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def count_towards_limits(self, size: int, level: int, where: Where) -> None:
        self.size += size
        if level > YAML_LEVELS:
            raise _too_deep(where.at(""))
        if self.size > YAML_BYTES:
            message = (
                f"its aliases expand the file past the limit of {YAML_BYTES // MEGABYTE} MB. Write the values out."
            )
            raise refusal("limit", where.at(""), message)

    def sequence(self, where: Where, level: int) -> _Parsed:
        items, levels = Seq(), 0
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            path = f"{where.key}[{len(items) + 1}]"
            item = self.node(event, path, level + 1)
            levels = max(levels, item.levels)
            if item.value is not None:
                items.append(item.value)
                items.wheres.append(
                    Where(self.file, item.line, path, item.value if isinstance(item.value, str) else "")
                )
        return _Parsed(items, where.line or 1, levels=levels + 1)

    def mapping(self, where: Where, level: int, in_braces: bool) -> _Parsed:
        mapping, levels = Map(where), 0
        previous: tuple[str, Any] | None = None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            spelling = self.node(event, where.key, level + 1).value
            line = event.start_mark.line + 1
            if not isinstance(spelling, str):
                message = "a key must be a word. Put text that starts with a bracket in 'single quotes'."
                raise refusal("syntax", replace(where, line=line), message)
            key = as_key(spelling)
            path = f"{where.key}.{key}" if where.key else key
            value_event = next(self.events)
            item = self.node(value_event, path, level + 1)
            levels = max(levels, item.levels)
            if in_braces and item.value is None and previous and self.rejoin_at_comma(mapping, *previous, event):
                previous = (previous[0], event)
                continue
            place = Where(self.file, line, path, item.value if isinstance(item.value, str) else "")
            if key in mapping.wheres:
                first = mapping.wheres[key]
                values = f" as {quoted(first.value)}, and here as {quoted(place.value)}" if place.value else ""
                problem = THIS_KEY + f"is given twice: in line {first.line}{values}. Keep one."
                self.findings.append(Finding.error("repeated-key", place, problem))
                continue
            mapping.wheres[key], mapping.spellings[key] = place, spelling
            if item.value is not None:
                mapping[key] = item.value
                if isinstance(item.value, Map):
                    item.value.where = place
            previous = (key, value_event)
        return _Parsed(mapping, where.line or 1, levels=levels + 1)

    @staticmethod
    def rejoin_at_comma(mapping: Map, key: str, before: Any, after: Any) -> bool:
        """Join a key without a value to the value before it, if both are parts of one number or date.

        Inside braces, YAML splits `amount: 1,30` and `date: May 7, 2024` at the comma. Return whether they were joined.
        """
        head = mapping.get(key)
        if not (isinstance(head, str) and head[-1].isdigit() and getattr(after, "value", " ")[0].isdigit()):
            return False
        gap = after.start_mark.column - before.end_mark.column
        mapping[key] = head + ("," if gap == 1 else ", ") + after.value
        mapping.wheres[key] = replace(mapping.wheres[key], value=mapping[key])
        return True


def value_places(node: Any) -> Iterator[Where]:
    """Yield the place of every single value in the tree. A place includes the value's text."""
    if isinstance(node, Map | Seq):
        places = node.wheres.values() if isinstance(node, Map) else node.wheres
        yield from (place for place in places if place.value)
        for child in node.values() if isinstance(node, Map) else node:
            yield from value_places(child)


class _Dumper(yaml.SafeDumper):
    """A YAML writer that quotes only where the syntax needs it, since every value is read back as text."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def ignore_aliases(self, data: object) -> bool:
        return True


def _represent_text(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
    style = "'" if text in _BLANKS else "|" if "\n" in text else None
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _represent_text)
_Dumper.add_multi_representer(str, _represent_text)


def dump_yaml(data: object, in_braces: bool = False) -> str:
    return yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1000, default_flow_style=in_braces
    )
