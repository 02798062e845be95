"""This module indexes a notice: it logs which shares the notice is about and which notices it names.

Those facts place the notice in its corporate actions. The log's action for them is `file`. The module also stores the
words and tickers by which a search finds the notice.
"""

import datetime
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from noticegen.core.calculation.earlier_releases import as_record
from noticegen.core.calculation.open_fractions import CASH_IN_LIEU, companies_with_open_fractions
from noticegen.core.calculation.result import Result, iso
from noticegen.core.calculation.reversal import left_standing
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.ledger.record import Json, Record
from noticegen.core.ledger.stored_notice import Subject
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.notices.kind import FINAL, NEW_SERIES
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError
from noticegen.desk.records import ledger, notices, numbering, search
from noticegen.desk.records.desk_notices import DeskNotice, actions_of, ids_with_numbers, inherited_apart
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk
from noticegen.reading.records import DAMAGE_ERRORS, fully_read, records_as_json


@dataclass(frozen=True)
class IndexEntry:
    """What places a notice in its corporate actions. The log stores these fields under the action `file`."""

    subjects: list[Subject]
    follows: list[str]
    """The keys of the numbers of the notices that it follows."""
    apart: int | None
    """The id of the notice, itself or an ancestor, whose drafter declared it to be about a separate action."""


def _last_entry(desk: Desk, notice_id: int) -> IndexEntry | None:
    entry = next(log.entries(desk, "notice = ? AND action = 'file' ORDER BY id DESC LIMIT 1", notice_id), None)
    if entry is None:
        return None
    details = entry.details
    return IndexEntry([Subject(**subject) for subject in details["subjects"]], details["follows"], details["apart"])


def separate_action_check(notice: Notice) -> str | None:
    """Return the check, if any, that the drafter has accepted to say that this is a separate corporate action."""
    checks = ("second-final-notice", "same-action") if notice.kind == FINAL else ("same-action",)
    return None if notice.kind.is_correction else next((check for check in checks if check in notice.accept), None)


def _subjects(result: Result, updates: int | None) -> Iterator[Subject]:
    notice = result.notice
    if not notice.kind.has_event:
        name = notice.underlyings[0].name if notice.underlyings else notice.title
        yield Subject.without_event(name or "", notice.stage)
    for outcome, recorded in zip(result.outcomes, result.record.adjustments, strict=True):
        adjustment, share = outcome.adjustment, outcome.adjustment.underlying
        lacks_isins = not outcome.listed or any(line.new and not line.row.new_isin for line in outcome.series)
        is_promised = adjustment.venue.new_isins == "separate-notice" and not isinstance(outcome.terms, RenamingTerms)
        yield replace(
            Subject.of(recorded),
            products=sorted({product.family for product in outcome.products}),
            isins_follow=is_promised and lacks_isins and not outcome.undoes,
            open_fractions=[company.code(share.currency) for company in companies_with_open_fractions(outcome)],
            updates=updates,
            leaves_products=bool(left_standing(result, outcome)),
            takes_all_products=adjustment.takes_all_products,
            brings=sorted(recorded.names.other_shares | _other_shares_in_entries(result, share)),
        )


def _other_shares_in_entries(result: Result, share: Underlying) -> set[str]:
    """Return the other shares that a correction reaches, because a later merger or demerger put contracts on them."""
    entries = (entry for entry in result.amendment.entries if entry.share.code == share.code)
    deliverables = {contract.deliverable for entry in entries for contract in (entry.old, entry.new) if contract}
    names = {holding.share for each in deliverables for holding in (*each.holdings, *each.fractions)}
    return {name.upper() for name in names if not share.is_called(name)}


def _followed_keys(notice: Notice) -> list[str]:
    """Return the numbers of the notices that it follows. One that it corrects without replacing it counts as such."""
    numbers = [reference.text for reference in notice.follows]
    if notice.corrects and notice.corrects.number and not notice.replaced:
        numbers.append(notice.corrects.number)
    return sorted({numbering.key_of(number, notice.venue) for number in numbers})


def as_if_stored(desk: Desk, result: Result, row: NoticeRow) -> DeskNotice:
    """Return the notice as the desk would load it once it has been stored."""
    follows = ids_with_numbers(desk, row.venue, _followed_keys(result.notice)) - {row.id}
    inherited = inherited_apart(desk, [*follows, row.corrects])
    updates = numbering.stored_id_of(desk, result.notice.updates)
    joined = DeskNotice.of(row, tuple(_subjects(result, updates)), follows, inherited, None, lambda: result.record)
    check = separate_action_check(result.notice)
    if check == "second-final-notice":
        # Where the other final notice is for another type of event, this one keeps its own anticipated notice.
        others = (notice for action in actions_of(desk, joined) for notice in action.notices if notice is not joined)
        if not any(notice.kind.affects_contracts for notice in others):
            return joined
    return replace(joined, follows=frozenset(), apart=row.id) if check else joined


def _entry_of(desk: Desk, result: Result, row: NoticeRow) -> IndexEntry:
    notice = as_if_stored(desk, result, row)
    follows = [] if notice.apart == row.id else _followed_keys(result.notice)
    return IndexEntry(list(notice.subjects), follows, notice.apart)


def index(desk: Desk, result: Result, row: NoticeRow) -> None:
    """Index a notice that has just been submitted. Its JSON result, which is stored already, is its record."""
    entry = _entry_of(desk, result, row)
    digest = next(iter(notices.revision(desk, row).hashes("outputs", ".json").values()))
    if row.is_earlier and result.record.holds_from <= datetime.date.today():
        # The venue has sent what this notice promised, since it went ex before the venue had a desk.
        subjects = [replace(subject, isins_follow=False, open_fractions=()) for subject in entry.subjects]
        entry = replace(entry, subjects=subjects)
    _log(desk, row, entry, result.record, digest)
    _index_for_search(desk, row, result.record, result)


def index_without_event(desk: Desk, row: NoticeRow, stated: Json) -> None:
    """Index a notice from before the desk that has no event file.

    Its record has no adjustments, so it is on no corporate action. It may be about several companies, and would
    otherwise join the actions of the notices that follow it.
    """
    record = Record(stated)
    digest = blobs.put(desk, {"record": json.dumps(stated).encode()})["record"]
    _log(desk, row, IndexEntry([], [], None), record, digest)
    _index_for_search(desk, row, record, None)


def _promised_notice(notice: NoticeRow, subjects: list[Subject]) -> str:
    """Return the name of the last notice that this one promises, or an empty text."""
    if notice.kind.is_anticipated:
        return FINAL.stage
    if any(subject.open_fractions for subject in subjects):
        return CASH_IN_LIEU
    return NEW_SERIES.stage if notice.kind.gives_figures and any(each.isins_follow for each in subjects) else ""


def _log(desk: Desk, notice: NoticeRow, entry: IndexEntry, record: Record | None, digest: str | None) -> None:
    log.record(
        desk,
        None,
        "file",
        notice.id,
        **asdict(entry),
        promises=_promised_notice(notice, entry.subjects),
        date=iso(record.date) if record else notice.date,
        record=digest,
        holds_from=iso(record.holds_from) if record else "",
        last_expiry=_last_expiry(record) if record else "",
    )


def _last_expiry(record: Record) -> str:
    """Return the day after which none of the notice's contracts is live, as text that can be compared."""
    adjusting = [adjustment for adjustment in record.adjustments if adjustment.adjusts or adjustment.has_annex]
    expiries = {line.get("expires") for each in adjusting for line in each.stated["series"]}
    if None in expiries or any(not adjustment.has_annex for adjustment in adjusting):
        return ledger.NEVER
    return max((f"{expiry}-31"[:10] for expiry in expiries), default="")


def _index_for_search(desk: Desk, row: NoticeRow, record: Record, result: Result | None) -> None:
    words = [share["isin"] or "" for share in record.stated.get("underlyings", ())]
    if result:
        venue, events = result.notice.venue, (event for entry in result.notice.adjustments for event in entry.events)
        words = [venue.heading, venue.number_label or "", *(name for event in events for name in event.other_names)]
    words += record.stated.get("notes", ())
    words += [code for share in record.underlyings for code in (*share["symbols"], share["isin"]) if code]
    search.index(desk, row, record.stated["adjustments"], iso(record.date), words)
    ledger.index_names(desk, row.id, record)


def index_notices_of_older_releases(desk: Desk) -> None:
    """Give a record to each notice that an older release of noticegen stored without one. Its actions stay the same."""
    for row in notices.where(desk, "id NOT IN (SELECT notice FROM records) ORDER BY id"):
        revision = notices.revision(desk, row)
        result = record = None
        # Its inputs may be refused by now, or its files damaged, which is for the audit to tell. The desk must open.
        with suppress(NoticeError):
            result = revision.result(desk)
        with suppress(NoticeError, *DAMAGE_ERRORS):
            record = fully_read(Record(as_record(revision.stored_result(desk), result.notice if result else None)))
        entry = _entry_of_older_release(desk, row, record, result)
        content = records_as_json([record.stated]).strip()[1:-1].encode() if record else None
        _log(desk, row, entry, record, blobs.put(desk, {"record": content})["record"] if content else None)
        if record:
            _index_for_search(desk, row, record, result)
    with suppress(NoticeError):
        ledger.store_broken_entries(desk)


def _entry_of_older_release(desk: Desk, row: NoticeRow, record: Record | None, result: Result | None) -> IndexEntry:
    """Return a notice's index entry from whatever can still be read. Links that the older release logged are kept."""
    logged = _last_entry(desk, row.id)
    subjects = list(map(Subject.of, record.adjustments)) if record else []
    if result and record and len(result.outcomes) == len(subjects):
        calculated = _entry_of(desk, result, row)
        subjects = [replace(subject, open_fractions=()) for subject in calculated.subjects]
        return replace(logged or calculated, subjects=subjects)
    if not logged:
        accepted = {warning["check"] for warning in notices.revision(desk, row).accepted}
        return IndexEntry(subjects, [], row.id if "second-final-notice" in accepted else None)
    if len(logged.subjects) == len(subjects):
        subjects = [replace(was, brings=now.brings) for was, now in zip(logged.subjects, subjects, strict=True)]
    return replace(logged, subjects=subjects) if record else logged
