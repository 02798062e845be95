"""Whether a firm's own text names a notice's share or one of its contracts."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.tickers import root_of

Item = TypeVar("Item")
_LETTERS, _ISIN = re.compile(r"[^\W\d_]+"), re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
_BEFORE_CLASS = re.compile(r"(?<![A-Z])([A-Z]+)[ ./_-](?=([A-Z]{1,2})(?![A-Z]))")
"""A symbol's stem and its class of shares, as in EXC B, EXC.B or EXC/B."""
_LEGAL_FORM = re.compile(
    r"(?<=\w{4}),? (?:AB|ASA|AS|A/S|AG|SE|SA|S\.A\.|NV|N\.V\.|OYJ|PLC|INC\.?|LTD\.?)(?: \(PUBL\))?$"
)


@dataclass(frozen=True)
class Names:
    """All that one adjustment calls its share and its contracts, in capitals."""

    symbols: frozenset[str]
    codes: frozenset[str]
    """Product codes, and what stands before the expiry in a spelt ticker."""
    company: str
    isins: frozenset[str]
    own_codes: frozenset[str]
    """The share's symbols and its ISIN."""
    other_shares: frozenset[str]
    """The other companies in its events and baskets, and the share's own new names."""

    @property
    def all_shares(self) -> frozenset[str]:
        return self.own_codes | self.other_shares

    @staticmethod
    def of(stated: Mapping[str, Any]) -> "Names":
        """From an adjustment of the JSON result, of any release."""
        share, lines = stated["underlying"], (*stated["series"], *stated["unadjusted"])
        successor = (stated.get("new_underlying") or {}).get("symbol")
        symbols = [*share["symbols"], *filter(None, [successor])]
        tickers = {line[name] for line in lines for name in ("old_ticker", "new_ticker")} - {None}
        isins = {share["isin"], stated.get("basket_isin")} | {
            line[name] for line in lines for name in ("old_isin", "new_isin")
        }
        codes = frozenset(root_of(ticker, symbols) for ticker in tickers)
        company = _LEGAL_FORM.sub("", share["name"].upper())
        own_codes = frozenset(filter(None, (*share["symbols"], share["isin"])))
        companies = [stated.get("new_underlying"), *(event.get("company") for event in stated.get("terms", ()))]
        others = {name for company in companies if company for name in company.values() if name}
        for basket in {line.get(name) for line in lines for name in ("old_deliverable", "new_deliverable")} - {None}:
            deliverable = Deliverable.from_text(basket, stated["currency"])
            others.update(holding.share for holding in deliverable.holdings + deliverable.fractions)
        return Names(
            symbols=frozenset(share["symbols"]),
            codes=codes | {*symbols[len(share["symbols"]) :]},
            company=company,
            isins=frozenset(filter(None, isins)),
            own_codes=own_codes,
            other_shares=frozenset(name.upper() for name in others) - own_codes,
        )

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        def loosely(text: str) -> str:
            return r"[\W_]?".join(map(re.escape, re.findall(r"[^\W_]+", text)))

        names = {*self.symbols, *self.codes}
        # The last one or two letters may be a class of shares, which a firm may set apart.
        names |= {f"{name[:-n]} {name[-n:]}" for name in names for n in (1, 2) if name[-n:].isalpha()}
        words = "|".join(map(loosely, sorted(names)))
        return re.compile(rf"(?<![^\W_])(?:[0-9]?(?:{words})|{loosely(self.company) or words})(?![^\W\d_])")

    def occur_in(self, text: str) -> bool:
        """As a word, or before a digit."""
        text = text.upper()
        return bool(self._pattern.search(text)) or not self.isins.isdisjoint(_ISIN.findall(text))

    def beginnings(self) -> set[str]:
        """Any text that has one of the names has one of these as a run of letters, or as an ISIN."""
        names = (*self.symbols, *self.codes, self.company)
        joined = (re.sub(r"[\W_]", "", name) for name in names)
        return {run[0] for name in (*names, *joined) if (run := _LETTERS.search(name))} | self.isins


class NameIndex(Generic[Item]):
    """Finds things by their names, in a time that does not grow with their number."""

    def __init__(self, named: Iterable[tuple[Names, Item]]) -> None:
        self._index: dict[str, list[tuple[Names, Item]]] = {}
        self._by_share: dict[str, list[tuple[Names, Item]]] = {}
        self._has_digits_alone = False
        for names, item in named:
            for code in names.all_shares:
                self._by_share.setdefault(code, []).append((names, item))
            numeric = {code for code in (*names.symbols, *names.codes) if not _LETTERS.search(code)}
            self._has_digits_alone |= bool(numeric)
            for beginning in names.beginnings() | numeric:
                self._index.setdefault(beginning, []).append((names, item))
        self._stems = {beginning[:-letters] for beginning in self._index for letters in (1, 2)}

    def _keys(self, text: str) -> set[str]:
        text = text.upper()
        numbers = re.findall(r"[0-9]+", text) if self._has_digits_alone else ()
        words = set(_LETTERS.findall(text))
        if not self._stems.isdisjoint(words):  # which spares most texts a slow search
            words.update(map("".join, _BEFORE_CLASS.findall(text)))
        return self._index.keys() & {*words, *_ISIN.findall(text), *numbers}

    def may_be_in(self, text: str) -> bool:
        return bool(self._keys(text))

    def named_in(self, text: str) -> Iterator[tuple[Names, Item]]:
        return (entry for key in self._keys(text) for entry in self._index[key] if entry[0].occur_in(text))

    def on_shares(self, codes: Iterable[str]) -> Iterator[tuple[Names, Item]]:
        return (entry for code in codes for entry in self._by_share.get(code, ()))

    def starting(self, ticker: str) -> Iterator[tuple[Names, Item]]:
        """Those with a symbol that the ticker starts with."""
        letters = run[0] if (run := _LETTERS.search(ticker)) else ""
        entries = (entry for end in range(1, len(letters) + 1) for entry in self._index.get(letters[:end], ()))
        return (entry for entry in entries if ticker.lstrip("0123456789").startswith(tuple(entry[0].symbols)))
