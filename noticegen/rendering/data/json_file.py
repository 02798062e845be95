"""The result as JSON. It is given in parts, because the text of a long table would double the memory in use."""

from collections.abc import Iterator
from itertools import islice

from pydantic_core import to_json

from noticegen.core.calculation.result import Result


def json_parts(result: Result) -> Iterator[bytes]:
    yield from _pieces(result.to_dict(as_lines=iter), b"\n")
    yield b"\n"


def _pieces(value: object, new_line: bytes) -> Iterator[bytes]:
    """Open the dictionaries and lists on the way to the long lists, and leave all that is in those to the library."""
    inner, count = new_line + b"  ", 0
    if isinstance(value, Iterator):
        while lines := list(islice(value, 500)):
            yield (b"," if count else b"[") + to_json(lines, indent=2)[1:-2].replace(b"\n", new_line)
            count += 1
        yield new_line + b"]" if count else b"[]"
    elif value and isinstance(value, dict | list):
        opening, closing = (b"{", b"}") if isinstance(value, dict) else (b"[", b"]")
        for count, entry in enumerate(value):
            yield (b"," if count else opening) + inner + (to_json(entry) + b": " if isinstance(value, dict) else b"")
            yield from _pieces(value[entry] if isinstance(value, dict) else entry, inner)
        yield new_line + closing
    else:
        yield to_json(value)


def json_file(result: Result, draft: bool = False) -> bytes:
    return b"".join(json_parts(result))
