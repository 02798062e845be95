"""Which sentences say what a notice changes in an earlier one, for whom, and what members must do."""

from collections.abc import Iterator

from noticegen.core.calculation.reversal import left_standing
from noticegen.core.notices.notice import Notice
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.on_contracts import special_contracts
from noticegen.rendering.view.said import Said, said


def _named(earlier: Notice) -> Said:
    return said(None, "earlier_notice" if earlier.number else "earlier_unnumbered", other_notice=earlier)


def correction(view: NoticeView) -> Iterator[Said]:
    notice, changes = view.notice, view.result.changes
    assert notice.corrects
    earlier = said(None, "corrected_notice" if notice.corrects.number else "corrected_unnumbered")
    every = [*view.adjustments, *view.withdrawn]
    concerned = [every[number - 1] for number in dict.fromkeys(change.adjustment or 1 for change in changes)]
    if len(every) > 1 and any(not change.adjustment for change in changes):
        concerned = every
    shares = [said(a, "=share") for a in concerned]
    listings = [a.listed.main for a in every if a.listed.main]
    count = sum(len(listing.printed_rows) for listing in listings)
    if notice.stage == "cancellation":
        yield said(None, "must_disregard", earlier=earlier)
    elif any(change.field for change in changes):
        yield said(None, "must_replace_series", earlier=earlier, count=count, concerned=shares)
    else:
        yield said(None, "must_replace_terms" if changes else "must_do_nothing", earlier=earlier, concerned=shares)
    if notice.stage != "cancellation" and changes and any(listing.as_published for listing in listings):
        yield said(None, "other_series_stand" if count else "all_series_stand")
    yield said(None, "corrects" if notice.stage == "cancellation" else "corrects_because", earlier=earlier)


def update(view: NoticeView) -> Iterator[Said]:
    notice = view.notice
    assert notice.updates
    shares = [said(a, "=share") for a in view.adjustments]
    yield said(
        None, "updates" if view.result.changes else "updates_nothing", earlier=_named(notice.updates), concerned=shares
    )
    if notice.reason:
        yield said(None, "update_reason")


def cancelled(a: AdjustmentView) -> Iterator[Said]:
    company = {"company": said(a, "=share")} if a.basket_names else {}
    yield Said(("cancelled_close_out" if a.closes_out else "cancelled_adjustment",), a, values=company)
    if a.notice.ex_date:
        yield said(a, "cancelled_date" if a.closes_out else "cancelled_ex_date")


def cancellation(view: NoticeView) -> Iterator[Said]:
    """It ends the earlier notices only for what it names. Of most, it knows no more than their numbers."""
    notice, reversed_ = view.notice, view.result.linked.get("reverses")
    yield said(None, "cancelled_because")
    if not notice.follows:
        yield said(None, "cancelled_announcements")
        return
    each = [said(a, "cancelled_products" if _is_of_some_products(a, view) else "=share") for a in view.adjustments]
    yield said(None, "cancelled_notices", concerned=each)
    if reversed_:
        undone = {id(a.outcome.undoes) for a in view.adjustments if not _is_of_some_products(a, view)}
        if any(id(was) not in undone for was in reversed_.outcomes):
            yield said(None, "rest_stands", earlier=_named(reversed_.notice))
    else:
        yield said(None, "any_rest_stands")


def _is_of_some_products(a: AdjustmentView, view: NoticeView) -> bool:
    if a.outcome.undoes:
        return bool(left_standing(view.result, a.outcome))
    return "products" in a.outcome.adjustment.places.keys


def way_back(a: AdjustmentView) -> Iterator[Said]:
    """What a reversal does to series, positions, trades and orders."""
    if not (was := a.outcome.undoes):
        return
    day, ex_date = a.notice.effective_date, was.adjustment.ex_date
    if a.reverses_close_out:
        yield said(a, "reinstated" if a.lists_series else "all_reinstated", day=day)
        return
    yield said(a, "restored" if a.lists_series else "all_restored", day=day)
    if a.restored_sizes:
        yield said(a, "sizes_restored", sizes=[said(a, "size_restored", size=size) for size in a.restored_sizes])
    is_divided = a.position_divisor > 1
    positions = said(a, "positions_divided" if is_divided else "positions_move", multiplier=a.position_divisor)
    special = special_contracts(a) if is_divided else []
    yield said(a, "except_for", sentence=positions, contracts=special) if special else positions
    if a.has_futures and a.restores_prices:
        yield said(a, "futures_restored")
    if day and ex_date and day > ex_date:
        is_split = any(event.changes_share_count_only for event in was.adjustment.events)
        yield said(a, "between_after_split" if is_split else "between", day=ex_date)
    if a.equalises:
        yield said(a, "equalisation_repaid")
    if a.venue.resting_orders:
        yield said(a, f"orders_{a.venue.resting_orders}")
