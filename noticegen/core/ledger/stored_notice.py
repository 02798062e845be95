"""A stored notice is what the ledger knows before it opens a record: what it is about, and which notices it names."""

import datetime
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from noticegen.core.events.cash import CashInLieu
from noticegen.core.ledger.record import Record, RecordedAdjustment
from noticegen.core.notices.kind import FINAL, NoticeKind
from noticegen.core.notices.notice import number_key


@dataclass(frozen=True)
class Subject:
    """What one adjustment is about. The desk's log stores these fields."""

    name: str
    codes: Collection[str]
    """The share's symbols and ISIN."""
    events: Collection[str]
    products: Collection[str]
    """The families of its products."""
    adjustment_date: str | None = None
    isins_follow: bool = False
    """Whether the new ISINs are promised for a later notice."""
    updates: int | None = None
    """The id of the notice that its notice updates."""
    leaves_products: bool = False
    """Whether it reverses the adjustment of these products only, and leaves that of others standing."""
    takes_all_products: bool = False
    """Whether these products are all that the instrument list had."""
    brings: Collection[str] = ()
    """The other shares that its contracts deliver, before or after, and the share's new names, in capitals."""
    open_fractions: Collection[str] = ()
    """The codes of the shares of which it leaves a fraction open, until a notice of cash in lieu gives the price."""

    @staticmethod
    def of(adjustment: RecordedAdjustment) -> "Subject":
        share = adjustment.stated["underlying"]
        return Subject(
            name=share["name"],
            codes=sorted(filter(None, (*share["symbols"], share["isin"]))),
            events=adjustment.events,
            products=sorted({product.family for product in adjustment.products}),
            adjustment_date=adjustment.stated["adjustment_date"],
            brings=sorted(adjustment.names.other_shares),
        )

    @staticmethod
    def without_event(name: str, stage: str) -> "Subject":
        """Return the subject of a notice that has no event. It has no codes, so a search by share never finds it."""
        return Subject(name, codes=[], events=[stage], products=["all"])

    def shares_code(self, other: "Subject") -> bool:
        return any(code in other.codes for code in self.codes)


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredNotice:
    id: int
    number: str
    kind: NoticeKind
    ex_date: datetime.date | None
    subjects: tuple[Subject, ...]
    follows: frozenset[int] = frozenset()
    replaces: int | None = None
    """The id of the notice that it corrects or updates."""
    apart: int | None = None
    """A number that keeps two corporate actions apart although they have the same share, ex-date and type of event."""
    sending_order: int | None = None
    """Its place in the order in which notices began to go out. It is None if it has not."""
    record: Callable[[], Record] = field(repr=False)

    def __str__(self) -> str:
        return self.number

    @property
    def settles_fractions(self) -> bool:
        """Whether it is a notice of cash in lieu, or the correction or cancellation of one."""
        return {event for subject in self.subjects for event in subject.events} == {CashInLieu.type}

    @property
    def parents(self) -> frozenset[int]:
        """The ids of the notices that it follows or replaces."""
        return self.follows | {self.replaces} if self.replaces else self.follows


def stored_notices(records: Sequence[Record]) -> list[StoredNotice]:
    """Turn records, in their order of sending, into notices that refer to each other by id.

    The desk has these facts in its log. Everywhere else they are worked out here.
    """
    notices: list[StoredNotice] = []
    by_number: dict[str, StoredNotice] = {}
    for place, record in enumerate(records, 1):
        stated, kind = record.stated, record.kind
        followed = [by_number[key] for key in map(number_key, stated["follows"]) if key in by_number]
        # A notice without an event never takes an adjustment away.
        replaces = kind.replaces if kind.has_event else None
        replaced = by_number.get(number_key(stated.get(replaces) or "")) if replaces else None
        undone = by_number.get(number_key(stated.get("reverses") or "")) if kind.is_reversal else None
        subjects = tuple(map(Subject.of, record.adjustments))
        if undone:
            subjects = tuple(replace(s, leaves_products=_leaves_products(s, subjects, undone)) for s in subjects)
        parents = list(filter(None, (*followed, replaced, undone)))
        notice = StoredNotice(
            id=place,
            number=record.number,
            kind=kind,
            ex_date=record.ex_date,
            subjects=subjects,
            follows=frozenset(parent.id for parent in parents if parent is not replaced),
            replaces=replaced.id if replaced else None,
            apart=max((parent.apart or 0 for parent in parents), default=0) or None,
            sending_order=place,
            record=partial(records.__getitem__, place - 1),
        )
        is_reinstated = any(parent.kind.cancels for parent in parents)
        if kind is FINAL and not is_reinstated and any(_has_same_subject(notice, other) for other in notices):
            # An event has one final notice, so a second one on the same subject starts another corporate action.
            notice = replace(notice, follows=frozenset(), apart=place)
        notices.append(notice)
        by_number[number_key(record.number)] = notice
    return notices


def _leaves_products(subject: Subject, all_reversed: Iterable[Subject], earlier: StoredNotice) -> bool:
    """Return whether the earlier notice adjusted products on this share that the reversal does not name."""
    adjusted: set[str] = set()
    for was, adjustment in zip(earlier.subjects, earlier.record().adjustments, strict=True):
        if adjustment.adjusts and was.shares_code(subject):
            adjusted.update(was.products)
    return bool(adjusted.difference(*(other.products for other in all_reversed if other.shares_code(subject))))


def _has_same_subject(notice: StoredNotice, other: StoredNotice) -> bool:
    """Return whether the other notice also gives figures for one of its shares and products, on the same ex-date."""
    if other.ex_date != notice.ex_date or not other.kind.gives_figures:
        return False
    pairs = ((ours, theirs) for ours in notice.subjects for theirs in other.subjects)
    return any(ours.shares_code(theirs) and set(ours.products) & set(theirs.products) for ours, theirs in pairs)
