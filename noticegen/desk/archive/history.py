"""This module gives a contract's history from the notices that members have been sent."""

from noticegen.core.ledger.history import HistoryEntry, histories_in
from noticegen.desk.records.ledger import ledgers_naming
from noticegen.desk.store.database import Desk


def history_of(desk: Desk, name: str, venue: str | None = None) -> list[list[HistoryEntry]]:
    """Return the history of each contract with this ticker or ISIN, on one venue or on all."""
    with desk.transaction(writing=False):
        return [entries for ledger in ledgers_naming(desk, name, venue) for entries in histories_in(ledger, name)]
