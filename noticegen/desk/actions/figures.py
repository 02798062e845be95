"""Whether two adjustments are for the same products, and whether their figures agree. Both are JSON results."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from noticegen.core.changes import COMPARED_FIELDS
from noticegen.core.contracts.series import may_be_one_expiry
from noticegen.core.rounding import FUTURES

Stated = dict[str, Any]
_OF_SERIES = {**COMPARED_FIELDS, "old_price": "Old price", "old_size": "Old size"}


def _number(text: str | None) -> object:
    """Equal for equal numbers, however many zeros they end in."""
    return Decimal(text) if text and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) else text


def _paired_series(was: Stated, now: Stated) -> Iterator[tuple[Stated, Stated]]:
    def key(line: Stated) -> tuple[object, ...]:
        strike = None if line["kind"] in FUTURES else _number(line["old_price"])
        return line["old_ticker"], line["kind"], line["old_marker"], strike

    earlier: dict[object, list[Stated]] = {}
    for line in (*was["series"], *was["unadjusted"]):
        earlier.setdefault(key(line), []).append(line)
    for line in (*now["series"], *now["unadjusted"]):
        for other in earlier.get(key(line), ()):
            if may_be_one_expiry(other["expiry"], line["expiry"]):
                yield other, line


def share_a_series(was: Stated, now: Stated) -> bool:
    return any(_paired_series(was, now))


def _sizes(stated: Stated) -> dict[str, dict[object, Stated]]:
    found: dict[str, dict[object, Stated]] = {}
    for size in stated["sizes"]:
        which = " ".join(filter(None, (size["old_marker"] or "standard", size.get("kind"))))
        found.setdefault(which, {})[_number(size["old_size"])] = size
    return found


def _stated_by_both(was: Stated, now: Stated) -> Iterator[tuple[str, str | None, str | None]]:
    yield "the event", ", ".join(was["events"]), ", ".join(now["events"])
    yield "the method", was["method"] or "none", now["method"] or "none"
    for name in was["figures"]:
        yield f"the {name.replace('_', ' ')}", was["figures"][name], now["figures"].get(name)
    for name in ("factor", "position_multiplier", "currency", "adjustment_date", "basket_isin"):
        yield f"the {name.replace('_', ' ')}", was.get(name), now.get(name)
    later_sizes = _sizes(now)
    for which, sizes in _sizes(was).items():
        later = later_sizes.get(which, {})
        if later and not sizes.keys() & later.keys():
            yield f"the old size ({which})", str(next(iter(sizes))), str(next(iter(later)))
        for old in sizes.keys() & later.keys():
            for name in ("new_size", "new_marker"):
                yield f"the {name.replace('_', ' ')} ({which})", sizes[old][name], later[old][name]
    for before, after in _paired_series(was, now):
        yield (
            f"the new ticker of {before['old_ticker']}",
            before["new_ticker"] or "unchanged",
            after["new_ticker"] or "unchanged",
        )
        for name, label in _OF_SERIES.items():
            if name != "expiry":
                yield f"the {label[0].lower()}{label[1:]} of {before['old_ticker']}", before.get(name), after.get(name)


def disagreement(was: Stated, now: Stated) -> str | None:
    """The first figure that both state, and state differently. One notice may well say more than the other."""
    for what, before, after in _stated_by_both(was, now):
        if before is not None and after is not None and _number(before) != _number(after):
            return f"{what} is {before} there and {after} here"
    return None
