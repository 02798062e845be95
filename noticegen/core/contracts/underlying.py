"""The underlying is the share that an event happens to. A `Company` is any other company that takes part."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from noticegen.core.values.keys import Choice, key
from noticegen.core.values.money import major

DIVIDEND_CLASSES = Choice({"full": "Full", "extraordinary-only": "Extraordinary only", "threshold": "Threshold"})


@dataclass(frozen=True, kw_only=True)
class Underlying:
    name: str = key("text", "Name", "The company's full name", required=True)
    short_name: str | None = key("text", "Short name", "The name used after the first mention")
    symbols: tuple[str, ...] = key(
        "symbol", "Symbol", "The symbol that tickers start with", name="symbol", shape="list", least=1, required=True
    )
    currency: str = key("currency", "Currency", "The currency of prices and contracts; GBX for pence", required=True)
    market: str = key("market", "Market", "The MIC of the trading calendar, if not the venue's", "", asked=True)
    isin: str | None = key("isin", "ISIN", "The share's ISIN")
    dividend_class: str | None = key(DIVIDEND_CLASSES, "Dividend class", "Which dividends are adjusted for")
    dividend_threshold: Decimal | None = key(
        "percentage", "Dividend threshold", "In class threshold: the part of the price not adjusted for, as 10%"
    )
    shares_per_receipt: Decimal | None = key(
        "count", "Shares per receipt", "For depositary receipts: the shares that one receipt represents"
    )

    @cached_property
    def identifiers(self) -> frozenset[str]:
        names = (*self.symbols, self.isin, self.name, self.short_name)
        return frozenset(name.casefold() for name in names if name)

    @cached_property
    def code(self) -> str:
        return Company(self.name, self.symbols[0], self.isin).code(self.currency)

    def is_called(self, name: str) -> bool:
        """Return whether this is one of the share's symbols, its ISIN or its name."""
        return name.casefold() in self.identifiers


@dataclass(frozen=True)
class Company:
    name: str = key("text", "Name", "The company's name", required=True)
    symbol: str | None = key("symbol", "Symbol", "Its symbol", asked=True)
    isin: str | None = key("isin", "ISIN", "The ISIN of its shares")

    def __str__(self) -> str:
        codes = ", ".join(filter(None, (self.symbol, self.isin)))
        return f"{self.name} ({codes})" if codes else self.name

    def code(self, currency: str) -> str:
        """Return what a deliverable calls its shares. A symbol such as EUR is not used, as it would read as cash."""
        symbol = None if self.symbol in (major(currency), currency.upper()) else self.symbol
        return symbol or self.isin or " ".join(self.name.replace("+", " ").split())


@dataclass(frozen=True)
class NewIdentifiers:
    name: str | None = key("text", "Name", "The new name", asked=True)
    symbol: str | None = key("symbol", "Symbol", "The new symbol", asked=True)
    isin: str | None = key("isin", "ISIN", "The new ISIN", asked=True)
