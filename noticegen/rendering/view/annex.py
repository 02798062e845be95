"""This module chooses the columns of an annex, and divides it into tables. The headings are in the templates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

from noticegen.core.values.money import as_money
from noticegen.core.values.rounding import FUTURES, printed
from noticegen.rendering.view.listing import CORRECTED_TERMS, Cells, Kind, Listing

BLANK = "–"
_AMOUNTS = ("price", "value", "equalisation", "cash")
_FIGURES = (*_AMOUNTS, "size", "marker", "volatility", "multiplier")


@dataclass(frozen=True)
class Annex:
    """One table of an annex."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numbers: tuple[int, ...]
    """The number that each of its rows has in its listing."""
    kind: Kind
    series_kinds: str
    """Whether its series are "options", "futures" or "both"."""
    withdraws: bool = False
    """Whether it has a series that was published as adjusted and no longer is."""

    @staticmethod
    def of(columns: Iterable[str], rows: Mapping[int, Cells], listing: Listing) -> "Annex":
        """Return the table of these rows, without the columns that are empty."""
        kept = tuple(column for column in columns if any(row.get(column) for row in rows.values()))
        cells = tuple(printed_row(with_usual_decimals(row, kept), kept) for row in rows.values())
        kinds = {"futures" if row["kind"] in FUTURES else "options" for row in rows.values()}
        series_kinds = kinds.pop() if len(kinds) == 1 else "both"
        return Annex(kept, cells, tuple(rows), listing.kind, series_kinds, listing.withdraws)

    @property
    def numeric(self) -> tuple[bool, ...]:
        """Whether each column holds figures, and so is aligned to the right."""
        return tuple(any(word in column.split("_") for word in _FIGURES) for column in self.columns)


def printed_row(cells: Cells, columns: Sequence[str]) -> tuple[str, ...]:
    return tuple(cells.get(column) or BLANK for column in columns)


def with_usual_decimals(cells: Cells, columns: Sequence[str]) -> Cells:
    """Return the cells with at least the currency's usual decimals in each amount, so that a strike of 60 is 60.00."""
    amounts = ((column, cells.get(column)) for column in filter(_is_amount, columns))
    currency = cells["currency"] or ""
    return cells | {column: printed(as_money(Decimal(text), currency)) for column, text in amounts if text}


@cache
def _is_amount(column: str) -> bool:
    return any(word in column.split("_") for word in _AMOUNTS)


def tables_of(listings: Sequence[Listing]) -> list[Annex]:
    """Return listings of one kind as one table, or as several where a column would otherwise be mostly dashes."""
    rows = {number: row for listing in listings for number, row in listing.printed_rows.items()}
    by_naming: dict[bool, dict[int, Cells]] = {}  # Options may have tickers while futures have a product code.
    for number, row in rows.items():
        by_naming.setdefault("old_ticker" in row, {})[number] = row
    return [table for alike in by_naming.values() for table in _split(replace(listings[0], rows=alike))]


def _split(listing: Listing) -> Iterator[Annex]:
    """Yield the listing as one table. If under half of its rows fill some column, those get a table of their own."""
    rows = listing.rows
    columns = list(_columns(listing))
    for column in columns:
        filled = {number: row for number, row in rows.items() if row.get(column)}
        if 0 < 2 * len(filled) < len(rows):
            others = {number: row for number, row in rows.items() if number not in filled}
            for part in sorted((filled, others), key=min):
                yield from _split(replace(listing, rows=part))
            return
    yield Annex.of(columns, rows, listing)


def _varies(rows: Sequence[Cells], column: str) -> bool:
    return len({row.get(column) for row in rows}) > 1


def _differ(rows: Sequence[Cells], first: str, other: str) -> bool:
    return any(row.get(first) != row.get(other) for row in rows)


def _columns(listing: Listing) -> Iterator[str]:
    """Yield the columns that this kind of listing prints, in order. `Annex.of` drops any that are empty."""
    rows = list(listing.rows.values())
    if _varies(rows, "underlying") and not listing.by_ticker:
        yield "underlying"
    by_kind = {
        "adjusted": _adjusted_columns,
        "corrected": _corrected_columns,
        "reversed": _reversed_columns,
        "carried": _carried_columns,
    }
    yield from by_kind.get(listing.kind, _old_term_columns)(listing.by_ticker, rows)
    if _varies(rows, "currency"):
        yield "currency"


def _identifying_columns(by_ticker: bool) -> tuple[str, ...]:
    return ("old_ticker",) if by_ticker else ("product", "kind", "expiry", "price_before", "old_marker")


def _old_term_columns(by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    """Yield the columns for series that get no new terms, because they are closed out or left alone."""
    is_modelled = any(row.get("basis") == "model" for row in rows)
    yield from _identifying_columns(by_ticker)
    if by_ticker and is_modelled:
        yield "expiry"
    yield "old_isin"
    yield "delivers_before" if any(row["old_deliverable"] for row in rows) else "old_size"
    yield from ("volatility", "basis") if _varies(rows, "basis") else ("volatility",)
    yield "value"


def _adjusted_columns(by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    if by_ticker:
        yield from ("old_ticker", "new_ticker") if _differ(rows, "old_ticker", "new_ticker") else ("old_ticker",)
    else:
        yield from ("product", "code_after") if _differ(rows, "product", "code_after") else ("product",)
        yield from ("kind", "expiry")
    yield from ("old_isin", "new_isin")
    if any(Decimal(row["price_before"] or 0) != Decimal(row.get("price_after") or 0) for row in rows):
        yield from ("price_before", "price_after")
    elif not by_ticker:
        yield "price_before"
    if not by_ticker:
        yield from ("old_marker", "new_marker") if _differ(rows, "old_marker", "new_marker") else ("old_marker",)
        if _differ(rows, "old_size", "new_size"):
            yield "old_size"
    yield "new_size"
    if any(row["old_deliverable"] for row in rows):
        yield "delivers_before"
    if any(row["new_deliverable"] for row in rows):
        yield "delivers_after"
    if _varies(rows, "position_multiplier"):
        yield "position_multiplier"
    yield from ("settlement_price", "equalisation")


def _corrected_columns(by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    yield from ("original_ticker",) if by_ticker else _identifying_columns(by_ticker)
    for name in CORRECTED_TERMS:
        if name == "marker" and by_ticker:
            continue
        if name == "isin" or (name == "price" and by_ticker):
            yield f"old_{name}"
        if name == "ticker" or _differ(rows, f"published_{name}", f"corrected_{name}"):
            yield f"published_{name}"
        yield f"corrected_{name}"


def _reversed_columns(by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    yield from _before_and_after("published", "restored", by_ticker, rows)
    if _varies(rows, "position_multiplier"):
        yield "position_multiplier"
    yield "equalisation"


def _carried_columns(by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    yield from _before_and_after("current", "resulting", by_ticker, rows)
    if any(row["position_multiplier"] != "1" for row in rows):
        yield "position_multiplier"
    yield from ("value", "cash")


def _before_and_after(before: str, after: str, by_ticker: bool, rows: Sequence[Cells]) -> Iterator[str]:
    """Yield two columns for each term that changes, such as "current_size" and "resulting_size", and else one."""

    def pair(name: str, always_shown: bool = True) -> tuple[str, ...]:
        both = (f"{before}_{name}", f"{after}_{name}")
        if _differ(rows, *both):
            return both
        return both[1:] if always_shown else ()

    code_changes = _differ(rows, f"{before}_ticker", f"{after}_ticker")
    yield from pair("ticker") if by_ticker or code_changes else ("product",)
    if not by_ticker:
        yield from ("kind", "expiry")
    yield from pair("isin")
    yield from pair("price", always_shown=not by_ticker)
    if not by_ticker:
        yield from pair("marker")
    yield from pair("size")
    if any(row["old_deliverable"] or row["new_deliverable"] for row in rows):
        yield from pair("deliverable")
