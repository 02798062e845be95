"""One corporate action: the notices on it, and which of their statements members hold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from noticegen.desk.actions import figures
from noticegen.desk.actions.filed import Filed, Subject, neighbourhood
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class Statement:
    """One adjustment of one notice."""

    filed: Filed
    index: int

    @property
    def subject(self) -> Subject:
        return self.filed.subjects[self.index]

    @property
    def stated(self) -> figures.Stated:
        return self.filed.adjustments()[self.index]

    def shared_products(self, other: "Statement") -> set[str]:
        """Those of its kinds of product that the other is about too. A common series settles it, whatever the words."""
        shared = set(self.subject.products) & set(other.subject.products)
        return shared or (set(self.subject.products) if figures.share_a_series(self.stated, other.stated) else set())

    def disagreement(self, later: "Statement") -> str | None:
        was, now = self.filed.notice.ex_date, later.filed.notice.ex_date
        if was != now:
            return f"the ex-date is {was} there and {now} here"
        return figures.disagreement(self.stated, later.stated)


@dataclass(frozen=True)
class Ending:
    """Why members no longer go by a notice."""

    how: Literal["corrected", "cancelled", "reinstated"]
    by: Filed


@dataclass(frozen=True)
class Action:
    statements: tuple[Statement, ...]
    """Those that went out first, in that order, and then the others."""
    near: Mapping[int, Filed]

    @cached_property
    def notices(self) -> list[Filed]:
        return list(dict.fromkeys(statement.filed for statement in self.statements))

    @property
    def issued(self) -> list[Filed]:
        return [one for one in self.notices if one.began]

    def of(self, filed: Filed) -> list[Statement]:
        return [statement for statement in self.statements if statement.filed is filed]

    @cached_property
    def _account(self) -> tuple[dict[Statement, set[str]], dict[int, Ending]]:
        held: dict[Statement, set[str]] = {}
        endings: dict[int, Ending] = {}
        for one in self.issued:
            for earlier, products in list(held.items()):
                if how := _ends(one, earlier.filed):
                    endings.setdefault(earlier.filed.id, Ending(how, one))
                    del held[earlier]
                elif replaced := products & self._replaced(earlier, one):
                    endings.setdefault(earlier.filed.id, Ending("corrected", one))
                    products -= replaced
            held |= {statement: set(statement.subject.products) for statement in self.of(one)}
        # A correction replaces the whole notice, also on an action that it leaves out.
        for one in in_order(self.near):
            if one.began and one.notice.corrects:
                endings[one.notice.corrects] = Ending("corrected", one)
                held = {s: products for s, products in held.items() if s.filed.id != one.notice.corrects}
        return {statement: products for statement, products in held.items() if products}, endings

    def _replaced(self, earlier: Statement, later: Filed) -> set[str]:
        """Correcting the last notice with some figures also corrects those that had them before it."""
        if not (later.notice.corrects and later.gives_figures and earlier.filed.gives_figures):
            return set()
        differing = (statement for statement in self.of(later) if earlier.disagreement(statement))
        return {product for statement in differing for product in earlier.shared_products(statement)}

    @property
    def held(self) -> dict[Statement, set[str]]:
        """What members go by now, oldest first, each with the kinds of product for which it still holds."""
        return self._account[0]

    def ending(self, filed: Filed) -> Ending | None:
        return self._account[1].get(filed.id)


def _ends(later: Filed, earlier: Filed) -> Literal["corrected", "cancelled", "reinstated"] | None:
    if later.notice.corrects == earlier.id:
        return "corrected"
    return "cancelled" if later.cancels else "reinstated" if earlier.cancels else None


def in_order(notices: Mapping[int, Filed]) -> list[Filed]:
    return sorted(notices.values(), key=lambda one: (one.began is None, one.began or one.id))


def ancestors(near: Mapping[int, Filed], *starts: Filed) -> set[int]:
    """The notices that these follow or correct, directly or through others."""
    found: set[int] = set()
    waiting = [parent for start in starts for parent in start.parents]
    while waiting:
        if (one := waiting.pop()) not in found:
            found.add(one)
            waiting += near[one].parents
    return found


def statements(filed: Filed) -> list[Statement]:
    return [Statement(filed, index) for index in range(len(filed.subjects))]


def _linked(statement: Statement, other: Filed) -> Iterator[Statement]:
    """The other notice's statements that are on the same action as this one."""
    own, subject = statement.filed, statement.subject
    namesakes = [one for one in statements(other) if one.subject.shares_code(subject)]
    if other.id in own.parents or own.id in other.parents:
        is_unrelated = not any(mine.shares_code(theirs) for mine in own.subjects for theirs in other.subjects)
        yield from statements(other) if not namesakes and is_unrelated else namesakes
    elif other is own or (
        own.apart == other.apart and own.notice.ex_date and own.notice.ex_date == other.notice.ex_date
    ):
        yield from (one for one in namesakes if any(event in subject.events for event in one.subject.events))


def actions_of(desk: Desk, filed: Filed) -> list[Action]:
    """One for each underlying of the notice, which need not be stored yet."""
    near = neighbourhood(desk, filed)
    ordered = in_order(near)
    # A notice that has not gone out may be a mistake, so it does not join two actions for others.
    binding = [one for one in ordered if one.began or one is filed]
    joins = {one.id for one in binding} | ancestors(near, *binding)
    actions: list[Action] = []
    taken: set[Statement] = set()
    for start in statements(filed):
        if start in taken:
            continue
        found, waiting = {start}, [start]
        while waiting:
            statement = waiting.pop()
            new = {one for other in ordered for one in _linked(statement, other)} - found
            found |= new
            waiting += (one for one in new if one.filed.id in joins)
        taken |= found
        actions.append(Action(tuple(sorted(found, key=lambda one: (ordered.index(one.filed), one.index))), near))
    return actions
