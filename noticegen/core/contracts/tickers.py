"""Tickers that spell out their series: symbol, class letters, year digit, month letter, strike, marker."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.rounding import printed

# X is a month letter as well as a marker, so the month is read first.
_AFTER_SYMBOL = re.compile(r"([A-Z]*)([0-9])([A-X])((?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,15})?)?([A-Z]?)")


@dataclass(frozen=True, slots=True)
class Ticker:
    symbol: str
    class_letters: str
    year_digit: str
    month_letter: str
    strike: Decimal | None
    marker: str

    def __str__(self) -> str:
        strike = "" if self.strike is None else printed(self.strike)
        return f"{self.symbol}{self.class_letters}{self.year_digit}{self.month_letter}{strike}{self.marker}"

    @property
    def kind(self) -> str:
        if self.strike is None:
            return "future"
        return "call" if self.month_letter <= "L" else "put"

    @property
    def month(self) -> int:
        return (ord(self.month_letter) - ord("A")) % 12 + 1

    def restated(self, symbol: str | None, strike: Decimal | None, marker: str) -> "Ticker":
        return Ticker(symbol or self.symbol, self.class_letters, self.year_digit, self.month_letter, strike, marker)


def parse_ticker(text: str, symbols: Iterable[str]) -> Ticker | None:
    """Read a ticker under the longest symbol that fits; symbols may contain digits."""
    for symbol in sorted(symbols, key=len, reverse=True):
        if text.startswith(symbol) and (match := _AFTER_SYMBOL.fullmatch(text, len(symbol))):
            letters, year, month, strike, marker = match.groups()
            return Ticker(symbol, letters, year, month, Decimal(strike) if strike else None, marker)
    return None
