"""All dates are parsed here. They may be in figures, or have English or Scandinavian names of months."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum, auto

from babel.dates import format_date

from noticegen.core.contracts.contract import Expiry
from noticegen.reading.values.text import BadValue, one_line

_MONTH_NAMES = (
    "january januar januari",
    "february februar februari",
    "march mars marts",
    "april",
    "may mai maj",
    "june juni",
    "july juli",
    "august augusti",
    "september sept",
    "october oktober",
    "november",
    "december desember",
)
_DAY_NAMES = (
    "monday mandag måndag",
    "tuesday tues tirsdag tisdag",
    "wednesday onsdag",
    "thursday thur thurs torsdag",
    "friday fredag",
    "saturday lørdag lördag",
    "sunday søndag söndag",
)
_MONTHS = {form: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split() for form in (name, name[:3])}
_WEEKDAYS = {form: n for n, names in enumerate(_DAY_NAMES) for name in names.split() for form in (name, name[:3])}

_MIDNIGHT = re.compile(r"[ t](?:0?0[:.]00(?:[:.]00(?:\.0+)?)?z?|12:00(?::00)? am)$")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})()([01][0-9])([0-3][0-9])")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})")
_WORDS = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([^\W\d_]+)|[^ ,./-]")
_MONTH_ONLY = re.compile(r"(?P<year>[0-9]{4})[-/.]?(?P<month>[0-9]{2})|(?P<m>[0-9]{1,2})[-/.](?P<y>[0-9]{4})")
_TIME = re.compile(r"[T ,;-]+[0-9]{1,2}:[0-9]{2}.*|(?<=[0-9]{4})[T ,;]+(?:[0-9]{1,2}\.[0-9]{2}.*|[0-9]{6})$")
_REMEDY = "Write it as 2016-12-14 or 14 December 2016."
YEARS = range(1970, 2200)


class DateOrder(Enum):
    """How a column writes dates such as 02/05/2024."""

    DAY_FIRST = auto()
    MONTH_FIRST = auto()


def infer_date_order(texts: Iterable[str]) -> DateOrder | None:
    """Return the order that some of a column's dates show, as 28/04/2025 does, unless others show the opposite."""
    shown = set()
    for match in filter(None, (_YEAR_LAST.match(text.strip()) for text in texts)):
        first, second = int(match[1]), int(match[3])
        if min(first, second) <= 12 < max(first, second) <= 31:
            shown.add(DateOrder.DAY_FIRST if first > second else DateOrder.MONTH_FIRST)
    return shown.pop() if len(shown) == 1 else None


def has_year_last(text: str) -> bool:
    """Return whether a date has its year last, so that the order of its day and month matters."""
    return bool(_YEAR_LAST.match(text.strip()))


def without_time(text: str) -> str:
    return _TIME.sub("", text)


def parse_date(text: str, order: DateOrder | None = None) -> datetime.date:
    """Parse a date. One that could have the day or the month first is refused, unless `order` says which."""
    plain = _MIDNIGHT.sub("", one_line(text[:100]).casefold())
    first, *rest = re.split(r"[ ,.]+", plain, maxsplit=1)
    weekday = _WEEKDAYS.get(first) if rest else None
    date = _parse_without_weekday(text, plain if weekday is None else rest[0], order)
    if weekday is not None and weekday != date.weekday():
        actual = format_date(date, "EEEE", locale="en")
        raise BadValue(text, f"contradicts itself: {date} is a {actual}. Correct the date or the weekday.")
    return date


def _parse_without_weekday(text: str, plain: str, order: DateOrder | None) -> datetime.date:
    if match := _YEAR_FIRST.fullmatch(plain) or _COMPACT.fullmatch(plain):
        return _valid_date(text, int(match[1]), int(match[3]), int(match[4]))
    if match := _YEAR_LAST.fullmatch(plain):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        order = order or (DateOrder.DAY_FIRST if match[2] == "." else None)
        if order is DateOrder.DAY_FIRST or first > 12 or first == second:
            return _valid_date(text, year, second, first)
        if order is DateOrder.MONTH_FIRST or second > 12:
            return _valid_date(text, year, first, second)
        day_first, month_first = _valid_date(text, year, second, first), _valid_date(text, year, first, second)
        raise BadValue(
            text, f"could be {day_first} or {month_first}. Write the one you mean in that form.", "ambiguous"
        )
    match _tokens(plain):
        case [int(day), str(month), int(year)] | [str(month), int(day), int(year)]:
            # Excel's own form, 14-Dec-16, is the only one whose short year is safe to read.
            short = re.fullmatch(r"[0-9]{1,2}-\w+-[0-9]{2}", plain)
            if month in _MONTHS and day <= 31 and (short or year > 99):
                return _valid_date(text, 2000 + year if short else year, _MONTHS[month], day)
            if month in _MONTHS and day > 999:
                return _valid_date(text, day, _MONTHS[month], year)
    raise BadValue(text, f"is not a date with a four-digit year. {_REMEDY}")


def _tokens(plain: str) -> list[int | str]:
    found: list[int | str] = [int(m[1]) if m[1] else m[0] for m in _WORDS.finditer(plain)]
    return [token for token in found if token not in ("of", "the", "den")]


def _valid_date(text: str, year: int, month: int, day: int) -> datetime.date:
    if year not in YEARS:
        raise BadValue(text, f"is not in the years {YEARS[0]} to {YEARS[-1]}. {_REMEDY}")
    try:
        return datetime.date(year, month, day)
    except (ValueError, OverflowError):
        raise BadValue(text, f"is a day that does not exist. {_REMEDY}") from None


def parse_expiry(text: str, order: DateOrder | None = None) -> Expiry:
    """Parse a date or a month, such as 2026-12, 12/2026, December 2026 or Excel's Dec-26."""
    plain = one_line(text[:100]).casefold()
    if match := _MONTH_ONLY.fullmatch(plain):
        first = _valid_date(text, int(match["year"] or match["y"]), int(match["month"] or match["m"]), 1)
        return Expiry(first.year, first.month)
    match _tokens(plain):
        case [str(month), int(year)] if month in _MONTHS and year > 9:
            first = _valid_date(text, year + 2000 if year < 100 else year, _MONTHS[month], 1)
            return Expiry(first.year, first.month)
    date = parse_date(text, order)
    return Expiry(date.year, date.month, date.day)


def possible_days(text: str) -> frozenset[datetime.date]:
    """Return every day that the text could be: 07/05/24 gives 7 May and 5 July 2024."""
    forms = [text]
    if match := re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]((?:20)?[0-9]{2})", text):
        first, second, year = match[1], match[2], f"20{match[3][-2:]}"
        is_time = len(match[3]) == 2 and "." in text  # as 09.30.15
        forms = [] if is_time else [f"{year}-{second}-{first}", f"{year}-{first}-{second}"]
    days = set()
    for form in forms:
        with suppress(BadValue):
            days.add(parse_date(form))
    return frozenset(days)
