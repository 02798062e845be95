"""This module follows one contract through a venue's notices.

Its right terms are its first terms, taken through every adjustment that stands. When a notice changes an earlier
adjustment, the later ones are applied again by their rules:

    1/26  factor 0.95            EXA7F80 -> EXA7F76.00X
    2/26  factor 0.90            EXA7F80 -> EXA7F76.00X -> EXA7F68.40Y
    3/26  corrects 1/26 to 0.94  EXA7F80 -> EXA7F75.20X -> EXA7F67.68Y

Each of these rows is a `ContractState`, and each arrow is a `ContractStep`. The entry of 3/26 is the difference between
the last two states, from EXA7F68.40Y to EXA7F67.68Y.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import takewhile

from noticegen.core.contracts.change import ContractChange, difference
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, Match, match, same_series
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.ambiguity import ambiguity_error
from noticegen.core.ledger.corporate_action import CorporateAction, NoticeAdjustment, Standing
from noticegen.core.ledger.lookup import covers, line_by_rule, line_in_annex
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.methods.restatement import Restatement
from noticegen.core.values.findings import NoticeError, Where, refusal

Action = CorporateAction[StoredNotice]
StoredAdjustment = NoticeAdjustment[StoredNotice]
Timeline = Sequence[tuple[StoredNotice, Mapping[Action, Standing[StoredNotice]]]]
"""Each notice in the order of sending, with what then stood on the actions that it changed."""


@dataclass(frozen=True, eq=False)
class ContractStep:
    """What one adjustment does to the contract."""

    action: Action
    adjustment: StoredAdjustment
    change: ContractChange
    is_carried: bool = False
    """Whether it starts from other terms than the notice listed, because an earlier adjustment has been changed."""


@dataclass(frozen=True)
class ContractState:
    """The steps that stood once a notice had gone out."""

    notice: StoredNotice
    steps: tuple[ContractStep, ...]


def combined(changes: Iterable[ContractChange]) -> ContractChange | None:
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
        self.failure: NoticeError | None = None
        """Why its right terms cannot be worked out, if a later notice cannot be applied to the amended contract."""
        self.lines: list[ContractChange] = []
        """The lines of annexes that are about it."""
        self.terms_before: dict[Action, list[Position]] = {}
        """All the terms that it has had just before each action. A correction's annex may have any of them."""
        self._omitted_by: set[Action] = set()
        """The actions that could have listed it and did not. Their rules are not applied to it later either."""
        self._never_listed_by: dict[Action, Position] = {}
        """The actions that have never listed it, with its terms then. `ambiguity_errors` checks that this was right."""
        self._corrected_isins: dict[Action, str] = {}
        """The ISINs that `_with_corrected_isin` has moved on, by the action whose step now has them."""

    @staticmethod
    def of(contract: Contract, actions: Sequence[Action]) -> "ContractLife":
        return ContractLife(Position(Row(contract.ticker)).as_contract(contract), contract, actions)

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
            was, now = (combined(step.change for step in steps) for steps in without_common_start(before, state.steps))
            if entry := difference(was, now):
                yield state, entry
            before = state.steps

    def ambiguity_errors(self) -> Iterator[tuple[Action, NoticeError]]:
        """Yield each action that does not restate the contract but may be about it, with the error that says so."""
        yield from self.errors.items()
        for action, position in self._never_listed_by.items():
            if error := ambiguity_error(position, action):
                yield action, error

    def follow(self, timeline: Timeline) -> "ContractLife":
        """Go through the notices in their order of sending, and add a state whenever one changes the steps."""
        actions = set(self.actions)
        standing: dict[Action, Standing[StoredNotice]] = {}
        for notice, changes in timeline:
            if changed := actions.intersection(changes):
                standing.update(changes)
                try:
                    steps = self._steps_after(changed, standing)
                except NoticeError as error:
                    self.failure = error
                    break
                if steps != self.steps:
                    self.states.append(ContractState(notice, steps))
        return self

    def _steps_after(
        self, changed: Collection[Action], standing: Mapping[Action, Standing[StoredNotice]]
    ) -> tuple[ContractStep, ...]:
        """Return the steps after a notice, redoing them from the first action that it has changed."""
        previous = {step.action: step for step in self.steps}
        steps: list[ContractStep] = []
        has_changed = False
        for action in self.actions:
            step = previous.get(action)
            if action in changed or (has_changed and action in standing):
                has_changed = True
                step = self._step(action, standing[action], steps, step, has_new_notice=action in changed)
            if step:
                steps.append(step)
        return self._with_corrected_isin(steps, previous, changed)

    def _step(
        self,
        action: Action,
        standing: Standing[StoredNotice],
        steps: Sequence[ContractStep],
        previous: ContractStep | None,
        has_new_notice: bool,
    ) -> ContractStep | None:
        """Return what an action does to the contract as `steps` have left it, or None if it does nothing.

        `previous` is the step that this action had until now. It is worked out again either because the action has a
        new notice, or because an earlier step has changed. The step comes from the newest standing adjustment that has
        a line for the contract and still holds for its product.
        """
        contract = self.contract_after(steps)
        is_closed_out = self.first is not None and contract is None
        if is_closed_out or _was_changed_by_same_notice(steps, action):
            return None
        if previous and not has_new_notice and contract == previous.change.old:
            return previous
        position = self.position.as_contract(contract) if contract and steps else self.position
        known_terms = self.terms_before.setdefault(action, [])
        is_reapplied = bool(known_terms) and not has_new_notice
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
            may_be_corrected = line is None and has_new_notice and adjustment.notice.kind.is_correction
            if may_be_corrected and previous and (step := self._from_corrected_terms(adjustment, previous, steps)):
                return step
            if line is None and contract and is_reapplied and action not in self._omitted_by:
                line = _line_for_unlisted(adjustment, contract)
            ended_products = set(adjustment.subject.products) - products
            if line and line.old.product.family not in ended_products:
                self.first = self.first or line.old
                self._never_listed_by.pop(action, None)
                if contract and bool(contract.basket) != bool(line.old.basket):
                    adjustment = _adjustment_for_its_kind(contract, adjustment, standing)
                return self._apply_line(action, adjustment, line, contract or line.old)
        if not is_reapplied:
            self._note_omitted(action, position, contract if steps else None)
        return None

    def _find_line(
        self, notice_adjustment: StoredAdjustment, position: Position, known_terms: list[Position]
    ) -> ContractChange | None:
        """Return the line that the notice has for the contract, under any terms that the contract has had.

        Say that 1/26 took EXA7F80 to EXA7F76.00X, that a new EXA7F80 was then listed, and that 2/26 has a line for
        each. If 1/26 is reversed, the old contract is EXA7F80 again and merges with the new one, so it takes that one's
        line.
        """
        adjustment = notice_adjustment.recorded
        if not adjustment.has_annex:
            return line_by_rule(position, adjustment)
        lines = {terms: line for terms in known_terms if (line := self._in_annex(terms, adjustment.annex))}
        if (first_line := next(iter(lines.values()), None)) is None:
            return None
        self.lines.append(first_line)
        present_line = lines.get(position, first_line)
        if present_line is first_line or present_line.new is None:
            return first_line
        return first_line if self._results_from_earlier_action(present_line.old, notice_adjustment) else present_line

    def _results_from_earlier_action(self, contract: Contract, later: StoredAdjustment) -> bool:
        """Return whether an earlier adjustment led to these terms, so that they are not those of a new listing."""
        for action in takewhile(lambda action: later not in action.adjustments, self.actions):
            if any(same_series(contract, each.recorded.annex_by_new_terms) for each in action.with_figures):
                return True
        return False

    def _in_annex(self, position: Position, annex: ContractIndex) -> ContractChange | None:
        """Return the annex's line for the position. A known contract is also looked up by its terms alone.

        That is because it may be listed under the ISIN of a contract that it has merged with, and because a table may
        give a basket any underlying.
        """
        line, row = line_in_annex(position, annex), position.row
        if line is None and self.first and (row.isin or row.deliverable):
            row = replace(row, isin=None, underlying=None if row.deliverable else row.underlying)
            return line_in_annex(replace(position, row=row), annex)
        return line

    def _from_corrected_terms(
        self, adjustment: StoredAdjustment, previous: ContractStep, steps: Sequence[ContractStep]
    ) -> ContractStep | None:
        """Return the step of a correction which says that the contract had another size or ISIN before the event."""
        query = ContractQuery.ignoring_isin(previous.change.old)
        if not isinstance(found := match(query, adjustment.recorded.annex), Match):
            return None
        self.lines.append(found.change)
        if not steps:
            self.first, self.position = found.change.old, self.position.as_contract(found.change.old)
        return ContractStep(previous.action, adjustment, found.change)

    def _apply_line(
        self, action: Action, adjustment: StoredAdjustment, line: ContractChange, held: Contract
    ) -> ContractStep | None:
        """Return the step for the held contract. If the line starts from other terms, the notice's rule is applied.

        In the example at the top, 2/26 has the line EXA7F76.00X -> EXA7F68.40Y. After 3/26 the contract is EXA7F75.20X,
        so the factor 0.90 is applied to that.
        """
        if line.old.has_terms_of(held):
            return ContractStep(action, adjustment, line)
        if held.size and not adjustment.recorded.rule.affects(held):
            return None
        if line.is_unadjusted:
            return ContractStep(action, adjustment, replace(line, old=held))
        row = replace(line.row, new_isin=self._corrected_isins.get(action, line.row.new_isin))
        change = _restated(adjustment, Series(held, row))
        if _takes_new_symbol(line) and _looks_unadjusted(change):
            raise _carry_error(adjustment, held, f"It gives a new symbol to {line.old.root}, but none to {held.root}.")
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
        corrected_steps = [step for step in steps[:-1] if step.action in changed and step.action in previous]
        for step in corrected_steps:
            was, now = previous[step.action].change.new, step.change.new
            if was and now and now.isin not in (None, was.isin) and not now.has_terms_of(was):
                self._corrected_isins[last.action] = now.isin or ""
                steps[-1] = replace(last, change=replace(last.change, new=replace(last.change.new, isin=now.isin)))
        return tuple(steps)

    def _note_omitted(self, action: Action, position: Position, contract: Contract | None) -> None:
        """Note that the action has no line for the contract, unless earlier steps had moved that to another share."""
        if contract is None or any(each.recorded.rule.affects(contract) for each in action.with_figures):
            self._omitted_by.add(action)
            if all(step.action is not action for state in self.states for step in state.steps):
                self._never_listed_by.setdefault(action, position)


def _was_changed_by_same_notice(steps: Sequence[ContractStep], action: Action) -> bool:
    """Return whether the action's notice has just changed the contract. Only a basket can change twice in one."""
    return bool(steps) and not steps[-1].change.old.basket and bool(action.of(steps[-1].adjustment.notice))


def _adjustment_for_its_kind(
    contract: Contract, adjustment: StoredAdjustment, standing: Standing[StoredNotice]
) -> StoredAdjustment:
    """Return the notice's adjustment for baskets if the contract is one, or else its adjustment for plain contracts."""
    for other in standing:
        lists_its_kind = any(bool(line.old.basket) == bool(contract.basket) for line in other.recorded.changes)
        if other.notice is adjustment.notice and lists_its_kind and covers(other.recorded, contract):
            return other
    return adjustment


def _line_for_unlisted(adjustment: StoredAdjustment, contract: Contract) -> ContractChange | None:
    """Return a line, made by the notice's rule, for a contract that the notice could not have listed.

    Say that 1/26 closed EXA7F80 out, so that 2/26 does not list it. If 1/26 is reversed, 2/26 applies to it after all.
    The same goes for a contract that was on another share when 2/26 went out.
    """
    if not covers(adjustment.recorded, contract):
        return None
    return _restated(adjustment, Series(contract, Row(contract.ticker)))


def _restated(adjustment: StoredAdjustment, series: Series) -> ContractChange:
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
            errors = list(rule.series_errors(series))
            if not errors:
                change = rule.restate(series)
                if not (errors := list(rule.change_errors(change))):
                    return change
        except NoticeError as error:
            errors = list(error.findings)
        problem = f"It gives this error: {errors[0].where.key} {errors[0].message}"
        if errors[0].where.key == "new_symbol":
            problem = f"It gives no new symbol to {contract.root}, which would need one."
    raise _carry_error(adjustment, contract, problem)


def _carry_error(adjustment: StoredAdjustment, contract: Contract, problem: str) -> NoticeError:
    message = f"the later notice {adjustment.notice} cannot be applied to {contract.label}. {problem}"
    return refusal("cannot-carry", Where(), message)


def _takes_new_symbol(change: ContractChange) -> bool:
    return change.new is not None and change.new.root != change.old.root


def _looks_unadjusted(change: ContractChange) -> bool:
    """Return whether the contract gets a new deliverable, but neither a marker nor a new symbol to show it."""
    new, old = change.new, change.old
    return new is not None and not new.marker and new.root == old.root and new.deliverable != old.deliverable
