"""Applying an adjustment's terms to its series and contract sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from noticegen.core.contracts.series import Restated, Series
from noticegen.core.findings import Finding
from noticegen.core.formula import Quantity
from noticegen.core.notice import Adjustment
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
    """The adjustment's sound rows, each with its own size or else its marker's."""
    found = []
    for row in adjustment.rows:
        series = adjustment.identify(row)
        if isinstance(series, Series):
            found.append(series if series.size else replace(series, size=adjustment.sizes.get(series.marker)))
        else:
            findings += series
    return found


def is_left(adjustment: Adjustment, series: Series) -> bool:
    return adjustment.leaves_unheld and series.row.open_interest == 0


def size_changes(terms: Terms, series: Sequence[Series]) -> tuple[SizeChange, ...]:
    adjustment = terms.adjustment
    rounding = adjustment.venue.rounding
    futures_differ = terms.new_size is not None and rounding.of_size(True) != rounding.of_size(False)
    stated = [_Size(marker, size, False) for marker, size in adjustment.sizes.items()]
    if futures_differ and not adjustment.rows:
        stated += [_Size(marker, size, True) for marker, size in adjustment.sizes.items()]
    listed = [_Size(one.marker, one.size, futures_differ and one.is_future) for one in series if one.size]
    rank = adjustment.venue.markers.rank
    ordered = sorted(dict.fromkeys(stated + listed), key=lambda old: (rank(old.marker), old.futures_only))
    return tuple(_size_change(terms, old) for old in ordered)


class _Size(NamedTuple):
    marker: str
    size: Decimal
    futures_only: bool


def _size_change(terms: Terms, old: _Size) -> SizeChange:
    if not terms.method.restates:
        return SizeChange(old.marker, old.size, None, None)
    new_size, added = terms.size_for(old.size, old.futures_only), terms.method.added_shares(terms, old.size)
    return SizeChange(old.marker, old.size, terms.marker_for(old.marker), new_size, old.futures_only, added)


def price_faults(line: Restated) -> Iterator[Finding]:
    old = line.old
    if line.new and old.price is not None and line.new_price is not None and line.new_price <= 0:
        yield Finding.error(
            "rounds-to-zero",
            old.row.where.at("price" if old.is_future else "strike"),
            f"the price {printed(old.price)} of {old.label} would become {printed(line.new_price)}, "
            "and must stay above zero. Check the terms, raise rounding.price, or take the series out.",
        )
