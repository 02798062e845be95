"""The result as JSON. It is given in parts, because the text of a long table would double the memory in use."""

from collections.abc import Iterator
from itertools import islice

from pydantic_core import to_json

from noticegen.core.calculation.result import Result
from noticegen.core.contracts.change import ContractChange


def json_parts(result: Result) -> Iterator[bytes]:
    pieces = _pieces(result.outline(lambda change: change), b"\n")
    while part := b"".join(islice(pieces, 2000)):
        yield part
    yield b"\n"


def _pieces(value: object, new_line: bytes) -> Iterator[bytes]:
    """Open the lists and dictionaries, and leave each series and each other value to the library."""
    if not (value and isinstance(value, dict | list)):
        whole = value.to_dict() if isinstance(value, ContractChange) else value
        yield to_json(whole, indent=2).replace(b"\n", new_line)
        return
    inner = new_line + b"  "
    separator, closing = (b"{", b"}") if isinstance(value, dict) else (b"[", b"]")
    for entry in value:
        yield separator + inner + (to_json(entry) + b": " if isinstance(value, dict) else b"")
        yield from _pieces(value[entry] if isinstance(value, dict) else entry, inner)
        separator = b","
    yield new_line + closing


def json_file(result: Result, draft: bool = False) -> bytes:
    return b"".join(json_parts(result))
