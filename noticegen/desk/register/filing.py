"""Noting what a notice is about and which others it names, so that it is found in its corporate action."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from noticegen.core.findings import NoticeError
from noticegen.core.notice import STAGES_WITH_FIGURES, Notice
from noticegen.core.result import Outcome, Result, iso
from noticegen.core.reversal import left_standing
from noticegen.desk.actions.action import actions_of
from noticegen.desk.records import notices, numbering, search
from noticegen.desk.records.filed import Filed, Subject, apart_among, holders_of, unfiled_ids
from noticegen.desk.records.notices import Registered
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


def says_other_action(notice: Notice) -> str | None:
    """The check whose acceptance declares that the notice is about another action than it seems to be."""
    checks = ("second-final-notice", "same-action") if notice.stage == "final" else ("same-action",)
    return None if notice.corrects else next((check for check in checks if check in notice.accept), None)


def _subject(outcome: Outcome) -> Subject:
    adjustment, underlying = outcome.adjustment, outcome.adjustment.underlying
    lacks_isins = not outcome.listed or any(line.new and not line.old.row.new_isin for line in outcome.series)
    is_promised = adjustment.venue.new_isins == "separate-notice" and outcome.terms.method.marks_series
    return Subject(
        underlying.name,
        sorted(filter(None, (*underlying.symbols, underlying.isin))),
        [event.type for event in adjustment.events],
        sorted({product.family for product in outcome.products}),
        iso(adjustment.adjustment_date),
        is_promised and lacks_isins and not outcome.undoes,
    )


def _followed_keys(notice: Notice) -> list[str]:
    return sorted({numbering.key_of(reference.text, notice.venue) for reference in notice.follows})


def as_filed(desk: Desk, result: Result, registered: Registered) -> Filed:
    """The notice as it would be filed."""
    follows = holders_of(desk, registered.venue, _followed_keys(result.notice)) - {registered.id}
    inherited = apart_among(desk, [*follows, registered.corrects])
    updated = result.notice.updates
    updates = numbering.holder_of(desk, updated.number, updated.venue) if updated and updated.number else None
    subjects = tuple(
        replace(_subject(outcome), updates=updates, leaves_products=bool(left_standing(result, outcome)))
        for outcome in result.outcomes
    )
    joined = Filed(registered, subjects, follows, inherited, None, lambda: result.outcomes)
    check = says_other_action(result.notice)
    if check == "second-final-notice":
        # Where the other final notice is for another type of event, this one keeps its own anticipated notice.
        others = (filed for action in actions_of(desk, joined) for filed in action.notices if filed is not joined)
        check = check if any(filed.notice.stage != "anticipated" for filed in others) else None
    return replace(joined, follows=frozenset(), apart=registered.id) if check else joined


def file(desk: Desk, result: Result, registered: Registered) -> None:
    filed = as_filed(desk, result, registered)
    follows = [] if filed.apart == registered.id else _followed_keys(result.notice)
    _record(desk, registered, filed.subjects, follows, filed.apart)
    search.index(desk, registered, result.to_dict()["adjustments"], iso(result.notice.date))


def _record(desk: Desk, notice: Registered, subjects: Iterable[Subject], follows: list[str], apart: int | None) -> None:
    stored = list(map(asdict, subjects))
    isins_follow = notice.stage in STAGES_WITH_FIGURES and any(subject["isins_follow"] for subject in stored)
    promises = "final" if notice.stage == "anticipated" else "new-series" if isins_follow else ""
    log.record(desk, None, "file", notice.id, subjects=stored, follows=follows, apart=apart, promises=promises)


def file_earlier_notices(desk: Desk) -> None:
    """Those that came to the desk before it knew of corporate actions, from what they stored."""
    for notice_id in unfiled_ids(desk):
        registered = notices.notice(desk, notice_id)
        revision = notices.revision(desk, registered)
        try:
            file(desk, revision.result(desk), registered)
        except NoticeError:
            # Its inputs are refused by now, or damaged, which is for the audit to tell. The desk must open.
            stored: dict[str, Any] = {"adjustments": [], "date": None}
            with suppress(NoticeError):
                stored = revision.stored_result(desk)
            apart = (
                notice_id if any(accepted["check"] == "second-final-notice" for accepted in revision.accepted) else None
            )
            _record(desk, registered, map(_stored_subject, stored["adjustments"]), [], apart)
            search.index(desk, registered, stored["adjustments"], stored["date"])


def _stored_subject(stated: dict[str, Any]) -> Subject:
    share = stated["underlying"]
    codes = sorted(filter(None, (*share["symbols"], share["isin"])))
    products = ["gross return"] if stated["method"] == "reduction" else ["futures", "options"]
    return Subject(share["name"], codes, stated["events"], products, stated["adjustment_date"])
