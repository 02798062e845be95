"""One corporate action: the notices on it, and which of their statements members hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from noticegen.core.calculation.changes import common_series, contradictions
from noticegen.core.calculation.result import Outcome
from noticegen.desk.records.filed import Filed, Subject, neighbourhood
from noticegen.desk.store.database import Desk

How = Literal["corrected", "updated", "cancelled", "reinstated"]
_COMPARED: dict[object, str | None] = {}
"""Stored files never change, and calculating two notices again takes too long to do for every page."""


@dataclass(frozen=True)
class Statement:
    """One adjustment of one notice."""

    filed: Filed
    index: int

    @property
    def subject(self) -> Subject:
        return self.filed.subjects[self.index]

    @property
    def outcome(self) -> Outcome | None:
        return next(iter(self.filed.outcomes()[self.index :]), None)

    def shared_products(self, other: "Statement") -> set[str]:
        """Those of its kinds of product that the other is about too. A common series settles it, whatever the words."""
        if shared := set(self.subject.products) & set(other.subject.products):
            return shared
        has_common_series = self.outcome and other.outcome and any(common_series(self.outcome, other.outcome))
        return set(self.subject.products) if has_common_series else set()

    def disagreement(self, later: "Statement") -> str | None:
        was, now = self.filed.notice.ex_date, later.filed.notice.ex_date
        if was != now:
            return f"the ex-date is {was} there and {now} here"
        key = (self.filed.fingerprint(), self.index, later.filed.fingerprint(), later.index)
        if key in _COMPARED:
            return _COMPARED[key]
        if not (self.outcome and later.outcome):
            return "they cannot be calculated again from the stored files"
        differing = contradictions(self.outcome, later.outcome)
        found = next((f"the {change.label} is {change.was} there and {change.now} here" for change in differing), None)
        if None not in key:
            _COMPARED[key] = found
        return found


@dataclass(frozen=True)
class Ending:
    """Why members no longer go by a notice."""

    how: How
    by: Filed
    is_partial: bool = False
    """Whether the notice still holds for other products of this action."""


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
        return [filed for filed in self.notices if filed.began]

    def of(self, filed: Filed) -> list[Statement]:
        return [statement for statement in self.statements if statement.filed is filed]

    @cached_property
    def _account(self) -> "_Account":
        account = _Account()
        for notice in self.issued:
            for earlier in list(account.held):
                account.weigh(earlier, notice, self.of(notice))
            account.held |= {statement: set(statement.subject.products) for statement in self.of(notice)}
        # A correction or update replaces the whole notice, also on an action that it leaves out.
        for notice in in_order(self.near):
            if notice.began and notice.replaces:
                account.replace(notice.replaces, Ending(_how_it_replaces(notice), notice))
        return account

    @property
    def held(self) -> dict[Statement, set[str]]:
        """What members go by now, oldest first, each with the kinds of product for which it still holds."""
        return {statement: products for statement, products in self._account.held.items() if products}

    def ending(self, filed: Filed) -> Ending | None:
        return self._account.endings.get(filed.id)


@dataclass
class _Account:
    """What members hold, as the notices go out one after another."""

    held: dict[Statement, set[str]] = field(default_factory=dict)
    endings: dict[int, Ending] = field(default_factory=dict)

    def weigh(self, earlier: Statement, later: Filed, its_statements: list[Statement]) -> None:
        how = _ends(later, earlier.filed)
        if how == "cancelled" and all(statement.subject.leaves_products for statement in its_statements):
            self._take_products(earlier, later, its_statements)
        elif how:
            self._end(earlier.filed, Ending(how, later))
            del self.held[earlier]
        elif later.kind.is_correction and later.gives_figures and earlier.filed.gives_figures:
            # Correcting the last notice with some figures also corrects those that had them before it.
            for statement in its_statements:
                products = self.held[earlier] & earlier.shared_products(statement)
                if products and earlier.disagreement(statement):
                    self._end(earlier.filed, Ending("corrected", later))
                    self.held[earlier] -= products

    def _take_products(self, earlier: Statement, reversal: Filed, its_statements: list[Statement]) -> None:
        taken = self.held[earlier] & {product for statement in its_statements for product in statement.subject.products}
        if taken and not earlier.filed.cancels:
            self.held[earlier] -= taken
            is_partial = any(kept for statement, kept in self.held.items() if statement.filed is earlier.filed)
            self._end(earlier.filed, Ending("cancelled", reversal, is_partial))

    def _end(self, ended: Filed, ending: Ending) -> None:
        if ended.id not in self.endings or self.endings[ended.id].is_partial:
            self.endings[ended.id] = ending

    def replace(self, notice_id: int, ending: Ending) -> None:
        self.endings[notice_id] = ending
        self.held = {statement: kept for statement, kept in self.held.items() if statement.filed.id != notice_id}


def _ends(later: Filed, earlier: Filed) -> How | None:
    if later.replaces == earlier.id:
        return _how_it_replaces(later)
    if later.cancels:
        return "cancelled"
    return "reinstated" if earlier.cancels and not is_about_other_products(later, earlier) else None


def is_about_other_products(notice: Filed, cancellation: Filed) -> bool:
    """Than those to which a reversal is confined."""
    pairs = [(ours, theirs) for ours in notice.subjects for theirs in cancellation.subjects if ours.shares_code(theirs)]
    return bool(pairs) and all(
        theirs.leaves_products and not {*ours.products} & {*theirs.products} for ours, theirs in pairs
    )


def in_order(notices: Mapping[int, Filed]) -> list[Filed]:
    return sorted(notices.values(), key=lambda notice: (notice.began is None, notice.began or notice.id))


def ancestors(near: Mapping[int, Filed], *starts: Filed) -> set[int]:
    """The notices that these follow or correct, directly or through others."""
    found: set[int] = set()
    waiting = [parent for start in starts for parent in start.parents]
    while waiting:
        if (parent := waiting.pop()) not in found:
            found.add(parent)
            waiting += near[parent].parents
    return found


def statements(filed: Filed) -> list[Statement]:
    return [Statement(filed, index) for index in range(len(filed.subjects))]


def _linked(statement: Statement, other: Filed) -> list[Statement]:
    """The other notice's statements that are on the same action as this one."""
    own, subject = statement.filed, statement.subject
    on_its_share = [theirs for theirs in statements(other) if theirs.subject.shares_code(subject)]
    if other.id in own.parents or own.id in other.parents:
        # With no share in common, as after a wrong symbol, one notice still names the other: the whole of it is meant.
        has_common_share = any(ours.shares_code(theirs) for ours in own.subjects for theirs in other.subjects)
        return on_its_share if has_common_share else statements(other)
    has_same_day = own.notice.ex_date is not None and own.notice.ex_date == other.notice.ex_date
    if other is own or (has_same_day and own.apart == other.apart):
        return [theirs for theirs in on_its_share if set(theirs.subject.events) & set(subject.events)]
    return []


def actions_of(desk: Desk, filed: Filed) -> list[Action]:
    """One for each underlying of the notice, which need not be stored yet."""
    return actions_among(neighbourhood(desk, filed), filed)


def actions_among(near: Mapping[int, Filed], filed: Filed) -> list[Action]:
    ordered = in_order(near)
    # A notice that has not gone out may be a mistake, so it does not join two actions for others.
    binding = [notice for notice in ordered if notice.began or notice is filed]
    joins = {notice.id for notice in binding} | ancestors(near, *binding)
    actions: list[Action] = []
    taken: set[Statement] = set()
    for start in statements(filed):
        if start in taken:
            continue
        found, waiting = {start}, [start]
        while waiting:
            statement = waiting.pop()
            new = {linked for other in ordered for linked in _linked(statement, other)} - found
            found |= new
            waiting += (linked for linked in new if linked.filed.id in joins)
        taken |= found
        in_turn = sorted(found, key=lambda member: (ordered.index(member.filed), member.index))
        actions.append(Action(tuple(in_turn), near))
    return actions


def _how_it_replaces(later: Filed) -> How:
    return "corrected" if later.kind.is_correction else "updated"
