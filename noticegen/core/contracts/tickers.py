"""Tickers that spell out their series: symbol, class letters, year digit, month letter, strike, marker.

A weekly option has its day and a Y before the strike, and a gross return contract a digit before the symbol.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from noticegen.core.rounding import printed

# X is a month letter as well as a marker, so the month is read first.
_AFTER_SYMBOL = re.compile(
    r"(?P<letters>[A-Z]*)(?P<year>[0-9])(?P<month>[A-X])"
    r"(?:(?:(?P<day>[0-9]{2})Y)?(?P<strike>(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,15})?))?(?P<marker>[A-Z]?)"
)
_YEARS_BACK = 4
"""A year's last digit is read as one of the ten years that start this long before the notice."""
_strike: Callable[[str], Decimal] = lru_cache(maxsize=4096)(Decimal)  # so that series share it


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

    def __str__(self) -> str:
        strike = "" if self.strike is None else printed(self.strike)
        expiry = self.year_digit + self.month_letter + ("" if self.day is None else f"{self.day:02}Y")
        return f"{self.prefix}{self.symbol}{self.class_letters}{expiry}{strike}{self.marker}"

    @property
    def kind(self) -> str:
        if self.strike is None:
            return "future"
        return "call" if self.month_letter <= "L" else "put"

    @property
    def month(self) -> int:
        return (ord(self.month_letter) - ord("A")) % 12 + 1

    def year_near(self, year: int) -> int:
        earliest = year - _YEARS_BACK
        return earliest + (int(self.year_digit) - earliest) % 10

    def restated(self, symbol: str | None, strike: Decimal | None, marker: str) -> "Ticker":
        expiry = (self.year_digit, self.month_letter)
        return Ticker(symbol or self.symbol, self.class_letters, *expiry, strike, marker, self.day, self.prefix)


def parse_ticker(text: str, symbols: Iterable[str]) -> Ticker | None:
    """Read a ticker under the longest symbol that fits; symbols may contain digits."""
    longest_first = sorted(symbols, key=len, reverse=True)
    for prefix in ("", text[:1]) if "0" <= text[:1] <= "9" else ("",):
        for symbol in longest_first:
            if text.startswith(prefix + symbol) and (match := _AFTER_SYMBOL.fullmatch(text, len(prefix + symbol))):
                letters, year, month, day, strike, marker = match.groups()
                figure = _strike(strike) if strike else None
                return Ticker(symbol, letters, year, month, figure, marker, int(day) if day else None, prefix)
    return None
