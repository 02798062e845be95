"""This module checks whether two notices on one corporate action give members the same figures."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from itertools import chain

from noticegen.core.contracts.change import SERIES_FIELDS, ContractChange
from noticegen.core.contracts.matching import same_series
from noticegen.core.ledger.record import Json, RecordedAdjustment

_COMPARED_FIELDS = ("factor", "strike_divisor", "position_multiplier", "currency", "adjustment_date", "basket_isin")
_Pairs = Iterator[tuple[str, str | None, str | None]]
"""The name of each figure, with its value in the earlier notice and in the later one."""


def have_a_series_in_common(one: RecordedAdjustment, other: RecordedAdjustment) -> bool:
    return any(_common_series(one, other))


def _common_series(was: RecordedAdjustment, now: RecordedAdjustment) -> Iterator[tuple[ContractChange, ContractChange]]:
    return ((earlier, later) for later in now.changes for earlier in same_series(later.old, was.annex))


def first_difference(was: RecordedAdjustment, now: RecordedAdjustment) -> str | None:
    """Describe the first figure that the two state differently. A figure that only one of them states is ignored."""
    if was.stated.get("baskets_only", False) != now.stated.get("baskets_only", False):
        return None  # One is about the baskets, and the other about the share's other contracts.
    pairs = chain(
        _paired_terms(was, now), _paired_sizes(was.stated["sizes"], now.stated["sizes"]), _paired_lines(was, now)
    )
    for name, earlier, later in pairs:
        if _differ(earlier, later):
            return f"the {name.replace('_', ' ').replace('isin', 'ISIN')} is {earlier} there and {later} here"
    return None


def _paired_terms(was: RecordedAdjustment, now: RecordedAdjustment) -> _Pairs:
    yield "events", ", ".join(was.events), ", ".join(now.events)
    yield "method", was.stated["method"], now.stated["method"]
    for name, figure in was.stated["figures"].items():
        yield name, figure, now.stated["figures"].get(name)
    for name in _COMPARED_FIELDS:
        yield name, was.stated.get(name), now.stated.get(name)


def _paired_sizes(was: Sequence[Json], now: Sequence[Json]) -> _Pairs:
    for marker in dict.fromkeys(size["old_marker"] for size in was):
        earlier = [size for size in was if size["old_marker"] == marker]
        later = [size for size in now if size["old_marker"] == marker]
        pairs = [(a, b) for a in earlier for b in later if not _differ(a["old_size"], b["old_size"])]
        if later and not pairs:
            yield f"old size ({marker or 'standard'})", earlier[0]["old_size"], later[0]["old_size"]
        for a, b in pairs:
            if a.get("kind") == b.get("kind"):
                label = f"{a['old_size']} {marker}".strip()
                yield f"new size ({label})", a["new_size"], b["new_size"]
                yield f"new marker ({label})", a["new_marker"], b["new_marker"]


def _paired_lines(was: RecordedAdjustment, now: RecordedAdjustment) -> _Pairs:
    for lines in _common_series(was, now):
        earlier, later = (
            line.to_dict() | ({"new_ticker": "unchanged"} if line.is_unadjusted else {}) for line in lines
        )
        for field in SERIES_FIELDS:
            if field not in ("expiry", "old_ticker"):
                yield f"{field} of {lines[0].old.ticker}", earlier[field], later[field]


def _differ(first: str | None, second: str | None) -> bool:
    """Return whether both values are given and differ. 0.95 and 0.9500 are the same."""
    if first is None or second is None:
        return False
    with suppress(InvalidOperation):
        return Decimal(first) != Decimal(second)
    return first != second
