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
from noticegen.core.ledger.contract_life import Action, ContractLife, ContractStep, as_one, without_common_start
from noticegen.core.ledger.corporate_action import NoticeAdjustment
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.lookup import candidates, may_have_new_terms, single_change
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.restated_position import PositionChange, RestatedPosition
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import NoticeError, Where

_TRIAL_PRICES: tuple[Decimal, ...] = (Decimal("98765.43210987"), Decimal("123456789.0123456"))
"""Two ways of restating prices count as the same if they agree on these, whose many digits show any difference."""


@dataclass(frozen=True)
class _Candidate:
    """A contract of the ledger that a position may be in, with the steps that the position has already taken."""

    life: ContractLife
    steps: Sequence[ContractStep]


@dataclass(frozen=True)
class _AsOf:
    """How far a position has come."""

    known: frozenset[StoredNotice]
    """The notices that its terms reflect."""
    past: frozenset[Action]
    """The actions that went ex before it had those terms."""
    dating: TermsDate


class Positions:
    def __init__(self, ledger: Ledger, in_hand: StoredNotice | None = None) -> None:
        """If a notice is `in_hand`, restate only the positions that it changes. The others serve as its history."""
        self._ledger, self._in_hand = ledger, in_hand
        self._cached_index = cache(self._index_by_terms)
        self._amended = {action for action in ledger.actions if _has_follow_up(action)}

    def on_day(self, position: Position, dating: TermsDate) -> RestatedPosition | None:
        """Return what becomes of a position that has the terms of a day, or None if it stays as it is."""
        ledger, day = self._ledger, dating.day
        known = frozenset(notice for notice, _ in ledger.timeline if day and ledger.holds_from(notice) <= day)
        past = frozenset(action for action in ledger.actions if day and ledger.ex_dates[action] <= day)
        as_of = _AsOf(known, past, dating)
        matches = self._with_amended_terms(position, as_of) or self._before_coming_actions(position, as_of)
        for candidate in matches:
            self._raise_first(candidate.life.ambiguity_errors(), as_of)
        return self._restated(position, matches, as_of)

    def after(self, position: Position, known: frozenset[StoredNotice]) -> tuple[RestatedPosition | None, list[Action]]:
        """Return what becomes of an instrument list's row that reflects just these notices.

        Also return the actions that do not restate the row although they may be about it.
        """
        actions = self._ledger.actions
        past = frozenset(a for a in actions if any(n in known and n.kind.gives_figures for n in a.notices))
        as_of = _AsOf(known, past, TermsDate())
        matches = self._with_amended_terms(position, as_of) or [self._with_old_terms(position, as_of)]
        ambiguous = [action for action, _ in matches[0].life.ambiguity_errors() if action not in past]
        return self._restated(position, matches, as_of), ambiguous

    def actions_not_in(self, known: frozenset[StoredNotice]) -> list[Action]:
        """Return the actions on which a notice has gone out that is not among these."""
        return [action for action in self._ledger.actions if not known >= action.standing_after.keys()]

    def _restated(self, position: Position, matches: Sequence[_Candidate], as_of: _AsOf) -> RestatedPosition | None:
        """Return the restated position, or raise NoticeError if the candidates lead to different results."""
        readings = [list(self._moves(position, candidate, as_of)) for candidate in matches]
        if len(readings) > 1 and len(set(map(_effect, readings))) > 1:
            raise position.fits_several()
        return RestatedPosition(readings[0]) if readings[0] else None

    def _raise_first(self, errors: Iterable[tuple[Action, NoticeError]], as_of: _AsOf) -> None:
        """Raise the first of the errors that is about an action which is still to be applied."""
        for action, error in errors:
            if action not in as_of.past and (self._in_hand is None or self._in_hand in action.standing_after):
                raise error

    def _amended_since(self, as_of: _AsOf) -> list[Action]:
        """Return the actions that the position has been through, and that a later notice has changed."""
        return [a for a in self._ledger.actions if a in as_of.past and not as_of.known >= a.standing_after.keys()]

    def _with_amended_terms(self, position: Position, as_of: _AsOf) -> list[_Candidate]:
        """Return the contracts that have the position's terms, if one of its past actions has been amended since."""
        return self._look_up(position, as_of.known, as_of.past) if self._amended_since(as_of) else []

    def _with_old_terms(self, position: Position, as_of: _AsOf) -> _Candidate:
        """Follow the position through the coming actions, on the assumption that none has been applied to it."""
        coming = [action for action in self._ledger.actions if action not in as_of.past]
        return _Candidate(ContractLife(position, None, coming).follow(self._ledger.timeline), ())

    def _before_coming_actions(self, position: Position, as_of: _AsOf) -> list[_Candidate]:
        """Return the position's contracts. It is taken to have its old terms, unless it only fits restated ones."""
        as_old = self._with_old_terms(position, as_of)
        self._raise_first(as_old.life.errors.items(), as_of)
        is_found = as_old.life.first is not None
        if is_found and not as_of.dating.day:
            self._require_one_reading(position, as_old, self._already_restated(position, as_of), as_of)
        if not is_found and (restated := self._already_restated(position, as_of)):
            return restated
        self._require_no_earlier_terms(position, as_of, is_found)
        return [as_old]

    def _index_by_terms(
        self, known: frozenset[StoredNotice], actions: frozenset[Action]
    ) -> tuple[ContractIndex, dict[int, _Candidate]]:
        """Index the contracts that these actions list, by the terms that they have after the known notices."""
        changes, matches = [], {}
        for life in self._ledger.lives:
            steps = life.steps_when(known.__contains__)
            seen = [step for state in life.states for step in state.steps if step.action in actions]
            if seen and life.first and (contract := life.contract_after(steps)):
                row = Row(contract.ticker, where=Where(), underlying=seen[0].change.row.underlying)
                changes.append(ContractChange(seen[0].change.share, None, row, life.first, contract))
                matches[id(changes[-1])] = _Candidate(life, steps)
        return ContractIndex(changes, by_new_terms=True), matches

    def _look_up(
        self, position: Position, known: frozenset[StoredNotice], actions: frozenset[Action]
    ) -> list[_Candidate]:
        """Return the contracts that have the position's terms. The position may still have an earlier ISIN."""
        (index, matches), row = self._cached_index(known, actions), position.row
        has_its_isin = bool(index.with_isin(row.isin))
        found = candidates(row if has_its_isin else replace(row, isin=None), index)
        if row.isin and not has_its_isin and any(row.isin in _isins(each.life) for each in matches.values()):
            found = [change for change in found if row.isin in _isins(matches[id(change)].life)]
        single_change(position, found[:1])  # This refuses an unreadable cell or a wrong currency.
        return [matches[id(change)] for change in found]

    def _already_restated(self, position: Position, as_of: _AsOf) -> list[_Candidate]:
        """Return the contracts whose restated terms the position has, even if a later notice has changed those."""
        notices, amended = [notice for notice, _ in self._ledger.timeline], frozenset(self._amended)
        if not amended:
            return []
        # A book most likely has the terms from before the last notice. Try those, then older ones, then the newest.
        for count in (*range(len(notices) - 1, 0, -1), len(notices)):
            held = self._look_up(position, frozenset(notices[:count]), amended)
            if restated := [candidate for candidate in held if any(step.action in amended for step in candidate.steps)]:
                return restated
        return []

    def _require_one_reading(
        self, position: Position, as_old: _Candidate, restated: Sequence[_Candidate], as_of: _AsOf
    ) -> None:
        """Refuse a row without a date that fits a contract both before an adjustment and after it.

        Say that a notice took the strikes 100 and 95 to 95 and 90.25 under one product code with no marker, and was
        then corrected. A row with the strike 95 could be either contract.
        """
        # A notice of new ISINs comes when a book may well have the new terms already.
        lists_isins = [each for a in self._ledger.actions for each in a.standing if each.notice.kind.lists_new_series]
        adjustments = [*self._superseded(as_of), *lists_isins]
        is_unclear = any(may_have_new_terms(position, each.recorded) for each in adjustments)
        for candidate in restated:
            if is_unclear:
                break
            if candidate.steps != candidate.life.steps or candidate.steps[-1].adjustment in lists_isins:
                if_old, if_restated = (list(self._moves(position, each, as_of)) for each in (as_old, candidate))
                is_unclear = _effect(if_old) != _effect(if_restated)
        if is_unclear:
            raise position.refused("may have the old terms or the published ones. Add a column trade_date, or --as-of.")

    def _superseded(self, as_of: _AsOf) -> Iterator[NoticeAdjustment[StoredNotice]]:
        """Yield the adjustments that members have had, and that a notice unknown to the position has ended."""
        for action in self._ledger.actions:
            for adjustment in action.with_figures:
                ending = action.ending(adjustment.notice)
                if ending and ending.by not in as_of.known:
                    yield adjustment

    def _require_no_earlier_terms(self, position: Position, as_of: _AsOf, is_found: bool) -> None:
        """Refuse a position that may have come from an adjustment which has since been changed."""
        for adjustment in self._superseded(as_of):
            is_past = any(adjustment in action.adjustments for action in as_of.past)
            if (is_past or not is_found) and may_have_new_terms(position, adjustment.recorded):
                problem = f"may have the terms of notice {adjustment.notice}, which has no annex to lead back from."
                raise position.refused(f"{problem} Give the position as it was before the event.")
        for action in self._amended_since(as_of):
            if error := ambiguity_error(position, action, may_be_newer=True):
                raise error
        if not is_found and (notice := self._stale_notice_for(position)):
            problem = f"has terms that notice {notice} gave to a contract which another notice had changed before."
            raise position.refused(f"{problem} Ask the exchange for its right terms.")

    @cached_property
    def _stale_entries(self) -> list[tuple[StoredNotice, ContractIndex]]:
        """The published entries that do not start from a live contract. Earlier releases let such notices go out."""
        found = []
        for notice, _ in self._ledger.timeline[1:]:
            if notice.kind.has_reason and notice.kind.affects_contracts:
                stale = {id(conflict.contract) for conflict in self._ledger.conflicts(notice.record(), notice.began)}
                entries = [entry for entry in notice.record().entries if id(entry.old) in stale]
                found.append((notice, ContractIndex((e for e in entries if e.new and e.new.marker), by_new_terms=True)))
        return found

    def _stale_notice_for(self, position: Position) -> StoredNotice | None:
        return next((notice for notice, index in self._stale_entries if candidates(position.row, index)), None)

    def _moves(self, position: Position, candidate: _Candidate, as_of: _AsOf) -> Iterator[PositionChange]:
        """Yield the changes that take the position from its present terms to its right ones.

        First, the steps that it has taken are replaced by those that now stand for the same actions. Then come the
        steps of the later actions. A book that has EXA7F76.00X from 1/26 goes to EXA7F75.20X, and then to EXA7F67.68Y.
        """
        life, in_hand = candidate.life, self._in_hand
        if life.failure:
            raise position.refused(f"cannot be given its right terms: {life.failure[1].findings[0].message}")
        if in_hand and all(state.notice is not in_hand for state in life.states):
            return
        order = self._ledger.actions.index
        last_past = max(map(order, as_of.past.union(step.action for step in candidate.steps)), default=-1)
        past_steps = [
            step
            for step in life.steps
            if order(step.action) <= last_past and (candidate.steps or step.action in as_of.past)
        ]
        was, now = without_common_start(candidate.steps, past_steps)
        if any(not step.change.is_unadjusted for step in was):
            yield from _from_published_terms(position, life, was, now, as_of)
        else:
            if not now:
                yield from _new_isin(position, candidate, as_of)
            yield from (_move(step, as_of) for step in now if not step.change.is_unadjusted)
        later_steps = (step for step in life.steps if step not in past_steps)
        yield from (_move(step, as_of) for step in later_steps if not step.change.is_unadjusted)


def _has_follow_up(action: Action) -> bool:
    """Return whether an action has a cancellation, a correction of its figures or a notice of new series."""
    kinds = [notice.kind for notice in action.standing_after]
    return any(kind.cancels or (kind.gives_figures and (kind.is_correction or kind.is_follow_up)) for kind in kinds)


def _isins(life: ContractLife) -> set[str | None]:
    return {contract.isin for line in life.lines for contract in (line.old, line.new) if contract}


def _change_for_trade(step: ContractStep, as_of: _AsOf) -> ContractChange:
    """Return a step's change. A trade made on or after its ex-date keeps its price, and gets no cash."""
    if as_of.dating.is_trade_date and step.action in as_of.past:
        return replace(step.change, cash=None, rule=None)
    return step.change


def _move(step: ContractStep, as_of: _AsOf) -> PositionChange:
    """Return a step as a move. One from a notice of new ISINs also names the notice that gave the terms."""
    notices = [step.adjustment.notice]
    if notices[0].kind.lists_new_series:
        notices = [each.notice for each in step.action.standing if each.notice.kind.gives_figures]
    return PositionChange(_change_for_trade(step, as_of), tuple(notice.number for notice in notices))


def _new_isin(position: Position, candidate: _Candidate, as_of: _AsOf) -> Iterator[PositionChange]:
    """Yield the move that gives its ISIN to a position which was restated before the ISIN was known."""
    last = candidate.steps[-1] if candidate.steps else None
    new = last.change.new if last else None
    if last and new and new.isin not in (None, position.row.isin):
        notice = last.adjustment.notice
        if notice.kind.lists_new_series and notice not in as_of.known:
            yield PositionChange(ContractChange(last.change.share, None, last.change.row, new, new), (notice.number,))


def _from_published_terms(
    position: Position, life: ContractLife, was: Sequence[ContractStep], now: Sequence[ContractStep], as_of: _AsOf
) -> Iterator[PositionChange]:
    """Yield the move from terms that no longer hold to the right ones, unless that changes nothing."""
    old_changes = [_change_for_trade(step, as_of) for step in was]
    new_changes = [_change_for_trade(step, as_of) for step in now]
    published = as_one(old_changes)
    assert published
    change = published.corrected_to(as_one(new_changes))
    actions = {step.action for step in (*was, *now)}
    notice = [state.notice for state in life.states if any(state.notice in a.standing_after for a in actions)][-1]
    has_other_terms = not (change.new and change.new.has_terms_of(change.old)) or change.multiplier != 1
    if as_of.dating.is_trade_date and has_other_terms:
        splits = [{s.adjustment for s in steps if s.action in as_of.past and _is_split(s)} for steps in (was, now)]
        if splits[0] - splits[1]:
            problem = f"was traded after a split that notice {notice} has changed."
            raise position.refused(f"{problem} Ask the exchange how it is carried over, and remove the row.")
    needs_first_price = _restated_trial_prices(old_changes) != _restated_trial_prices(new_changes)
    has_other_isin = change.new and change.new.isin not in (None, position.row.isin, change.old.isin)
    if has_other_terms or has_other_isin or needs_first_price or (change.cash and change.cash.amount):
        yield PositionChange(change, (notice.number,), needs_first_price)


def _is_split(step: ContractStep) -> bool:
    """Return whether the step is a split of a plain contract. A basket's quantity and price do not change in one."""
    return step.adjustment.recorded.is_split and not step.change.old.basket


def _restated_trial_prices(changes: Sequence[ContractChange]) -> tuple[Decimal, ...]:
    prices = _TRIAL_PRICES
    for change in (change for change in changes if change.new and change.old.is_future):
        prices = tuple(map(change.price_after, prices))
    return prices


def _effect(moves: Sequence[PositionChange]) -> object:
    """Return a value that is equal for two ways that leave a position the same."""
    changes = [move.change for move in moves]
    whole = as_one(changes)
    return whole and (whole.effect, _restated_trial_prices(changes))
