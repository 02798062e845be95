"""This module words a finding for the browser, where each key that it mentions is called by its label."""

from collections.abc import Iterator
from functools import cache

from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.keys import Choice, Key, Section, Variants
from noticegen.core.values.message import Mention, Message, Text


def _keys_in(section: Section) -> Iterator[tuple[str, Key]]:
    yield from section.keys.items()
    for key in section.keys.values():
        below = key.kind.sections.values() if isinstance(key.kind, Variants) else [key.kind]
        for inner in (inner for inner in below if isinstance(inner, Section)):
            yield from _keys_in(inner)


@cache
def _key(path: str) -> Key | None:
    """Return the key with this path. A name alone also finds a key of an event or of the underlying."""
    first, _, last = path.rpartition(".")
    parent = NOTICE.keys[first].kind if first else NOTICE
    keys = _keys_in(parent if isinstance(parent, Section) else NOTICE)
    return next((key for name, key in keys if name == last), None)


def label_of(path: str) -> str:
    return key.label if (key := _key(path)) else path.rpartition(".")[2].replace("_", " ").capitalize()


def _labels(mention: Mention) -> tuple[str, str]:
    key = _key(mention.path)
    choices = key.kind.labels if key and isinstance(key.kind, Choice) else {}
    return label_of(mention.path), choices.get(mention.value, mention.value)


def with_form_labels(text: Text) -> str:
    return Message.of(text).in_form(_labels)
