"""This module groups notices into corporate actions, and works out which of their adjustments still stand."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Literal, TypeVar

from noticegen.core.ledger.agreement import first_difference, have_a_series_in_common
from noticegen.core.ledger.record import RecordedAdjustment
from noticegen.core.ledger.stored_notice import StoredNotice, Subject

How = Literal["corrected", "updated", "cancelled", "reinstated"]
AnyNotice = TypeVar("AnyNotice", bound=StoredNotice)


@dataclass(frozen=True)
class NoticeAdjustment(Generic[AnyNotice]):
    """One adjustment of one notice."""

    notice: AnyNotice
    index: int

    @property
    def subject(self) -> Subject:
        return self.notice.subjects[self.index]

    @property
    def recorded(self) -> RecordedAdjustment:
        return self.notice.record().adjustments[self.index]

    def shared_products(self, other: "NoticeAdjustment[AnyNotice]") -> set[str]:
        """Return the products that both are about. If they list a series in common, that is all of its own."""
        if shared := set(self.subject.products) & set(other.subject.products):
            return shared
        return set(self.subject.products) if have_a_series_in_common(self.recorded, other.recorded) else set()

    def disagreement(self, later: "NoticeAdjustment[AnyNotice]") -> str | None:
        """Describe the first figure that the two state differently, or return None if they agree."""
        if self.notice.ex_date != later.notice.ex_date:
            return f"the ex-date is {self.notice.ex_date} there and {later.notice.ex_date} here"
        return first_difference(self.recorded, later.recorded)


Standing = dict[NoticeAdjustment[AnyNotice], frozenset[str]]
"""The adjustments that are in force, oldest first, each with the products for which it still holds."""


@dataclass(frozen=True)
class Ending(Generic[AnyNotice]):
    """Why a notice no longer stands."""

    how: How
    by: AnyNotice
    is_partial: bool = False
    """Whether the notice still holds for other products of this action."""


class CorporateAction(Generic[AnyNotice]):
    """One event of one company, with all the notices on it."""

    def __init__(self, adjustments: list[NoticeAdjustment[AnyNotice]], related: Mapping[int, AnyNotice]) -> None:
        self.adjustments = adjustments
        """The adjustments on this action. Those that have gone out come first, in their order of sending."""
        self.with_figures = [adjustment for adjustment in adjustments if adjustment.notice.kind.gives_figures]
        self.related = related
        """All the notices that were searched for this action, by id. Some may be on other actions."""
        self.notices = list(dict.fromkeys(adjustment.notice for adjustment in adjustments))
        self.issued = [notice for notice in self.notices if notice.sending_order]
        self._endings: dict[int, Ending[AnyNotice]] = {}

    def of(self, notice: StoredNotice) -> list[NoticeAdjustment[AnyNotice]]:
        """Return the notice's adjustments that are on this action."""
        return [adjustment for adjustment in self.adjustments if adjustment.notice is notice]

    @cached_property
    def standing_after(self) -> dict[AnyNotice, Standing[AnyNotice]]:
        """The adjustments that stood after each notice on the action, in the order in which those went out."""
        history: dict[AnyNotice, Standing[AnyNotice]] = {}
        standing: Standing[AnyNotice] = {}
        ids = {notice.id for notice in self.notices}
        # A correction or update replaces the whole of its notice, also on an action that it leaves out.
        for notice in in_order(self.related):
            if notice.sending_order and (notice.id in ids or notice.replaces in ids):
                own = self.of(notice)
                kept = {earlier: self._products_still_standing(earlier, standing, notice, own) for earlier in standing}
                standing = {earlier: products for earlier, products in kept.items() if products}
                standing |= {adjustment: frozenset(adjustment.subject.products) for adjustment in own}
                history[notice] = standing
                if notice.replaces:
                    how: How = "corrected" if notice.kind.is_correction else "updated"
                    self._endings[notice.replaces] = Ending(how, notice)
        return history

    @property
    def standing(self) -> Standing[AnyNotice]:
        return next(reversed(self.standing_after.values()), {})

    def ending(self, notice: StoredNotice) -> Ending[AnyNotice] | None:
        """Return why the notice no longer stands, or None if it still does."""
        return self._endings.get(notice.id) if self.standing_after else None  # `standing_after` fills `_endings`.

    def _products_still_standing(
        self,
        earlier: NoticeAdjustment[AnyNotice],
        standing: Standing[AnyNotice],
        later: AnyNotice,
        later_adjustments: list[NoticeAdjustment[AnyNotice]],
    ) -> frozenset[str]:
        """Return the products for which an earlier adjustment still stands once a later notice has gone out.

        A correction or an update ends the notice that it names. A cancellation ends every notice before it, but a
        reversal of the futures alone leaves the options standing. A further notice after a cancellation ends that
        cancellation, and so reinstates the event.

        A correction also ends the earlier notices that it contradicts. Say that 1/26 is the final notice, and that 2/26
        lists the new series with the same factor. If 3/26 corrects the factor in 2/26, then 1/26 no longer stands
        either.
        """
        products = standing[earlier]
        if later.replaces == earlier.notice.id:
            return frozenset()
        if not later_adjustments:
            return products
        if later.kind.cancels and all(adjustment.subject.leaves_products for adjustment in later_adjustments):
            undone = {product for adjustment in later_adjustments for product in adjustment.subject.products}
            if earlier.notice.kind.cancels or not products & undone:
                return products
            is_partial = any(kept - undone for other, kept in standing.items() if other.notice is earlier.notice)
            self._end(earlier, Ending("cancelled", later, is_partial))
            return products - undone
        reinstates = earlier.notice.kind.cancels and not is_about_other_products(later, earlier.notice)
        if later.kind.cancels or reinstates:
            self._end(earlier, Ending("cancelled" if later.kind.cancels else "reinstated", later))
            return frozenset()
        if later.kind.is_correction and later.kind.gives_figures and earlier.notice.kind.gives_figures:
            for adjustment in later_adjustments:
                if (shared := products & earlier.shared_products(adjustment)) and earlier.disagreement(adjustment):
                    self._end(earlier, Ending("corrected", later))
                    products -= shared
        return products

    def _end(self, adjustment: NoticeAdjustment[AnyNotice], ending: Ending[AnyNotice]) -> None:
        before = self._endings.get(adjustment.notice.id)
        if before is None or before.is_partial:
            self._endings[adjustment.notice.id] = ending


def is_about_other_products(notice: StoredNotice, cancellation: StoredNotice) -> bool:
    """Return whether the cancellation is a reversal of some products only, and the notice is about others."""
    pairs = [(ours, theirs) for ours in notice.subjects for theirs in cancellation.subjects if ours.shares_code(theirs)]
    return bool(pairs) and all(
        theirs.leaves_products and set(ours.products).isdisjoint(theirs.products) for ours, theirs in pairs
    )


def in_order(notices: Mapping[int, AnyNotice]) -> list[AnyNotice]:
    """Return the notices that have begun to go out, in that order, and then the others."""
    return sorted(
        notices.values(), key=lambda notice: (notice.sending_order is None, notice.sending_order or notice.id)
    )


def ancestors(related: Mapping[int, StoredNotice], *starts: StoredNotice) -> set[int]:
    """Return the ids of the notices that these follow or replace, directly or through others."""
    found: set[int] = set()
    waiting = [parent for start in starts for parent in start.parents]
    while waiting:
        if (parent := waiting.pop()) not in found and parent in related:
            found.add(parent)
            waiting += related[parent].parents
    return found


def adjustments_of(notice: AnyNotice) -> list[NoticeAdjustment[AnyNotice]]:
    return [NoticeAdjustment(notice, index) for index in range(len(notice.subjects))]


def may_share_an_action(one: StoredNotice, other: StoredNotice) -> bool:
    """Return whether two notices can be on the same corporate action, if one follows the other.

    A suspension of trading may follow a merger's notice, but it is not a step of that merger. Nor is the cash in lieu
    for the merger's fractions, which has a day and figures of its own.
    """
    if one.kind.has_event != other.kind.has_event:
        return False
    return one.settles_fractions == other.settles_fractions or one.replaces == other.id or other.replaces == one.id


def _on_the_same_action(adjustment: NoticeAdjustment[AnyNotice], other: AnyNotice) -> list[NoticeAdjustment[AnyNotice]]:
    """Return the other notice's adjustments that are on the same corporate action as this one."""
    own, subject = adjustment.notice, adjustment.subject
    is_linked = other.id in own.parents or own.id in other.parents
    has_same_day = own.ex_date is not None and own.ex_date == other.ex_date
    if not (is_linked or other is own or (has_same_day and own.apart == other.apart)):
        return []
    if not may_share_an_action(own, other):
        return []
    on_its_share = [theirs for theirs in adjustments_of(other) if theirs.subject.shares_code(subject)]
    if not is_linked:
        return [theirs for theirs in on_its_share if set(theirs.subject.events) & set(subject.events)]
    # A correction of a wrong symbol has no share in common with its notice. It is then about the whole of that notice.
    has_common_share = any(ours.shares_code(theirs) for ours in own.subjects for theirs in other.subjects)
    return on_its_share if has_common_share else adjustments_of(other)


def actions_among(related: Mapping[int, AnyNotice], *notices: AnyNotice) -> list[CorporateAction[AnyNotice]]:
    """Return the corporate actions that these notices are on. A notice is on one action for each of its shares.

    Two adjustments on one share are on the same action if one notice names the other, or if they have the same ex-date
    and a type of event in common. `related` has all the notices that are searched.
    """
    ordered = in_order(related)
    places = {notice: place for place, notice in enumerate(ordered)}
    # Somebody else's notice that has not gone out may be a mistake, so its links are not followed.
    trusted = [notice for notice in ordered if notice.sending_order or notice in notices]
    trusted_ids = {notice.id for notice in trusted} | ancestors(related, *trusted)
    actions = []
    grouped: set[NoticeAdjustment[AnyNotice]] = set()
    for start in (adjustment for notice in notices for adjustment in adjustments_of(notice)):
        if start in grouped:
            continue
        found, waiting = {start}, [start]
        while waiting:
            adjustment = waiting.pop()
            new = {linked for other in ordered for linked in _on_the_same_action(adjustment, other)} - found
            found |= new
            waiting += (linked for linked in new if linked.notice.id in trusted_ids)
        grouped |= found
        actions.append(CorporateAction(sorted(found, key=lambda each: (places[each.notice], each.index)), related))
    return actions
