"""What a correction or a reversal changes, once it is carried through the notices that have gone out since."""

import datetime
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.life import Action, Life
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import StoredNotice, stored_notices
from noticegen.core.values.findings import Where, refusal
from noticegen.core.values.money import Cash


@dataclass(frozen=True)
class Amendment:
    entries: Sequence[ContractChange] = ()
    """One for each contract whose right terms differ from those that members hold."""
    since: Sequence[Record] = ()
    """The notices on later corporate actions that its contracts have been through, and whose terms stand."""
    is_carried: bool = False
    """Whether any notice on another corporate action makes its entries differ from its own annex."""
    last_notice: Record | None = None
    """Of the notices that have changed the contracts of its entries, the one that takes effect last."""
    by_old_terms: Mapping[Hashable, tuple[Contract | None, ContractChange | None]] = field(default_factory=dict)
    """For the identity of each contract before the event: what members hold of it now, and its entry if it has one."""


def amendment_by(record: Record, earlier: Sequence[Record], day: datetime.date) -> Amendment:
    """Return what the record changes from that day, or raise NoticeError if a later notice cannot be applied."""
    *_, notice = notices = stored_notices([*earlier, record])
    replaced = [other for other in notices if other.id in notice.parents]
    ledger = Ledger(notices, [code for each in (notice, *replaced) for s in each.subjects for code in s.codes])
    own = [action for action in ledger.actions if notice in action.standing_after]
    entries: dict[Hashable, ContractChange] = {}
    by_old_terms: dict[Hashable, tuple[Contract | None, ContractChange | None]] = {}
    passed: set[Action] = set()
    before_it: set[StoredNotice] = set()
    is_carried = False
    own_lines = {id(line) for action in own for each in action.statements for line in each.adjustment.changes}
    for life in (life for life in ledger.lives if life.terms_before.keys() & own):
        if life.failure:
            raise life.failure[1]
        before = life.steps_when(lambda other: other is not notice)
        held, steps = life.contract_after(before), before + life.steps
        if not (own_steps := [step for step in steps if step.action in own]):
            continue
        entry = _entry_of(life, notice, day)
        for line in (line for line in life.lines if id(line) in own_lines):
            by_old_terms.setdefault(line.old.identity, (held, entry))
        if entry:
            entry = replace(entry, share=own_steps[0].change.share)
            if entries.setdefault((entry.old.identity, entry.old.size, entry.old.isin), entry).effect != entry.effect:
                problem = f"{entry.old.label} is two contracts that became one, and they would now differ again."
                raise refusal("cannot-carry", Where(), f"{problem} Nothing tells whose positions are which.")
            before_it.update(state.notice for state in life.states if state.notice is not notice)
        # Later roundings may undo a small correction. Its own annex then still lists contracts that nobody holds.
        was, now = ([step.change.effect for step in each if step.action in own] for each in (before, life.steps))
        if entry or was != now:
            first = min(ledger.actions.index(step.action) for step in own_steps)
            later = {step.action for step in steps if not step.change.is_unadjusted} & set(ledger.actions[first:])
            passed |= later.difference(own)
            is_carried |= bool(later.difference(own)) or any(step.is_carried for step in own_steps)
    if not ledger.lives or not any(each.adjustment.has_annex for action in own for each in action.statements):
        passed = set(ledger.later_actions(notice))
    standing = (statement.notice for action in ledger.actions if action in passed for statement in action.standing)
    since = [other.record() for other in dict.fromkeys(standing) if other.kind.gives_figures]
    on_others = (other.record() for other in before_it if not any(other in action.notices for action in own))
    last = max(on_others, key=lambda other: (other.holds_from, other.number), default=None)
    return Amendment(list(entries.values()), since, is_carried, last, by_old_terms)


def _entry_of(life: Life, notice: StoredNotice, day: datetime.date) -> ContractChange | None:
    entry = next((entry for state, entry in life.entries() if state.notice is notice), None)
    expiry = entry.old.expiry_near(day.year) if entry else None
    if entry is None or (expiry and expiry.is_before(day)):
        return None
    return replace(entry, holds_from=day, cash=_with_close_out_values(entry, life, notice))


def _with_close_out_values(entry: ContractChange, life: Life, notice: StoredNotice) -> Cash | None:
    """Return an entry's cash, with the close-out value that an option is now due, and less the one that it was paid."""
    before = life.steps_when(lambda other: other is not notice)
    payments = [entry.cash] if entry.cash else []
    for steps, contracts in ((life.steps, entry.multiplier), (before, -1)):
        if steps and steps[-1].change.closed_out and (value := steps[-1].change.cash_at(None)):
            payments.append(value * contracts)
    return sum(payments[1:], payments[0]) if payments else None
