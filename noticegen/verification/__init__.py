"""Checking a PDF against the data that it carries."""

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
from noticegen.rendering.data.sheets import AMENDING_FIELDS, FIRST_ANNEX_WIDTH, annex_csv
from noticegen.rendering.pdf import proof
from noticegen.verification import first_format, pages

_DISTRUST = "Do not rely on this file: ask the exchange for the original."
_PAGE_CHECKS = {1: first_format, 2: pages, proof.FORMAT: pages}


@dataclass(frozen=True)
class Verified:
    result: Result
    unchecked: str | None
    """What an older PDF does not carry the data for."""


def verify_pdf(content: bytes, file: str) -> Verified:
    """The notice as calculated again. The first difference is raised."""
    where, issued = Where(file), issued_files(content, file)
    files = issued.contents
    if lacking := [name for name in (proof.RESULT_FILE, proof.ANNEX_FILE, proof.PRINTED_FILE) if name not in files]:
        raise refusal("no-data", where, f"the PDF carries no {lacking[0]}. {_DISTRUST}")
    try:
        stored, printed = json.loads(files[proof.RESULT_FILE]), json.loads(files[proof.PRINTED_FILE])
        if printed["format"] not in _PAGE_CHECKS:
            raise refusal(
                "no-data", where, f"its data is in format {printed['format']}, from a later noticegen. Upgrade."
            )
        result, check = _calculated(issued, where), _PAGE_CHECKS[printed["format"]]
        differences = chain(
            differences_from_stored(result, stored | {"adjustments": stored["adjustments"]}),
            _csv_differences(result, files[proof.ANNEX_FILE]),
            check.differences(result, printed, [proof.lines_of(page) for page in page_texts(content, file)]),
        )
        difference = next(differences, None)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, csv.Error):
        difference = "the attached data is damaged"
    if difference:
        raise refusal("differs", where, f"{difference}. {_DISTRUST}")
    return Verified(result, check.UNCHECKED)


def _calculated(issued: Files, where: Where) -> Result:
    try:
        return calculate(read_notice(EVENT_FILE, issued))
    except NoticeError as error:
        first = str(error).splitlines()[0]
        raise refusal("differs", where, f"the attached inputs are refused ({first}). {_DISTRUST}") from None


def _csv_differences(result: Result, attached: bytes) -> Iterator[str]:
    """The annex gains columns only at its end, so an older one is compared as far as its header goes."""
    ours, theirs = (list(csv.reader(io.StringIO(content.decode()))) for content in (annex_csv(result), attached))
    if AMENDING_FIELDS[0] not in theirs[0]:
        # Before it had these columns, it had no rows for the series that a correction no longer adjusts.
        ours = ours[: 1 + sum(len(outcome.series) for outcome in result.outcomes)]
    width = max(len(theirs[0]), FIRST_ANNEX_WIDTH)
    for number, (wanted, found) in enumerate(zip(ours, theirs, strict=False), 1):
        for cell, other in zip_longest(wanted[:width], found):
            if cell != other:
                cells = f"{quoted(other or '')}, but calculates to {quoted(cell or '')}"
                yield f"line {number} of the attached annex has {cells}"
    if len(ours) != len(theirs):
        yield f"the attached annex has {len(theirs)} lines, but calculates to {len(ours)}"
