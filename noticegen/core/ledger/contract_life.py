"""This module follows one contract through a venue's notices.

Its right terms are its first terms, taken through every adjustment that stands. When a notice changes an earlier
adjustment, the later ones are applied again by their rules:

    1/26  factor 0.95            EXA7F80 -> EXA7F76.00X
    2/26  factor 0.90            EXA7F80 -> EXA7F76.00X -> EXA7F68.40Y
    3/26  corrects 1/26 to 0.94  EXA7F80 -> EXA7F75.20X -> EXA7F67.68Y

Each of these rows is a `ContractState`, and each arrow is a `ContractStep`. The entry of 3/26 is the difference between
the last two states, from EXA7F68.40Y to EXA7F67.68Y.
"""

import datetime
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import takewhile

from noticegen.core.contracts.change import ContractChange, difference
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, Match, fitting, match
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.ambiguity import ambiguity_error
from noticegen.core.ledger.corporate_action import CorporateAction, NoticeAdjustment, Standing
from noticegen.core.ledger.lookup import covers, in_annex, without_annex
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.methods.restatement import Restatement
from noticegen.core.values.findings import NoticeError, Where, refusal

Action = CorporateAction[StoredNotice]
Timeline = Sequence[tuple[StoredNotice, Mapping[Action, Standing[StoredNotice]]]]
"""Each notice in the order of sending, with what then stood on the actions that it changed."""


@dataclass(frozen=True, eq=False)
class ContractStep:
    """What one adjustment does to the contract."""

    action: Action
    adjustment: NoticeAdjustment[StoredNotice]
    change: ContractChange
    is_carried: bool = False
    """Whether it starts from other terms than the notice listed, because an earlier adjustment has been changed."""

    @property
    def ex_date(self) -> datetime.date:
        return self.adjustment.notice.ex_date or datetime.date.min


@dataclass(frozen=True)
class ContractState:
    """The steps that stood once a notice had gone out."""

    notice: StoredNotice
    steps: tuple[ContractStep, ...]


def as_one(changes: Iterable[ContractChange]) -> ContractChange | None:
    """Return consecutive changes as a single change, or None if none of them adjusts the contract."""
    adjusted = [change for change in changes if not change.is_unadjusted]
    return reduce(ContractChange.then, adjusted) if adjusted else None


def without_common_start(
    was: Sequence[ContractStep], now: Sequence[ContractStep]
) -> tuple[Sequence[ContractStep], Sequence[ContractStep]]:
    """Return both lists of steps from the first place at which they differ."""
    common = next((n for n, (a, b) in enumerate(zip(was, now, strict=False)) if a is not b), min(len(was), len(now)))
    return was[common:], now[common:]


class ContractLife:
    def __init__(self, position: Position, first: Contract | None, actions: Sequence[Action]) -> None:
        """Start from a contract's terms before the `actions`, which are in the order of their ex-dates.

        For a row of a book, `first` is None. It becomes known once an adjustment turns out to be about the row.
        """
        self.position, self.first, self.actions = position, first, actions
        self.states: list[ContractState] = []
        self.errors: dict[Action, NoticeError] = {}
        """The errors that came from looking the contract up in each action."""
        self.failure: tuple[StoredNotice, NoticeError] | None = None
        """The notice after which its right terms cannot be worked out, and why."""
        self.lines: list[ContractChange] = []
        """The lines of annexes that are about it."""
        self.terms_before: dict[Action, list[Position]] = {}
        """All the terms that it has had just before each action. A correction's annex may have any of them."""
        self._left_out_by: set[Action] = set()
        """The actions that could have listed it and did not. Their rules are not applied to it later either."""
        self._unexplained: dict[Action, Position] = {}
        """Its terms at each action that has never listed it. `ambiguity_errors` checks that this was right."""
        self._new_isins: dict[Action, str] = {}

    @staticmethod
    def of(contract: Contract, actions: Sequence[Action]) -> "ContractLife":
        return ContractLife(Position(Row(contract.ticker, where=Where())).as_contract(contract), contract, actions)

    @property
    def steps(self) -> tuple[ContractStep, ...]:
        return self.states[-1].steps if self.states else ()

    def steps_when(self, has_gone_out: Callable[[StoredNotice], bool]) -> tuple[ContractStep, ...]:
        """Return the steps that stood after the last of its notices that passes the test."""
        return next((state.steps for state in reversed(self.states) if has_gone_out(state.notice)), ())

    def contract_after(self, steps: Sequence[ContractStep]) -> Contract | None:
        """Return the contract after these of its steps, or None if it is closed out."""
        last = next((step.change for step in reversed(steps) if not step.change.is_unadjusted), None)
        return last.new if last else self.first

    def entries(self) -> Iterator[tuple[ContractState, ContractChange]]:
        """Yield what each notice changed, from the terms that the notice before it had left."""
        before: Sequence[ContractStep] = ()
        for state in self.states:
            was, now = (as_one(step.change for step in steps) for steps in without_common_start(before, state.steps))
            if entry := difference(was, now):
                yield state, entry
            before = state.steps

    def ambiguity_errors(self) -> Iterator[tuple[Action, NoticeError]]:
        """Yield each action that does not restate the contract but may be about it, with the error that says so."""
        yield from self.errors.items()
        for action, position in self._unexplained.items():
            if error := ambiguity_error(position, action):
                yield action, error

    def follow(self, timeline: Timeline) -> "ContractLife":
        """Go through the notices in their order of sending, and add a state whenever one changes the steps."""
        own, standing = set(self.actions), dict[Action, Standing[StoredNotice]]()
        for notice, changes in timeline:
            if changed := own.intersection(changes):
                standing.update(changes)
                try:
                    steps = self._steps_after(changed, standing)
                except NoticeError as error:
                    self.failure = notice, error
                    break
                if steps != self.steps:
                    self.states.append(ContractState(notice, steps))
        return self

    def _steps_after(
        self, changed: Collection[Action], standing: Mapping[Action, Standing[StoredNotice]]
    ) -> tuple[ContractStep, ...]:
        """Return the steps after a notice, redoing them from the first action that it has changed."""
        previous, steps, has_changed = {step.action: step for step in self.steps}, list[ContractStep](), False
        for action in self.actions:
            step = previous.get(action)
            if action in changed or (has_changed and action in standing):
                has_changed = True
                step = self._step(action, standing[action], steps, step, is_changed=action in changed)
            if step:
                steps.append(step)
        return self._with_corrected_isin(steps, previous, changed)

    def _step(
        self,
        action: Action,
        standing: Standing[StoredNotice],
        steps: Sequence[ContractStep],
        previous: ContractStep | None,
        is_changed: bool,
    ) -> ContractStep | None:
        """Return what an action does to the contract as `steps` have left it, or None if it does nothing.

        `previous` is this action's step before the notice in hand. `is_changed` is true if that notice is on this
        action, and false if the step is redone because an earlier one has changed. The newest standing adjustment that
        has a line for the contract, and still holds for its product, gives the step.
        """
        contract = self.contract_after(steps)
        if self.first and (contract is None or _was_changed_by_same_notice(steps, action)):
            return None
        if previous and not is_changed and contract == previous.change.old:
            return previous
        position = self.position.as_contract(contract) if contract and steps else self.position
        known_terms = self.terms_before.setdefault(action, [])
        is_first_look = not known_terms
        if position not in known_terms:
            known_terms.append(position)
        for adjustment, products in reversed(standing.items()):
            if not (adjustment.notice.kind.gives_figures and adjustment.recorded.adjusts):
                continue
            try:
                line = self._find_line(adjustment, position, known_terms)
            except NoticeError as error:
                self.errors.setdefault(action, error)
                return None
            may_be_corrected = line is None and is_changed
            if may_be_corrected and previous and (step := self._from_corrected_terms(adjustment, previous, steps)):
                return step
            if line is None and contract and not (is_first_look or is_changed or action in self._left_out_by):
                line = self._line_by_rule(adjustment, contract)
            family = line.old.product.family if line else None
            if line and (family in products or family not in adjustment.subject.products):
                self.first = self.first or line.old
                self._unexplained.pop(action, None)
                if contract and bool(contract.basket) != bool(line.old.basket):
                    adjustment = _adjustment_for(contract, adjustment, standing)
                return self._apply_line(action, adjustment, line, contract or line.old)
        if is_first_look or is_changed:
            is_known = any(step.action is action for state in self.states for step in state.steps)
            self._note_left_out(action, position, contract if steps else None, is_known)
        return None

    def _find_line(
        self, notice_adjustment: NoticeAdjustment[StoredNotice], position: Position, known_terms: list[Position]
    ) -> ContractChange | None:
        """Return the line that the notice has for the contract, under any terms that the contract has had.

        Say that 1/26 took EXA7F80 to EXA7F76.00X, that a new EXA7F80 was then listed, and that 2/26 has a line for
        each. If 1/26 is reversed, the old contract is EXA7F80 again and merges with the new one, so it takes that one's
        line.
        """
        adjustment = notice_adjustment.recorded
        if not adjustment.has_annex:
            return without_annex(position, adjustment)
        lines = {terms: line for terms in known_terms if (line := self._in_annex(terms, adjustment.annex))}
        if (first_line := next(iter(lines.values()), None)) is None:
            return None
        self.lines.append(first_line)
        present_line = lines.get(position, first_line)
        if present_line is first_line or present_line.new is None:
            return first_line
        return first_line if self._was_made_before(present_line.old, notice_adjustment) else present_line

    def _was_made_before(self, contract: Contract, later: NoticeAdjustment[StoredNotice]) -> bool:
        """Return whether an earlier adjustment led to these terms, so that they are not those of a new listing."""
        query = ContractQuery.ignoring_isin(contract)
        for action in takewhile(lambda action: later not in action.adjustments, self.actions):
            if any(fitting(query, each.recorded.annex_by_new_terms) for each in action.with_figures):
                return True
        return False

    def _in_annex(self, position: Position, annex: ContractIndex) -> ContractChange | None:
        """Return the annex's line for the position. A known contract is also looked up by its terms alone.

        That is because it may be listed under the ISIN of a contract that it has merged with, and because a table may
        give a basket any underlying.
        """
        line, row = in_annex(position, annex), position.row
        if line is None and self.first and (row.isin or row.deliverable):
            row = replace(row, isin=None, underlying=None if row.deliverable else row.underlying)
            return in_annex(replace(position, row=row), annex)
        return line

    def _from_corrected_terms(
        self, adjustment: NoticeAdjustment[StoredNotice], previous: ContractStep, steps: Sequence[ContractStep]
    ) -> ContractStep | None:
        """Return the step of a correction which says that the contract had another size or ISIN before the event."""
        if not adjustment.notice.kind.is_correction:
            return None
        query = ContractQuery.ignoring_isin(previous.change.old)
        if not isinstance(found := match(query, adjustment.recorded.annex), Match):
            return None
        self.lines.append(found.change)
        if not steps:
            self.first, self.position = found.change.old, self.position.as_contract(found.change.old)
        return ContractStep(previous.action, adjustment, found.change)

    def _line_by_rule(self, adjustment: NoticeAdjustment[StoredNotice], contract: Contract) -> ContractChange | None:
        """Return a line, made by the notice's rule, for a contract that the notice could not have listed.

        Say that 1/26 closed EXA7F80 out, so that 2/26 does not list it. If 1/26 is reversed, 2/26 applies to it after
        all. The same goes for a contract that was on another share when 2/26 went out.
        """
        if not covers(adjustment.recorded, contract):
            return None
        return _restated(adjustment, Series(contract, Row(contract.ticker, where=Where())))

    def _apply_line(
        self, action: Action, adjustment: NoticeAdjustment[StoredNotice], line: ContractChange, held: Contract
    ) -> ContractStep | None:
        """Return the step for the held contract. If the line starts from other terms, the notice's rule is applied.

        In the example at the top, 2/26 has the line EXA7F76.00X -> EXA7F68.40Y. After 3/26 the contract is EXA7F75.20X,
        so the factor 0.90 is applied to that.
        """
        if line.old.has_terms_of(held):
            return ContractStep(action, adjustment, line)
        if held.size and not adjustment.recorded.rule.bears_on(held):
            return None
        if line.is_unadjusted:
            return ContractStep(action, adjustment, replace(line, old=held))
        row = replace(line.row, new_isin=self._new_isins.get(action, line.row.new_isin))
        change = _restated(adjustment, Series(held, row))
        if _takes_new_symbol(line) and not _takes_new_symbol(change) and not _is_told_apart(change):
            raise _cannot_carry(adjustment, held, f"It gives a new symbol to {line.old.root}, but none to {held.root}.")
        return ContractStep(action, adjustment, change, is_carried=True)

    def _with_corrected_isin(
        self, steps: list[ContractStep], previous: Mapping[Action, ContractStep], changed: Collection[Action]
    ) -> tuple[ContractStep, ...]:
        """Return the steps, with any new ISIN that a correction gives moved to the contract's last terms.

        In the example at the top, an ISIN that 3/26 gives to EXA7F75.20X goes to EXA7F67.68Y, which is what members
        will hold. If 3/26 gives no new ISIN, the contract keeps the one that it had as EXA7F68.40Y.
        """
        last = steps[-1] if steps else None
        if not (last and last.is_carried and last.change.new):
            return tuple(steps)
        for step in (step for step in steps[:-1] if step.action in changed and step.action in previous):
            was, now = previous[step.action].change.new, step.change.new
            if was and now and now.isin not in (None, was.isin) and not now.has_terms_of(was):
                self._new_isins[last.action] = now.isin or ""
                steps[-1] = replace(last, change=replace(last.change, new=replace(last.change.new, isin=now.isin)))
        return tuple(steps)

    def _note_left_out(self, action: Action, position: Position, contract: Contract | None, is_known: bool) -> None:
        if contract is None or any(each.recorded.rule.bears_on(contract) for each in action.with_figures):
            self._left_out_by.add(action)
            if not is_known:
                self._unexplained.setdefault(action, position)


def _was_changed_by_same_notice(steps: Sequence[ContractStep], action: Action) -> bool:
    """Return whether the action's notice has just changed the contract. Only a basket can change twice in one."""
    return bool(steps) and not steps[-1].change.old.basket and bool(action.of(steps[-1].adjustment.notice))


def _adjustment_for(
    contract: Contract, adjustment: NoticeAdjustment[StoredNotice], standing: Standing[StoredNotice]
) -> NoticeAdjustment[StoredNotice]:
    """Return the notice's adjustment for contracts like this one. Baskets may take another method than the rest."""
    for other in standing:
        has_its_like = any(bool(line.old.basket) == bool(contract.basket) for line in other.recorded.changes)
        if other.notice is adjustment.notice and has_its_like and covers(other.recorded, contract):
            return other
    return adjustment


def _restated(adjustment: NoticeAdjustment[StoredNotice], series: Series) -> ContractChange:
    """Apply a published adjustment to a contract that its annex has with other terms, or does not have."""
    rule, contract = adjustment.recorded.rule, series.contract
    if adjustment.recorded.closes_out:
        problem = "It closed the contract out at a value for its former terms."
    elif not isinstance(rule, Restatement):
        problem = "Its record has no rule for other contracts than those that it lists."
    elif series.row.new_ticker and not contract.ticker_encodes_terms:
        problem = f"It states the new ticker {series.row.new_ticker} for the former terms."
    else:
        try:
            faults = list(rule.series_faults(series))
            if not faults:
                change = rule.restate(series)
                if not (faults := list(rule.change_faults(change))):
                    return change
        except NoticeError as error:
            faults = list(error.findings)
        problem = f"It gives this error: {faults[0].where.key} {faults[0].message}"
        if faults[0].where.key == "new_symbol":
            problem = f"It gives no new symbol to {contract.root}, which would need one."
    raise _cannot_carry(adjustment, contract, problem)


def _cannot_carry(adjustment: NoticeAdjustment[StoredNotice], contract: Contract, problem: str) -> NoticeError:
    message = f"the later notice {adjustment.notice} cannot be applied to {contract.label}. {problem}"
    return refusal("cannot-carry", Where(), message)


def _takes_new_symbol(change: ContractChange) -> bool:
    return change.new is not None and change.new.root != change.old.root


def _is_told_apart(change: ContractChange) -> bool:
    """Return whether the new contract has a marker, or else still delivers what the others under its symbol do."""
    return change.new is None or bool(change.new.marker) or change.new.deliverable == change.old.deliverable
