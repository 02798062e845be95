"""This module works out what a row of a member's book has become, given the day whose terms the row has.

Take the notices in `contract_life`: 1/26 has the factor 0.95, 2/26 has 0.90, and 3/26 corrects 1/26 to 0.94.

    A future bought at 100 before 1/26 becomes 100 × 0.94 × 0.90 = 84.60. The factor 0.95 is never used.
    One bought at 96 between 1/26 and 2/26 gets the corrected contract, and the price 96 × 0.90 = 86.40.
    One that the book has restated to 95.00 already is refused, since a rounded price cannot be corrected exactly.

So the contract follows from all the notices that took effect after the row's day. The quantity, the price and the cash
follow from the standing adjustments whose ex-date is after the trade date.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, cached_property

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.matching import ContractIndex
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.ambiguity import ambiguity_error
from noticegen.core.ledger.contract_life import (
    Action,
    ContractLife,
    ContractStep,
    StoredAdjustment,
    combined,
    without_common_start,
)
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.lookup import may_have_new_terms, only_change, possible_changes
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.restated_position import PositionChange, RestatedPosition
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import NoticeError

_TRIAL_PRICES: tuple[Decimal, ...] = (Decimal("98765.43210987"), Decimal("123456789.0123456"))
"""Two ways of restating prices count as the same if they agree on these, whose many digits show any difference."""


@dataclass(frozen=True)
class _Candidate:
    """A contract of the ledger that a position may be in, with the steps that the position has already taken."""

    life: ContractLife
    steps: Sequence[ContractStep]


@dataclass(frozen=True)
class _Progress:
    """Which notices and actions a position has been through already."""

    known: frozenset[StoredNotice]
    """The notices that its terms reflect."""
    past: frozenset[Action]
    """The actions that went ex before it had those terms."""
    terms_date: TermsDate


class Positions:
    def __init__(self, ledger: Ledger, only_notice: StoredNotice | None = None) -> None:
        """With `only_notice`, restate only the positions that it changes. The other notices serve as its history."""
        self._ledger, self._only_notice = ledger, only_notice
        self._cached_index = cache(self._index_by_terms)
        self._with_follow_up = frozenset(filter(_has_follow_up, ledger.actions))

    def on_day(self, position: Position, terms_date: TermsDate) -> RestatedPosition | None:
        """Return what becomes of a position that has the terms of a day, or None if it stays as it is."""
        ledger, day = self._ledger, terms_date.day
        known = frozenset(notice for notice, _ in ledger.timeline if day and ledger.holds_from(notice) <= day)
        past = frozenset(action for action in ledger.actions if day and ledger.ex_dates[action] <= day)
        progress = _Progress(known, past, terms_date)
        candidates = self._with_amended_terms(position, progress) or self._with_old_or_restated_terms(
            position, progress
        )
        for candidate in candidates:
            self._raise_if_pending(candidate.life.ambiguity_errors(), progress)
        return self._restated(position, candidates, progress)

    def after(self, position: Position, known: frozenset[StoredNotice]) -> tuple[RestatedPosition | None, list[Action]]:
        """Return what becomes of an instrument list's row that reflects just these notices.

        Also return the actions that do not restate the row although they may be about it.
        """
        past = frozenset(
            action for action in self._ledger.actions if any(each.notice in known for each in action.with_figures)
        )
        progress = _Progress(known, past, TermsDate())
        candidates = self._with_amended_terms(position, progress) or [self._with_old_terms(position, progress)]
        ambiguous = [action for action, _ in candidates[0].life.ambiguity_errors() if action not in past]
        return self._restated(position, candidates, progress), ambiguous

    def actions_not_in(self, known: frozenset[StoredNotice]) -> list[Action]:
        """Return the actions on which a notice has gone out that is not among these."""
        return [action for action in self._ledger.actions if not known >= action.standing_after.keys()]

    def _restated(
        self, position: Position, candidates: Sequence[_Candidate], progress: _Progress
    ) -> RestatedPosition | None:
        """Return the restated position, or raise NoticeError if the candidates lead to different results."""
        results = [list(self._changes(position, candidate, progress)) for candidate in candidates]
        if len(results) > 1 and len(set(map(_effect, results))) > 1:
            raise position.fits_several()
        return RestatedPosition(results[0]) if results[0] else None

    def _raise_if_pending(self, errors: Iterable[tuple[Action, NoticeError]], progress: _Progress) -> None:
        """Raise the first of the errors that is about an action which is still to be applied."""
        for action, error in errors:
            if action not in progress.past and (
                self._only_notice is None or self._only_notice in action.standing_after
            ):
                raise error

    def _amended_since(self, progress: _Progress) -> list[Action]:
        """Return the actions that the position has been through, and that a later notice has changed."""
        return [action for action in self.actions_not_in(progress.known) if action in progress.past]

    def _with_amended_terms(self, position: Position, progress: _Progress) -> list[_Candidate]:
        """Return the contracts that have the position's terms, if one of its past actions has been amended since."""
        return self._look_up(position, progress.known, progress.past) if self._amended_since(progress) else []

    def _with_old_terms(self, position: Position, progress: _Progress) -> _Candidate:
        """Follow the position through the coming actions, on the assumption that none has been applied to it."""
        coming = [action for action in self._ledger.actions if action not in progress.past]
        return _Candidate(ContractLife(position, None, coming).follow(self._ledger.timeline), ())

    def _with_old_or_restated_terms(self, position: Position, progress: _Progress) -> list[_Candidate]:
        """Return the position's contracts. It is taken to have its old terms, unless it only fits restated ones."""
        as_old = self._with_old_terms(position, progress)
        self._raise_if_pending(as_old.life.errors.items(), progress)
        is_found = as_old.life.first is not None
        if is_found and not progress.terms_date.day:
            self._require_clear_if_restated(position, as_old, self._already_restated(position), progress)
        if not is_found and (restated := self._already_restated(position)):
            return restated
        self._refuse_withdrawn_terms(position, progress, is_found)
        return [as_old]

    def _index_by_terms(
        self, known: frozenset[StoredNotice], actions: frozenset[Action]
    ) -> tuple[ContractIndex, dict[int, _Candidate]]:
        """Index the contracts that these actions list, by the terms that they have after the known notices.

        The dictionary has the candidate for each change in the index, by the change's id.
        """
        changes, candidates = [], {}
        for life in self._ledger.lives:
            steps = life.steps_when(known.__contains__)
            seen = [step for state in life.states for step in state.steps if step.action in actions]
            if seen and life.first and (contract := life.contract_after(steps)):
                row = Row(contract.ticker, underlying=seen[0].change.row.underlying)
                changes.append(ContractChange(seen[0].change.share, None, row, life.first, contract))
                candidates[id(changes[-1])] = _Candidate(life, steps)
        return ContractIndex(changes, by_new_terms=True), candidates

    def _look_up(
        self, position: Position, known: frozenset[StoredNotice], actions: frozenset[Action]
    ) -> list[_Candidate]:
        """Return the contracts that have the position's terms. The position may still have an earlier ISIN."""
        row = position.row
        index, candidates = self._cached_index(known, actions)
        has_its_isin = bool(index.with_isin(row.isin))
        found = possible_changes(row if has_its_isin else replace(row, isin=None), index)
        if row.isin and not has_its_isin and any(row.isin in _isins(each.life) for each in candidates.values()):
            found = [change for change in found if row.isin in _isins(candidates[id(change)].life)]
        only_change(position, found[:1])  # This refuses an unreadable cell or a wrong currency.
        return [candidates[id(change)] for change in found]

    def _already_restated(self, position: Position) -> list[_Candidate]:
        """Return the contracts whose restated terms the position has, even if a later notice has changed those."""
        actions = self._with_follow_up
        if not actions:
            return []
        notices = [notice for notice, _ in self._ledger.timeline]
        # A book most likely has the terms from before the last notice. Try those, then older ones, then the newest.
        for count in [*reversed(range(1, len(notices))), len(notices)]:
            found = self._look_up(position, frozenset(notices[:count]), actions)
            if restated := [each for each in found if any(step.action in actions for step in each.steps)]:
                return restated
        return []

    def _require_clear_if_restated(
        self, position: Position, as_old: _Candidate, restated: Sequence[_Candidate], progress: _Progress
    ) -> None:
        """Refuse a row without a date that fits a contract both before an adjustment and after it.

        Say that a notice took the strikes 100 and 95 to 95 and 90.25 under one product code with no marker, and was
        then corrected. A row with the strike 95 could be either contract.
        """
        # A notice of new ISINs comes when a book may well have the new terms already.
        standing = (each for action in self._ledger.actions for each in action.standing)
        with_isins = [each for each in standing if each.notice.kind.lists_new_series]

        def leads_elsewhere(candidate: _Candidate) -> bool:
            if candidate.steps == candidate.life.steps and candidate.steps[-1].adjustment not in with_isins:
                return False
            if_old, if_restated = (list(self._changes(position, each, progress)) for each in (as_old, candidate))
            return _effect(if_old) != _effect(if_restated)

        adjustments = [*self._ended_since(progress), *with_isins]
        may_be_restated = any(may_have_new_terms(position, each.recorded) for each in adjustments)
        if may_be_restated or any(map(leads_elsewhere, restated)):
            raise position.refused("may have the old terms or the published ones. Add a column trade_date, or --as-of.")

    def _ended_since(self, progress: _Progress) -> Iterator[StoredAdjustment]:
        """Yield the adjustments that members have had, and that a notice unknown to the position has ended."""
        for action in self._ledger.actions:
            for adjustment in action.with_figures:
                ending = action.ending(adjustment.notice)
                if ending and ending.by not in progress.known:
                    yield adjustment

    def _refuse_withdrawn_terms(self, position: Position, progress: _Progress, is_found: bool) -> None:
        """Refuse a position that may have come from an adjustment which has since been changed."""
        for adjustment in self._ended_since(progress):
            is_past = any(adjustment in action.adjustments for action in progress.past)
            if (is_past or not is_found) and may_have_new_terms(position, adjustment.recorded):
                problem = (
                    f"may have the terms of notice {adjustment.notice}, which has no annex to show the terms before it."
                )
                raise position.refused(f"{problem} Give the position as it was before the event.")
        for action in self._amended_since(progress):
            if error := ambiguity_error(position, action, may_be_newer=True):
                raise error
        if is_found:
            return
        for notice, entries in self._conflicting_entries:
            if possible_changes(position.row, entries):
                problem = f"has terms that notice {notice} gave to a contract which another notice had changed before."
                raise position.refused(f"{problem} Ask the exchange for its right terms.")

    @cached_property
    def _conflicting_entries(self) -> list[tuple[StoredNotice, ContractIndex]]:
        """The published entries that do not start from a live contract. Earlier releases let such notices go out."""
        found = []
        for notice, _ in self._ledger.timeline[1:]:
            if notice.kind.has_reason and notice.kind.affects_contracts:
                stale = {
                    id(conflict.contract) for conflict in self._ledger.conflicts(notice.record(), notice.sending_order)
                }
                entries = [entry for entry in notice.record().entries if id(entry.old) in stale]
                found.append((notice, ContractIndex((e for e in entries if e.new and e.new.marker), by_new_terms=True)))
        return found

    def _changes(self, position: Position, candidate: _Candidate, progress: _Progress) -> Iterator[PositionChange]:
        """Yield the changes that take the position from its present terms to its right ones.

        First, the steps that it has taken are replaced by those that now stand for the same actions. Then come the
        steps of the later actions. A book that has EXA7F76.00X from 1/26 goes to EXA7F75.20X, and then to EXA7F67.68Y.
        """
        life = candidate.life
        if life.failure:
            raise position.refused(f"cannot be given its right terms: {life.failure.findings[0].message}")
        if self._only_notice and all(state.notice is not self._only_notice for state in life.states):
            return
        if candidate.steps:
            order = self._ledger.actions.index
            last_past = max(map(order, progress.past.union(step.action for step in candidate.steps)))
            past_steps = [step for step in life.steps if order(step.action) <= last_past]
        else:
            past_steps = [step for step in life.steps if step.action in progress.past]
        was, now = without_common_start(candidate.steps, past_steps)
        to_take = [step for step in life.steps if step not in past_steps]
        if any(not step.change.is_unadjusted for step in was):
            yield from _change_from_withdrawn_terms(position, life, was, now, progress)
        elif now:
            to_take = [*now, *to_take]
        else:
            yield from _isin_change(position, candidate, progress)
        yield from (_position_change(step, progress) for step in to_take if not step.change.is_unadjusted)


def _has_follow_up(action: Action) -> bool:
    """Return whether an action has a cancellation, a correction of its figures or a notice of new series."""
    kinds = [notice.kind for notice in action.standing_after]
    return any(kind.cancels or (kind.gives_figures and (kind.is_correction or kind.is_follow_up)) for kind in kinds)


def _isins(life: ContractLife) -> set[str | None]:
    return {contract.isin for line in life.lines for contract in (line.old, line.new) if contract}


def _change_for_trade(step: ContractStep, progress: _Progress) -> ContractChange:
    """Return a step's change. A trade made on or after its ex-date keeps its price, and gets no cash."""
    if progress.terms_date.is_trade_date and step.action in progress.past:
        return replace(step.change, cash=None, rule=None)
    return step.change


def _position_change(step: ContractStep, progress: _Progress) -> PositionChange:
    """Return a step's change with its notice's number. A notice of new ISINs is named with the one before it."""
    notices = [step.adjustment.notice]
    if notices[0].kind.lists_new_series:
        notices = [each.notice for each in step.action.standing if each.notice.kind.gives_figures]
    return PositionChange(_change_for_trade(step, progress), tuple(notice.number for notice in notices))


def _isin_change(position: Position, candidate: _Candidate, progress: _Progress) -> Iterator[PositionChange]:
    """Yield the change that gives its ISIN to a position which was restated before the ISIN was known."""
    if not candidate.steps:
        return
    last, notice = candidate.steps[-1].change, candidate.steps[-1].adjustment.notice
    is_news = notice.kind.lists_new_series and notice not in progress.known
    if is_news and last.new and last.new.isin not in (None, position.row.isin):
        yield PositionChange(ContractChange(last.share, None, last.row, last.new, last.new), (notice.number,))


def _change_from_withdrawn_terms(
    position: Position,
    life: ContractLife,
    was: Sequence[ContractStep],
    now: Sequence[ContractStep],
    progress: _Progress,
) -> Iterator[PositionChange]:
    """Yield the change from terms that no longer hold to the right ones, unless that changes nothing."""
    old_changes = [_change_for_trade(step, progress) for step in was]
    new_changes = [_change_for_trade(step, progress) for step in now]
    published = combined(old_changes)
    assert published
    change = published.corrected_to(combined(new_changes))
    actions = {step.action for step in (*was, *now)}
    notice = [state.notice for state in life.states if any(state.notice in a.standing_after for a in actions)][-1]
    has_other_terms = not (change.new and change.new.has_terms_of(change.old)) or change.multiplier != 1
    is_trade = progress.terms_date.is_trade_date
    if is_trade and has_other_terms and _past_splits(was, progress) - _past_splits(now, progress):
        problem = f"was traded after a split that notice {notice} has changed."
        raise position.refused(f"{problem} Ask the exchange how it is carried over, and remove the row.")
    needs_original_price = _restated_trial_prices(old_changes) != _restated_trial_prices(new_changes)
    has_other_isin = change.new and change.new.isin not in (None, position.row.isin, change.old.isin)
    if has_other_terms or has_other_isin or needs_original_price or (change.cash and change.cash.amount):
        yield PositionChange(change, (notice.number,), needs_original_price)


def _past_splits(steps: Sequence[ContractStep], progress: _Progress) -> set[StoredAdjustment]:
    """Return the splits that came before the trade. Those of a basket do not count, as its quantity and price stay."""
    past = (step for step in steps if step.action in progress.past and not step.change.old.basket)
    return {step.adjustment for step in past if step.adjustment.recorded.is_split}


def _restated_trial_prices(changes: Sequence[ContractChange]) -> tuple[Decimal, ...]:
    prices = _TRIAL_PRICES
    for change in (change for change in changes if change.new and change.old.is_future):
        prices = tuple(map(change.price_after, prices))
    return prices


def _effect(position_changes: Sequence[PositionChange]) -> object:
    """Return a value that is equal for two lists of changes that leave a position the same."""
    changes = [each.change for each in position_changes]
    whole = combined(changes)
    return whole and (whole.effect, _restated_trial_prices(changes))
