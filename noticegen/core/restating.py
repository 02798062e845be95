"""Applying an adjustment's terms to its series and contract sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from noticegen.core.adjustment import Adjustment
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Row, Series
from noticegen.core.findings import Finding, quoted
from noticegen.core.formula import Quantity
from noticegen.core.products import Product
from noticegen.core.rounding import printed, printed_or_none
from noticegen.core.terms import Terms
from noticegen.core.underlying import Company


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


def _as_gross_return(series: Series, product: Product) -> Series:
    return replace(series, product=product) if series.is_future and not series.row.products else series


def listed(adjustment: Adjustment, row: Row) -> Series | list[Finding]:
    underlying, basket = adjustment.underlying, row.deliverable
    own = basket.holdings_of(underlying) if basket else []
    if basket and len(own) != 1:
        problem = "has this share twice. Join the two" if own else f"has no {underlying.symbols[0]}. Remove the row"
        message = f"the deliverable {quoted(str(basket))} of {row.ticker} {problem}, or correct its symbols."
        return [Finding.error("other-underlying", row.where.at("deliverable"), message)]
    series = adjustment.identify(row)
    if not isinstance(series, Series):
        return series
    size = series.size or adjustment.sizes.get(series.marker)
    if basket and not basket.is_mixed and own[0].quantity == size:
        basket = None
    return series if size is series.size and not basket else replace(series, size=size, deliverable=basket)


def is_left(adjustment: Adjustment, series: Series) -> bool:
    return adjustment.leaves_unheld and series.row.open_interest == 0


def size_changes(terms: Terms, series: Sequence[Series]) -> tuple[SizeChange, ...]:
    adjustment = terms.adjustment
    rounding = adjustment.venue.rounding
    futures_differ = terms.new_size is not None and rounding.of_size("future") != rounding.of_size("option")
    stated = [_Size(marker, size, False) for marker, size in adjustment.sizes.items()]
    if futures_differ and not adjustment.rows:
        stated += [_Size(marker, size, True) for marker, size in adjustment.sizes.items()]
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


def line_faults(line: ContractChange) -> Iterator[Finding]:
    """What is wrong with a series' new terms."""
    yield from price_faults(line)
    old, new = line.old, line.new
    if new is None:
        return
    where = old.row.where
    if new.deliverable and not all(holding.quantity for holding in new.deliverable.holdings):
        message = f"{old.label} would deliver {new.deliverable}. Check the terms, or raise rounding.deliverable."
        yield Finding.error("rounds-to-zero", where.at("deliverable"), message)
    if new.size == 0 and not old.is_ordinary:
        message = f"the contract size of {old.label} rounds to zero. Check the terms, or raise rounding.size."
        yield Finding.error("rounds-to-zero", where.at("size"), message)
    if old.row.new_ticker not in (None, new.ticker):
        message = (
            f"{quoted(old.row.new_ticker or '')} differs from {new.ticker}, which {old.ticker} calculates to. "
            "Check the terms, or correct the column."
        )
        yield Finding.error("column-contradicts-ticker", where.at("new_ticker"), message)
