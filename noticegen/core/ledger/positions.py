"""Taking a position through a ledger.

Which contract it is in follows from the notices that took effect after its day. Its quantity, its futures price and its
cash follow from the adjustments that stand and whose ex-date is after its trade date. So a corrected factor is applied
to the price as it was traded, and never to a rounded one.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, cached_property

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.matching import ContractIndex
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.claims import doubt_about
from noticegen.core.ledger.corporate_action import Statement
from noticegen.core.ledger.finding import candidates, may_have_marked, the_one
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.life import Action, Life, Step, as_one, without_common_start
from noticegen.core.ledger.position import Dating, Position
from noticegen.core.ledger.restated_position import Move, RestatedPosition
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import NoticeError, Where

_PROBES = (Decimal("98765.43210987"), Decimal("123456789.0123456"))
"""Two ways to restate prices that agree on these are the same."""


@dataclass(frozen=True)
class _Holding:
    """A contract of the ledger, at some point of its life."""

    life: Life
    steps: Sequence[Step]


@dataclass(frozen=True)
class _Standpoint:
    """How far a position has come."""

    known: frozenset[StoredNotice]
    """The notices that its terms reflect."""
    past: frozenset[Action]
    """The actions that went ex before it had those terms."""
    dating: Dating


class Positions:
    def __init__(self, ledger: Ledger, in_hand: StoredNotice | None = None) -> None:
        """With a notice `in_hand`, the others are only its background, and restate no position by themselves."""
        self._ledger, self._in_hand = ledger, in_hand
        self._holdings = cache(self._holdings_once_known)
        self._amended = {action for action in ledger.actions if _is_amended(action)}

    def on_day(self, position: Position, dating: Dating) -> RestatedPosition | None:
        """Return what becomes of a position that has the terms of a day, or None if it stays as it is."""
        ledger, day = self._ledger, dating.day
        known = frozenset(notice for notice, _ in ledger.timeline if day and ledger.holds_from(notice) <= day)
        past = frozenset(action for action in ledger.actions if day and ledger.ex_dates[action] <= day)
        at = _Standpoint(known, past, dating)
        holdings = self._held_since_reopened(position, at) or self._before_coming_actions(position, at)
        for holding in holdings:
            self._refuse(holding.life.doubts(), at)
        return self._restated(position, holdings, at)

    def after(self, position: Position, known: frozenset[StoredNotice]) -> tuple[RestatedPosition | None, list[Action]]:
        """Return what becomes of a row of a list that reflects just these notices, and the actions that may miss it."""
        actions = self._ledger.actions
        past = frozenset(a for a in actions if any(n in known and n.kind.gives_figures for n in a.notices))
        at = _Standpoint(known, past, Dating())
        holdings = self._held_since_reopened(position, at) or [self._followed(position, at)]
        doubtful = [action for action, _ in holdings[0].life.doubts() if action not in past]
        return self._restated(position, holdings, at), doubtful

    def actions_not_in(self, known: frozenset[StoredNotice]) -> list[Action]:
        return [action for action in self._ledger.actions if not known >= action.standing_after.keys()]

    def _restated(self, position: Position, holdings: Sequence[_Holding], at: _Standpoint) -> RestatedPosition | None:
        readings = [list(self._moves(position, holding, at)) for holding in holdings]
        if readings[1:] and len(set(map(_effect, readings))) > 1:
            raise position.fits_several()
        return RestatedPosition(readings[0]) if readings[0] else None

    def _refuse(self, doubts: Iterable[tuple[Action, NoticeError]], at: _Standpoint) -> None:
        for action, doubt in doubts:
            if action not in at.past and (self._in_hand is None or self._in_hand in action.standing_after):
                raise doubt

    def _reopened(self, at: _Standpoint) -> list[Action]:
        """Return the actions that the position has been through, and that a later notice has changed."""
        return [a for a in self._ledger.actions if a in at.past and not at.known >= a.standing_after.keys()]

    def _held_since_reopened(self, position: Position, at: _Standpoint) -> list[_Holding]:
        return self._held(position, at.known, at.past) if self._reopened(at) else []

    def _followed(self, position: Position, at: _Standpoint) -> _Holding:
        coming = [action for action in self._ledger.actions if action not in at.past]
        return _Holding(Life(position, None, coming).follow(self._ledger.timeline), ())

    def _before_coming_actions(self, position: Position, at: _Standpoint) -> list[_Holding]:
        """Take the position to have its terms from before the coming actions, unless it has been restated already."""
        as_old = self._followed(position, at)
        self._refuse(as_old.life.errors.items(), at)
        is_found = as_old.life.first is not None
        if is_found and not at.dating.day:
            self._require_one_reading(position, as_old, self._booked(position, at), at)
        if not is_found and (booked := self._booked(position, at)):
            return booked
        self._require_no_earlier_terms(position, at, is_found)
        return [as_old]

    def _holdings_once_known(
        self, known: frozenset[StoredNotice], actions: frozenset[Action]
    ) -> tuple[ContractIndex, dict[int, _Holding]]:
        """Index the contracts that these actions list, by the terms that they have after the known notices."""
        changes, holdings = [], {}
        for life in self._ledger.lives:
            steps = life.steps_when(known.__contains__)
            seen = [step for state in life.states for step in state.steps if step.action in actions]
            if seen and life.first and (contract := life.contract_after(steps)):
                row = Row(contract.ticker, where=Where(), underlying=seen[0].change.row.underlying)
                changes.append(ContractChange(seen[0].change.share, None, row, life.first, contract))
                holdings[id(changes[-1])] = _Holding(life, steps)
        return ContractIndex(changes, by_new_terms=True), holdings

    def _held(self, position: Position, known: frozenset[StoredNotice], actions: frozenset[Action]) -> list[_Holding]:
        """Return the contracts that have the position's terms. The position may still have an earlier ISIN."""
        (index, holdings), row = self._holdings(known, actions), position.row
        has_its_isin = bool(index.with_isin(row.isin))
        found = candidates(row if has_its_isin else replace(row, isin=None), index)
        if row.isin and not has_its_isin and any(row.isin in _isins(each.life) for each in holdings.values()):
            found = [change for change in found if row.isin in _isins(holdings[id(change)].life)]
        the_one(position, found[:1])
        return [holdings[id(change)] for change in found]

    def _booked(self, position: Position, at: _Standpoint) -> list[_Holding]:
        """Find a position that has been restated already, by terms that a later notice may have changed."""
        notices, amended = [notice for notice, _ in self._ledger.timeline], frozenset(self._amended)
        # A book most likely has the terms from before the last notice.
        for count in (*range(len(notices) - 1, 0, -1), len(notices)) if amended else ():
            held = self._held(position, frozenset(notices[:count]), amended)
            if booked := [holding for holding in held if any(step.action in amended for step in holding.steps)]:
                return booked
        return []

    def _require_one_reading(
        self, position: Position, as_old: _Holding, booked: Sequence[_Holding], at: _Standpoint
    ) -> None:
        """Refuse a row without a date that fits a contract both before an adjustment and after it."""
        # A notice of new ISINs comes when a book may well have the new terms already.
        lists_isins = [each for a in self._ledger.actions for each in a.standing if each.notice.kind.lists_new_series]
        is_unclear = any(may_have_marked(position, each.adjustment) for each in (*self._superseded(at), *lists_isins))
        for holding in booked:
            if not is_unclear and (holding.steps != holding.life.steps or holding.steps[-1].statement in lists_isins):
                is_unclear = len({_effect(list(self._moves(position, each, at))) for each in (as_old, holding)}) > 1
        if is_unclear:
            raise position.refused("may have the old terms or the published ones. Add a column trade_date, or --as-of.")

    def _superseded(self, at: _Standpoint) -> Iterator[Statement[StoredNotice]]:
        """Yield the adjustments that members have had, and that a notice unknown to the position has ended."""
        for action in self._ledger.actions:
            for statement in (each for each in action.statements if each.notice.kind.gives_figures):
                ending = action.ending(statement.notice)
                if ending and ending.by not in at.known:
                    yield statement

    def _require_no_earlier_terms(self, position: Position, at: _Standpoint, is_found: bool) -> None:
        """Refuse a position that may have come from an adjustment which has since been changed."""
        for statement in self._superseded(at):
            is_past = any(statement in action.statements for action in at.past)
            if (is_past or not is_found) and may_have_marked(position, statement.adjustment):
                problem = f"may have the terms of notice {statement.notice}, which has no annex to lead back from."
                raise position.refused(f"{problem} Give the position as it was before the event.")
        for action in self._reopened(at):
            if doubt := doubt_about(position, action, may_be_newer=True):
                raise doubt
        if not is_found and (notice := self._broken_by(position)):
            problem = f"has terms that notice {notice} gave to a contract which another notice had changed before."
            raise position.refused(f"{problem} Ask the exchange for its right terms.")

    @cached_property
    def _broken(self) -> list[tuple[StoredNotice, ContractIndex]]:
        """The published entries that do not start from a live contract. Earlier releases let such notices go out."""
        found = []
        for notice, _ in self._ledger.timeline[1:]:
            if notice.kind.has_reason and notice.kind.affects_contracts:
                broken = {id(conflict.contract) for conflict in self._ledger.conflicts(notice.record(), notice.began)}
                entries = [entry for entry in notice.record().entries if id(entry.old) in broken]
                found.append((notice, ContractIndex((e for e in entries if e.new and e.new.marker), by_new_terms=True)))
        return found

    def _broken_by(self, position: Position) -> StoredNotice | None:
        return next((notice for notice, index in self._broken if candidates(position.row, index)), None)

    def _moves(self, position: Position, holding: _Holding, at: _Standpoint) -> Iterator[Move]:
        life, in_hand = holding.life, self._in_hand
        if life.failure:
            raise position.refused(f"cannot be given its right terms: {life.failure[1].findings[0].message}")
        if in_hand and all(state.notice is not in_hand for state in life.states):
            return
        order = self._ledger.actions.index
        reached = max(map(order, (*at.past, *(step.action for step in holding.steps))), default=-1)
        behind = [
            step for step in life.steps if order(step.action) <= reached and (holding.steps or step.action in at.past)
        ]
        was, now = without_common_start(holding.steps, behind)
        if any(not step.change.is_unadjusted for step in was):
            yield from _from_published_terms(position, life, was, now, at)
        else:
            yield from _new_isin(position, holding, at) if not now else ()
            yield from (_move(step, at) for step in now if not step.change.is_unadjusted)
        yield from (_move(step, at) for step in life.steps if step not in behind and not step.change.is_unadjusted)


def _is_amended(action: Action) -> bool:
    """Return whether more than one final notice's word has gone out on an action."""
    kinds = [notice.kind for notice in action.standing_after]
    return any(kind.cancels or (kind.gives_figures and (kind.is_correction or kind.is_follow_up)) for kind in kinds)


def _isins(life: Life) -> set[str | None]:
    return {contract.isin for line in life.lines for contract in (line.old, line.new) if contract}


def _as_it_counts(step: Step, at: _Standpoint) -> ContractChange:
    """A trade that was made after an adjustment's ex-date takes its contract, but keeps its price and gets no cash."""
    if at.dating.is_trade_date and step.action in at.past:
        return replace(step.change, cash=None, rule=None)
    return step.change


def _move(step: Step, at: _Standpoint) -> Move:
    """A notice of new ISINs counts together with the one that gave the terms."""
    notices = [step.statement.notice]
    if notices[0].kind.lists_new_series:
        notices = [each.notice for each in step.action.standing if each.notice.kind.gives_figures]
    return Move(_as_it_counts(step, at), tuple(notice.number for notice in notices))


def _new_isin(position: Position, holding: _Holding, at: _Standpoint) -> Iterator[Move]:
    """Give the ISIN to a position that has its right terms, but was booked before the ISIN was known."""
    last = holding.steps[-1] if holding.steps else None
    new = last.change.new if last else None
    if last and new and new.isin not in (None, position.row.isin):
        notice = last.statement.notice
        if notice.kind.lists_new_series and notice not in at.known:
            yield Move(ContractChange(last.change.share, None, last.change.row, new, new), (notice.number,))


def _from_published_terms(
    position: Position, life: Life, was: Sequence[Step], now: Sequence[Step], at: _Standpoint
) -> Iterator[Move]:
    """Yield the move from terms that no longer hold to the right ones, unless that changes nothing."""
    published = as_one(_as_it_counts(step, at) for step in was)
    assert published
    change = published.corrected_to(as_one(_as_it_counts(step, at) for step in now))
    actions = {step.action for step in (*was, *now)}
    notice = [state.notice for state in life.states if any(state.notice in a.standing_after for a in actions)][-1]
    has_other_terms = not (change.new and change.new.has_terms_of(change.old)) or change.multiplier != 1
    if at.dating.is_trade_date and has_other_terms:
        splits = [{s.statement for s in steps if s.action in at.past and _is_split(s)} for steps in (was, now)]
        if splits[0] - splits[1]:
            problem = f"was traded after a split that notice {notice} has changed."
            raise position.refused(f"{problem} Ask the exchange how it is carried over, and remove the row.")
    needs_first_price = _prices([_as_it_counts(s, at) for s in was]) != _prices([_as_it_counts(s, at) for s in now])
    has_other_isin = change.new and change.new.isin not in (None, position.row.isin, change.old.isin)
    if has_other_terms or has_other_isin or needs_first_price or (change.cash and change.cash.amount):
        yield Move(change, (notice.number,), needs_first_price)


def _is_split(step: Step) -> bool:
    """A split of a share in a basket changes neither the number of contracts nor their price."""
    return step.statement.adjustment.is_split and not step.change.old.basket


def _prices(changes: Sequence[ContractChange]) -> tuple[Decimal, ...]:
    prices = _PROBES
    for change in (change for change in changes if change.new and change.old.is_future):
        prices = tuple(map(change.price_after, prices))  # type: ignore[assignment]
    return prices


def _effect(moves: Sequence[Move]) -> object:
    """Return a value that is equal for two ways that leave a position the same."""
    changes = [move.change for move in moves]
    whole = as_one(changes)
    return whole and (whole.effect, _prices(changes))
