"""These parsers read currency codes and their minor units. Babel knows which codes exist, and when they were in use."""

import datetime
import re
from functools import cache, lru_cache

from noticegen.core.values.message import instruction
from noticegen.core.values.money import POUNDS, Pair, major, minor
from noticegen.reading.values.text import BadValue, one_line

_MINOR_IN_CAPITALS = {"GBX": "GBP", "ZAC": "ZAR", "ZAX": "ZAR", "ILA": "ILS", "USX": "USD", "KWF": "KWD"}


@lru_cache(maxsize=256)
def parse_currency(text: str) -> str:
    """Parse a currency. Two capitals and a small letter are a minor unit, as market data has it: GBp, USd, ZAc."""
    from babel.numbers import get_currency_precision, get_territory_currencies, is_currency

    code = one_line(text)
    if code.upper() in _MINOR_IN_CAPITALS:
        return minor(_MINOR_IN_CAPITALS[code.upper()])
    if re.fullmatch(r"[A-Z]{2}[a-z]", code):
        of_country = get_territory_currencies(code[:2], datetime.date.max) if code[2] == "c" else []
        main_unit = code.upper() if is_currency(code.upper()) else next(iter(of_country), None)
        if main_unit and get_currency_precision(main_unit):
            return minor(main_unit)
    elif code.upper() == POUNDS and code != POUNDS:
        raise BadValue(text, "could be pounds or pence. Write GBP for pounds or GBX for pence.", "ambiguous")
    elif is_currency(code.upper()):
        return code.upper()
    raise BadValue(text, "is not a currency. Write its ISO code, as NOK or EUR; pence are GBX.")


def parse_pair(text: str) -> Pair:
    match = re.fullmatch(r"([A-Za-z]{3}) ?[/-]? ?([A-Za-z]{3})", one_line(text))
    if not match:
        raise BadValue(text, "is not a currency pair. Write USD/NOK for the price of one USD in NOK.")
    base, quote = parse_currency(match[1]), parse_currency(match[2])
    if major(base) == major(quote):
        remedy = instruction("Remove fx", "Leave the pair and its rate empty")
        raise BadValue(text, "names one currency twice. " + remedy + ": a currency and its minor unit need no rate.")
    return Pair(base, quote)


@cache
def _last_days() -> dict[str, datetime.date]:
    """Return the last day of each currency that is or was money.

    Codes for metals, for tests and for "no currency" are left out.
    """
    from babel.core import get_global

    last: dict[str, datetime.date] = {}
    for entries in get_global("territory_currencies").values():
        for code, _, end, is_tender in entries:
            if is_tender or not code.startswith("X"):
                last[code] = max(last.get(code, datetime.date.min), datetime.date(*end) if end else datetime.date.max)
    return last


def why_unusable(currency: str, date: datetime.date) -> str | None:
    """Return why nothing can be paid in this currency on this day, if that is so."""
    last = _last_days().get(major(currency))
    if last is None:
        return f"{currency} is no currency that anything is paid in. Write the ISO code of one that is."
    return f"{major(currency)} was withdrawn after {last}. Write the code that replaced it." if last < date else None
