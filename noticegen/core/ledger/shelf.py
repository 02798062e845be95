"""Taking a position through a venue's notices. Only those that may concern it are opened."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.ledger.course import Course
from noticegen.core.ledger.episode import Episode, Move, episodes_of
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.names import NameIndex, Names
from noticegen.core.ledger.position import Dating, Position
from noticegen.core.values.findings import refusal


@dataclass(frozen=True, eq=False)
class Shelved:
    """A notice, as far as its JSON result tells whether it is worth opening."""

    names: Sequence[Names]
    days: frozenset[datetime.date]
    """Those from which a trade may be treated differently."""
    has_all_isins: bool
    settled_on: datetime.date | None
    """The ex-date of a final notice that nothing has changed, and that so cannot concern a later trade."""
    open: Callable[[], Issue]

    @staticmethod
    def of(stated: Mapping[str, Any], open_it: Callable[[], Issue], is_amended: bool = True) -> "Shelved":
        """From a JSON result of any release."""
        dates = {
            key: datetime.date.fromisoformat(day)
            for key in ("date", "ex_date", "effective_date")
            if (day := stated.get(key))
        }
        adjusting = [adjustment for adjustment in stated["adjustments"] if adjustment["method"] not in ("none", None)]
        return Shelved(
            list(map(Names.of, stated["adjustments"])),
            frozenset((*dates.values(), dates["date"] + datetime.timedelta(1))),
            all(
                adjustment["series"] and all(line["old_isin"] for line in adjustment["series"])
                for adjustment in adjusting
            ),
            None if is_amended or stated["stage"] != "final" else dates["ex_date"],
            open_it,
        )

    @cached_property
    def issue(self) -> Issue:
        return self.open()


class Shelf:
    def __init__(self, notices: Sequence[Shelved], until: datetime.date | None = None) -> None:
        """`notices` are in the order in which they went out."""
        self._until = until or datetime.date.max
        self._places = {notice: place for place, notice in enumerate(notices)}
        self._lacking_isins = frozenset(notice for notice in notices if not notice.has_all_isins)
        self.index = NameIndex((names, notice) for notice in notices for names in notice.names)
        self._episodes = cache(self._episodes_among)
        self._known: dict[tuple[Position, bool], list[tuple[datetime.date, datetime.date, Course | None]]] = {}

    @staticmethod
    def of(result: Result, until: datetime.date | None = None) -> "Shelf":
        """One notice, with those that it corrects or reverses."""
        notice = result.notice
        if not (notice.kind.gives_figures or notice.reverses):
            remedy = "Use the final notice." if notice.kind.is_anticipated else "Use the exchange's archive."
            message = f"a notice at stage {notice.stage} has no final figures. {remedy}"
            raise refusal("nothing-to-restate", notice.places["stage"], message)
        chain = list(_before(result))
        if notice.reverses:  # it is about its own shares only, and about no position that is yet to be adjusted
            shares = [outcome.undoes.adjustment.underlying for outcome in result.outcomes if outcome.undoes]
            chain = [
                replace(was, outcomes=tuple(o for o in was.outcomes if o.adjustment.underlying in shares))
                for was in chain
            ]
        openers = [*((was, partial(Issue, was, is_background=True)) for was in chain), (result, partial(Issue, result))]
        return Shelf([Shelved.of(opened.to_dict(), open_it) for opened, open_it in openers], until)

    def concerning(self, position: Position) -> frozenset[Shelved]:
        """The notices that a position may be about, and all others on their shares."""
        row = position.row
        named = [*self.index.named_in("\n".join(text for _, text in position.cells)), *self.index.starting(row.ticker)]
        symbols = {symbol for names, _ in named for symbol in names.symbols}
        on_shares = (notice for names, notice in self.index.named_in(" ".join(symbols)) if names.symbols & symbols)
        is_isin_alone = row.isin and not (row.ticker or row.underlying)
        return frozenset(
            (*(notice for _, notice in named), *on_shares, *(self._lacking_isins if is_isin_alone else ()))
        )

    def _episodes_among(self, notices: frozenset[Shelved]) -> list[Episode]:
        episodes = episodes_of([notice.issue for notice in sorted(notices, key=self._places.__getitem__)])
        return [episode for episode in episodes if episode.ex_date <= self._until]

    def episodes(self, notices: frozenset[Shelved], day: datetime.date | None = None) -> list[Episode]:
        """Without those that cannot concern a position of that day."""
        is_settled = {notice for notice in notices if day and notice.settled_on and notice.settled_on <= day}
        return self._episodes(notices - is_settled)

    def after(self, passed: Sequence[Episode], near: frozenset[Shelved], day: datetime.date | None) -> Episode | None:
        """The next for a contract that has been through these, and that had its first terms on that day."""
        issues = {issue for episode in passed for issue in episode.issues}
        for episode in self.episodes(near, day):
            is_coming = (
                episode.ex_date >= passed[-1].ex_date if passed else episode.ex_date > (day or datetime.date.min)
            )
            if is_coming and issues.isdisjoint(episode.issues):
                return episode
        return None

    def course(self, position: Position, dating: Dating) -> Course | None:
        """None where no notice changes the position. A book has few series, but many days for each."""
        day, known = dating.day or datetime.date.min, self._known.setdefault((position, dating.is_trade_date), [])
        for start, end, course in known if dating.day else ():
            if start <= day < end:
                return course
        consulted: set[Shelved] = set()
        moves = list(self._moves(position, dating, consulted))
        days = [datetime.date.min, *sorted({day for notice in consulted for day in notice.days}), datetime.date.max]
        place = bisect_right(days, day)
        course = Course(moves) if moves else None
        known += [(days[place - 1], days[place], course)] if dating.day else []
        return course

    def _moves(self, position: Position, dating: Dating, consulted: set[Shelved]) -> Iterator[Move]:
        consulted |= (near := self.concerning(position))
        move, may_be_booked = self._from_superseded_terms(position, dating, near), True
        passed: list[Episode] = []
        while True:
            if move:
                yield move
                if move.change.new is None:
                    return
                position, may_be_booked = position.as_contract(move.change.new), False
                consulted |= (near := self.concerning(position))
            if not (episode := self.after(passed, near, dating.day)):
                return
            passed.append(episode)
            move = episode.take(position, dating, may_be_booked)

    def _from_superseded_terms(self, position: Position, dating: Dating, near: frozenset[Shelved]) -> Move | None:
        """For a position that was opened after an ex-date, under terms that were then corrected or reversed."""
        if not (day := dating.day):
            return None
        for episode in reversed(self.episodes(near, day)):
            if episode.ex_date <= day and episode.may_move_trades_of(day):
                if found := episode.published(position, day):
                    since = (later for later in self.episodes(near) if episode.ex_date < later.ex_date <= day)
                    is_of_a_later = any(later.published(position, day) for later in since)
                    return None if is_of_a_later else episode.from_published(position, dating, *found)
                episode.require_not_its(position, may_be_newer=True)
        return None


def _before(result: Result) -> Iterator[Result]:
    for earlier in result.linked.values():
        yield from _before(earlier)
        yield earlier
