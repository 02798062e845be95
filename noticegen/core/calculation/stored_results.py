"""This module compares a stored JSON result with a new calculation, although the format may have grown since.

A stored result is compared on the fields that it has. Fields are only ever added, so one that the calculation lacks
is a difference.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import quoted

_NOT_KNOWN = "nothing that this noticegen knows"


def differences_from_stored(result: Result, stored: Mapping[str, Any]) -> Iterator[str]:
    calculated = result.to_dict()
    # Findings are advice, whose wording is free to improve.
    fields = {name: value for name, value in stored.items() if name not in ("findings", "changes")}
    yield from _differences(calculated, fields, "")
    # A later release may notice more changes, but never fewer.
    changes = {_identity(change): change for change in calculated["changes"]}
    for number, change in enumerate(stored.get("changes", ()), 1):
        yield from _differences(changes.get(_identity(change), {}), change, f"changes[{number}]")


def _identity(change: dict[str, Any]) -> str:
    return repr([change.get(name) for name in ("what", "field", "adjustment")])


def _differences(calculated: Any, stored: Any, path: str) -> Iterator[str]:
    if isinstance(calculated, dict) and isinstance(stored, dict):
        for name, value in stored.items():
            yield from _differences(calculated.get(name, _NOT_KNOWN), value, f"{path}.{name}".lstrip("."))
    elif isinstance(calculated, list) and isinstance(stored, list):
        for number, pair in enumerate(zip(calculated, stored, strict=False), 1):
            yield from _differences(*pair, f"{path}[{number}]")
        if len(calculated) != len(stored):
            yield f"{path} has {len(stored)} entries in the attached result, but calculates to {len(calculated)}"
    elif calculated != stored:
        yield f"{path} is {quoted(str(stored))} in the attached result, but calculates to {quoted(str(calculated))}"
