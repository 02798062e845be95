"""This module chooses the kind of input for each key. Building the form and reading it back both depend on it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Literal

from noticegen.core.notices.draft import Draft, Written
from noticegen.core.notices.venue import PRODUCT
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.keys import Key, Section, Variants
from noticegen.reading.definitions.draft_file import draft_of
from noticegen.reading.definitions.yaml_tree import dump_yaml, parse_yaml

Control = Literal["text", "markdown", "comma-list", "table", "section", "rows", "pairs"]


def control_of(key: Key) -> Control:
    if key.shape == "named":
        return "pairs"
    if key.kind is PRODUCT:
        return "comma-list"
    if isinstance(key.kind, Section | Variants):
        return "rows" if key.shape == "list" else "section"
    if key.kind in ("markdown", "paragraph"):
        return "markdown"
    if key.kind == "table":
        return "table"
    return "comma-list" if key.shape == "list" else "text"


def keys_to_fill_in(part: Draft) -> Mapping[str, Key]:
    """Return the keys that the form has for this part of a draft. An event's `type` offers every type."""
    return {**part.section.keys, **part.shape.undecided.keys} if isinstance(part.shape, Variants) else part.section.keys


def join_entries(entries: list[Written]) -> str:
    """Return a list as one line with commas. An entry that has keys of its own is written in braces, as in YAML."""
    written = (entry if isinstance(entry, str) else dump_yaml(entry, in_braces=True).strip() for entry in entries)
    return ", ".join(filter(None, written))


def split_entries(text: str) -> list[str | Draft]:
    """Split a line at the commas that are outside braces. This is the reverse of `join_entries`."""

    def entry(word: str) -> str | Draft:
        with suppress(NoticeError):
            return draft_of(parse_yaml(word.encode(), "", [])) if word.startswith("{") else word
        return word

    return [entry(word.strip()) for word in re.split(r",(?![^{]*\})", text)]
