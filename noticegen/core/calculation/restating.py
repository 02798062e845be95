"""Applying an adjustment's terms to its series and contract sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.underlying import Company
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, quoted, some_of
from noticegen.core.values.formula import Quantity
from noticegen.core.values.rounding import printed, printed_or_none


@dataclass(frozen=True)
class SizeChange:
    old_marker: str
    old_size: Decimal
    new_marker: str | None
    new_size: Decimal | None
    futures_only: bool = False
    basket: tuple[tuple[Company, Quantity], ...] = ()
    """The other companies' shares that one contract now delivers."""

    def to_dict(self) -> dict[str, object]:
        entry: dict[str, object] = {
            "old_marker": self.old_marker,
            "old_size": printed(self.old_size),
            "new_marker": self.new_marker,
            "new_size": printed_or_none(self.new_size),
        }
        if self.futures_only:
            entry["kind"] = "future"
        if self.basket:
            entry["basket"] = [
                {"name": company.name, "symbol": company.symbol, "shares": printed_or_none(shares.figure)}
                for company, shares in self.basket
            ]
        return entry


def listed_series(adjustment: Adjustment, findings: list[Finding]) -> list[Series]:
    """The adjustment's sound rows, each with its own size or else its marker's, and with what it delivers."""
    found = []
    for row in adjustment.rows:
        series = listed(adjustment, row)
        if isinstance(series, Series):
            found.append(series)
        else:
            findings += series
    futures = [product for product in adjustment.venue.products if product.is_future]
    shows_gross_return = any(series.product.gross_return for series in found)
    if futures and all(product.gross_return for product in futures) and not shows_gross_return:
        return [_as_gross_return(series, futures[0]) for series in found]
    return found


def concerned(adjustment: Adjustment, series: list[Series], findings: list[Finding]) -> list[Series]:
    """Cash in lieu is only about those that have an open fraction of the share."""
    if not (adjustment.settles_fractions and series):
        return series
    share, where = adjustment.underlying, adjustment.places["series"]
    kept = [contract for contract in series if contract.deliverable and contract.deliverable.fractions_of(share)]
    if not kept:
        message = f"no series has cash for a fraction of {share.symbols[0]} in its deliverable. Check the table."
        findings.append(Finding.error("no-series", where, message))
    elif others := sorted({contract.root for contract in series} - {contract.root for contract in kept}):
        message = f"passed over, since they have no open fraction: {some_of(others)}."
        findings.append(Finding("no-fraction", "note", where, message))
    return kept


def _as_gross_return(series: Series, product: Product) -> Series:
    return replace(series, product=product) if series.is_future and not series.row.products else series


def listed(adjustment: Adjustment, row: Row) -> Series | list[Finding]:
    underlying, basket = adjustment.underlying, row.deliverable
    own = basket.holdings_of(underlying) if basket else []
    if basket and len(own) != 1 and (own or not basket.fractions_of(underlying)):
        problem = "has this share twice. Join the two" if own else f"has no {underlying.symbols[0]}. Remove the row"
        message = f"the deliverable {quoted(str(basket))} of {row.ticker} {problem}, or correct its symbols."
        return [Finding.error("other-underlying", row.where.at("deliverable"), message)]
    series = adjustment.identify(row)
    if not isinstance(series, Series):
        return series
    size = adjustment.size_of(series)
    if basket and not basket.is_mixed and own[0].quantity == size:
        basket = None
    return series if size is series.size and not basket else replace(series, size=size, deliverable=basket)


def is_left(adjustment: Adjustment, series: Series) -> bool:
    return adjustment.leaves_unheld and series.row.open_interest == 0


def size_changes(terms: Terms, series: Sequence[Series]) -> tuple[SizeChange, ...]:
    if terms.has_sizes_from_prices:
        return ()
    adjustment = terms.adjustment
    rounding = adjustment.venue.rounding
    futures_differ = terms.new_size is not None and rounding.of_size("future") != rounding.of_size("option")
    stated = [_Size(marker, size, False) for marker, size in adjustment.standard_sizes.items()]
    if futures_differ and not adjustment.rows:
        stated += [_Size(marker, size, True) for marker, size in adjustment.standard_sizes.items()]
    ordinary = (contract for contract in series if contract.is_ordinary)
    used = [
        _Size(contract.marker, contract.size, futures_differ and contract.is_future)
        for contract in ordinary
        if contract.size
    ]
    rank = adjustment.venue.markers.rank
    ordered = sorted(dict.fromkeys(stated + used), key=lambda old: (rank(old.marker), old.futures_only))
    return tuple(_size_change(terms, old) for old in ordered)


class _Size(NamedTuple):
    marker: str
    size: Decimal
    futures_only: bool


def _size_change(terms: Terms, old: _Size) -> SizeChange:
    if not terms.method.restates:
        return SizeChange(old.marker, old.size, None, None)
    new_size = terms.size_for(old.size, "future" if old.futures_only else "option")
    marker = terms.method.marker_after(terms.adjustment, old.marker)
    added = terms.method.added_shares(terms, old.size)
    return SizeChange(old.marker, old.size, marker, new_size, old.futures_only, added)


def price_faults(line: ContractChange) -> Iterator[Finding]:
    old = line.old
    if line.new and old.price is not None and line.new_price is not None and line.new_price <= 0:
        yield Finding.error(
            "rounds-to-zero",
            old.row.where.at("price" if old.is_future else "strike"),
            f"the price {printed(old.price)} of {old.label} would become {printed(line.new_price)}, "
            "and must stay above zero. Check the terms, raise rounding.price, or take the series out.",
        )


def standard_changes(terms: Terms) -> list[ContractChange]:
    """What a notice without a table does to a contract of each size that it knows of, whatever its price."""
    adjustment, symbol = terms.adjustment, terms.adjustment.underlying.symbols[0]
    if not (terms.complete and terms.method.restates) or adjustment.settles_fractions:
        return []
    root, row = adjustment.venue.tickers.root_for(symbol), Row(adjustment.places["new_symbol"], symbol)
    product = next(iter(adjustment.venue.products))
    return [
        terms.restate(Series(row, root, "option", product, None, marker, size, symbol))
        for marker, size in adjustment.standard_sizes.items()
    ]


def symbol_faults(terms: Terms, line: ContractChange) -> Iterator[Finding]:
    """A new symbol is never made up."""
    adjustment, old, new = terms.adjustment, line.old, line.new
    if new and adjustment.venue.needs_new_symbol and terms.method.marks_series and not adjustment.settles_fractions:
        is_given = old.row.new_ticker or adjustment.stated_symbol(old, also_baskets=True)
        if (old.size, old.deliverable) != (new.size, new.deliverable) and not is_given:
            noun = adjustment.venue.tickers.noun
            remedy = (
                f"{old.root} changes what it delivers, and so needs a new {noun}. Give it here, or under new_ticker."
            )
            yield Finding.missing(adjustment.places["new_symbol"], remedy)


def line_faults(terms: Terms, line: ContractChange) -> Iterator[Finding]:
    """What is wrong with a series' new terms."""
    yield from price_faults(line)
    yield from symbol_faults(terms, line)
    old, new = line.old, line.new
    if new is None:
        return
    where = old.row.where
    if new.deliverable and not (str(new.deliverable) and all(holding.quantity for holding in new.deliverable.holdings)):
        message = f"{old.label} would deliver {new.deliverable}. Check the terms, or raise rounding.deliverable."
        yield Finding.error("rounds-to-zero", where.at("deliverable"), message)
    if new.size == 0 and (terms.has_sizes_from_prices or not old.is_ordinary):
        message = f"the contract size of {old.label} rounds to zero. Check the terms, or raise rounding.size."
        yield Finding.error("rounds-to-zero", where.at("size"), message)
    if old.row.new_ticker and old.row.new_ticker.replace(" ", "") not in (new.ticker.replace(" ", ""), new.root):
        message = (
            f"{quoted(old.row.new_ticker or '')} differs from {new.ticker}, which {old.ticker} calculates to. "
            "Check the terms, or correct the column."
        )
        yield Finding.error("column-contradicts-ticker", where.at("new_ticker"), message)
