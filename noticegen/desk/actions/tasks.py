"""This module works out the tasks on a group of related notices: what has to be done next, by whom, and by when."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from noticegen.core.calculation.open_fractions import CASH_IN_LIEU
from noticegen.core.ledger.corporate_action import NoticeAdjustment, actions_among, in_order
from noticegen.core.ledger.stored_notice import Subject
from noticegen.core.notices.kind import FINAL, NEW_SERIES, STAGES
from noticegen.desk.actions import rules
from noticegen.desk.actions.cash_in_lieu import awaiting_cash_in_lieu
from noticegen.desk.actions.hold import Hold
from noticegen.desk.actions.holds import holds
from noticegen.desk.records import notices, recipients
from noticegen.desk.records.desk_notices import Action, DeskNotice
from noticegen.desk.records.drafts import drafters_of
from noticegen.desk.records.notices import Delivery, NoticeRow
from noticegen.desk.store.database import Desk

OVERDUE_WINDOW = datetime.timedelta(30)
"""How long a rejected or a promised notice stays on the agenda, after its ex-date and after the last step."""


@dataclass(frozen=True)
class TaskColumns:
    """The columns of the agenda that say which corporate actions a task is about."""

    companies: tuple[str, ...]
    codes: frozenset[str]
    events: str
    venue: str
    ex_date: str | None
    stage: str
    """The stage of the last notice that members have been sent."""


@dataclass(frozen=True)
class Task:
    """One row of the agenda."""

    instruction: str
    columns: TaskColumns
    due: str | None
    notice: NoticeRow | None
    role: str | None = None
    """The role that is needed to do the task. It is None if anyone can."""
    drafters: frozenset[str] = frozenset()
    """The people who drafted the notice. A revision is their job, and they cannot review it."""
    stage_to_draft: str | None = None
    """The stage of the notice that is to be drafted, or `CASH_IN_LIEU`."""
    holds: tuple[Hold, ...] = ()
    is_urgent: bool = False
    put_aside: str | None = None
    """The reason why the task was put aside, if it was."""
    messages: tuple[int, ...] = ()
    """The ids of the announcements that call for the task."""
    remark: str = ""
    is_delivery: bool = False
    """Whether the task is to get a sent notice to the firms that lack it."""

    @property
    def notice_id(self) -> int:
        return self.notice.id if self.notice else 0


def columns_of(actions: list[Action], notice: DeskNotice) -> TaskColumns:
    """Return the agenda's columns for a task of this notice on these corporate actions."""
    subjects = [adjustment.subject for action in actions for adjustment in action.of(notice)]
    events = ", ".join(dict.fromkeys(event for subject in subjects for event in subject.events))
    stage = "Nothing sent"
    if last := next((action.issued[-1] for action in actions if action.issued), None):
        stage = "Cancelled" if last.kind.cancels else STAGES[last.row.stage]
    ex_dates = (other.row.ex_date for action in actions for other in action.notices)
    return TaskColumns(
        tuple(dict.fromkeys(subject.name for subject in subjects)) or (notice.row.company,),
        frozenset(code for subject in subjects for code in subject.codes),
        events.replace("-", " ").capitalize(),
        notice.row.venue,
        notice.row.ex_date or next(filter(None, ex_dates), None),
        stage,
    )


def tasks_among(desk: Desk, related: Mapping[int, DeskNotice], today: datetime.date) -> Iterator[Task]:
    """Yield the tasks on these notices. One notice can have several, such as a delivery and a promised notice."""
    for notice in in_order(related):
        is_under_way = notice.row.state not in ("sent", "withdrawn")
        is_recent = notice.is_issued and not _is_abandoned(notice, today)
        may_promise = is_recent and not notice.kind.cancels and not _promise_was_kept_before_the_desk(desk, notice)
        owed = recipients.owed(desk, notice.row) if notice.row.state == "sent" else []
        leaves_fractions = notice.is_issued and any(subject.open_fractions for subject in notice.subjects)
        actions = actions_among(related, notice) if is_under_way or may_promise or owed or leaves_fractions else []
        found = [
            _next_step(desk, notice, actions, today) if is_under_way else None,
            _promised_notice(notice, actions, today) if may_promise else None,
            _cash_in_lieu_notice(desk, notice, actions) if leaves_fractions else None,
            _missing_deliveries(notice, actions, owed, today) if owed else None,
        ]
        for task in filter(None, found):
            is_overdue = task.due and task.due < today.isoformat()
            yield replace(task, put_aside=notices.reason_put_aside(desk, notice.id)) if is_overdue else task


def _is_abandoned(notice: DeskNotice, today: datetime.date) -> bool:
    """Return whether the notice's ex-date and last step are both too long ago for it to stay on the agenda."""
    if notice.row.state in ("in-review", "approved") or (notice.is_issued and not notice.row.ex_date):
        return False
    return max(notice.row.ex_date or "", notice.row.changed_at) < (today - OVERDUE_WINDOW).isoformat()


def _promise_was_kept_before_the_desk(desk: Desk, notice: DeskNotice) -> bool:
    """Return whether a notice from before the desk was followed up by one of which the desk has only the PDF.

    That one must have the same share and ex-date, and have been registered on or after the ex-date. Until then it may
    just as well be an update.
    """
    row = notice.row
    if not (row.is_earlier and row.ex_date):
        return False
    for subject in notice.subjects:
        others = notices.without_event(desk, row.venue, subject.codes, row.ex_date, row.ex_date)
        if not any(str(other.date) >= str(row.date) and other.changed_at >= row.ex_date for other in others):
            return False
    return True


def _adjustment_day(notice: DeskNotice) -> str | None:
    """Return the day after whose close the contracts are adjusted."""
    return min(filter(None, (subject.adjustment_date for subject in notice.subjects)), default=notice.row.ex_date)


def deadline(notice: DeskNotice, today: datetime.date) -> str | None:
    """Return the day on which a submitted notice is due. One that changes what members were told is due at once."""
    if notice.amends:
        return today.isoformat()
    days = (notice.row.date, _adjustment_day(notice) if notice.kind.gives_figures else None)
    return min(filter(None, days), default=None)


def _next_step(desk: Desk, notice: DeskNotice, actions: list[Action], today: datetime.date) -> Task | None:
    """Return the task of reviewing, revising or sending a notice that is under way, unless it has been given up."""
    row, is_contradicted = notice.row, bool(rules.contradictions(notice, actions))
    # A rejected cancellation or correction keeps other notices on hold, so it stays on the agenda.
    is_given_up = row.state == "rejected" and not notice.amends and (is_contradicted or _is_abandoned(notice, today))
    if is_given_up or (is_contradicted and notice.is_issued):
        return None
    drafters = drafters_of(desk, notice.id)
    its_holds = tuple(holds(desk, notice, actions, today))
    if is_contradicted:
        verb, role = "Withdraw or revise", "drafter"
    elif row.state == "rejected":
        verb, role = "Revise or withdraw" if notice.amends else "Revise", "drafter"
    elif row.state == "in-review":
        verb, role = "Review", "reviewer"
    elif its_holds:
        verb, role = "Held:", None
    else:
        verb, role = "Finish sending" if notice.is_issued else "Send", None
    what, due = f"{verb} {notice.name}", deadline(notice, today)
    return Task(what, columns_of(actions, notice), due, row, role, drafters, holds=its_holds, is_urgent=notice.amends)


def _missing_deliveries(
    notice: DeskNotice, actions: list[Action], owed: list[Delivery], today: datetime.date
) -> Task | None:
    """Return the task of getting a sent notice to the firms that lack it, unless a later notice has replaced it."""
    if rules.contradictions(notice, actions):
        return None
    what = f"Get {notice.name} to {owed[0].firm if len(owed) == 1 else f'{len(owed)} addresses'}"
    remark = "; ".join(f"{delivery.email}: {delivery.outcome}" for delivery in owed[:3])
    due = min(delivery.changed_at[:10] or today.isoformat() for delivery in owed)
    topic = columns_of(actions, notice)
    return Task(what, topic, min(due, today.isoformat()), notice.row, remark=remark, is_delivery=True)


def _promised_notice(notice: DeskNotice, actions: list[Action], today: datetime.date) -> Task | None:
    """Return the task of drafting the final notice after an anticipated one, or the new ISINs after a final one."""
    stage = NEW_SERIES.stage if notice.kind.gives_figures else FINAL.stage
    awaiting = [(each, products) for each in actions if (products := _awaited_products(notice, each, stage, today))]
    if not awaiting:
        return None
    what, (action, products) = f"Draft the {stage} notice", awaiting[0]
    if any(other.row.stage == stage for other in action.issued if other.id > notice.id):
        what += f" for {' and '.join(sorted(products))}"
    elif any(other.row.stage == stage and other.row.state == "withdrawn" for other in action.notices):
        what = f"Members still go by {notice}: draft the {stage} notice again, or cancel"
    topic = columns_of([action for action, _ in awaiting], notice)
    return Task(what, topic, _adjustment_day(notice), notice.row, "drafter", stage_to_draft=stage)


def _cash_in_lieu_notice(desk: Desk, notice: DeskNotice, actions: list[Action]) -> Task | None:
    """Return the task of pricing the fractions that a notice has left open. It is due from the ex-date."""
    if not (awaiting := awaiting_cash_in_lieu(desk, notice, actions)):
        return None
    what, due = f"Draft the {CASH_IN_LIEU} notice", notice.row.ex_date
    return Task(what, columns_of(awaiting, notice), due, notice.row, "drafter", stage_to_draft=CASH_IN_LIEU)


def _awaited_products(notice: DeskNotice, action: Action, stage: str, today: datetime.date) -> set[str]:
    """Return the products for which this notice has promised another that nobody has submitted.

    If an anticipated notice names options and futures, and the final one only options, the futures are still awaited.
    """
    coming = (other for other in action.notices if other.is_waiting)
    if any(other.kind.cancels or (other.row.stage == stage and not _is_abandoned(other, today)) for other in coming):
        return set()
    promises: dict[str, NoticeAdjustment[DeskNotice]] = {}
    for adjustment, products in action.standing.items():
        if adjustment.notice.kind.gives_figures:
            promises = {product: by for product, by in promises.items() if not _covers(adjustment.subject, product)}
        if adjustment.notice.kind.is_anticipated or adjustment.subject.isins_follow:
            promises |= dict.fromkeys(products, adjustment)
    return {product for product, by in promises.items() if by.notice is notice}


def _covers(later: Subject, product: str) -> bool:
    """Return whether a later notice with figures keeps an earlier one's promise for this product."""
    # Forwards need no notice of their own: notices name them by habit, and lists call them futures or have none.
    is_implied = product == "forwards" and any(other != "gross return" for other in later.products)
    return product in later.products or is_implied or later.takes_all_products
