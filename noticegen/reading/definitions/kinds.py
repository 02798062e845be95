"""This module has the parser and the JSON Schema for each kind of value that a key can take, such as a date."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from noticegen.core.values.keys import Choice, ValueKind
from noticegen.core.values.money import Money
from noticegen.reading.limits import DECIMALS, TREE_STEPS
from noticegen.reading.values import codes, currencies, numbers
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue

FORMAT = 1
"""The version of the format of event files and venue files."""


@dataclass(frozen=True)
class Scalar:
    """One kind of single value."""

    parse: Callable[[str], Any]
    other_json_types: tuple[str, ...] = ()
    """The types besides string that an editor's YAML parser may give such a value."""
    schema: Mapping[str, Any] = field(default_factory=dict)


def scalar_of(kind: ValueKind | Choice) -> Scalar:
    if isinstance(kind, Choice):
        return Scalar(codes.choice(*kind.labels), schema={"enum": list(kind.labels)})
    return _SCALARS[kind]


def _parse_decimals(text: str) -> int:
    decimals = numbers.parse_whole(text)
    if decimals > DECIMALS:
        raise BadValue(text, f"is more than the limit of {DECIMALS} decimals. Give the number of decimals, as 2.")
    return decimals


def _parse_steps(text: str) -> int:
    steps = numbers.parse_whole(text)
    if not 1 <= steps <= TREE_STEPS:
        raise BadValue(text, f"is not between 1 and the limit of {TREE_STEPS:,} steps. Leave it out to get 100.")
    return steps


def _parse_format(text: str) -> int:
    if numbers.parse_whole(text) != FORMAT:
        raise BadValue(text, f"is not a format that this noticegen reads. It reads format {FORMAT}; upgrade it.")
    return FORMAT


def _parse_positive_money(text: str) -> Money:
    amount = numbers.parse_money(text)
    numbers.require_positive(amount.figure, text)
    return amount


def _parse_path(text: str) -> str:
    return codes.parse_markdown(text).replace("\n", " ")


def _text_matching(pattern: str, problem: str) -> Scalar:
    def parse(text: str) -> str:
        plain = codes.parse_text(text)
        if len(plain) > 60 or not re.fullmatch(pattern, plain):
            raise BadValue(text, problem)
        return plain

    return Scalar(parse)


_NUMBER = ("number",)
_SCALARS: dict[ValueKind, Scalar] = {
    "text": Scalar(codes.parse_text, _NUMBER),
    "paragraph": Scalar(codes.parse_text, _NUMBER),
    "markdown": Scalar(codes.parse_markdown, schema={"contentMediaType": "text/markdown"}),
    "path": Scalar(_parse_path),
    "table": Scalar(_parse_path),
    "flag": Scalar(codes.parse_flag, ("boolean",)),
    "date": Scalar(parse_date, schema={"examples": ["2016-12-14"]}),
    "format": Scalar(_parse_format, ("integer",)),
    "count": Scalar(numbers.parse_positive, _NUMBER),
    "amount": Scalar(_parse_positive_money, _NUMBER),
    "amount_or_zero": Scalar(numbers.parse_money, _NUMBER),
    "percentage": Scalar(numbers.parse_percentage, _NUMBER),
    "quotient": Scalar(numbers.parse_quotient, _NUMBER),
    "share": Scalar(numbers.parse_proportion, _NUMBER),
    "decimals": Scalar(_parse_decimals, ("integer",)),
    "size": Scalar(numbers.parse_positive, _NUMBER),
    "number": Scalar(numbers.parse_positive, _NUMBER),
    "number_or_zero": Scalar(numbers.parse_number, _NUMBER),
    "steps": Scalar(_parse_steps, ("integer",)),
    "interest_rate": Scalar(numbers.parse_interest_rate, _NUMBER),
    "volatility": Scalar(numbers.parse_volatility, _NUMBER),
    "currency": Scalar(currencies.parse_currency),
    "pair": Scalar(currencies.parse_pair),
    "new_symbols": Scalar(codes.parse_new_symbols, ("number", "boolean", "object")),
    "symbol": Scalar(codes.parse_symbol, ("number", "boolean")),
    "market": Scalar(codes.parse_market),
    "isin": Scalar(codes.parse_isin),
    "url": Scalar(codes.parse_url),
    "website": Scalar(codes.parse_website),
    "email": Scalar(codes.parse_email),
    "colour": Scalar(codes.parse_colour),
    "marker": _text_matching(
        r"[A-Za-z]|(?i:versions?|none)", "is not a marker. List single letters, or write version or none."
    ),
    "notation": _text_matching(
        r"[A-Za-z]+(_[A-Za-z0-9]+)?(\^[A-Za-z0-9]+)?",
        "is not a symbol. Write letters, then any _subscript and ^superscript, as P_cum^vwap.",
    ),
    "date_format": _text_matching(
        r"(?=.*D)(?=.*M)(?=.*YYYY)(DD?(?!D)|Month|Mon|MM(?!M)|YYYY|[ ,./-])+",
        "is not a date format. Combine D or DD, Month, Mon or MM, and YYYY, as: D Month YYYY.",
    ),
    "number_format": _text_matching(
        r"[^{}]*\{N+\}[^{}]*(\{(YY|YYYY)\}[^{}]*)?|[^{}]*\{(YY|YYYY)\}[^{}]*\{N+\}[^{}]*",
        "is not a number format. Use {N} or {NNN} once, and {YY} or {YYYY} for the year, as '{YYYY}/{NNN}'.",
    ),
}
