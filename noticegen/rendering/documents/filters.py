"""These are the template filters that put figures, dates and lists into words. None of them calculates."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from babel.dates import format_date
from jinja2 import Undefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from noticegen.core.values.formula import Formula, Quantity
from noticegen.core.values.money import Money, as_money
from noticegen.core.values.rounding import printed
from noticegen.rendering.documents.markup import escaped, link, safe_markdown
from noticegen.rendering.documents.notation import Arithmetic

_DATE_FIELDS = {"YYYY": "yyyy", "Month": "MMMM", "Mon": "MMM", "D": "d"}
"""Babel's pattern for each field of a venue's date format."""
NUMBER_WORDS = "zero one two three four five six seven eight nine ten".split()  # noqa: SIM905


def finalize(value: Any) -> Markup:
    """Return a value as escaped Markdown. Every {{ value }} of a template passes through here."""
    if isinstance(value, Money):
        value = f"{value.currency} {printed(as_money(value.figure, value.currency or ''))}"
    elif isinstance(value, Quantity):
        value = _with_unit(value)
    elif isinstance(value, Decimal):
        value = printed(value)
    elif isinstance(value, Undefined):
        value = str(value)  # raises, with the name that is unknown
    return escaped(value)


def _with_unit(quantity: Quantity) -> str:
    if quantity.figure is None:
        return quantity.unit
    if quantity.unit == "%":
        return f"{printed(quantity.figure)}%"
    return f"{quantity.unit} {printed(as_money(quantity.figure, quantity.unit))}".strip()


def written_date(date: datetime.date, date_format: str) -> str:
    pattern = re.sub(r"YYYY|Month|Mon|D", lambda match: _DATE_FIELDS[match[0]], date_format)
    return format_date(date, pattern, locale="en")


@pass_context
def date(context: Context, value: datetime.date | str) -> str:
    day = datetime.date.fromisoformat(value) if isinstance(value, str) else value
    return written_date(day, context["venue"].date_format)


@pass_context
def arithmetic(context: Context, formula: Formula) -> str:
    return Arithmetic(context["venue"], pads_money=True).write(formula)


def listing(items: Iterable[Any], last: str = " and ", between: str = ", ") -> Markup:
    """Return the items as "a, b and c"."""
    *first, final = [line(finalize(item)) for item in items] or [Markup()]
    return Markup(between.join(first) + last + final if first else final)


def join(items: Iterable[Any], between: str = "") -> Markup:
    return listing(items, between, between)


def line(text: Any) -> Markup:
    """Return the text on one line, however the template was laid out."""
    return Markup(re.sub(r"[ \t]*\n\s*", " ", str(escaped(text)).strip()))


def opening(text: Any) -> Markup:
    """Return the text with a capital first letter. Unlike `capitalize`, this leaves the other letters alone."""
    plain = str(line(text))
    return Markup(plain[:1].upper() + plain[1:])


@pass_context
def continuing(context: Context, text: Any) -> Markup:
    """Return a sentence with a small first letter, so that it can follow a comma. A name keeps its capital."""
    plain, shares = str(line(text)), [a.underlying for a in context["adjustments"]]
    names = [context["venue"].name, *(share.name for share in shares), *(share.short_name for share in shares)]
    is_name = plain[1:2].isupper() or any(name and plain.startswith(escaped(name)) for name in names)
    return Markup(plain if is_name else plain[:1].lower() + plain[1:])


def stop(text: Any) -> Markup:
    """Return the text with a full stop, unless it already ends a sentence. Footnote marks may follow that end."""
    plain = str(line(text))
    return Markup(plain if re.search("[.!?](\ue000[0-9]+\ue001)*$", plain) else plain + ".")


def clause(text: Any) -> Markup:
    """Return the text without its full stop."""
    return Markup(str(line(text)).removesuffix("."))


def article(noun: str) -> str:
    if re.match(r"(?i)(an?|the|its) ", noun):
        return noun
    return f"{'an' if re.match(r'(?i)(?!uni|eu|one)[aeiou]', noun) else 'a'} {noun}"


def marker(letter: str) -> str:
    """Return a letter with the article that its name takes: "an X", but "a Y"."""
    return f"{'an' if letter in 'AEFHILMNORSX' else 'a'} {letter}"


def decimals(count: int) -> str:
    if count == 0:
        return "whole numbers"
    return f"{NUMBER_WORDS[count] if count < len(NUMBER_WORDS) else count} decimal{'s' if count > 1 else ''}"


_FUNCTIONS = (date, arithmetic, listing, join, line, opening, continuing, stop, clause, article, marker, decimals, link)
FILTERS: dict[str, Any] = {function.__name__: function for function in _FUNCTIONS} | {"markdown": safe_markdown}
