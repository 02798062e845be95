"""This module opens a PDF for the figures that it published, which are the ones that members have booked.

If a later release has fixed a mistake in the calculation, `verify_pdf` refuses an older PDF although nobody has altered
it. Such a PDF is accepted here, provided that its result, its annex and its pages agree with each other.
"""

import csv
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass

from noticegen.core.calculation.result import CALCULATION
from noticegen.core.ledger.record import Json, Record
from noticegen.core.values.findings import NoticeError
from noticegen.pdf_text import page_texts
from noticegen.reading.definitions.event_file import published_records
from noticegen.reading.pdf_file import issued_files
from noticegen.reading.records import DAMAGE_ERRORS
from noticegen.rendering.pdf import attachments
from noticegen.rendering.view.required_terms import without_padding
from noticegen.verification import verify_pdf
from noticegen.verification.required_content import figures_in, without_breaks


@dataclass(frozen=True)
class PublishedNotice:
    records: list[Record]
    """The records of the notices that this one names, and last its own."""
    stored: Json
    """The JSON result as the PDF has it."""
    is_specimen: bool
    calculates_differently: bool
    """Whether this release would calculate other figures than the published ones."""


def open_published(content: bytes, file: str) -> PublishedNotice:
    """Return what a PDF published, or raise NoticeError if it does not agree with itself."""
    issued = issued_files(content, file)
    try:
        is_specimen, calculates_differently = verify_pdf(content, file).result.notice.specimen, False
    except NoticeError as error:
        text = " ".join(page_texts(content, file))
        try:
            if not _is_unaltered_older_pdf(issued.contents, text):
                raise error
        except (*DAMAGE_ERRORS, csv.Error):
            raise error from None
        is_specimen, calculates_differently = "SPECIMEN" in text.upper(), True
    stored = json.loads(issued.contents[attachments.RESULT_FILE])
    return PublishedNotice(published_records(issued, file), stored, is_specimen, calculates_differently)


def _is_unaltered_older_pdf(files: Mapping[str, bytes], text: str) -> bool:
    """Return whether the PDF was made by an older calculation, and its result, annex and pages agree."""
    stored, printed = json.loads(files[attachments.RESULT_FILE]), json.loads(files[attachments.PRINTED_FILE])
    if printed.get("calculation", 0) >= CALCULATION or printed["format"] > attachments.FORMAT:
        return False
    series = [line for adjustment in stored["adjustments"] for line in adjustment["series"]]
    if not _annex_agrees(files[attachments.ANNEX_FILE], series):
        return False
    words, figures = without_breaks(text), {without_padding(figure) for figure in figures_in(text)}
    # A correction prints only the series that it changes.
    if not stored.get("corrects") and not all(_is_shown(line, words, figures) for line in series):
        return False
    factors = [adjustment["factor"] for adjustment in stored["adjustments"] if adjustment["factor"]]
    if not figures.issuperset(map(without_padding, factors)):
        return False
    # The recorded text must be on the pages in its order, with the annex's rows in between. `in` advances the iterator.
    on_the_pages = iter(words)
    return all(letter in on_the_pages for page in printed.get("pages", ()) for letter in without_breaks(page))


def _annex_agrees(annex: bytes, series: list[Json]) -> bool:
    rows = csv.DictReader(io.StringIO(annex.decode()))
    adjusted = [row for row in rows if row["new_ticker"] or row["new_price"]]
    return all(
        without_breaks(row[name].lstrip("'")) == without_breaks(line[name] or "")
        for line, row in zip(series, adjusted, strict=True)
        for name in row.keys() & line.keys()
    )


def _is_shown(line: Json, words: str, figures: set[str]) -> bool:
    """Return whether the pages have a series' new ticker and ISIN, and its new price and size if those change."""
    for new, old in (("new_price", "old_price"), ("new_size", "old_size")):
        if line[new]:
            figure = without_padding(line[new])
            if figure != without_padding(line[old] or "") and figure not in figures:
                return False
    return all(without_breaks(line[name] or "") in words for name in ("new_ticker", "new_isin"))
