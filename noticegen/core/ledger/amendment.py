"""This module works out what a correction or a reversal changes, after the notices that have gone out since.

Say that 1/26 took EXA7F80 to EXA7F76.00X, and that 2/26 took it on to EXA7F68.40Y. Now 3/26 corrects 1/26. Its annex
has EXA7F80 -> EXA7F75.20X, but nobody holds either of those. So it is carried through 2/26, and its entry is
EXA7F68.40Y -> EXA7F67.68Y. Here `since` and `last_notice` both have 2/26.
"""

import datetime
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.ledger.contract_life import Action, ContractLife
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import StoredNotice, stored_notices
from noticegen.core.values.findings import Where, refusal
from noticegen.core.values.money import Cash


@dataclass(frozen=True)
class Amendment:
    entries: Sequence[ContractChange] = ()
    """An entry for each contract whose right terms differ from those that members hold."""
    since: Sequence[Record] = ()
    """The standing notices on later corporate actions that its contracts have been through."""
    is_carried: bool = False
    """Whether any notice on another corporate action makes its entries differ from its own annex."""
    last_notice: Record | None = None
    """The last notice to take effect among those on other actions that have changed the contracts of its entries."""
    by_old_terms: Mapping[Hashable, tuple[Contract | None, ContractChange | None]] = field(default_factory=dict)
    """The contract that members hold now, and its entry if any, by the identity that it had before the event."""


def amendment_by(record: Record, earlier: Sequence[Record], day: datetime.date) -> Amendment:
    """Return what the record changes from that day, or raise NoticeError if a later notice cannot be applied."""
    *_, notice = notices = stored_notices([*earlier, record])
    replaced = [other for other in notices if other.id in notice.parents]
    subjects = [subject for each in (notice, *replaced) for subject in each.subjects]
    ledger = Ledger(notices, [code for subject in subjects for code in subject.codes])
    own_actions = [action for action in ledger.actions if notice in action.standing_after]
    entries: dict[Hashable, ContractChange] = {}
    by_old_terms: dict[Hashable, tuple[Contract | None, ContractChange | None]] = {}
    later_actions: set[Action] = set()
    changed_by: set[StoredNotice] = set()
    is_carried = False
    own_lines = {id(line) for action in own_actions for each in action.adjustments for line in each.recorded.changes}
    for life in (life for life in ledger.lives if life.terms_before.keys() & own_actions):
        if life.failure:
            raise life.failure[1]
        before = life.steps_when(lambda other: other is not notice)
        held, steps = life.contract_after(before), before + life.steps
        if not (own_steps := [step for step in steps if step.action in own_actions]):
            continue
        entry = _entry_of(life, notice, day)
        for line in (line for line in life.lines if id(line) in own_lines):
            by_old_terms.setdefault(line.old.identity, (held, entry))
        if entry:
            entry = replace(entry, share=own_steps[0].change.share)
            if entries.setdefault((entry.old.identity, entry.old.size, entry.old.isin), entry).effect != entry.effect:
                problem = f"{entry.old.label} is two contracts that became one, and they would now differ again."
                raise refusal("cannot-carry", Where(), f"{problem} Nothing tells whose positions are which.")
            changed_by.update(state.notice for state in life.states if state.notice is not notice)
        # Later rounding may absorb a small correction, so that there is no entry. The later notices must be named
        # all the same, because the correction's annex lists contracts that nobody holds.
        was = [step.change.effect for step in before if step.action in own_actions]
        now = [step.change.effect for step in life.steps if step.action in own_actions]
        if entry or was != now:
            first = min(ledger.actions.index(step.action) for step in own_steps)
            later = {step.action for step in steps if not step.change.is_unadjusted} & set(ledger.actions[first:])
            later_actions |= later.difference(own_actions)
            is_carried |= bool(later.difference(own_actions)) or any(step.is_carried for step in own_steps)
    if not ledger.lives or not any(each.recorded.has_annex for action in own_actions for each in action.adjustments):
        later_actions = set(ledger.later_actions(notice))  # With no contracts to follow, any of them may matter.
    standing = (each.notice for action in ledger.actions if action in later_actions for each in action.standing)
    since = [other.record() for other in dict.fromkeys(standing) if other.kind.gives_figures]
    others = changed_by - {other for action in own_actions for other in action.notices}
    last = max((other.record() for other in others), key=lambda other: (other.holds_from, other.number), default=None)
    return Amendment(list(entries.values()), since, is_carried, last, by_old_terms)


def _entry_of(life: ContractLife, notice: StoredNotice, day: datetime.date) -> ContractChange | None:
    """Return the notice's entry for one contract, or None if that does not change or has expired by that day."""
    entry = next((entry for state, entry in life.entries() if state.notice is notice), None)
    expiry = entry.old.expiry_near(day.year) if entry else None
    if entry is None or (expiry and expiry.is_before(day)):
        return None
    return replace(entry, holds_from=day, cash=_with_close_out_values(entry, life, notice))


def _with_close_out_values(entry: ContractChange, life: ContractLife, notice: StoredNotice) -> Cash | None:
    """Return an entry's cash, plus the close-out value that an option is now due, less any that it was paid."""
    before = life.steps_when(lambda other: other is not notice)
    payments = [entry.cash] if entry.cash else []
    for steps, contracts in ((life.steps, entry.multiplier), (before, -1)):
        if steps and steps[-1].change.closed_out and (value := steps[-1].change.cash_at(None)):
            payments.append(value * contracts)
    return sum(payments[1:], payments[0]) if payments else None
