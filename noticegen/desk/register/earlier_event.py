"""This module reads the event file of a notice from before the desk, and checks it against its row and the ledger."""

import datetime
import posixpath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from noticegen.core.calculation.result import Result
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, NoticeError, quoted, refusal, require_settled
from noticegen.desk.records import instruments, ledger, numbering, venues
from noticegen.desk.records.desk_notices import load
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.register import submission
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import read_draft, with_changes
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES, YAML_BYTES
from noticegen.reading.tables.earlier_file import EarlierRow
from noticegen.reading.tables.instrument_list import CURRENT

_ABOUT_SENDING = ("backdated", "late-notice", "early-notice", "no-contact", "not-live")
"""These checks ask whether a notice should go out, and this one has. Any other may show a mistake in its event file."""


@dataclass(frozen=True)
class EarlierEvent:
    name: str
    result: Result
    findings: list[Finding]
    inputs: dict[str, bytes]
    """The files as they are stored, with the row's number written into the event file."""
    digests: dict[str, str]
    """The hash of each file that the user gave, as it was given."""


def read(desk: Desk, venue: Venue, row: EarlierRow, files: Files, present: NoticeRow | None) -> EarlierEvent:
    """Calculate the row's event file, which is among `files`. `present` is the notice that the row replaces."""
    name = _name_of(row)
    given = files.read(name, YAML_BYTES, row.cell("event", row.event))
    number = read_draft(name, files).text("number").strip()
    if number.casefold() not in ("", "next") and numbering.key_of(number, venue) != numbering.key_of(row.number, venue):
        raise NoticeError([_disagreement(row, "number", row.number, number)])
    files.contents_read[name] = with_changes(given, Draft.of(number=row.number))
    result, findings = submission.examine(desk, name, files, present.id if present else None)
    findings = [finding for finding in findings if finding.check not in _ABOUT_SENDING]
    findings += _disagreements(row, venue, result.notice)
    findings += _uses_a_later_list(desk, result.notice)
    findings += _out_of_order(desk, row, venue, result)
    require_settled(findings)
    inputs = dict(files.contents_read)
    given_names = [file for file in inputs if file != CURRENT and not venues.is_supplied(file, venue.id)]
    return EarlierEvent(name, result, findings, inputs, _digests(files, given_names))


def differs(row: EarlierRow, files: Files, digests: Mapping[str, str]) -> bool:
    """Return whether the row's event file, or a file that it names, is not the one that was registered."""
    if not (row.event and digests):
        return bool(row.event or digests)
    files.read(_name_of(row), YAML_BYTES, row.cell("event", row.event))
    return _name_of(row) not in digests or _digests(files, list(digests)) != digests


def require_nothing_rests_on(desk: Desk, row: EarlierRow, present: NoticeRow) -> None:
    """Refuse to change the figures of a notice whose series a later notice may have started from."""
    notice = load(desk, present.id)
    for other in ledger.issued_on(desk, present.venue, notice.share_codes, datetime.date.min):
        if notice.kind.affects_contracts and notice.is_issued_before(other):
            message = f"notice {other} rests on the figures of {notice}, so they cannot be replaced."
            raise refusal("changed-row", row.where.at("event"), f"{message} Issue a correction.")


def _name_of(row: EarlierRow) -> str:
    return posixpath.basename(Files.beside("", row.event or ""))


def _digests(files: Files, names: list[str]) -> dict[str, str]:
    """Return the hashes of those files that the user's folder has, without what the desk has written into them."""
    files.contents_read.clear()
    digests = {}
    for name in names:
        try:
            digests[name] = log.digest(files.read(name, PDF_BYTES))
        except NoticeError:
            continue  # The desk made this file, or it has been removed since.
    return digests


def _disagreement(row: EarlierRow, column: str, in_row: object, in_event: object) -> Finding:
    message = f"the row has {in_row}, but {quoted(row.event or '')} has {in_event or 'none'}. Check the PDF."
    return Finding.error("contradiction", row.where.at(column), message)


def _disagreements(row: EarlierRow, venue: Venue, notice: Notice) -> Iterator[Finding]:
    if notice.venue.id.casefold() != venue.id.casefold():
        message = f"this is a notice of {notice.venue.id}, but the table is for {venue.id}. Check the venue."
        yield Finding.error("contradiction", notice.places["venue"], message)
    if notice.date != row.date:
        yield _disagreement(row, "date", row.date, notice.date)
    if row.ex_date and row.ex_date != notice.ex_date:
        yield _disagreement(row, "ex_date", row.ex_date, notice.ex_date)
    shares = [adjustment.underlying for adjustment in notice.adjustments]
    for code in row.underlyings:
        if not any(share.is_called(code) for share in shares):
            yield _disagreement(row, "underlying", code, ", ".join(dict.fromkeys(s.symbols[0] for s in shares)))


def _uses_a_later_list(desk: Desk, notice: Notice) -> Iterator[Finding]:
    """Refuse the desk's list if it is from after the ex-date, since its series would be adjusted twice."""
    loaded = instruments.loaded(desk).get(notice.venue.id.casefold())
    if loaded and notice.kind.gives_figures and str(notice.ex_date) <= loaded.day:
        for adjustment in notice.adjustments:
            places = adjustment.places
            if adjustment.instruments == CURRENT and places["series"] == places["instruments"]:
                message = f"the desk's list is of {loaded.day}, after this adjustment. Name the series as they were."
                yield Finding.error("contradiction", places["instruments"], message)


def _out_of_order(desk: Desk, row: EarlierRow, venue: Venue, result: Result) -> Iterator[Finding]:
    """Refuse an event that cannot go where the ledger puts earlier notices: by date, and before the desk's own."""
    for record in result.earlier:
        if record.date > row.date:
            remedy = "Register it without its event."
            message = f"it would be carried through {record.number}, which is later than it. {remedy}"
            yield Finding.error("contradiction", row.where.at("event"), message)
    if result.notice.kind.affects_contracts:
        codes = {code for adjustment in result.record.adjustments for code in adjustment.names.all_shares}
        for other in ledger.issued_on(desk, venue.id, codes, datetime.date.min):
            if not other.row.is_earlier and (other.row.date or "") < row.date.isoformat():
                message = (
                    f"the desk itself has sent {other} on this share, before this notice's date. Submit it as a new "
                    "notice. Or register it without its event, and then load an instrument list that has its series."
                )
                yield Finding.error("contradiction", row.where.at("event"), message)
