"""Noting what a notice is about and which others it names, so that it is found in its corporate action."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from noticegen.core.calculation.result import Outcome, Result, iso
from noticegen.core.calculation.reversal import left_standing
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.notices.kind import FINAL, NEW_SERIES
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.action import actions_of
from noticegen.desk.records import notices, numbering, search
from noticegen.desk.records.filed import Filed, LoggedFiling, Subject, apart_among, holders_of, last_filing
from noticegen.desk.records.notices import Registered
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


def says_other_action(notice: Notice) -> str | None:
    """The check whose acceptance declares that the notice is about another action than it seems to be."""
    checks = ("second-final-notice", "same-action") if notice.kind == FINAL else ("same-action",)
    return None if notice.kind.is_correction else next((check for check in checks if check in notice.accept), None)


def _subject(outcome: Outcome) -> Subject:
    adjustment, underlying = outcome.adjustment, outcome.adjustment.underlying
    lacks_isins = not outcome.listed or any(line.new and not line.row.new_isin for line in outcome.series)
    is_promised = adjustment.venue.new_isins == "separate-notice" and not isinstance(outcome.terms, RenamingTerms)
    return Subject(
        underlying.name,
        sorted(filter(None, (*underlying.symbols, underlying.isin))),
        [event.type for event in adjustment.events],
        sorted({product.family for product in outcome.products}),
        iso(adjustment.adjustment_date),
        is_promised and lacks_isins and not outcome.undoes,
        takes_all_products=adjustment.takes_all_products,
        brings=sorted({name.upper() for event in adjustment.events for name in event.other_names}),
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
    joined = Filed(registered, subjects, follows, inherited, None, lambda: result)
    check = says_other_action(result.notice)
    if check == "second-final-notice":
        # Where the other final notice is for another type of event, this one keeps its own anticipated notice.
        others = (filed for action in actions_of(desk, joined) for filed in action.notices if filed is not joined)
        check = check if any(filed.kind.affects_contracts for filed in others) else None
    return replace(joined, follows=frozenset(), apart=registered.id) if check else joined


def file(desk: Desk, result: Result, registered: Registered, before: LoggedFiling | None = None) -> None:
    """`before` is an earlier filing of this revision, whose place among the actions stays."""
    filed = as_filed(desk, result, registered)
    follows = [] if filed.apart == registered.id else _followed_keys(result.notice)
    place = (before.follows, before.apart) if before else (follows, filed.apart)
    _record(desk, registered, filed.subjects, *place, iso(result.notice.date))
    venue, events = result.notice.venue, (event for entry in result.notice.adjustments for event in entry.events)
    words = [venue.heading, venue.number_label or "", *(name for event in events for name in event.other_names)]
    search.index(desk, registered, result.to_dict()["adjustments"], iso(result.notice.date), words)


def _record(
    desk: Desk, notice: Registered, subjects: Sequence[Subject], follows: list[str], apart: int | None, date: str | None
) -> None:
    isins_follow = notice.kind.gives_figures and any(subject.isins_follow for subject in subjects)
    promises = FINAL.stage if notice.kind.is_anticipated else NEW_SERIES.stage if isins_follow else ""
    details = {"follows": follows, "apart": apart, "promises": promises, "date": date}
    log.record(desk, None, "file", notice.id, subjects=list(map(asdict, subjects)), **details)


def file_earlier_notices(desk: Desk) -> None:
    """Those that an earlier release noted less about, from what they stored."""
    for registered in notices.where(desk, "date IS NULL ORDER BY id"):
        revision, before = notices.revision(desk, registered), last_filing(desk, registered.id)
        try:
            file(desk, revision.result(desk), registered, before)
        except NoticeError:
            # Its inputs are refused by now, or damaged, which is for the audit to tell. The desk must open.
            stored: dict[str, Any] = {"adjustments": [], "date": None}
            with suppress(NoticeError):
                stored = revision.stored_result(desk)
            is_apart = any(accepted["check"] == "second-final-notice" for accepted in revision.accepted)
            subjects = [_stored_subject(stated) for stated in stored["adjustments"]]
            before = before or LoggedFiling(subjects, [], registered.id if is_apart else None)
            _record(desk, registered, before.subjects, before.follows, before.apart, stored["date"])
            search.index(desk, registered, stored["adjustments"], stored["date"])


def _stored_subject(stated: dict[str, Any]) -> Subject:
    share = stated["underlying"]
    codes = sorted(filter(None, (*share["symbols"], share["isin"])))
    products = ["gross return"] if stated["method"] == "reduction" else ["futures", "options"]
    return Subject(share["name"], codes, stated["events"], products, stated["adjustment_date"])
