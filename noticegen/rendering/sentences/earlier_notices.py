"""This module chooses the sentences on what a notice changes in an earlier one, and what members must do about it."""

from collections.abc import Iterator

from noticegen.core.calculation.result import Result
from noticegen.core.calculation.reversal import left_standing
from noticegen.core.ledger.record import Record
from noticegen.core.notices.notice import Notice
from noticegen.rendering.sentences.contracts import ORDERS, for_ordinary
from noticegen.rendering.sentences.sentence import Placeholder, Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.required_terms import day_of_change


def _notice_reference(earlier: Notice | Record) -> Sentence:
    return choose(None, "earlier_notice" if earlier.number else "earlier_unnumbered", other_notice=earlier)


def correction(view: NoticeView) -> Iterator[Sentence]:
    """Open a correction with what members must do, and name the notice that it replaces."""
    notice, changes = view.notice, view.result.changes
    assert notice.corrects
    earlier = choose(None, "corrected_notice" if notice.corrects.number else "corrected_unnumbered")
    if not notice.kind.has_event:
        yield choose(None, "corrects_because" if notice.replaced else "corrects_wording", earlier=earlier)
        return
    if notice.kind.cancels:
        yield choose(None, "must_disregard", earlier=earlier)
        yield choose(None, "corrects", earlier=earlier)
        return
    listings = [a.listed.main for a in view.with_withdrawn if a.listed.main]
    count = sum(len(listing.printed_rows) for listing in listings)
    is_carried, shares = view.result.amendment.is_carried, _corrected_shares(view)
    if is_carried:
        held = [Placeholder("share", a) for a in view.with_withdrawn if a.listed.main]
        yield choose(None, "must_replace_held" if count else "held_series_stand", count=count, concerned=held)
    elif any(change.field for change in changes):
        yield choose(None, "must_replace_series", earlier=earlier, count=count, concerned=shares)
    else:
        yield choose(None, "must_replace_terms" if changes else "must_do_nothing", earlier=earlier, concerned=shares)
    has_given_day = is_carried and count
    if changes and day_of_change(view.result) and not has_given_day:
        yield choose(None, "corrected_from")
    if changes and any(listing.unchanged_rows for listing in listings):
        yield choose(None, "other_series_stand" if count else "all_series_stand")
    yield from _later_notices(view.result)
    yield choose(None, "corrects_because", earlier=earlier)


def _corrected_shares(view: NoticeView) -> list[Placeholder]:
    """Return the shares whose terms change. A change that belongs to no one adjustment concerns them all."""
    numbers = dict.fromkeys(change.adjustment or 0 for change in view.result.changes)
    adjustments = view.with_withdrawn
    if 0 not in numbers:
        adjustments = [adjustments[number - 1] for number in numbers]
    return [Placeholder("share", a) for a in adjustments]


def _later_notices(result: Result) -> Iterator[Sentence]:
    """Name the notices that have changed the series since the one that is corrected or reversed."""
    amendment = result.amendment
    if amendment.since:
        later = [_notice_reference(record) for record in amendment.since]
        yield choose(None, "some_adjusted_since" if result.outcomes[1:] else "adjusted_since", later=later)
    elif amendment.is_carried and amendment.last_notice:
        yield choose(None, "changed_since", later=_notice_reference(amendment.last_notice))


def _has_changed_since(view: NoticeView) -> bool:
    """Return whether other notices have changed the series between the corrected notice and this one."""
    amendment = view.result.amendment
    return not view.notice.kind.cancels and bool(amendment.is_carried or amendment.since)


def late_correction(view: NoticeView) -> Iterator[Sentence]:
    """Say what a correction that comes after other notices does to positions, trades and orders."""
    if not _has_changed_since(view):
        return
    if view.result.amendment.is_carried:
        yield from _carried_positions(view.with_withdrawn)
    else:
        yield choose(view.adjustments[0], "corrected_without_annex")


def scope_of_figures(view: NoticeView) -> Iterator[Sentence]:
    """Warn that the figures of a correction that comes after other notices are not the terms to book."""
    if _has_changed_since(view):
        yield choose(None, "figures_of_this_adjustment")


def _carried_positions(views: list[AdjustmentView]) -> Iterator[Sentence]:
    a = views[0]
    rows = [row for view in views if view.listed.main for row in view.listed.main.rows.values()]
    multiplies = any(row["position_multiplier"] != "1" for row in rows)
    if rows:
        yield choose(a, "positions_as_in_annex" if multiplies else "positions_move")
    if any(view.has_futures for view in views):
        yield choose(a, "futures_carried")
    if rows and a.notice.ex_date:
        yield choose(a, "between_after_split" if multiplies else "between_carried", day=a.notice.ex_date)
    if any(row["cash"] for row in rows):
        yield choose(a, "cash_carried")
    if rows and a.venue.resting_orders:
        yield choose(a, ORDERS[a.venue.resting_orders])


def update(view: NoticeView) -> Iterator[Sentence]:
    """Open an update by saying whether the expected terms have changed."""
    notice = view.notice
    assert notice.updates
    shares = [Placeholder("share", a) for a in view.adjustments]
    name = "updates" if view.result.changes else "updates_nothing"
    yield choose(None, name, earlier=_notice_reference(notice.updates), concerned=shares)
    if notice.reason:
        yield choose(None, "update_reason")


def cancelled(a: AdjustmentView) -> Iterator[Sentence]:
    """Say which adjustment or close-out is cancelled."""
    company = {"company": Placeholder("share", a)} if a.basket_names else {}
    yield Sentence(("cancelled_close_out" if a.closes_out else "cancelled_adjustment",), a, values=company)
    has_gone_ex = a.notice.ex_date and (
        a.result.amendment.since or (a.is_reversed and a.notice.ex_date <= a.notice.date)
    )
    if has_gone_ex and not a.closes_out:
        yield choose(a, "cancelled_past_ex_date")
    elif a.notice.ex_date:
        yield choose(a, "cancelled_date" if a.closes_out else "cancelled_ex_date")


def cancellation(view: NoticeView) -> Iterator[Sentence]:
    """Give the reason for a cancellation, and say how far the earlier notices no longer apply.

    Only a reversed notice is known in full. Of the others, only the numbers are known.
    """
    notice, reversed_result = view.notice, view.result.linked.get("reverses")
    yield choose(None, "cancelled_because")
    if not notice.follows:
        yield choose(None, "cancelled_announcements")
        return
    concerned = [
        choose(a, "cancelled_products") if _is_of_some_products(a, view) else Placeholder("share", a)
        for a in view.adjustments
    ]
    yield choose(None, "cancelled_notices", concerned=concerned)
    if reversed_result:
        undone = {id(a.outcome.undoes) for a in view.adjustments if not _is_of_some_products(a, view)}
        if any(id(was) not in undone for was in reversed_result.outcomes):
            yield choose(None, "rest_stands", earlier=_notice_reference(reversed_result.notice))
    else:
        yield choose(None, "any_rest_stands")


def _is_of_some_products(a: AdjustmentView, view: NoticeView) -> bool:
    if a.outcome.undoes:
        return bool(left_standing(view.result, a.outcome))
    return "products" in a.outcome.adjustment.places.keys


def reversal(a: AdjustmentView) -> Iterator[Sentence]:
    """Say what a reversal does to series, positions, trades and orders."""
    if not (was := a.outcome.undoes):
        return
    day, ex_date = a.notice.effective_date, was.adjustment.ex_date
    if a.is_carried or a.result.amendment.since:
        if a.is_carried:
            yield choose(a, "reversed_for_held" if a.listed.main else "held_series_stand")
        else:
            yield choose(a, "reversed_without_annex")
        yield from _later_notices(a.result)
        yield from _carried_positions([a])
        return
    if was.closes_out:
        yield choose(a, "reinstated" if a.lists_series else "all_reinstated", day=day)
        return
    yield choose(a, "restored" if a.lists_series else "all_restored", day=day)
    if a.restored_sizes:
        yield choose(a, "sizes_restored", sizes=[choose(a, "size_restored", size=size) for size in a.restored_sizes])
    if a.position_divisor > 1:
        yield for_ordinary(a, choose(a, "positions_divided", multiplier=a.position_divisor))
    else:
        yield choose(a, "positions_move")
    if a.has_futures and was.terms.new_price:
        yield choose(a, "futures_restored")
    if day and ex_date and day > ex_date:
        is_split = any(event.changes_share_count_only for event in was.adjustment.events)
        yield choose(a, "between_after_split" if is_split else "between", day=ex_date)
    if a.equalises:
        yield choose(a, "equalisation_repaid")
    if a.venue.resting_orders:
        yield choose(a, ORDERS[a.venue.resting_orders])
