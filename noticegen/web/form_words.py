"""A message about an event file, in the labels of the form."""

import re
from collections.abc import Iterator
from functools import cache

from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.findings import ACCEPTABLE
from noticegen.core.values.keys import Choice, Key, Section, Variants

_PHRASES = {"Remove the key": "Leave it empty", "reason under accept": "reason beside the warning"}
# The user's own text stands in quotation marks. A key is known by its dot or underscore, by a value after it, or by
# the word before it.
_NAMED = re.compile(
    r""""[^"]*"
    | \b(?P<chosen>[a-z_]+):[ ](?P<value>[a-z-]+)\b
    | \b(?P<path>(?:underlying|event|fx|rounding)\.[a-z_]+)
    | \b(?P<joined>[a-z]+(?:_[a-z]+)+)\b
    | (?P<lead>\b(?:under|to|[Aa]dd|[Ss]et|[Uu]se|remove|give)[ ])
      (?P<word>sizes|series|products|contacts|closed|notes|follows|instruments|fx|price|underlying)\b(?![.:_]\w)
    | \baccept[ ](?P<check>[a-z]+(?:-[a-z]+)+)""",
    re.VERBOSE,
)


def _keys_in(section: Section) -> Iterator[tuple[str, Key]]:
    yield from section.keys.items()
    for key in section.keys.values():
        below = key.kind.sections.values() if isinstance(key.kind, Variants) else [key.kind]
        for inner in (inner for inner in below if isinstance(inner, Section)):
            yield from _keys_in(inner)


@cache
def _key(path: str) -> Key | None:
    first, _, last = path.rpartition(".")
    parent = NOTICE.keys[first].kind if first else NOTICE
    keys = _keys_in(parent if isinstance(parent, Section) else NOTICE)
    return next((key for name, key in keys if name == last), None)


def label_of(path: str) -> str:
    return key.label if (key := _key(path)) else path.rpartition(".")[2].replace("_", " ").capitalize()


def _worded(match: re.Match[str], is_of_table: bool) -> str:
    if (name := match["chosen"]) and (key := _key(name)) and isinstance(key.kind, Choice):
        return f"“{key.label}” to “{key.kind.labels.get(match['value'], match['value'])}”"
    if match["check"] in ACCEPTABLE:
        return "accept this"
    name = match["path"] or match["joined"] or match["word"]
    is_column = is_of_table and name in ("price", "underlying")
    return f"{match['lead'] or ''}“{label_of(name)}”" if name and _key(name) and not is_column else match[0]


def in_form_words(message: str, is_of_table: bool = False) -> str:
    for phrase, instead in _PHRASES.items():
        message = message.replace(phrase, instead)
    worded = _NAMED.sub(lambda match: _worded(match, is_of_table), message)
    return re.sub(r"(?<![Ss]et )“([^”]+)” to “", r"“\1” set to “", worded)
