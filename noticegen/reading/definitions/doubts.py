"""Values of an event or venue file that can be read, but that the rest of the file casts doubt on."""

import datetime
from collections.abc import Iterator
from typing import Any

from noticegen.core.values.findings import Finding, Where, quoted
from noticegen.core.values.keys import Kind, Section, Variants
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.values import currencies, numbers
from noticegen.reading.values.text import BadValue

_NUMBERS = (
    "count",
    "size",
    "number",
    "number_or_zero",
    "amount",
    "amount_or_zero",
    "quotient",
    "share",
    "percentage",
    "interest_rate",
    "volatility",
)


def doubts(section: Section, tree: Map, date: datetime.date | None) -> Iterator[Finding]:
    """`tree` has only values that could be read. `date` is the notice's."""
    values: list[tuple[Kind, Where]] = list(_values(section, tree, tree.where))
    digits: list[tuple[Kind, Where, str]] = [
        (kind, where, part) for kind, where in values if kind in _NUMBERS for part in numbers.digits_in(where.value)
    ]
    used = numbers.marks_used(part for _, _, part in digits)
    for kind, where, part in digits:
        # Share counts such as 2.533 are ordinary, but nobody types 2.500 or 1.000 for 2.5 or 1.
        may_be_thousands = kind == "size" or (kind == "count" and part.endswith("0"))
        if "," in used or (may_be_thousands and not used):
            try:
                numbers.parse_number(part, numbers.DecimalMarks(doubts_point=True))
            except BadValue as error:
                yield Finding.error(error.check, where, error.text)
    for kind, where in values:
        if kind in ("text", "markdown") and where.value in tree.cut_short:
            whole = quoted(tree.cut_short[where.value])
            remedy = "Put the text in 'single quotes', or put two spaces before a comment."
            yield Finding.error(
                "ambiguous", where, f"{whole} would be cut off at the #, which starts a comment. {remedy}"
            )
        for currency in _currencies_in(kind, where.value):
            if problem := currencies.why_unusable(currency, date or datetime.date.min):
                yield Finding.error("bad-value", where, problem)


def _currencies_in(kind: Kind, text: str) -> list[str]:
    if kind == "currency":
        return [currencies.parse_currency(text)]
    if kind == "pair":
        pair = currencies.parse_pair(text)
        return [pair.base, pair.quote]
    named = numbers.parse_money(text).currency if kind in ("amount", "amount_or_zero") else None
    return [named] if named else []


def _values(kind: Kind, node: Any, where: Where) -> Iterator[tuple[Kind, Where]]:
    if isinstance(node, Seq):
        for entry, place in zip(node, node.wheres, strict=True):
            yield from _values(kind, entry, place)
    elif isinstance(kind, Variants):
        yield from _values(kind.section_for(node["type"]), node, where)
    elif not isinstance(kind, Section):
        yield kind, where
    elif not isinstance(node, Map):
        yield kind.keys[kind.main_key or ""].kind, where
    else:
        for name, value in node.items():
            key = kind.keys[name]
            named = value if key.shape == "named" else {name: value}
            for inner, entry in named.items():
                yield from _values(key.kind, entry, (value if key.shape == "named" else node).wheres[inner])
