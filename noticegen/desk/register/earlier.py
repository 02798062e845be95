"""This module registers the notices that a venue sent before it had a desk.

Each becomes an ordinary sent notice whose PDF is the venue's own. It has no review, no mail and no deliveries.
"""

import datetime
import posixpath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from noticegen.core.calculation.result import iso
from noticegen.core.notices.kind import UNRECORDED
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, NoticeError, quoted, refusal, short_list
from noticegen.desk.records import instruments, notices, numbering, venues
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.register import earlier_event, indexing, list_checks, submission
from noticegen.desk.register.submission import FileGroups
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.pdf_text import opened_pdf
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import RESULT_FILE
from noticegen.reading.tables.earlier_file import EarlierRow
from noticegen.reading.values.codes import is_isin
from noticegen.rendering.data.json_file import json_file
from noticegen.rendering.worksheet import worksheet

_NO_WORKSHEET = "This notice was registered without an event file, so the desk does not know its figures.\n"

FilesIn = Callable[[str], Files]
"""A function that returns the files in a folder, given its path from the table's folder."""


@dataclass
class Registration:
    """How many of a table's rows were new, replaced or unchanged, with remarks for the user."""

    new: int = 0
    replaced: int = 0
    unchanged: int = 0
    remarks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        replaced = f" Replaced: {self.replaced:,}." if self.replaced else ""
        return f"Earlier notices registered: {self.new:,}.{replaced} Already on the desk: {self.unchanged:,}."


def in_sending_order(rows: Iterable[EarlierRow]) -> list[EarlierRow]:
    """Return the rows by date, and those of one day by number, so that 9/24 stands before 10/24."""
    return sorted(rows, key=lambda row: (row.date, len(row.number), row.number))


def register(
    desk: Desk, venue_id: str, rows: Iterable[EarlierRow], files_in: FilesIn, replaces: bool, by: str | None = None
) -> Registration:
    """Register all the rows, or none of them. They must be in their order of sending.

    A row that the desk has already is passed over. If it has changed, it is refused unless `replaces` is set.
    """
    venues.require_known(desk, venue_id)
    run = _TableImport(desk, venues.rules_of(desk, venue_id), files_in, replaces, by)
    faults: list[Finding] = []
    with desk.transaction():
        for row in rows:
            try:
                run.register(row)
            except NoticeError as error:
                faults += error.findings
        if faults:
            raise NoticeError(faults)
        if run.done.new or run.done.replaced:
            instruments.drop_checkpoint(desk, venue_id)
            log.record(desk, by, "earlier-table", venue=venue_id, count=run.done.new + run.done.replaced)
    run.done.remarks += _remarks(run.venue, run.rows)
    if venue_id in instruments.loaded(desk):
        run.done.remarks += list_checks.warnings(desk, venue_id)
    return run.done


def _remarks(venue: Venue, rows: dict[str, EarlierRow]) -> Iterator[str]:
    if unusual := [row.number for key, row in rows.items() if not numbering.is_in_sequence(key)]:
        yield f"These numbers lack the form {venue.number_format}, and do not count for next: {short_list(unusual)}."
    if unplaced := [row.number for row in rows.values() if not (row.event or (row.underlyings and row.ex_date))]:
        lack = "have no event, and lack the underlying or the ex-date"
        yield f"These {lack}, so apply takes them to adjust nothing: {short_list(unplaced)}."


@dataclass
class _TableImport:
    """One run of registering a table's rows. `present` is always the stored notice that a row replaces, if any."""

    desk: Desk
    venue: Venue
    files_in: FilesIn
    replaces: bool
    by: str | None
    done: Registration = field(default_factory=Registration)
    rows: dict[str, EarlierRow] = field(default_factory=dict)
    """The rows so far, by the key of their number."""

    def register(self, row: EarlierRow) -> None:
        first = self.rows.setdefault(numbering.key_of(row.number, self.venue), row)
        if first is not row:
            message = f"{quoted(row.number)} is also in line {first.where.line}. Give each notice one row."
            raise refusal("repeated-key", row.where.at("number"), message)
        if row.date > datetime.date.today() + datetime.timedelta(1):
            raise refusal("bad-value", row.where.at("date"), f"{row.date} is still to come. Check the date.")
        pdf = self.files_in("").read(Files.beside("", row.file), PDF_BYTES, row.cell("file", row.file))
        present_id = numbering.id_with_number(self.desk, row.number, self.venue)
        present = notices.notice(self.desk, present_id) if present_id else None
        if not present:
            self._store(row, pdf, None)
            self.done.new += 1
        elif self._has_changed(row, pdf, present):
            self._store(replace(row, number=present.number), pdf, present)
            self.done.replaced += 1
        else:
            self.done.unchanged += 1

    def _has_changed(self, row: EarlierRow, pdf: bytes, present: NoticeRow) -> bool:
        """Return whether the row is to replace the notice with its number. Refuse it if it differs and may not."""
        if not present.is_earlier:
            message = f"{quoted(row.number)} went to the desk's own notice “{present.title}”. Remove the row."
            raise refusal("number-taken", row.where.at("number"), message)
        logged = next(entry.details for entry in reversed(log.history(self.desk, present.id)) if "row" in entry.details)
        changed = [column for column, value in _cells(row, pdf).items() if logged["row"][column] != value]
        if earlier_event.differs(row, self._files_of_event(row), logged["event_files"]):
            changed.append("event")
        if changed and not self.replaces:
            problem = f"{present.number} was registered with another {' and '.join(changed)}."
            remedy = "Put the row back as it was, or choose to replace changed rows (--replace)."
            raise refusal("changed-row", row.where.at(changed[0]), f"{problem} {remedy}")
        if "event" in changed:
            earlier_event.require_nothing_rests_on(self.desk, row, present)
        return bool(changed)

    def _files_of_event(self, row: EarlierRow) -> Files:
        return self.files_in(posixpath.dirname(Files.beside("", row.event or "")))

    def _store(self, row: EarlierRow, pdf: bytes, present: NoticeRow | None) -> None:
        try:
            with opened_pdf(pdf, row.file):
                pass
        except NoticeError:
            message = f"{quoted(row.file)} is not a readable PDF. Check the file."
            raise refusal("syntax", row.where.at("file"), message) from None
        if row.event:
            self._store_with_event(row, pdf, present)
        else:
            self._store_without_event(row, pdf, present)

    def _store_with_event(self, row: EarlierRow, pdf: bytes, present: NoticeRow | None) -> None:
        event = earlier_event.read(self.desk, self.venue, row, self._files_of_event(row), present)
        result, stem = event.result, submission.file_stem(self.venue.id, row.number)
        record = json_file(result)
        public_inputs = {name: text.encode() for name, text in result.notice.public_inputs.items()}
        contents = {
            "inputs": event.inputs,
            "outputs": {f"{stem}.pdf": pdf, f"{stem}.json": record},
            "review": {"worksheet.txt": worksheet(result).encode()},
            "issued": public_inputs | {RESULT_FILE: record},
        }
        details = submission.details_to_log(self.desk, result, event.findings, venue=self.venue.id, title=row.title)
        details |= {"event_file": event.name, "source": event.digests[event.name], "event_files": event.digests}
        indexing.index(self.desk, result, self._log(row, pdf, present, contents, **details))

    def _store_without_event(self, row: EarlierRow, pdf: bytes, present: NoticeRow | None) -> None:
        shares = self._shares(row)
        facts = {"venue": self.venue.id, "number": row.number, "stage": UNRECORDED.stage, "ex_date": iso(row.ex_date)}
        symbols = ", ".join(share["name"] for share in shares)
        contents = {
            "inputs": {},
            "outputs": {f"{submission.file_stem(self.venue.id, row.number)}.pdf": pdf},
            "review": {"worksheet.txt": _NO_WORKSHEET.encode()},
            "issued": {},
        }
        summary = facts | {"company": symbols, "title": row.title, "specimen": False, "corrects": None}
        no_event = {"event_file": "", "source": "", "event_files": {}, "accepted": [], "new_isins": {}}
        notice_row = self._log(row, pdf, present, contents, summary=summary, **no_event)
        stated = facts | {"date": iso(row.date), "underlyings": shares, "tickers": self.venue.tickers.name}
        indexing.index_without_event(self.desk, notice_row, stated | {"adjustments": [], "entries": []})

    def _shares(self, row: EarlierRow) -> list[dict[str, Any]]:
        """Return the row's underlyings as a result lists them. An ISIN belongs to the symbol before it."""
        shares: list[dict[str, Any]] = []
        for code in row.underlyings:
            if not is_isin(code):
                shares.append({"name": code, "symbols": [code], "isin": None})
            elif shares and not shares[-1]["isin"]:
                shares[-1]["isin"] = code
            elif symbol := (instruments.details_of(self.desk, self.venue.id.casefold(), code) or {}).get("symbol"):
                shares.append({"name": symbol, "symbols": [symbol], "isin": code})
            else:
                message = f"members' tickers cannot be matched to {code} alone. Write the symbol and a comma before it."
                raise refusal("bad-value", row.where.at("underlying"), message)
        return shares

    def _log(
        self, row: EarlierRow, pdf: bytes, present: NoticeRow | None, contents: FileGroups, **details: object
    ) -> NoticeRow:
        details |= {"number_key": numbering.key_of(row.number, self.venue), "row": _cells(row, pdf)}
        revises = present.id if present else None
        return submission.log_revision(self.desk, self.by, "earlier", revises, contents, **details)


def _cells(row: EarlierRow, pdf: bytes) -> dict[str, object]:
    """Return what the log keeps of a row, so that a later run can tell whether it has changed."""
    return {
        "date": iso(row.date),
        "title": row.title,
        "file": log.digest(pdf),
        "underlying": list(row.underlyings),
        "ex_date": iso(row.ex_date),
    }
