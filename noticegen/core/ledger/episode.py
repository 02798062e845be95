"""One adjustment of contracts, with all that later notices made of it: new ISINs, corrections, a reversal."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from noticegen.core.calculation.result import Outcome
from noticegen.core.calculation.reversal import is_on
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.ledger.claims import require_not_in
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.position import Dating, Position
from noticegen.core.notices.notice import Notice, number_key

_PROBES = (Decimal("98765.43210987"), Decimal("123456789.0123456"))
"""Two ways to restate prices that agree on these are the same."""


@dataclass(frozen=True)
class Move:
    """What one episode does to a position."""

    change: ContractChange
    notices: tuple[str, ...]
    needs_first_price: bool = False
    """Whether a future's price has been restated by terms that no longer hold."""


class Episode:
    def __init__(self, issues: Iterable[Issue]) -> None:
        self.issues = list(issues)
        """In the order in which they went out."""
        corrected = [issue.notice.corrects for issue in self.issues if issue.notice.corrects]
        self.replaced = [issue for issue in self.issues if any(_is_same(issue.notice, other) for other in corrected)]
        self.with_figures = [issue for issue in self.issues if issue.notice.kind.gives_figures]
        self.ex_date = self.with_figures[-1].notice.ex_date or datetime.date.min
        self._is_plain = len(self.issues) == 1 and self.issues[0].notice.stage == "final"
        self._is_amended = bool(self.replaced) or len(self.with_figures) < len(self.issues)

    def start_of(self, issue: Issue) -> datetime.date:
        """The first day on which contracts were traded under its terms. A notice goes out in the evening."""
        notice = issue.notice
        if issue is self.issues[0] and notice.stage == "final":
            return notice.ex_date or notice.date
        return notice.effective_date or max(notice.date + datetime.timedelta(1), notice.ex_date or notice.date)

    def may_move_trades_of(self, day: datetime.date) -> bool:
        """That are on or after its ex-date."""
        return self._is_amended or day < self.start_of(self.issues[-1])

    def cancellation_of(self, issue: Issue, share: Underlying, products: Sequence[Product]) -> Issue | None:
        for later in self.issues[self.issues.index(issue) + 1 :]:
            if later.notice.kind.cancels and later not in self.replaced:
                ending = [outcome for outcome in later.result.outcomes if is_on(outcome, share)]
                is_whole = bool(ending) and not later.notice.reverses
                if is_whole or any(product.is_among(outcome.products) for outcome in ending for product in products):
                    return later
        return None

    def _standing(self, position: Position) -> tuple[ContractChange | None, Issue] | None:
        """For a position with the old terms: the change that holds, if any does, and the notice with the last word."""
        for issue in reversed(self.with_figures):
            if change := issue.from_old(position):
                if issue in self.replaced:
                    return None, self.issues[-1]
                if cancellation := self.cancellation_of(issue, change.share, [change.old.product]):
                    return None, cancellation
                return None if change.is_unadjusted else change, issue
        return None

    def change_of(self, position: Position) -> ContractChange | None:
        return (self._standing(position) or (None,))[0]

    def take(self, position: Position, dating: Dating, may_be_booked: bool) -> Move | None:
        """For a position from before the ex-date, or of no date. None where it stays as it is."""
        if standing := self._standing(position):
            change, issue = standing
            move = Move(change, self._numbers(issue)) if change and not issue.is_background else None
            if not (dating.day or self._is_plain):
                self._require_one_reading(position, move)
            return move
        if may_be_booked and not self._is_plain and (found := self.published(position, dating.day)):
            return self.from_published(position, dating, *found)
        self.require_not_its(position)
        return None

    def take_beyond(self, passed: Sequence[Issue], position: Position) -> Move | None:
        """For a contract that has been through the first of its notices, or through none."""
        if not any(issue.notice.kind.gives_figures for issue in passed):
            return self.take(position, Dating(datetime.date.min), may_be_booked=False)
        before = Episode(passed)
        found = before.published(position, datetime.date.max)
        if found and before.change_of(position.as_contract(found[1].old)):
            return self.from_published(position, Dating(), *found)
        # With terms that those notices changed, it has been listed since.
        change = None if before.change_of(position) else self.change_of(position)
        return Move(change, ()) if change else None

    def require_not_its(self, position: Position, may_be_newer: bool = False) -> None:
        for issue in self.with_figures:
            if issue not in self.replaced or issue is self.with_figures[-1]:
                require_not_in(issue, position, may_be_newer)

    def _numbers(self, issue: Issue) -> tuple[str, ...]:
        """A notice of new ISINs counts together with the one that gave the terms."""
        earlier = self.with_figures[: self.with_figures.index(issue)] if issue.notice.kind.lists_new_series else []
        counted = (*(other for other in earlier if other not in self.replaced), issue)
        return tuple(other.notice.number or "" for other in counted)

    def _require_one_reading(self, position: Position, as_old: Move | None) -> None:
        earlier = self.with_figures[:-1] if self.issues[-1].notice.stage == "final" else self.with_figures
        is_unclear = any(issue.may_have_marked(position) for issue in earlier)
        if not is_unclear and (found := self.published(position, None)) and found[0] in earlier:
            as_published = self.from_published(position, Dating(), *found)
            effects = {(move.change.effect, _prices(move.change)) if move else None for move in (as_old, as_published)}
            is_unclear = len(effects) > 1
        if is_unclear:
            raise position.refused("may have the old terms or the published ones. Add a column trade_date, or --as-of.")

    def published(self, position: Position, day: datetime.date | None) -> tuple[Issue, ContractChange] | None:
        """The notice whose new terms the position has, with the change that led to them."""
        for issue in self._likeliest_first(day):
            if change := issue.to_published(position):
                return issue, change
            was_in_force = not day or day < self.start_of(self.issues[-1])
            if was_in_force and self._is_undone(issue) and issue.may_have_marked(position):
                problem = f"may have the terms of notice {issue.notice.number}, which has no annex to lead back from."
                raise position.refused(f"{problem} Give the position as it was before the event.")
        return None

    def _is_undone(self, issue: Issue) -> bool:
        cancellations = (self.cancellation_of(issue, was.adjustment.underlying, was.products) for was in issue.outcomes)
        return issue in self.replaced or any(cancellations)

    def _likeliest_first(self, day: datetime.date | None) -> list[Issue]:
        """The notice in force on that day. Any other book has the terms from before the last notice."""
        if day and day >= self.ex_date:
            known = [issue for issue in self.with_figures if self.start_of(issue) <= day]
        else:
            known = [issue for issue in self.with_figures if issue is not self.issues[-1]]
        return [*reversed(known), *(issue for issue in self.with_figures if issue not in known)]

    def from_published(
        self, position: Position, dating: Dating, issue: Issue, published: ContractChange
    ) -> Move | None:
        """To the terms that stand."""
        standing, last = self._standing(position.as_contract(published.old)) or (None, self.issues[-1])
        is_known = bool(dating.day and dating.day >= self.start_of(last))
        if is_known and not standing and last.notice.kind.cancels and self._standing(position):
            return None  # it was made after the reversal, in a series that looks the same
        is_traded_since = bool(
            dating.is_trade_date and dating.day and dating.day >= (issue.notice.ex_date or dating.day)
        )
        change = published.corrected_to(standing)
        change = replace(change, cash=None) if is_traded_since else change
        has_other_terms = _terms(change.old) != _terms(change.new) or change.multiplier != 1
        if is_traded_since and has_other_terms and _is_split(issue, published):
            problem = f"was traded after a split that notice {last.notice.number} has changed."
            raise position.refused(f"{problem} Ask the exchange how it is carried over, and remove the row.")
        needs_first_price = not is_traded_since and _prices(published) != _prices(standing)
        awaits_isin = last is issue and issue.notice.kind.lists_new_series and not is_known
        has_other_isin = change.new and change.new.isin not in (
            None,
            position.row.isin,
            not awaits_isin and change.old.isin,
        )
        if has_other_terms or has_other_isin or needs_first_price or (change.cash and change.cash.amount):
            return Move(change, (last.notice.number or "",), needs_first_price)
        return None


def _terms(series: Contract | None) -> object:
    return series and (ticker_key(series.ticker), series.strike, series.marker, series.size, series.basket)


def _prices(change: ContractChange | None) -> tuple[Decimal | None, ...]:
    if not (change and change.new and change.old.is_future):
        return _PROBES
    return tuple(change.price_after(price) for price in _PROBES)


def _is_split(issue: Issue, change: ContractChange) -> bool:
    outcomes = (outcome for outcome in issue.outcomes if is_on(outcome, change.share))
    return any(event.changes_share_count_only for outcome in outcomes for event in outcome.adjustment.events)


def _is_same(notice: Notice, other: Notice) -> bool:
    if notice.number and other.number and number_key(notice.number) == number_key(other.number):
        return notice is other or len(notice.linked) == len(other.linked)
    return notice is other


def _belongs_with(later: Issue, earlier: Issue) -> bool:
    notice = later.notice
    if any(_is_same(earlier.notice, other) for other in notice.linked.values()):
        return True
    if notice.stage == "final" or not earlier.notice.kind.gives_figures:
        return False
    followed = {number_key(reference.text) for reference in notice.follows}
    if notice.kind.cancels and number_key(earlier.notice.number or "") in followed:
        return True
    return notice.ex_date == earlier.notice.ex_date and any(
        is_on(theirs, ours.adjustment.underlying) and _events(ours) == _events(theirs)
        for ours in later.result.outcomes
        for theirs in earlier.result.outcomes
    )


def _events(outcome: Outcome) -> list[str]:
    return [event.type for event in outcome.adjustment.events]


def episodes_of(issues: list[Issue]) -> list[Episode]:
    """By ex-date. `issues` are in the order in which they went out."""
    groups: list[list[Issue]] = []
    for issue in issues:
        joined = [group for group in groups if any(_belongs_with(issue, earlier) for earlier in group)]
        groups = [group for group in groups if group not in joined]
        groups.append(sorted([issue, *(earlier for group in joined for earlier in group)], key=issues.index))
    episodes = (Episode(group) for group in groups if any(issue.notice.kind.gives_figures for issue in group))
    return sorted(episodes, key=lambda episode: (episode.ex_date, issues.index(episode.issues[0])))
