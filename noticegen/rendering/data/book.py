"""The columns that are added to a member's book, and a contract's history."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from noticegen.core.calculation.result import iso
from noticegen.core.contracts.contract import Contract
from noticegen.core.ledger.history import HistoryEntry
from noticegen.core.ledger.position import Quantity
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.values.rounding import printed, printed_or_none
from noticegen.rendering.data.sheets import inert

ADDED = (
    *("adjusted", "new_ticker", "new_isin", "new_quantity", "new_price", "new_size", "position_multiplier"),
    *("new_strike", "new_version", "new_deliverable", "new_underlying", "cash", "notices"),
)
UNCHANGED = ["no", *[""] * (len(ADDED) - 1)]
HISTORY = (
    "from",
    "notice",
    "what",
    "ticker",
    "ISIN",
    "strike",
    "price",
    "marker",
    "size",
    "deliverable",
    "positions times",
)


def added_cells(restated: RestatedPosition, quantity: Quantity | None, price: Decimal | None, ticker: str) -> list[str]:
    new_price, cash = restated.at_price(price)
    cells = _cells_of(restated, ticker).copy()
    cells[ADDED.index("new_price")] = printed_or_none(new_price) or ""
    if quantity is not None:
        new_quantity = restated.quantity_after(quantity.net)
        cells[ADDED.index("new_quantity")] = str(new_quantity if quantity.is_signed else abs(new_quantity))
        cells[ADDED.index("cash")] = printed((cash * quantity.net).amount) if cash else ""
    return cells


@cache
def _cells_of(restated: RestatedPosition, ticker: str) -> list[str]:
    cells: dict[str, str | None] = {"adjusted": "closed", "notices": " ".join(restated.notices)}
    if new := restated.last.new:
        terms = terms_of(new, None) | {"version": new.marker, "position_multiplier": str(restated.multiplier)}
        terms["ticker"] = new.ticker_for_systems(like=ticker)
        cells |= {name: terms.get(name.removeprefix("new_")) for name in ADDED[1:-1]} | {"adjusted": "yes"}
    return [inert(cells.get(name)) for name in ADDED]


def terms_of(series: Contract, futures_price: Decimal | None) -> dict[str, str | None]:
    return {
        "ticker": series.ticker,
        "isin": series.isin,
        "kind": series.kind,
        "expiry": str(series.expiry) if series.expiry else None,
        "strike": printed_or_none(series.strike),
        "price": printed_or_none(futures_price),
        "marker": series.marker,
        "size": printed_or_none(series.size),
        "deliverable": str(series.basket) if series.basket else None,
        "underlying": series.underlying,
    }


def history_json(entries: Sequence[HistoryEntry]) -> dict[str, object]:
    steps = [
        {
            "notice": entry.record.number,
            "date": iso(entry.record.date),
            "kind": entry.kind,
            "holds_from": iso(entry.holds_from),
            "terms": terms_of(entry.change.new, entry.change.new_futures_price) if entry.change.new else None,
            "position_multiplier": str(entry.change.multiplier),
            "equalisation": printed_or_none(entry.change.equalisation),
            "settlement": printed_or_none(entry.change.settlement),
        }
        for entry in entries
    ]
    first = entries[0].change
    return {"first": terms_of(first.old, first.old_futures_price), "steps": steps, "current": steps[-1]["terms"]}


def history_rows(entries: Sequence[HistoryEntry]) -> list[tuple[str | None, ...]]:
    """With HISTORY as the first, and without columns that are empty."""

    def cells(series: Contract | None, futures_price: Decimal | None) -> list[str | None]:
        terms = terms_of(series, futures_price) if series else {}
        return [terms.get(name.lower()) for name in HISTORY[3:-1]]

    first = entries[0].change
    rows = [HISTORY, (None, None, "at first", *cells(first.old, first.old_futures_price), None)]
    for entry in entries:
        change = entry.change
        what = f"closed out at {printed_or_none(change.settlement)}" if change.closed_out else entry.kind
        times = str(change.multiplier) if change.multiplier != 1 else None
        rows.append(
            (iso(entry.holds_from), entry.record.number, what, *cells(change.new, change.new_futures_price), times)
        )
    return list(zip(*(column for column in zip(*rows, strict=True) if any(column[1:])), strict=True))
