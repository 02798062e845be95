"""This module puts a notice on hold if it would restate contracts that members no longer have.

Say that two notices both restate EXH5F80. Once the first has gone out, that series is gone, and the second is held.
"""

from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.ledger.ledger import Conflict
from noticegen.core.values.findings import short_list
from noticegen.desk.actions import current_list
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.records import instruments, ledger, notices
from noticegen.desk.records.desk_notices import DeskNotice, load
from noticegen.desk.store.database import Desk


def outdated_series_holds(desk: Desk, notice: DeskNotice) -> list[Hold]:
    """Return a hold for each notice that has changed this one's contracts in a way that it does not allow for.

    Once a firm may have the notice, it is in the ledger itself, and all the other firms must get it too.
    """
    if notices.may_have_arrived(desk, notice.row):
        return []
    by_notice: dict[int, list[Conflict]] = {}
    for conflict in ledger.conflicts_of(desk, notice):
        by_notice.setdefault(conflict.notice.id, []).append(conflict)
    found = []
    for notice_id, conflicts in by_notice.items():
        other = load(desk, notice_id)
        if conflicts := _without_relisted(desk, other, conflicts):
            found.append(_as_hold(notice, other, conflicts))
    return found


def _without_relisted(desk: Desk, other: DeskNotice, conflicts: list[Conflict]) -> list[Conflict]:
    """Drop the conflicts on tickers that have been listed anew, according to a list loaded after the other notice."""
    loaded_list = instruments.loaded(desk).get(other.row.venue.casefold())
    if not (loaded_list and current_list.reflects(loaded_list, other)):
        return conflicts
    listed = set(map(ticker_key, instruments.tickers_of(desk, loaded_list.venue, other.share_codes)))
    return [each for each in conflicts if each.is_early or ticker_key(each.contract.ticker) not in listed]


def _as_hold(notice: DeskNotice, other: DeskNotice, conflicts: list[Conflict]) -> Hold:
    name = other.name if other.amends else f"notice {other}"
    labels = short_list([conflict.contract.label for conflict in conflicts], 3)
    if all(conflict.is_early for conflict in conflicts):
        reason = f"It would change {labels} before {name} takes effect, on {other.record().holds_from}."
        remedy = "Give it that day or a later one, or correct that notice first."
        return Hold(reason, remedy, WorkflowStep.SUBMISSION, other.row)
    first = next(conflict for conflict in conflicts if not conflict.is_early)
    if first.successor is None:
        fate = "has been closed out"
    elif first.successor.label == first.contract.label:
        fate = "now has another size or deliverable"
    else:
        fate = f"is now {first.successor.label}"
    reason = f"It starts from {labels}, which {name} has changed: {first.contract.label} {fate}."
    if notice.amends:
        remedy = "Submit it again as a revision, so that it is carried through that notice."
    else:
        remedy = "Revise it with the series as they are now. If those series have been listed anew, load a newer list."
    return Hold(reason, remedy, WorkflowStep.SUBMISSION, other.row)
