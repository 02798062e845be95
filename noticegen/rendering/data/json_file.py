"""The result as JSON."""

import json
from collections.abc import Iterator
from itertools import islice

from noticegen.core.calculation.result import Result
from noticegen.core.contracts.change import ContractChange


def json_parts(result: Result) -> Iterator[bytes]:
    pieces = json.JSONEncoder(indent=2, ensure_ascii=False, default=ContractChange.to_dict).iterencode(
        result.outline(lambda line: line)
    )
    while part := "".join(islice(pieces, 10_000)):
        yield part.encode()
    yield b"\n"


def json_file(result: Result, draft: bool = False) -> bytes:
    return b"".join(json_parts(result))
