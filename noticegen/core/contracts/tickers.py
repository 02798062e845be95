"""This module reads and writes tickers that spell out their series.

EXFB4L92.50X has the symbol EXF, the share class B, the year's last digit 4, the month letter L, the strike 92.50 and
the marker X. A to L are the months of calls, and M to X those of puts. A future has no strike.

A weekly option has its day and a Y before the strike, and a gross return contract a digit before the symbol.

The Nordic form adds two kinds of contract. A cash-settled future has a C after the month. A flexible contract has
its day between year and month and, as an option, an A or E for its style after the strike.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from string import digits

from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.osi import as_root, parse_osi
from noticegen.core.values.rounding import printed

# X is a month letter as well as a marker, so the month is read first.
_FORM = r"(?P<letters>[A-Z]*)(?P<year>[0-9])(?P<flexible>{})(?P<month>[A-X])(?:{})?(?P<variant>{})(?P<marker>[A-Z]?)"
_STRIKE = r"(?P<strike>(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,15})?)"
PLAIN = (re.compile(_FORM.format("", rf"(?:(?P<day>[0-9]{{2}})Y)?{_STRIKE}", "")),)
NORDIC = (
    re.compile(_FORM.format("(?:[0-9]{2})?", "", "C")),
    *PLAIN,
    re.compile(_FORM.format("[0-9]{2}", _STRIKE, "(?:(?<=[0-9])[AE])?")),
)
_TRAILING_ZEROS = re.compile(r"(?<=[0-9])(?:\.0+|(\.[0-9]*[1-9])0+)(?=[A-Z]{0,2}$)")
_YEARS_BACK = 4
"""A year's last digit is read as one of the ten years that start this long before the notice."""
_strike: Callable[[str], Decimal] = lru_cache(maxsize=4096)(Decimal)  # Series with one strike share one object.


@dataclass(frozen=True, slots=True)
class Ticker:
    symbol: str
    class_letters: str
    year_digit: str
    month_letter: str
    strike: Decimal | None
    marker: str
    day: int | None = None
    prefix: str = ""
    """The digit before the symbol of a gross return contract."""
    is_flexible: bool = False
    variant: str = ""
    """C for settlement in cash, or a flexible option's A or E."""

    def __str__(self) -> str:
        strike = "" if self.strike is None else printed(self.strike)
        if self.is_flexible:
            expiry = f"{self.year_digit}{self.day:02}{self.month_letter}"
        else:
            expiry = self.year_digit + self.month_letter + ("" if self.day is None else f"{self.day:02}Y")
        return f"{self.prefix}{self.symbol}{self.class_letters}{expiry}{strike}{self.variant}{self.marker}"

    @property
    def kind(self) -> ContractKind:
        if self.strike is None:
            return ContractKind.FUTURE
        return ContractKind.CALL if self.month_letter <= "L" else ContractKind.PUT

    @property
    def month(self) -> int:
        return (ord(self.month_letter) - ord("A")) % 12 + 1

    def year_near(self, year: int) -> int:
        earliest = year - _YEARS_BACK
        return earliest + (int(self.year_digit) - earliest) % 10

    def restated(self, symbol: str | None, strike: Decimal | None, marker: str) -> "Ticker":
        kept = (self.day, self.prefix, self.is_flexible, self.variant)
        return Ticker(
            symbol or self.symbol, self.class_letters, self.year_digit, self.month_letter, strike, marker, *kept
        )


def parse_ticker(text: str, symbols: Iterable[str], forms: Sequence[re.Pattern[str]] = NORDIC) -> Ticker | None:
    """Read a ticker under the longest symbol that fits. A first digit is part of the symbol, or marks gross return."""
    longest_first = sorted(symbols, key=len, reverse=True)
    prefixes = ("", text[0]) if "0" <= text[:1] <= "9" else ("",)
    for prefix in prefixes:
        for symbol in longest_first:
            if text.startswith(prefix + symbol):
                for form in forms:
                    if match := form.fullmatch(text, len(prefix + symbol)):
                        return _ticker(match.groupdict(), prefix, symbol)
    return None


def _ticker(found: dict[str, str], prefix: str, symbol: str) -> Ticker:
    strike, day = found.get("strike"), found["flexible"] or found.get("day")
    return Ticker(
        symbol=symbol,
        class_letters=found["letters"],
        year_digit=found["year"],
        month_letter=found["month"],
        strike=_strike(strike) if strike else None,
        marker=found["marker"],
        day=int(day) if day else None,
        prefix=prefix,
        is_flexible=bool(found["flexible"]),
        variant=found["variant"],
    )


def spells_a_series(text: str, symbols: Sequence[str]) -> bool:
    """Return whether the text is an OSI symbol or a spelt-out ticker that may be on one of these shares."""
    if osi := parse_osi(text):
        return osi.symbol.lstrip(digits).startswith(tuple(map(as_root, symbols)))
    return bool(parse_ticker(text, symbols))


def root_of(ticker: str, symbols: Sequence[str]) -> str:
    """Return what stands before a ticker's expiry, trying these symbols first. A product code is returned whole."""
    if osi := parse_osi(ticker):
        return osi.symbol
    letters = re.findall(r"[A-Z]+", ticker)[:1]
    with_digit = re.findall(r"[A-Z]+[0-9][A-Z]*(?=[0-9])", ticker)[:1]  # as in EX1A4L80, whose root is EX1A
    for candidates in (symbols, letters, with_digit):
        if parts := parse_ticker(ticker, candidates):
            return parts.symbol + parts.class_letters
    return ticker


def ticker_key(text: str) -> str:
    """Return a key that is the same for EXF4L80 and EXF4L80.00, and for an OSI symbol with and without padding."""
    if " " in text and parse_osi(text):
        return text.replace(" ", "")
    return _TRAILING_ZEROS.sub(r"\1", text) if "." in text else text
