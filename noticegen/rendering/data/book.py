"""This module makes the columns that `apply` adds to a member's book of positions, and the output of `history`."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from noticegen.core.calculation.result import iso
from noticegen.core.contracts.contract import Contract
from noticegen.core.ledger.history import HistoryEntry
from noticegen.core.ledger.position import PositionQuantity
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.values.rounding import printed, printed_or_none
from noticegen.rendering.data.csv_tables import escape_formula

ADDED_COLUMNS = (
    "adjusted", "new_ticker", "new_isin", "new_quantity", "new_price", "new_size", "position_multiplier",
    "new_strike", "new_version", "new_deliverable", "new_underlying", "cash", "notices",
)  # fmt: skip
"""The columns that `apply` adds to a book."""
UNCHANGED_CELLS = ["no"] + [""] * (len(ADDED_COLUMNS) - 1)
"""The added cells of a position that no notice changes."""
_HISTORY_TERMS = ("ticker", "ISIN", "strike", "price", "marker", "size", "deliverable")
_HISTORY_HEADER = ("from", "notice", "what", *_HISTORY_TERMS, "positions times")


def added_cells(
    restated: RestatedPosition, quantity: PositionQuantity | None, price: Decimal | None, ticker: str
) -> list[str]:
    """Return the cells to add to one row of a book, which has this quantity, price and ticker."""
    new_price, cash = restated.at_price(price)
    cells = _contract_cells(restated, ticker).copy()
    cells[ADDED_COLUMNS.index("new_price")] = printed_or_none(new_price) or ""
    if quantity is not None:
        new_quantity = restated.quantity_after(quantity.net)
        cells[ADDED_COLUMNS.index("new_quantity")] = str(new_quantity if quantity.is_signed else abs(new_quantity))
        cells[ADDED_COLUMNS.index("cash")] = printed((cash * quantity.net).amount) if cash else ""
    return cells


@cache
def _contract_cells(restated: RestatedPosition, ticker: str) -> list[str]:
    """Return the added cells that are the same for all positions in a contract, whatever their quantity and price."""
    cells: dict[str, str | None] = {"adjusted": "closed", "notices": " ".join(restated.notices)}
    if new := restated.last.new:
        cells |= {f"new_{name}": term for name, term in _contract_terms(new, None).items()}
        cells["adjusted"] = "yes"
        cells["new_ticker"] = new.ticker_for_systems(like=ticker)
        cells["new_version"] = new.marker
        cells["position_multiplier"] = str(restated.multiplier)
    return [escape_formula(cells.get(name)) for name in ADDED_COLUMNS]


def _contract_terms(contract: Contract, futures_price: Decimal | None) -> dict[str, str | None]:
    return {
        "ticker": contract.ticker,
        "isin": contract.isin,
        "kind": contract.kind,
        "expiry": str(contract.expiry) if contract.expiry else None,
        "strike": printed_or_none(contract.strike),
        "price": printed_or_none(futures_price),
        "marker": contract.marker,
        "size": printed_or_none(contract.size),
        "deliverable": str(contract.basket) if contract.basket else None,
        "underlying": contract.underlying,
    }


def history_json(entries: Sequence[HistoryEntry]) -> dict[str, object]:
    steps = [
        {
            "notice": entry.record.number,
            "date": iso(entry.record.date),
            "kind": entry.kind,
            "holds_from": iso(entry.holds_from),
            "terms": _contract_terms(entry.change.new, entry.change.new_futures_price) if entry.change.new else None,
            "position_multiplier": str(entry.change.multiplier),
            "equalisation": printed_or_none(entry.change.equalisation),
            "settlement": printed_or_none(entry.change.settlement),
        }
        for entry in entries
    ]
    first = entries[0].change
    return {"first": _contract_terms(first.old, first.old_futures_price), "steps": steps, "current": steps[-1]["terms"]}


def history_rows(entries: Sequence[HistoryEntry]) -> list[tuple[str | None, ...]]:
    """Return a contract's history as a table, with its header first and without the columns that are empty."""

    def cells(contract: Contract | None, futures_price: Decimal | None) -> list[str | None]:
        terms = _contract_terms(contract, futures_price) if contract else {}
        return [terms.get(name.lower()) for name in _HISTORY_TERMS]

    first = entries[0].change
    rows = [_HISTORY_HEADER, (None, None, "at first", *cells(first.old, first.old_futures_price), None)]
    for entry in entries:
        change = entry.change
        what = f"closed out at {printed_or_none(change.settlement)}" if change.closed_out else entry.kind
        times = str(change.multiplier) if change.multiplier != 1 else None
        rows.append(
            (iso(entry.holds_from), entry.record.number, what, *cells(change.new, change.new_futures_price), times)
        )
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return list(zip(*columns, strict=True))
