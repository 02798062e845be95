"""Applying an adjustment's terms to its series and contract sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from noticegen.core.contracts.series import Series, identify
from noticegen.core.events import Company
from noticegen.core.events.shares import Demerger
from noticegen.core.findings import Finding, Where
from noticegen.core.formula import Number, Quantity, derived
from noticegen.core.notice import Adjustment
from noticegen.core.rounding import FINE_DECIMALS, printed, printed_or_none
from noticegen.core.terms import Terms

SERIES_FIELDS = (
    *("kind", "expiry", "old_ticker", "new_ticker", "old_price", "new_price"),
    *("old_marker", "new_marker", "old_size", "new_size", "old_isin", "new_isin"),
)


@dataclass(frozen=True, slots=True)
class Restated:
    """One series before and after. `new` is None where it is left as it is, or closed out."""

    old: Series
    new: Series | None = None
    new_price: Decimal | None = None
    closed_out: bool = False

    def to_dict(self) -> dict[str, str | None]:
        old, new = self.old, self.new
        return {
            "kind": old.kind,
            "expiry": str(old.row.expiry) if old.row.expiry else None,
            "old_ticker": old.ticker,
            "new_ticker": new.ticker if new else None,
            "old_price": printed_or_none(old.strike if self.closed_out else old.price),
            "new_price": printed_or_none(self.new_price),
            "old_marker": old.marker,
            "new_marker": new.marker if new else None,
            "old_size": printed_or_none(old.size),
            "new_size": printed_or_none(new.size) if new else None,
            "old_isin": old.row.isin,
            "new_isin": old.row.new_isin if new else None,
        }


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
    """The adjustment's sound rows, each with its own size or else its marker's."""
    found = []
    for row in adjustment.rows:
        series = identify(row, adjustment.underlying.symbols, adjustment.venue.markers)
        if isinstance(series, Series):
            found.append(series if series.size else series.with_size(adjustment.sizes.get(series.marker)))
        else:
            findings += series
    return found


def is_left(adjustment: Adjustment, series: Series) -> bool:
    return adjustment.leave_without_open_interest and series.row.open_interest == 0


def restated(terms: Terms, series: Series) -> Restated:
    if terms.method == "close-out":
        return Restated(series, None, series.row.price, closed_out=True)
    price = None if series.price is None else terms.price_for(series.price, series.is_future)
    size = series.size and terms.size_for(series.size, series.is_future)
    strike, marker = None if series.is_future else price, terms.marker_for(series.marker) or ""
    symbol = terms.adjustment.symbol_after
    parts = series.parts and series.parts.restated(symbol, strike, marker)
    ticker = str(parts) if parts else symbol or series.ticker
    return Restated(series, replace(series, ticker=ticker, strike=strike, marker=marker, size=size, parts=parts), price)


def size_changes(terms: Terms, series: Sequence[Series]) -> tuple[SizeChange, ...]:
    adjustment = terms.adjustment
    rounding = adjustment.venue.rounding
    apart = terms.new_size is not None and rounding.of_size(True) != rounding.of_size(False)
    stated = [(marker, size, False) for marker, size in adjustment.sizes.items()]
    if apart and not adjustment.rows:
        stated += [(marker, size, True) for marker, size in adjustment.sizes.items()]
    distinct = dict.fromkeys(stated + [(s.marker, s.size, apart and s.is_future) for s in series if s.size])
    ordered = sorted(distinct, key=lambda entry: (adjustment.venue.markers.rank(entry[0]), entry[2]))
    if not terms.restates:
        return tuple(SizeChange(marker, size, None, None) for marker, size, _ in ordered)
    return tuple(
        SizeChange(marker, size, terms.marker_for(marker), terms.size_for(size, future), future, _basket(terms, size))
        for marker, size, future in ordered
    )


def _basket(terms: Terms, size: Decimal) -> tuple[tuple[Company, Quantity], ...]:
    return tuple(
        (e.company, derived("basket", Number(size) * Number(e.new) / Number(e.held), FINE_DECIMALS, least=0))
        for e in terms.adjustment.events
        if terms.method == "basket" and isinstance(e, Demerger) and e.company and e.new and e.held
    )


def successor_faults(terms: Terms, marker: str, where: Where, what: str) -> Iterator[Finding]:
    if terms.marker_for(marker) is None:
        letters = ", ".join(terms.adjustment.venue.markers.letters)
        message = f"{what} has marker {marker}, which has no successor among {letters}. Check it, or set new_marker."
        yield Finding.error("no-next-marker", where, message)


def price_faults(line: Restated) -> Iterator[Finding]:
    old = line.old
    if line.new and old.price is not None and line.new_price is not None and line.new_price <= 0:
        yield Finding.error(
            "rounds-to-zero",
            old.row.where.at("price" if old.is_future else "strike"),
            f"the price {printed(old.price)} of {old.label} would become {printed(line.new_price)}, "
            "and must stay above zero. Check the terms, raise rounding.price, or take the series out.",
        )
