"""This package checks that a notice's PDF agrees with the data that is attached to it.

`verify_pdf` calculates the notice again from the attached inputs. It compares that with the attached result, the
attached CSV annex and the text of the pages. This does not show who issued the PDF, which only a signature can.

The attachment printed.json says what was printed on the pages, and `rendering.pdf.attachments` writes it. Its `format`
decides whether `recorded_text` or `format_1` checks the pages, and both use `required_content`. `published` also
accepts an unaltered PDF whose figures this release would calculate differently.
"""

import csv
import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Result
from noticegen.core.calculation.stored_results import differences_from_stored
from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.pdf_text import page_texts
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import Files
from noticegen.reading.pdf_file import EVENT_FILE, issued_files
from noticegen.reading.records import DAMAGE_ERRORS
from noticegen.rendering.data.csv_tables import AMENDING_FIELDS, FIRST_ANNEX_WIDTH, annex_csv
from noticegen.rendering.pdf import attachments
from noticegen.signatures import DO_NOT_RELY
from noticegen.verification import format_1, recorded_text

_PAGE_CHECKS = {1: format_1, 2: recorded_text, attachments.FORMAT: recorded_text}


@dataclass(frozen=True)
class VerifiedNotice:
    result: Result
    unchecked: str | None
    """A sentence on what could not be checked because the PDF is of an old format, or None."""


def verify_pdf(content: bytes, file: str) -> VerifiedNotice:
    """Return the notice's result as calculated again, or raise NoticeError with the first difference from the PDF."""
    where, issued = Where(file), issued_files(content, file)
    files = issued.contents
    for name in (attachments.RESULT_FILE, attachments.ANNEX_FILE, attachments.PRINTED_FILE):
        if name not in files:
            raise refusal("no-data", where, f"the PDF carries no {name}. {DO_NOT_RELY}")
    try:
        stored, printed = json.loads(files[attachments.RESULT_FILE]), json.loads(files[attachments.PRINTED_FILE])
        if printed["format"] not in _PAGE_CHECKS:
            message = f"its data is in format {printed['format']}, from a later noticegen. Upgrade."
            raise refusal("no-data", where, message)
        result, page_check = _calculate_again(issued, where), _PAGE_CHECKS[printed["format"]]
        if "adjustments" not in stored:  # Only stored fields are compared, so an emptied result would pass.
            raise KeyError("adjustments")
        differences = chain(
            differences_from_stored(result, stored),
            _csv_differences(result, files[attachments.ANNEX_FILE]),
            page_check.differences(result, printed, [attachments.lines_of(page) for page in page_texts(content, file)]),
        )
        difference = next(differences, None)
    except (*DAMAGE_ERRORS, csv.Error):
        difference = "the attached data is damaged"
    if difference:
        raise refusal("differs", where, f"{difference}. {DO_NOT_RELY}")
    return VerifiedNotice(result, page_check.UNCHECKED)


def _calculate_again(issued: Files, where: Where) -> Result:
    try:
        return calculate(read_notice(EVENT_FILE, issued))
    except NoticeError as error:
        first = str(error).splitlines()[0]
        raise refusal("differs", where, f"the attached inputs are refused ({first}). {DO_NOT_RELY}") from None


def _csv_differences(result: Result, attached: bytes) -> Iterator[str]:
    """Yield the differences in the attached annex. An older one has fewer columns, and is compared on those."""
    calculated_rows = list(csv.reader(io.StringIO(annex_csv(result).decode())))
    attached_rows = list(csv.reader(io.StringIO(attached.decode())))
    if AMENDING_FIELDS[0] not in attached_rows[0]:
        # An annex without these columns also has no rows for the series that a correction no longer adjusts.
        calculated_rows = calculated_rows[: 1 + sum(len(outcome.series) for outcome in result.outcomes)]
    width = max(len(attached_rows[0]), FIRST_ANNEX_WIDTH)
    for number, (calculated, in_pdf) in enumerate(zip(calculated_rows, attached_rows, strict=False), 1):
        for cell, other in zip_longest(calculated[:width], in_pdf):
            if cell != other:
                cells = f"{quoted(other or '')}, but calculates to {quoted(cell or '')}"
                yield f"line {number} of the attached annex has {cells}"
    if len(calculated_rows) != len(attached_rows):
        yield f"the attached annex has {len(attached_rows)} lines, but calculates to {len(calculated_rows)}"
