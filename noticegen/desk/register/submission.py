"""This module submits a notice or a revision: it numbers, checks and renders it, and stores it for review."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Result
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, NoticeError, require_settled
from noticegen.desk.actions import current_list, holds
from noticegen.desk.actions.hold import Hold
from noticegen.desk.records import accounts, notices, numbering, venues
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import amendments, conflicts, indexing
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.definitions.draft_file import read_draft, with_changes
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.values.text import one_line
from noticegen.rendering import FORMATS, render
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.document import Document
from noticegen.rendering.documents.mail import mail_files
from noticegen.rendering.worksheet import worksheet

FileGroups = dict[str, dict[str, bytes]]
"""The content of a revision's files, by group (such as `inputs`) and then by name."""


def examine(desk: Desk, name: str, files: Files, revises: int | None) -> tuple[Result, list[Finding]]:
    """Calculate the notice with the number that it would get now. Return it with its own and the desk's findings.

    Numbers are written into the copies in `files.contents_read`, which then hold the inputs as they would be stored.
    """
    return _number_and_check(desk, _read(desk, name, files), name, files, revises)


def result_of_draft(desk: Desk, stored: StoredDraft) -> Result | None:
    """Return the calculated draft, or None if it cannot be read or calculated."""
    try:
        return examine(desk, stored.event_file, stored.files(desk), stored.revises)[0]
    except NoticeError:
        return None


def _read(desk: Desk, name: str, files: Files) -> Notice:
    files.inputs_as_sent = partial(_issued_as, desk, files)
    earlier_list = amendments.list_of_the_corrected_notice(desk, name, files)
    return read_notice(name, current_list.with_desk_lookups(desk, files, name, earlier_list))


def _issued_as(desk: Desk, files: Files, name: str) -> Files | None:
    """Return the stored files of the notice that this event file was submitted as, if its inputs are unchanged.

    A corrected notice is read from those. Otherwise a later release, with other built-in rules, would print figures as
    published that never were.
    """
    try:
        number = one_line(read_draft(name, files).text("number"))
    except NoticeError:
        return None
    for row in notices.numbered(desk, number):
        revision = notices.revision(desk, row)
        with suppress(NoticeError):
            if _has_same_inputs(files, name, revision, row.venue):
                return revision.as_issued(desk)
    return None


def _has_same_inputs(files: Files, name: str, revision: notices.Revision, venue: str) -> bool:
    """Return whether the event file `name` and the files beside it are those that the revision was made from."""
    for stored_name, digest in revision.files["inputs"].items():
        if stored_name != CURRENT and not venues.is_supplied(stored_name, venue):
            path = name if stored_name == revision.event_file else files.beside(name, stored_name)
            if log.digest(files.read(path, PDF_BYTES)) != digest:
                return False
    return True


def _number_and_check(
    desk: Desk, notice: Notice, name: str, files: Files, revises: int | None
) -> tuple[Result, list[Finding]]:
    if _number_linked_notices(desk, name, notice, files):
        notice = read_notice(name, files)
    if amendments.fill_in_since(desk, name, notice, files):
        notice = read_notice(name, files)
    if notice.number is None and "number" in notice.places.keys:
        present = notices.notice(desk, revises) if revises else None
        kept = present.number if present and present.venue == notice.venue.id else None
        files.contents_read[name] = with_changes(
            files.contents_read[name], Draft.of(number=numbering.next_number(desk, notice, kept))
        )
        notice = read_notice(name, files)
    result = calculate(notice)
    findings = [*result.findings, *conflicts.conflicts(desk, result, revises)]
    if notice.number is None:
        findings.append(Finding.missing(notice.places["number"], "Give the number, or write next."))
    return result, findings


def _number_linked_notices(desk: Desk, name: str, notice: Notice, files: Files) -> bool:
    """Write the real number into each linked event file that still says `number: next`. Return whether any did."""
    changed = False
    for link, earlier in notice.linked.items():
        file = files.beside(name, notice.places[link].value.strip())
        if file not in files.contents_read or file.lower().endswith(".pdf"):
            continue  # it was read as it went out, and so were those before it
        numbers = notices.numbers_given_to(desk, files.contents_read[file]) if earlier.number is None else []
        if len(numbers) == 1:
            files.contents_read[file] = with_changes(files.contents_read[file], Draft.of(number=numbers[0]))
            changed = True
        changed |= _number_linked_notices(desk, file, earlier, files)
    return changed


def _require_may_submit(desk: Desk, user: accounts.User, revises: int | None, from_revision: int | None) -> None:
    accounts.require(desk, user, "drafter")
    for hold in holds.holds_on_revising(desk, revises, from_revision):
        raise not_allowed(str(hold))


def _require_no_warnings(findings: list[Finding]) -> None:
    """Refuse any error, and any warning that is not accepted, even a missing contact."""
    require_settled(findings, harmless=())


def submit(
    desk: Desk,
    user: accounts.User,
    name: str,
    files: Files,
    revises: int | None = None,
    from_revision: int | None = None,
    before_commit: Callable[[int], None] = lambda notice_id: None,
) -> notices.NoticeRow:
    """Store the event file `name` as a new notice, or as a revision of the notice `revises`.

    `from_revision` is the revision that the draft started from, if known. `before_commit` is called with the notice's
    id before the transaction commits.
    """
    _require_may_submit(desk, user, revises, from_revision)
    notice = _read(desk, name, files)
    original = dict(files.contents_read)
    while True:
        try:
            result, findings = _number_and_check(desk, notice, name, files, revises)
            _require_no_warnings(findings)
            # Rendering takes seconds, so it is done outside the transaction. The number is checked again inside.
            document = compose(result, draft=False)
            contents = {"inputs": files.contents_read, **_rendered(result, document)}
            with desk.transaction():
                _require_may_submit(desk, user, revises, from_revision)
                findings = [*result.findings, *conflicts.conflicts(desk, result, revises)]  # the desk may have changed
                _require_no_warnings(findings)
                details = details_to_log(desk, result, findings, title=document.title)
                details["number_key"] = numbering.key_of(result.notice.number or "", result.notice.venue)
                details |= {"event_file": name, "source": log.digest(original[name])}
                row = log_revision(desk, user.name, "submit", revises, contents, **details)
                indexing.index(desk, result, row)
                before_commit(row.id)
                return row
        except NoticeError as error:
            if notice.number or all(finding.check != "number-taken" for finding in error.findings):
                raise
            files.contents_read = dict(original)  # someone else took the next number meanwhile


def dry_run(
    desk: Desk, user: accounts.User, name: str, files: Files, revises: int | None
) -> tuple[dict[str, bytes], list[Hold]]:
    """Return the files that `submit` would store, marked as drafts, and what would hold the notice."""
    _require_may_submit(desk, user, revises, None)
    result, findings = examine(desk, name, files, revises)
    _require_no_warnings(findings)
    outputs = _rendered(result, compose(result, draft=True), draft=True)["outputs"]
    return outputs, conflicts.holds_on_draft(desk, result, revises)


def file_stem(venue: str, number: str | None) -> str:
    """Return the name that a notice's files have before their endings."""
    return re.sub(r"[^A-Za-z0-9]+", "-", f"{venue} {number}").strip("-")[:80] or "notice"


def _rendered(result: Result, document: Document, draft: bool = False) -> FileGroups:
    stem = file_stem(result.notice.venue.id, result.notice.number)
    outputs = {stem + format.ending: render(result, name, draft=draft) for name, format in FORMATS.items()}
    return {
        "outputs": outputs,
        "mail": mail_files(result, document),
        "review": {"worksheet.txt": worksheet(result).encode()},
    }


def log_revision(
    desk: Desk, actor: str | None, action: str, revises: int | None, contents: FileGroups, **details: object
) -> notices.NoticeRow:
    """Store the files, and log them as a new notice or as the next revision of the notice `revises`."""
    notice_id = revises or notices.next_id(desk)
    revision = notices.notice(desk, revises).revision + 1 if revises else 1
    files = {group: blobs.put(desk, by_name) for group, by_name in contents.items()}
    details |= {"revision": revision, "hash": blobs.content_hash(files), "files": files}
    log.record(desk, actor, action, notice_id, **details)
    return notices.notice(desk, notice_id)


def details_to_log(desk: Desk, result: Result, findings: list[Finding], **columns: str) -> dict[str, object]:
    """Return what the log keeps of a calculated notice. `columns` are further values for its row."""
    notice = result.notice
    accepted = [finding for finding in findings if finding.level == "accepted"]
    return {
        "summary": conflicts.columns_of(desk, notice) | columns,
        "accepted": [{"check": f.check, "message": f.message, "reason": notice.accept[f.check]} for f in accepted],
        "new_isins": {isin: series for isin, series, _ in conflicts.with_new_isins(result)},
    }
