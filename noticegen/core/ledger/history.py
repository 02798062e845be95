"""A contract's terms from notice to notice, found by any name that it has had."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from noticegen.core.contracts.change import ContractChange, difference
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.episode import Episode
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.shelf import Shelf
from noticegen.core.notices.kind import REVERSAL
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError, Where


@dataclass(frozen=True)
class HistoryEntry:
    notice: Notice
    holds_from: datetime.date
    change: ContractChange
    """From the terms that the entry before left."""

    @property
    def kind(self) -> str:
        return REVERSAL.name if self.notice.kind.cancels else self.notice.kind.name


def histories(shelf: Shelf, name: str) -> list[list[HistoryEntry]]:
    """One for each contract that has had this ticker or ISIN. A ticker may be given out again, or name a product."""
    name = name.strip().upper()
    asked = Position(Row(name, where=Where()))
    found: dict[object, list[HistoryEntry]] = {}
    for episode in shelf.episodes(shelf.concerning(asked)):
        for contract in _called(episode, name, asked):
            first_episode, first = _origin(shelf, episode, contract)
            if (key := (first_episode.issues[0], first.identity)) not in found:
                found[key] = list(_onwards(shelf, first_episode, first))
    return [entries for entries in found.values() if entries]


def _called(episode: Episode, name: str, asked: Position) -> Iterator[Contract]:
    """The old terms of each contract that has this name before or after one of its notices."""
    for issue in episode.with_figures:
        listed = issue.called(name)
        yield from (change.old for change in listed)
        with suppress(NoticeError):
            if not listed and (calculated := issue.from_old(asked)):
                yield calculated.old


def _as_position(contract: Contract) -> Position:
    return Position(Row(contract.ticker, where=Where())).as_contract(contract)


def _origin(shelf: Shelf, episode: Episode, contract: Contract) -> tuple[Episode, Contract]:
    position = _as_position(contract)
    for earlier in reversed(shelf.episodes(shelf.concerning(position))):
        if earlier.ex_date < episode.ex_date:
            with suppress(NoticeError):
                _, published = earlier.published(position, datetime.date.max) or (None, None)
                for before in (published.old if published else None, contract):
                    entries = list(_within(earlier, before)) if before else []
                    if before and entries and (last := entries[-1].change.new) and last.identity == contract.identity:
                        return _origin(shelf, earlier, before)
    return episode, contract


def _onwards(shelf: Shelf, episode: Episode | None, contract: Contract) -> Iterator[HistoryEntry]:
    passed: list[Episode] = []
    while episode:
        yield from (entries := list(_within(episode, contract)))
        if entries and not entries[-1].change.new:
            return
        contract = (entries[-1].change.new if entries else None) or contract
        passed.append(episode)
        episode = shelf.after(passed, shelf.concerning(_as_position(contract)), None)


def _within(episode: Episode, contract: Contract) -> Iterator[HistoryEntry]:
    """What each of its notices changed."""
    held: ContractChange | None = None
    for count, issue in enumerate(episode.issues, 1):
        so_far = episode.issues[:count]
        now = Episode(so_far).change_of(_as_position(contract)) if so_far[0].notice.kind.gives_figures else None
        if change := difference(held, now):
            yield HistoryEntry(issue.notice, episode.start_of(issue), change)
        held = now
