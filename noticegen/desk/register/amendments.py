"""This module fills in what a correction or reversal needs: the corrected notice's series, and the notices since."""

import datetime
from contextlib import suppress

from noticegen.core.ledger.record import Record, in_sending_order
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError
from noticegen.desk.records import ledger, notices, numbering
from noticegen.desk.records.desk_notices import load
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import read_draft, with_changes
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import issued_files
from noticegen.reading.records import records_as_json, stored_result
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.values.text import one_line


def list_of_the_corrected_notice(desk: Desk, name: str, files: Files) -> bytes | None:
    """Return the part of the instrument list that the notice which an event file corrects or reverses was made from."""
    with suppress(NoticeError):
        draft = read_draft(name, files)
        for link in (link for link in LINKS if draft.kind.amends_contracts and draft.text(link)):
            for number in _numbers_of(desk, files.beside(name, draft.text(link).strip()), files):
                for row in (each for each in notices.numbered(desk, number) if each.is_issued):
                    return notices.revision(desk, row).read(desk, "inputs", CURRENT).get(CURRENT)
    return None


def _numbers_of(desk: Desk, file: str, files: Files) -> list[str]:
    """Return the numbers that the desk may have given to the notice in this PDF or event file."""
    content = files.read(file, PDF_BYTES)
    if file.lower().endswith(".pdf"):
        return [stored_result(issued_files(content, files.label(file)), files.label(file))["number"] or ""]
    return notices.numbers_given_to(desk, content) or [one_line(read_draft(file, files).text("number"))]


def fill_in_since(desk: Desk, name: str, notice: Notice, files: Files) -> bool:
    """List the desk's notices on these shares under `since` in the event file's copy, and say if that changed it."""
    earlier = notice.corrects or notice.reverses
    earlier_id = numbering.stored_id_of(desk, earlier)
    if not (notice.kind.amends_contracts and earlier_id):
        return False
    corrected = load(desk, earlier_id)
    shares = [adjustment.underlying for adjustment in notice.adjustments]
    codes = {code for share in shares for code in (*share.symbols, share.isin) if code}
    day_before = min(filter(None, (notice.ex_date, corrected.ex_date, notice.date))) - datetime.timedelta(1)
    issued = ledger.issued_on(desk, corrected.row.venue, codes | corrected.share_codes, day_before)
    named = list(map(Record, notice.since))
    records = in_sending_order(named, [other.record() for other in issued if other.number != notice.number])
    if {record.number for record in records} <= {record.number for record in named} | {earlier and earlier.number}:
        return False
    content = records_as_json(record.stated for record in records).encode()
    file = f"since-{log.digest(content)[:6]}.json"
    files.contents_read[files.beside(name, file)] = content
    files.contents_read[name] = with_changes(files.contents_read[name], Draft.of(since=file))
    return True
