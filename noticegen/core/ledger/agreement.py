"""This module checks whether two notices on one corporate action give members the same figures."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation

from noticegen.core.contracts.change import SERIES_FIELDS, ContractChange
from noticegen.core.contracts.matching import fitting
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.ledger.record import RecordedAdjustment

_BINDING = ("factor", "strike_divisor", "position_multiplier", "currency", "adjustment_date", "basket_isin")


def have_a_series_in_common(one: RecordedAdjustment, other: RecordedAdjustment) -> bool:
    return any(_common_series(one, other))


def _common_series(was: RecordedAdjustment, now: RecordedAdjustment) -> Iterator[tuple[ContractChange, ContractChange]]:
    for change in now.changes:
        query = ContractQuery.ignoring_isin(change.old)
        yield from ((earlier, change) for earlier in fitting(query, was.annex))


def first_difference(was: RecordedAdjustment, now: RecordedAdjustment) -> str | None:
    """Return the first figure that both state, and state differently. One notice may well say more than the other."""
    for what, there, here in _figures_of_both(was, now):
        if _differ(there, here):
            return f"the {what.replace('_', ' ').replace('isin', 'ISIN')} is {there} there and {here} here"
    return None


def _figures_of_both(was: RecordedAdjustment, now: RecordedAdjustment) -> Iterator[tuple[str, str | None, str | None]]:
    before, after = was.stated, now.stated
    if before.get("baskets_only", False) != after.get("baskets_only", False):
        return
    yield "events", ", ".join(was.events), ", ".join(now.events)
    yield "method", before["method"], after["method"]
    yield from ((name, figure, after["figures"].get(name)) for name, figure in before["figures"].items())
    yield from ((name, before.get(name), after.get(name)) for name in _BINDING)
    for marker in dict.fromkeys(size["old_marker"] for size in before["sizes"]):
        old, new = ([size for size in side["sizes"] if size["old_marker"] == marker] for side in (before, after))
        alike = [(a, b) for a in old for b in new if Decimal(a["old_size"]) == Decimal(b["old_size"])]
        if new and not alike:
            yield f"old size ({marker or 'standard'})", old[0]["old_size"], new[0]["old_size"]
        for there, here in (pair for pair in alike if pair[0].get("kind") == pair[1].get("kind")):
            size = f"{there['old_size']} {marker}".strip()
            yield from ((f"{name} ({size})", there[name], here[name]) for name in ("new_size", "new_marker"))
    for changes in _common_series(was, now):
        first, second = (c.to_dict() | ({"new_ticker": "unchanged"} if c.is_unadjusted else {}) for c in changes)
        for field in (field for field in SERIES_FIELDS if field not in ("expiry", "old_ticker")):
            yield f"{field} of {changes[0].old.ticker}", first[field], second[field]


def _differ(first: str | None, second: str | None) -> bool:
    """Return whether both values are given and differ. 0.95 and 0.9500 are the same."""
    if first is None or second is None:
        return False
    with suppress(InvalidOperation):
        return Decimal(first) != Decimal(second)
    return first != second
