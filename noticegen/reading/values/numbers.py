"""All numbers and amounts are parsed here, with either a point or a comma as the decimal mark.

Only a number such as 1,250 has two readings. In a table, the other cells may show which is meant: beside 85,50 it is
1.25. Otherwise it is refused. A lone 1.250 is read as a decimal, unless `DecimalMarks` suggests otherwise.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction

from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.values.formula import Formula, Number
from noticegen.core.values.money import PENCE, POUNDS, Cash, Money, in_units, major, minor
from noticegen.core.values.rounding import printed, shifted, without_trailing_zeros
from noticegen.reading.limits import NUMBER_DIGITS
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.text import BadValue, one_line, printable

_AMOUNT = re.compile(r"([^\d\s.,+\-\u2212(]*\.??) ?([+\-\u2212(]? ?[\d.,][\d.,'\u2019 ]*?\)?) ?([^\d\s.,'\u2019]*)")
_FORMS = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([, '\u2019])[0-9]{3}(?:\2[0-9]{3})*)(?:\.([0-9]+))?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([. '\u2019])[0-9]{3}(?:\2[0-9]{3})*)(?:,([0-9]+))?"),
}
_SIGNS = {"£": POUNDS, "€": "EUR", "p": PENCE, "pence": PENCE, "us$": "USD"}


@dataclass(frozen=True)
class DecimalMarks:
    """What the rest of a table shows about its decimal mark."""

    used: frozenset[str] = frozenset()
    """The decimal marks of the cells that can be read in only one way."""
    point_may_be_separator: bool = False
    """Whether there is a hint that the point in 1.250 may separate thousands, such as a semicolon between the cells."""
    is_from_pdf: bool = False
    """Whether noticegen wrote the table for a PDF, so that a point is always the decimal mark."""


NO_MARKS = DecimalMarks()
"""The marks for a number that has no other cells around it."""


def _readings(digits: str) -> dict[str, Decimal]:
    """Return the number's value by each decimal mark that it could have: 1,250 gives {".": 1250, ",": 1.250}."""
    found = {}
    for mark, form in _FORMS.items():
        if (match := form.fullmatch(digits)) and (match[1] or match[3]):
            whole = match[1].replace(match[2], "") if match[2] else match[1]
            found[mark] = Decimal(f"{whole or 0}.{match[3] or ''}")
    return found


def digits_in(text: str) -> list[str]:
    """Return the numbers in an amount, a percentage or a quotient, without their signs and currencies."""
    return re.findall(r"[.,]?[0-9](?:[0-9.,'\u2019 ]*[0-9])?", text)


def marks_used(cells: Iterable[str]) -> frozenset[str]:
    """Return the decimal marks of the cells that can be read in only one way."""
    used: set[str] = set()
    for cell in set(cells):
        if ("," in cell or "." in cell) and len(cell) < 60 and (match := _AMOUNT.fullmatch(cell)):
            readings = _readings(match[2].lstrip("+-\u2212 ").strip())
            if len(readings) == 1:
                used |= readings.keys()
    return frozenset(used)


def parse_number(text: str, marks: DecimalMarks = NO_MARKS) -> Decimal:
    """Parse a number that is zero or more, and keep the decimals that it was typed with."""
    digits = one_line(text).removeprefix("+")
    if sum(character.isdigit() for character in digits[:200]) > NUMBER_DIGITS:
        raise BadValue(text, f"is longer than the limit of {NUMBER_DIGITS} digits. Round it.", "limit")
    if digits.startswith(("-", "\u2212", "\u2013", "(")) and _readings(digits[1:].strip(" )")):
        raise BadValue(text, "is negative. Write the amount without a sign.", "negative")
    readings = _readings(digits) if len(digits) < 200 else {}
    if not readings:
        raise BadValue(text, "is not a number. Write it as 1234.56 or 1234,56.")
    if len(readings) == 1 or readings["."] == readings[","]:
        return next(iter(readings.values()))
    if len(marks.used) == 1:
        return readings[next(iter(marks.used))]
    if "." in digits and (marks.is_from_pdf or not (marks.used or marks.point_may_be_separator)):
        return readings["."]
    small, large = sorted(readings.values())
    if marks == NO_MARKS:
        safe = printed(small)
    else:  # Only a number without exactly three decimals is safe here: 1.25 for 1.250, and 1.2530 for 1.253.
        shortest = without_trailing_zeros(small)
        safe = printed(shortest) + ("0" if shortest.same_quantum(small) else "")
    message = f"could be {printed(small.normalize())} or {printed(large)}. Write {safe} or {printed(large)}."
    raise BadValue(text, message, "ambiguous")


def require_positive(value: Decimal, text: str) -> Decimal:
    if not value:
        raise BadValue(text, "must be more than zero. Correct it.", "zero")
    return value


def parse_positive(text: str, marks: DecimalMarks = NO_MARKS) -> Decimal:
    return require_positive(parse_number(text, marks), text)


def parse_count(text: str, marks: DecimalMarks = NO_MARKS) -> Decimal:
    """Parse a size or a volume. These run into the thousands and seldom have decimals, so a lone 1.000 is refused."""
    return parse_positive(text, replace(marks, point_may_be_separator=True))


def parse_whole(text: str, marks: DecimalMarks = NO_MARKS) -> int:
    readings = _readings(one_line(text)) if len(text) < NUMBER_DIGITS else {}
    whole = {reading for reading in readings.values() if reading == int(reading)}
    if len(readings) == 2 and len(whole) == 1 and not marks.used:
        return int(whole.pop())  # of the two readings of 1,250 only one is a whole number
    value = Fraction(parse_number(text, replace(marks, point_may_be_separator=True)))
    if value.denominator != 1:
        raise BadValue(text, "is not a whole number. Write it without decimals or separators.")
    return value.numerator


def parse_money(text: str, marks: DecimalMarks = NO_MARKS) -> Money:
    """Parse a number with or without its currency, such as 1.30, NOK 1.30, 1,30 NOK, £0.68 or 68p."""
    match = _AMOUNT.fullmatch(one_line(text)) if len(text) < 200 else None
    if not match or not (match[1] or match[3]):
        return Money(parse_number(text, marks))
    currencies = {_currency(text, word) for word in (match[1], match[3]) if word}
    if len(currencies) > 1:
        raise BadValue(text, f"could be in {' or '.join(sorted(currencies))}. Give one currency.", "ambiguous")
    return Money(parse_number(match[2], marks), currencies.pop())


def _currency(text: str, word: str) -> str:
    if word.lower() in _SIGNS:
        return _SIGNS[word.lower()]
    if word.lower().rstrip(".") in ("kr", "$"):
        codes = "USD or CAD" if word == "$" else "NOK, SEK or DKK"
        raise BadValue(text, f"could be in {codes}, among others. Write the currency's code.", "ambiguous")
    if len(word) != 3:
        raise BadValue(text, "is not an amount. Write it as 1.30 or NOK 1.30.")
    return parse_currency(word)


def in_currency(amount: Money, currency: str, text: str) -> Decimal:
    """Return a price in the contract's currency. Pounds and pence are converted, but another currency is refused."""
    if major(amount.currency or currency) == major(currency):
        return in_units(amount, currency)
    raise BadValue(text, f"is in {amount.currency}, but the underlying is priced in {currency}. Give it in {currency}.")


def parse_signed(text: str, marks: DecimalMarks = NO_MARKS) -> int:
    """Parse a number of contracts, which is below zero for a short position."""
    match = re.fullmatch(r"[-\u2212\u2013] ?(.*)|\((.*)\)|(.*)-", one_line(text))
    return -parse_whole(match[1] or match[2] or match[3] or "", marks) if match else parse_whole(text, marks)


def parse_percentage(text: str) -> Decimal:
    """Parse a part of a whole, written 20% or 0.2, and return it in per cent."""
    plain = one_line(text)
    percent = parse_positive(plain[:-1]) if plain.endswith("%") else shifted(parse_positive(plain), 2)
    if percent >= 100:
        raise BadValue(text, "must be below 100%. Write a percentage with its sign, as 20%.")
    return percent


def _per_cent(text: str, largest_fraction: Decimal, marks: DecimalMarks) -> Decimal:
    """Parse 3% or 0.03 as 3. A number without a % sign is ambiguous if it is above `largest_fraction`."""
    plain = one_line(text)
    if plain.endswith("%"):
        return parse_number(plain[:-1], marks)
    value = parse_number(plain, marks)
    if value > largest_fraction:
        readings = f"{printed(value)}% or {printed(shifted(value, 2))}%"
        raise BadValue(text, f"could be {readings}. Write it with its % sign.", "ambiguous")
    return shifted(value, 2)


def parse_interest_rate(text: str) -> Decimal:
    """Parse an interest rate, which may be zero or below, and return it in per cent."""
    plain = one_line(text)
    size = _per_cent(plain.lstrip("-\u2212"), Decimal("0.2"), NO_MARKS)
    if size >= 100:
        raise BadValue(text, "is not an interest rate. Write it for a year, as 3%.")
    return size.copy_negate() if size and plain[0] in "-\u2212" else size


def parse_volatility(text: str, marks: DecimalMarks = NO_MARKS) -> Decimal:
    percent = _per_cent(text, Decimal(2), marks)
    if not 1 <= percent <= 500:
        raise BadValue(text, "is not between 1% and 500%. Write the volatility for a year, as 28%.")
    return percent


def parse_deliverable(text: str, marks: DecimalMarks = NO_MARKS, currency: str | None = None) -> Deliverable:
    """Parse what one contract delivers, such as 100 EXF + 20 EXS + 12.50 NOK.

    A part in the contract's `currency` is cash. But NOK could also be a share's symbol, so the tables inside a PDF
    write cash as NOK 12.50, and there 12.50 NOK means shares.
    """
    holdings, cash, fractions = list[Holding](), list[Cash](), list[Holding]()
    for written in map(str.strip, one_line(text).split("+")):
        part = re.sub(r"(?i)^cash for ", "", written)
        is_fraction = part != written
        if currency_first := re.fullmatch(r"([A-Za-z]{3}) ?([0-9][0-9.,]*)", part):
            part = f"{currency_first[2]} {currency_first[1]}"
        match = re.fullmatch(r"([0-9][0-9.,]*) (?:[x×] )?(\S.{0,200}?)", part)
        may_be_cash = currency_first or not marks.is_from_pdf
        unit = _unit_of(currency, match[2]) if match and currency and may_be_cash else None
        # Digits and a space at the start of a name are more likely the rest of a number such as 1 000.
        if not match or re.match(r"[0-9.,]+ ", match[2]) or (currency_first and not unit):
            raise BadValue(text, "is not a deliverable. Write what one contract delivers, as 100 EXF + 20 EXS.")
        figure, name = match.groups()
        quantity = parse_positive(figure, replace(marks, point_may_be_separator=figure.endswith("0")))
        if unit and not is_fraction:
            cash.append(Cash.of(Fraction(quantity), unit))
        else:
            is_symbol = name.isascii() and " " not in name
            holding = Holding(quantity, printable(name.upper() if is_symbol else name))
            (fractions if is_fraction else holdings).append(holding)
    if len(cash) > 1:
        raise BadValue(text, "names cash twice. Join the two.")
    if any(len(Deliverable.of(*parts).holdings) < len(parts) for parts in (holdings, fractions)):
        raise BadValue(text, "names one share twice. Join the two.")
    return Deliverable.of(*holdings, cash=cash[0] if cash else None, fractions=fractions)


def _unit_of(currency: str, word: str) -> str | None:
    """Return the word as the currency's main or minor unit, if it is either."""
    is_either = word.upper() in (major(currency), minor(currency).upper())
    return parse_currency(word) if is_either else None


def parse_quotient(text: str) -> Formula:
    """Parse a number, or one number over another, which stays exact."""
    numerator, slash, denominator = text.partition("/")
    try:
        number = Number(parse_positive(numerator))
        return number / Number(parse_positive(denominator)) if slash else number
    except BadValue as error:
        if slash and error.check == "bad-value":
            raise BadValue(text, "is not a number or a quotient. Write it as 8.4350 or 1.5/2.78.") from None
        raise


def parse_proportion(text: str) -> Formula:
    """Parse a proportion of at most 1, written as 0.54, 54% or 1.5/2.78."""
    plain = one_line(text)
    proportion = Number(shifted(parse_positive(plain[:-1]), -2)) if plain.endswith("%") else parse_quotient(plain)
    if (proportion.value() or 0) > 1:
        raise BadValue(text, "is more than the whole. Write it as 0.54, 54% or 1.5/2.78.")
    return proportion


def without_float_noise(text: str) -> str:
    """Return a binary float as Excel shows it. Excel stores 17 digits, of which only 15 are meant."""
    return printed(Context(prec=15).create_decimal(text).normalize())
