"""A ledger puts a venue's notices in order, and follows each listed contract through them.

As in bookkeeping, a correction adds entries and rewrites none.
"""

import datetime
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, fitting
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.ledger.contract_life import Action, ContractLife, Timeline
from noticegen.core.ledger.corporate_action import Standing, actions_among
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import StoredNotice, Subject
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import number_key


@dataclass(frozen=True)
class Conflict:
    """An entry that does not start from a live contract, which is one that members hold with just those terms."""

    contract: Contract
    notice: StoredNotice
    """The notice that has changed the contract in the meantime."""
    successor: Contract | None
    """What that notice made of the contract, or None if it closed it out."""
    is_early: bool = False
    """Whether the terms are right, but the entry would take effect before that notice does."""


def connected(subjects: Iterable[Subject], codes: Iterable[str]) -> set[str]:
    """Return these codes with those of all the shares that a basket, a merger or a new name joins to them."""
    groups = [{code.upper() for code in (*subject.codes, *subject.brings)} for subject in subjects]
    found = {code.upper() for code in codes}
    while more := {code for group in groups if group & found for code in group} - found:
        found |= more
    return found


class Ledger:
    def __init__(
        self,
        notices: Iterable[StoredNotice],
        codes: Collection[str] | None = None,
        until: datetime.date | None = None,
    ) -> None:
        """Take notices that have gone out. Only actions on the shares with these codes, up to that ex-date, count."""
        self.notices = {notice.id: notice for notice in sorted(notices, key=lambda notice: notice.began or 0)}
        subjects = [subject for notice in self.notices.values() for subject in notice.subjects]
        wanted = None if codes is None else connected(subjects, codes)
        places: dict[Action, tuple[datetime.date, int, int]] = {}
        for action in actions_among(self.notices, *self.notices.values()):
            with_figures = action.with_figures
            is_wanted = wanted is None or any(wanted.intersection(each.subject.codes) for each in with_figures)
            if with_figures and is_wanted:
                first, ex_date = with_figures[0], with_figures[-1].notice.ex_date or datetime.date.min
                if ex_date <= (until or datetime.date.max):
                    places[action] = ex_date, first.notice.began or 0, first.index
        self.actions = sorted(places, key=places.__getitem__)
        """The corporate actions in the order of their ex-dates, and within one day in their order of sending."""
        self.ex_dates = {action: place[0] for action, place in places.items()}

    @cached_property
    def timeline(self) -> Timeline:
        changes: dict[StoredNotice, dict[Action, Standing[StoredNotice]]] = {each: {} for each in self.notices.values()}
        for action in self.actions:
            for notice, standing in action.standing_after.items():
                changes[notice][action] = standing
        return [(notice, changed) for notice, changed in changes.items() if changed]

    def holds_from(self, notice: StoredNotice) -> datetime.date:
        """Return the first day on which contracts were traded under a notice's terms."""
        record = notice.record()
        followed = (self.notices[parent] for parent in notice.follows if parent in self.notices)
        if record.kind.gives_figures and any(earlier.kind.cancels for earlier in followed):
            return max(record.holds_from, record.date + datetime.timedelta(1))  # it reinstates the event
        return record.holds_from

    @cached_property
    def lives(self) -> list[ContractLife]:
        """One life for each contract that an annex has, from the first action that lists it."""
        lives: list[ContractLife] = []
        followed: set[int] = set()
        for place, action in enumerate(self.actions):
            coming = self.actions[place:]
            for adjustment in action.with_figures:
                for line in adjustment.recorded.changes if adjustment.recorded.adjusts else ():
                    if id(line) not in followed:
                        lives.append(ContractLife.of(line.old, coming).follow(self.timeline))
                        followed.update(map(id, lives[-1].lines))
        return lives

    def conflicts(self, record: Record, before: int | None = None) -> Iterator[Conflict]:
        """Yield the entries of a record that do not start from a live contract.

        Say that an earlier notice took EXA7F80 to EXA7F76.00X. A record that lists only EXA7F80 was made from an old
        table, and conflicts. One that lists both does not, because the exchange has listed a new EXA7F80 since.

        If the record is itself in the ledger, `before` is its place, and only the notices before that count.
        """
        latest: list[ContractChange] = []
        superseded: list[ContractChange] = []
        made_by: dict[int, StoredNotice] = {}
        for life in self.lives:
            entries = [each for each in life.entries() if before is None or (each[0].notice.began or 0) < before]
            for state, entry in entries:
                superseded.append(replace(entry, new=entries[-1][1].new))
                made_by[id(superseded[-1])] = state.notice
            if entries and entries[-1][1].new:
                latest.append(entries[-1][1])
                made_by[id(latest[-1])] = entries[-1][0].notice
        live, former = ContractIndex(latest, by_new_terms=True), ContractIndex(superseded)
        listed = ContractIndex(record.entries + [line for each in record.adjustments for line in each.changes])
        amended = self._on_the_actions_amended_by(record)
        for entry in record.entries:
            query, day = ContractQuery.ignoring_isin(entry.old), entry.holds_from or record.holds_from
            if found := fitting(query, live):
                same = [change for change in found if change.new and change.new.has_terms_of(entry.old)]
                last = (same or found)[-1]
                if not same or max(day, record.holds_from) < self.holds_from(made_by[id(last)]):
                    yield Conflict(entry.old, made_by[id(last)], last.new, is_early=bool(same))
                continue
            found = fitting(query, former)
            if any(change.closed_out and made_by[id(change)] in amended for change in found):
                continue  # it corrects or reverses the close-out of this contract
            if not all(_is_listed_anew(entry.old, change.new, listed, day) for change in found):
                yield Conflict(entry.old, made_by[id(found[-1])], found[-1].new)

    def _on_the_actions_amended_by(self, record: Record) -> set[StoredNotice]:
        numbers = {number_key(record.stated[link]) for link in LINKS if record.stated.get(link)}
        actions = (each for each in self.actions if any(number_key(other.number) in numbers for other in each.notices))
        return {notice for action in actions for notice in action.notices}

    def later_actions(self, notice: StoredNotice) -> Sequence[Action]:
        """Return the actions that come after the first one that a notice changes."""
        changed = [place for place, action in enumerate(self.actions) if notice in action.standing_after]
        if not changed:
            return []
        return [action for action in self.actions[changed[0] :] if notice not in action.standing_after]


def _is_listed_anew(contract: Contract, successor: Contract | None, listed: ContractIndex, day: datetime.date) -> bool:
    """Return whether a standard series is a new listing: the older one of its name is listed too, or has expired."""
    if successor is None or contract.marker.lstrip("0") or contract.basket:
        return False
    expiry = successor.expiry_near(day.year)
    has_expired = expiry is not None and expiry.is_before(day)
    return has_expired or bool(fitting(ContractQuery.ignoring_isin(successor), listed))
