"""Opening a PDF for its record. Its pages must agree with that record, even where it is now calculated otherwise."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from noticegen.core.calculation.result import CALCULATION
from noticegen.core.ledger.record import Json, Record
from noticegen.core.values.findings import NoticeError
from noticegen.pdf_text import page_texts
from noticegen.reading.definitions.event_file import published_records
from noticegen.reading.pdf_file import issued_files
from noticegen.reading.records import DAMAGE
from noticegen.rendering.pdf import proof
from noticegen.rendering.view.required_terms import without_padding
from noticegen.verification import verify_pdf
from noticegen.verification.calculated import compact, figures_in


@dataclass(frozen=True)
class Published:
    records: list[Record]
    """The notice's own record comes last, after those of the notices that it names."""
    stored: Json
    """The JSON result as the PDF has it."""
    is_specimen: bool
    calculates_otherwise: bool


def open_published(content: bytes, file: str) -> Published:
    """Return what a PDF published, or raise NoticeError if it does not agree with itself."""
    issued = issued_files(content, file)
    try:
        is_specimen, calculates_otherwise = verify_pdf(content, file).result.notice.specimen, False
    except NoticeError as error:
        text = " ".join(page_texts(content, file))
        try:
            if any(_differences(issued.contents, text)):
                raise error
        except (*DAMAGE, csv.Error):
            raise error from None
        is_specimen, calculates_otherwise = "SPECIMEN" in text.upper(), True
    stored = json.loads(issued.contents[proof.RESULT_FILE])
    return Published(published_records(issued, file), stored, is_specimen, calculates_otherwise)


def _differences(files: Mapping[str, bytes], text: str) -> Iterator[str]:
    """Yield what shows, without any calculation, that a PDF of an earlier release has been altered."""
    stored, printed = json.loads(files[proof.RESULT_FILE]), json.loads(files[proof.PRINTED_FILE])
    if printed.get("calculation", 0) >= CALCULATION or printed["format"] > proof.FORMAT:
        yield "this release should calculate it just as it was published"
    lines = [line for adjustment in stored["adjustments"] for line in adjustment["series"]]
    rows = list(csv.DictReader(io.StringIO(files[proof.ANNEX_FILE].decode())))
    rows = [row for row in rows if row["new_ticker"] or row["new_price"]]  # Others are no longer adjusted.
    for line, row in zip(lines, rows, strict=True):
        shared = (name for name in row.keys() & line.keys())
        yield from (name for name in shared if compact(row[name].lstrip("'")) != compact(line[name] or ""))
    words, figures = compact(text), {without_padding(figure) for figure in figures_in(text)}
    # A correction prints only the series that it changes.
    for line in () if stored.get("corrects") else lines:
        yield from (name for name in ("new_ticker", "new_isin") if compact(line[name] or "") not in words)
        yield from (name for name in ("new_price", "new_size") if line[name] and not _is_shown(line, name, figures))
    for adjustment in stored["adjustments"]:
        if adjustment["factor"] and without_padding(adjustment["factor"]) not in figures:
            yield "factor"
    on_the_pages = iter(words)
    if not all(letter in on_the_pages for page in printed.get("pages", ()) for letter in compact(page)):
        yield "the pages' text"


def _is_shown(line: Json, name: str, figures: set[str]) -> bool:
    is_unchanged = without_padding(line[name]) == without_padding(line[name.replace("new", "old")] or "")
    return is_unchanged or without_padding(line[name]) in figures
