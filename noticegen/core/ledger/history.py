"""A history lists a contract's terms from notice to notice. It is found by any ticker or ISIN that it has had."""

import datetime
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.contract_life import Action, ContractLife
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.record import Record
from noticegen.core.notices.kind import REVERSAL


@dataclass(frozen=True)
class HistoryEntry:
    record: Record
    holds_from: datetime.date
    change: ContractChange
    """The change from the terms that the entry before it left."""

    @property
    def kind(self) -> str:
        return REVERSAL.name if self.record.kind.cancels else self.record.kind.name


def histories(catalogue: Catalogue, name: str) -> list[list[HistoryEntry]]:
    asked = Position(Row(name.strip().upper()))
    return histories_in(catalogue.ledger(catalogue.shares_named_by(asked)), name)


def histories_in(ledger: Ledger, name: str) -> list[list[HistoryEntry]]:
    """Return a history for each contract that has had this ticker or ISIN. A ticker may be used more than once."""
    name = name.strip().upper()
    found = []
    for life in (*ledger.lives, *_outside_annexes(ledger, name)):
        entries = [
            HistoryEntry(state.notice.record(), ledger.holds_from(state.notice), entry)
            for state, entry in life.entries()
        ]
        contracts = [contract for entry in entries for contract in (entry.change.old, entry.change.new) if contract]
        if any(name == contract.isin or ticker_key(name) == ticker_key(contract.ticker) for contract in contracts):
            found.append(entries)
    return found


def _outside_annexes(ledger: Ledger, name: str) -> Iterator[ContractLife]:
    """Yield the lives of this ticker that `Ledger.lives` lacks, because they start at a notice without an annex."""
    seen = {key for life in ledger.lives for key in _step_keys(life)}
    for place, action in enumerate(ledger.actions):
        if any(not each.recorded.has_annex for each in action.with_figures):
            life = ContractLife(Position(Row(name)), None, ledger.actions[place:]).follow(ledger.timeline)
            if life.first and (action, life.first.identity) in _step_keys(life) - seen:
                seen |= _step_keys(life)
                yield life


def _step_keys(life: ContractLife) -> set[tuple[Action, Hashable]]:
    return {(step.action, step.change.old.identity) for state in life.states for step in state.steps}
