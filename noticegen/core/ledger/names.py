"""This module finds whether a firm's own text, such as "EXC B DEC 80 CALL", names a notice's share or contracts."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from string import digits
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
    """The product codes and roots of its series, and the share's new symbol if it gets one."""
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
        """Read the names from an adjustment in the JSON result of any release."""
        share, lines = stated["underlying"], stated["series"] + stated["unadjusted"]
        successor = (stated.get("new_underlying") or {}).get("symbol")
        new_symbols = [successor] if successor else []
        symbols = [*share["symbols"], *new_symbols]
        tickers = {line[name] for line in lines for name in ("old_ticker", "new_ticker")} - {None}
        isins = {line[name] for line in lines for name in ("old_isin", "new_isin")}
        isins |= {share["isin"], stated.get("basket_isin")}
        codes = frozenset(root_of(ticker, symbols) for ticker in tickers)
        company = _LEGAL_FORM.sub("", share["name"].upper())
        own_codes = frozenset(filter(None, (*share["symbols"], share["isin"])))
        companies = [stated.get("new_underlying")] + [event.get("company") for event in stated.get("terms", ())]
        others = {name for company in companies if company for name in company.values() if name}
        for basket in {line.get(name) for line in lines for name in ("old_deliverable", "new_deliverable")} - {None}:
            others.update(Deliverable.from_text(basket, stated["currency"]).shares)
        return Names(
            symbols=frozenset(share["symbols"]),
            codes=codes.union(new_symbols),
            company=company,
            isins=frozenset(filter(None, isins)),
            own_codes=own_codes,
            other_shares=frozenset(name.upper() for name in others) - own_codes,
        )

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        def with_any_separators(text: str) -> str:
            return r"[\W_]?".join(map(re.escape, re.findall(r"[^\W_]+", text)))

        names = {*self.symbols, *self.codes}
        # The last one or two letters may be a class of shares, which a firm may set apart.
        names |= {f"{name[:-n]} {name[-n:]}" for name in names for n in (1, 2) if name[-n:].isalpha()}
        words = "|".join(map(with_any_separators, sorted(names)))
        return re.compile(rf"(?<![^\W_])(?:[0-9]?(?:{words})|{with_any_separators(self.company) or words})(?![^\W\d_])")

    def occur_in(self, text: str) -> bool:
        """Return whether the text has one of the names as a word or before a digit.

        EXF4L80 has EXF, and EXFO does not.
        """
        text = text.upper()
        return bool(self._pattern.search(text)) or not self.isins.isdisjoint(_ISIN.findall(text))

    def has_symbol_in(self, ticker: str) -> bool:
        """Return whether the ticker starts with one of the symbols, after any digit that marks gross return."""
        return ticker.lstrip(digits).startswith(tuple(self.symbols))

    def index_keys(self) -> set[str]:
        """Return the keys for an index: the first run of letters in each name, and the ISINs."""
        names = (*self.symbols, *self.codes, self.company)
        joined = (re.sub(r"[\W_]", "", name) for name in names)
        return {run[0] for name in (*names, *joined) if (run := _LETTERS.search(name))} | self.isins


class NameIndex(Generic[Item]):
    """An index of items by their names. A search takes no longer when there are more items."""

    def __init__(self, named: Iterable[tuple[Names, Item]]) -> None:
        self._index: dict[str, list[tuple[Names, Item]]] = {}
        self._by_share: dict[str, list[tuple[Names, Item]]] = {}
        self._has_numeric_codes = False
        for names, item in named:
            for code in names.all_shares:
                self._by_share.setdefault(code, []).append((names, item))
            numeric = {code for code in (*names.symbols, *names.codes) if not _LETTERS.search(code)}
            self._has_numeric_codes |= bool(numeric)
            for key in names.index_keys() | numeric:
                self._index.setdefault(key, []).append((names, item))
        self._stems = {key[:-letters] for key in self._index for letters in (1, 2)}

    def _keys(self, text: str) -> set[str]:
        text = text.upper()
        numbers = re.findall(r"[0-9]+", text) if self._has_numeric_codes else ()
        words = set(_LETTERS.findall(text))
        # EXC B may stand for EXCB. Searching for that is slow, so it is done only if a word is such a stem.
        if not self._stems.isdisjoint(words):
            words.update(map("".join, _BEFORE_CLASS.findall(text)))
        return self._index.keys() & {*words, *_ISIN.findall(text), *numbers}

    def may_be_in(self, text: str) -> bool:
        """Return False if the text certainly names no item. This is quicker than `named_in`."""
        return bool(self._keys(text))

    def named_in(self, text: str) -> Iterator[tuple[Names, Item]]:
        return (entry for key in self._keys(text) for entry in self._index[key] if entry[0].occur_in(text))

    def on_shares(self, codes: Iterable[str]) -> Iterator[tuple[Names, Item]]:
        return (entry for code in codes for entry in self._by_share.get(code, ()))

    def with_symbol_in(self, ticker: str) -> Iterator[tuple[Names, Item]]:
        """Yield the items that have a symbol with which the ticker starts."""
        letters = run[0] if (run := _LETTERS.search(ticker)) else ""
        entries = (entry for end in range(1, len(letters) + 1) for entry in self._index.get(letters[:end], ()))
        return (entry for entry in entries if entry[0].has_symbol_in(ticker))
