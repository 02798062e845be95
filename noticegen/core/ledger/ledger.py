"""A ledger puts a venue's notices in order, and follows each listed contract through them.

As in bookkeeping, a correction adds entries and rewrites none.
"""

import datetime
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, same_series
from noticegen.core.ledger.contract_life import Action, ContractLife, Timeline
from noticegen.core.ledger.corporate_action import Standing, actions_among
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import StoredNotice, Subject
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import number_key


@dataclass(frozen=True)
class Conflict:
    """An entry that starts from terms which members no longer hold, or do not hold yet."""

    contract: Contract
    notice: StoredNotice
    """The notice that has changed the contract in the meantime."""
    successor: Contract | None
    """What that notice made of the contract, or None if it closed it out."""
    is_early: bool = False
    """Whether the terms are right, but the entry would take effect before that notice does."""


def connected(subjects: Iterable[Subject], codes: Iterable[str]) -> set[str]:
    """Return these codes, and those of all the shares that a basket, a merger or a new name connects them to."""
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
        """Take notices that have gone out. `codes` limits the actions to some shares, and `until` to some ex-dates."""
        self.notices = {notice.id: notice for notice in sorted(notices, key=lambda notice: notice.sending_order or 0)}
        subjects = [subject for notice in self.notices.values() for subject in notice.subjects]
        wanted = None if codes is None else connected(subjects, codes)
        sort_keys: dict[Action, tuple[datetime.date, int, int]] = {}
        for action in actions_among(self.notices, *self.notices.values()):
            with_figures = action.with_figures
            is_wanted = wanted is None or any(wanted.intersection(each.subject.codes) for each in with_figures)
            if with_figures and is_wanted:
                first, ex_date = with_figures[0], with_figures[-1].notice.ex_date or datetime.date.min
                if ex_date <= (until or datetime.date.max):
                    sort_keys[action] = ex_date, first.notice.sending_order or 0, first.index
        self.actions = sorted(sort_keys, key=sort_keys.__getitem__)
        """The corporate actions in the order of their ex-dates, and within one day in their order of sending."""
        self.ex_dates = {action: ex_date for action, (ex_date, _, _) in sort_keys.items()}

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
        reinstates = record.kind.gives_figures and any(earlier.kind.cancels for earlier in followed)
        return max(record.holds_from, record.date + datetime.timedelta(1)) if reinstates else record.holds_from

    @cached_property
    def lives(self) -> list[ContractLife]:
        """One life for each contract that an annex has, from the first action that lists it."""
        lives: list[ContractLife] = []
        followed: set[int] = set()
        for place, action in enumerate(self.actions):
            coming = self.actions[place:]
            adjustments = [each.recorded for each in action.with_figures if each.recorded.adjusts]
            for line in (line for adjustment in adjustments for line in adjustment.changes):
                if id(line) not in followed:
                    life = ContractLife.of(line.old, coming).follow(self.timeline)
                    lives.append(life)
                    followed.update(map(id, life.lines))
        return lives

    def conflicts(self, record: Record, before: int | None = None) -> Iterator[Conflict]:
        """Yield the entries of a record that do not start from a live contract, which is one that members hold.

        Say that an earlier notice took EXA7F80 to EXA7F76.00X. A record that lists only EXA7F80 was made from an old
        table, and conflicts. One that lists both does not, because the exchange has listed a new EXA7F80 since.

        If the record is itself in the ledger, `before` is its `sending_order`, and only the notices before that count.
        """
        live, former, notice_of = self._index_entries(before)
        listed = ContractIndex(record.entries + [line for each in record.adjustments for line in each.changes])
        amended = self._notices_amended_by(record)
        for entry in record.entries:
            contract, day = entry.old, entry.holds_from or record.holds_from
            if found := same_series(contract, live):
                exact = [change for change in found if change.new and change.new.has_terms_of(contract)]
                last = (exact or found)[-1]
                notice = notice_of[id(last)]
                if not exact:
                    yield Conflict(contract, notice, last.new)
                elif max(day, record.holds_from) < self.holds_from(notice):
                    yield Conflict(contract, notice, last.new, is_early=True)
            elif found := same_series(contract, former):
                amends_close_out = any(change.closed_out and notice_of[id(change)] in amended for change in found)
                if not (amends_close_out or all(_is_new_listing(contract, each.new, listed, day) for each in found)):
                    yield Conflict(contract, notice_of[id(found[-1])], found[-1].new)

    def _index_entries(self, before: int | None) -> tuple[ContractIndex, ContractIndex, dict[int, StoredNotice]]:
        """Index the contracts by their live terms and by all their former ones, and give each change's notice by id.

        In both indexes, a change's `new` is the contract that members hold now.
        """
        live, former, notice_of = [], [], {}
        for life in self.lives:
            entries = list(life.entries())
            if before is not None:
                entries = [(state, entry) for state, entry in entries if (state.notice.sending_order or 0) < before]
            for state, entry in entries:
                to_live_terms = replace(entry, new=entries[-1][1].new)
                former.append(to_live_terms)
                notice_of[id(to_live_terms)] = state.notice
            if entries:
                live.append(former[-1])
        return ContractIndex(live, by_new_terms=True), ContractIndex(former), notice_of

    def _notices_amended_by(self, record: Record) -> set[StoredNotice]:
        """Return all the notices on the corporate actions that a record corrects, updates or reverses."""
        numbers = {number_key(record.stated[link]) for link in LINKS if record.stated.get(link)}
        actions = (each for each in self.actions if any(number_key(other.number) in numbers for other in each.notices))
        return {notice for action in actions for notice in action.notices}

    def later_actions(self, notice: StoredNotice) -> Sequence[Action]:
        """Return the actions that come after the first one that a notice changes."""
        changed = [place for place, action in enumerate(self.actions) if notice in action.standing_after]
        if not changed:
            return []
        return [action for action in self.actions[changed[0] :] if notice not in action.standing_after]


def _is_new_listing(contract: Contract, successor: Contract | None, listed: ContractIndex, day: datetime.date) -> bool:
    """Return whether a standard series is a new listing under a former name.

    That is so if the `successor` of the earlier series with that name is listed beside it, or has expired.
    """
    if successor is None or contract.marker.lstrip("0") or contract.basket:
        return False
    return successor.expires_before(day) or bool(same_series(successor, listed))
