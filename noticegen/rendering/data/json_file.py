"""This module writes the result as JSON."""

from collections.abc import Iterator
from itertools import islice

from pydantic_core import to_json

from noticegen.core.calculation.result import Result

_ITEMS_PER_CHUNK = 500


def json_parts(result: Result) -> Iterator[bytes]:
    """Yield the JSON a piece at a time, because the whole text of a long table would double the memory in use."""
    yield from _chunks(result.to_dict(as_lines=iter), b"\n")
    yield b"\n"


def _chunks(value: object, new_line: bytes) -> Iterator[bytes]:
    """Yield a value as indented JSON. `new_line` is a line break followed by the indent at which the value stands.

    The long lists arrive as iterators, and the library writes those in batches. Only what surrounds them is written
    here.
    """
    indented, count = new_line + b"  ", 0
    if isinstance(value, Iterator):
        while items := list(islice(value, _ITEMS_PER_CHUNK)):
            without_brackets = to_json(items, indent=2)[1:-2]
            yield (b"," if count else b"[") + without_brackets.replace(b"\n", new_line)
            count += 1
        yield new_line + b"]" if count else b"[]"
    elif value and isinstance(value, dict | list):
        opening, closing = (b"{", b"}") if isinstance(value, dict) else (b"[", b"]")
        for count, entry in enumerate(value):
            yield (b"," if count else opening) + indented + (to_json(entry) + b": " if isinstance(value, dict) else b"")
            yield from _chunks(value[entry] if isinstance(value, dict) else entry, indented)
        yield new_line + closing
    else:
        yield to_json(value)


def json_file(result: Result, draft: bool = False) -> bytes:
    return b"".join(json_parts(result))
