"""This module works out what a correction or a reversal changes, after the notices that have gone out since.

Say that 1/26 took EXA7F80 to EXA7F76.00X, and that 2/26 took it on to EXA7F68.40Y. Now 3/26 corrects 1/26. Its annex
has EXA7F80 -> EXA7F75.20X, but nobody holds either of those. So it is carried through 2/26, and its entry is
EXA7F68.40Y -> EXA7F67.68Y. Here `since` and `last_notice` both have 2/26.
"""

import datetime
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.ledger.contract_life import Action, ContractLife
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.record import Record, RecordedAdjustment
from noticegen.core.ledger.stored_notice import StoredNotice, stored_notices
from noticegen.core.values.findings import Where, refusal
from noticegen.core.values.money import sum_of

_ByOldTerms = dict[Hashable, tuple[Contract | None, ContractChange | None]]


@dataclass(frozen=True)
class Amendment:
    entries: Sequence[ContractChange] = ()
    """An entry for each contract whose right terms differ from those that members hold."""
    since: Sequence[Record] = ()
    """The standing notices on later corporate actions that its contracts have been through."""
    is_carried: bool = False
    """Whether its entries differ from its own annex, because of a notice on another corporate action."""
    last_notice: Record | None = None
    """Of the notices on other actions that have changed the entries' contracts, the last one to take effect."""
    by_old_terms: _ByOldTerms = field(default_factory=dict)
    """The contract that members hold now, and its entry if any, by the identity that it had before the event."""


class _AmendedContract:
    """One contract's steps before and after the notice that amends some corporate actions."""

    def __init__(
        self, life: ContractLife, notice: StoredNotice, amended: Collection[Action], day: datetime.date
    ) -> None:
        if life.failure:
            raise life.failure
        self.life, self._amended = life, amended
        self.was, self.now = life.steps_when(lambda other: other is not notice), life.steps
        self.amended_steps = [step for step in self.was + self.now if step.action in amended]
        self.entry = self._entry(notice, day) if self.amended_steps else None

    def _entry(self, notice: StoredNotice, day: datetime.date) -> ContractChange | None:
        """Return the notice's entry, or None if the contract does not change or has expired by that day."""
        entry = next((entry for state, entry in self.life.entries() if state.notice is notice), None)
        if entry is None or entry.old.expires_before(day):
            return None
        # An option is due its new close-out value, and must pay back any that it had.
        payments = [entry.cash] if entry.cash else []
        for steps, contracts in ((self.now, entry.multiplier), (self.was, -1)):
            if steps and steps[-1].change.closed_out and (value := steps[-1].change.cash_at(None)):
                payments.append(value * contracts)
        return replace(entry, share=self.amended_steps[0].change.share, holds_from=day, cash=sum_of(payments))

    @property
    def is_changed(self) -> bool:
        """Whether an amended step changes. There may be no entry even so, if later rounding absorbs the difference."""
        was = [step.change.effect for step in self.was if step.action in self._amended]
        now = [step.change.effect for step in self.now if step.action in self._amended]
        return self.entry is not None or was != now

    def later_actions(self, actions: Sequence[Action]) -> set[Action]:
        """Return the other actions that adjust the contract after the first amended one."""
        first = min(actions.index(step.action) for step in self.amended_steps)
        adjusting = {step.action for step in self.was + self.now if not step.change.is_unadjusted}
        return adjusting.intersection(actions[first:]).difference(self._amended)


def amendment_by(record: Record, earlier: Sequence[Record], day: datetime.date) -> Amendment:
    """Return what the record changes from that day, or raise NoticeError if a later notice cannot be applied."""
    notices = stored_notices([*earlier, record])
    notice = notices[-1]
    subjects = [subject for each in notices if each is notice or each.id in notice.parents for subject in each.subjects]
    ledger = Ledger(notices, [code for subject in subjects for code in subject.codes])
    amended = [action for action in ledger.actions if notice in action.standing_after]
    adjustments = [each.recorded for action in amended for each in action.adjustments]
    lives = [life for life in ledger.lives if life.terms_before.keys() & amended]
    contracts = [_AmendedContract(life, notice, amended, day) for life in lives]

    changed = [contract for contract in contracts if contract.is_changed]
    later = {action for contract in changed for action in contract.later_actions(ledger.actions)}
    is_carried = bool(later) or any(step.is_carried for contract in changed for step in contract.amended_steps)
    if not (ledger.lives and any(adjustment.has_annex for adjustment in adjustments)):
        later = set(ledger.later_actions(notice))  # With no contracts to follow, any of them may matter.
    standing = (each.notice for action in ledger.actions if action in later for each in action.standing)
    since = [other.record() for other in dict.fromkeys(standing) if other.kind.gives_figures]

    changed_by = {state.notice for contract in changed if contract.entry for state in contract.life.states}
    others = [other.record() for other in changed_by.difference([notice], *(action.notices for action in amended))]
    last = max(others, key=lambda other: (other.holds_from, other.number), default=None)
    return Amendment(_distinct_entries(changed), since, is_carried, last, _by_old_terms(contracts, adjustments))


def _distinct_entries(contracts: Iterable[_AmendedContract]) -> list[ContractChange]:
    """Return the contracts' entries. Contracts that have merged share one, so they must still get the same terms."""
    entries: dict[Hashable, ContractChange] = {}
    for entry in filter(None, (contract.entry for contract in contracts)):
        first = entries.setdefault((entry.old.identity, entry.old.size, entry.old.isin), entry)
        if first.effect != entry.effect:
            problem = f"{entry.old.label} is two contracts that became one, and they would now differ again."
            raise refusal("cannot-carry", Where(), f"{problem} There is no way to tell their positions apart.")
    return list(entries.values())


def _by_old_terms(contracts: Iterable[_AmendedContract], adjustments: Iterable[RecordedAdjustment]) -> _ByOldTerms:
    amended_lines = {id(line) for adjustment in adjustments for line in adjustment.changes}
    found: _ByOldTerms = {}
    for contract in contracts:
        for line in contract.life.lines:
            if contract.amended_steps and id(line) in amended_lines:
                found.setdefault(line.old.identity, (contract.life.contract_after(contract.was), contract.entry))
    return found
