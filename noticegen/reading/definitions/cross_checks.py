"""This module refuses values that are valid by themselves, but not in the file that they stand in.

Those are a number with an ambiguous point, a text that YAML cuts off at a #, and a currency that is not in use.
"""

import datetime
from collections.abc import Iterator
from typing import Any

from noticegen.core.values.findings import Finding, Where, quoted
from noticegen.core.values.keys import Kind, Section, Variants
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.values import currencies, numbers
from noticegen.reading.values.text import BadValue

_NUMBER_KINDS = (
    "count", "size", "number", "number_or_zero", "amount", "amount_or_zero",
    "quotient", "share", "percentage", "interest_rate", "volatility",
)  # fmt: skip


def cross_check(section: Section, tree: Map, date: datetime.date | None) -> Iterator[Finding]:
    """Yield an error for each such value in a validated tree. Currencies must be in use on `date`."""
    values = list(_single_values(section, tree, tree.where))
    yield from _ambiguous_points(values)
    for kind, where in values:
        if kind in ("text", "markdown") and where.value in tree.cut_at_hash:
            problem = f"{quoted(tree.cut_at_hash[where.value])} would be cut off at the #, which starts a comment."
            remedy = "Put the text in 'single quotes', or put two spaces before a comment."
            yield Finding.error("ambiguous", where, f"{problem} {remedy}")
        for currency in _currencies_in(kind, where.value):
            if reason := currencies.why_unusable(currency, date or datetime.date.min):
                yield Finding.error("bad-value", where, reason)


def _ambiguous_points(values: list[tuple[Kind, Where]]) -> Iterator[Finding]:
    """Report each number whose point may separate thousands, such as 1.250 in a file that also has 85,50."""
    digits = [
        (kind, where, part)
        for kind, where in values
        if kind in _NUMBER_KINDS
        for part in numbers.digits_in(where.value)
    ]
    marks = numbers.marks_used(part for _, _, part in digits)
    for kind, where, part in digits:
        # Share counts such as 2.533 are ordinary, but nobody types 2.500 or 1.000 for 2.5 or 1.
        may_be_thousands = kind == "size" or (kind == "count" and part.endswith("0"))
        if "," in marks or (may_be_thousands and not marks):
            try:
                numbers.parse_number(part, numbers.DecimalMarks(point_may_be_separator=True))
            except BadValue as error:
                yield error.finding_at(where)


def _currencies_in(kind: Kind, text: str) -> list[str]:
    if kind == "currency":
        return [currencies.parse_currency(text)]
    if kind == "pair":
        pair = currencies.parse_pair(text)
        return [pair.base, pair.quote]
    named = numbers.parse_money(text).currency if kind in ("amount", "amount_or_zero") else None
    return [named] if named else []


def _single_values(kind: Kind, node: Any, where: Where) -> Iterator[tuple[Kind, Where]]:
    """Yield the kind and the place of each value at any depth below a node."""
    if isinstance(node, Seq):
        for entry, place in zip(node, node.wheres, strict=True):
            yield from _single_values(kind, entry, place)
    elif isinstance(kind, Variants):
        yield from _single_values(kind.section_for(node["type"]), node, where)
    elif not isinstance(kind, Section):
        yield kind, where
    elif not isinstance(node, Map):
        yield kind.keys[kind.main_key or ""].kind, where
    else:
        for name, value in node.items():
            key = kind.keys[name]
            if key.shape == "named":
                for inner, entry in value.items():
                    yield from _single_values(key.kind, entry, value.wheres[inner])
            else:
                yield from _single_values(key.kind, value, node.wheres[name])
