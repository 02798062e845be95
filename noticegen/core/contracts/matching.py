"""This module finds which of a notice's contracts a row means.

It serves a member's book, the desk's instrument list, the numbering agency's ISINs and the comparison of two notices.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.osi import as_root
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.contracts.tickers import ticker_key


class Mismatch(Enum):
    """Why a query is not one of the contracts."""

    UNKNOWN = auto()
    """No contract has its ticker or its ISIN."""
    ISIN_OF_ANOTHER = auto()
    SIZE = auto()
    UNDERLYING = auto()
    TERMS = auto()
    """A contract has its ticker, but with another ISIN, kind, expiry, strike or marker."""


@dataclass(frozen=True)
class Match:
    change: ContractChange


@dataclass(frozen=True)
class Ambiguous:
    changes: tuple[ContractChange, ...]


@dataclass(frozen=True)
class NoMatch:
    reason: Mismatch
    nearest: Contract | None = None


class ContractIndex:
    """A notice's changes, by the contracts that they start from or, with `by_new_terms`, that they lead to."""

    def __init__(self, changes: Iterable[ContractChange], by_new_terms: bool = False) -> None:
        self._by_new_terms = by_new_terms
        self._by_isin: dict[str | None, list[ContractChange]] = defaultdict(list)
        self._by_ticker: dict[str, list[ContractChange]] = defaultdict(list)
        self._by_strike: dict[tuple[str, Decimal | None], list[ContractChange]] = defaultdict(list)
        self._old_and_new_tickers: set[str] = set()
        for change in changes:
            self._old_and_new_tickers.update(ticker_key(side.ticker) for side in (change.old, change.new) if side)
            if change.new or not by_new_terms:
                contract = self.contract_of(change)
                self._by_isin[contract.isin].append(change)
                self._by_ticker[ticker_key(contract.ticker)].append(change)
                self._by_strike[ticker_key(contract.ticker), contract.strike].append(change)

    def contract_of(self, change: ContractChange) -> Contract:
        return change.new if self._by_new_terms and change.new else change.old

    def with_isin(self, isin: str | None) -> list[ContractChange]:
        return self._by_isin.get(isin, []) if isin else []

    def with_ticker(self, ticker: str, strike: Decimal | None = None) -> list[ContractChange]:
        """Return the changes under a ticker. A product code has many, and a strike narrows those down."""
        named = self._by_ticker.get(ticker_key(ticker), [])
        return self._by_strike.get((ticker_key(ticker), strike), []) if strike and len(named) > 1 else named

    def knows_ticker(self, ticker: str) -> bool:
        return ticker_key(ticker) in self._old_and_new_tickers


def match(query: ContractQuery, index: ContractIndex) -> Match | NoMatch | Ambiguous:
    """Find the contract that the query means: by its ISIN if the index has that, or else by its ticker.

    Everything else that the query states must agree. With the right ISIN, "FJORD DEC 80 CALL" is a match, because
    that is only a firm's own description. EXF4L90 is not, if the notice has that ticker for another contract.
    """
    candidates = index.with_isin(query.isin) or index.with_ticker(query.ticker, query.strike)
    reasons = [_mismatch(query, change, index) for change in candidates]
    if found := [change for change, reason in zip(candidates, reasons, strict=True) if reason is None]:
        return Ambiguous(tuple(found)) if len(found) > 1 else Match(found[0])
    for change, reason in zip(candidates, reasons, strict=True):
        if reason and reason is not Mismatch.TERMS:
            return NoMatch(reason, index.contract_of(change))
    return NoMatch(Mismatch.TERMS if candidates or index.with_ticker(query.ticker) else Mismatch.UNKNOWN)


def matching_changes(query: ContractQuery, index: ContractIndex) -> tuple[ContractChange, ...]:
    """Return every change that the query may mean, for a caller to whom it does not matter which."""
    found = match(query, index)
    if isinstance(found, NoMatch):
        return ()
    return found.changes if isinstance(found, Ambiguous) else (found.change,)


def same_series(contract: Contract, index: ContractIndex) -> tuple[ContractChange, ...]:
    """Return the changes that list this contract's series, whatever size, underlying and ISIN they give it."""
    return matching_changes(ContractQuery.ignoring_isin(contract), index)


def _mismatch(query: ContractQuery, change: ContractChange, index: ContractIndex) -> Mismatch | None:
    contract = index.contract_of(change)
    has_its_isin = query.isin is not None and query.isin == contract.isin
    if ticker_key(query.ticker) != ticker_key(contract.ticker) and index.knows_ticker(query.ticker):
        return Mismatch.ISIN_OF_ANOTHER
    if query.isin and contract.isin and not has_its_isin:
        return Mismatch.TERMS
    if not (contract.ticker_encodes_terms or query.agrees_with(contract)):
        return Mismatch.TERMS
    if query.size is not None and contract.size and query.size != contract.size:
        return Mismatch.SIZE
    if query.underlying and not has_its_isin and not _is_its_underlying(query.underlying, change):
        return Mismatch.UNDERLYING
    return None


def _is_its_underlying(name: str, change: ContractChange) -> bool:
    """Return whether the name, or its first word, is something that the notice calls the contract's underlying."""
    codes = {*change.share.symbols, change.row.underlying or ""}
    for contract in filter(None, (change.old, change.new)):
        codes.add(contract.underlying)
        if contract.basket:
            codes.update(holding.share for holding in contract.basket.holdings)
        if contract.ticker_encodes_terms:
            codes.add(contract.root)
    first_word = re.findall(r"[^\W_]+", name.upper())[:1]
    words = {name.upper(), as_root(name.upper()), *first_word}
    return change.share.is_called(name) or not words.isdisjoint(code.upper() for code in codes)
