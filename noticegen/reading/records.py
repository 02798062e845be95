"""This module reads and writes files of records. A record is the JSON result of a notice that has been sent.

A file has either one record, or a list of them in the order in which they were sent.
"""

import json
from collections.abc import Iterable
from decimal import InvalidOperation

from noticegen.core.calculation.earlier_releases import is_record
from noticegen.core.ledger.record import Json, Record
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import RESULT_FILE

DAMAGE_ERRORS = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    StopIteration,
    RecursionError,
    SyntaxError,
    InvalidOperation,
)
"""The exceptions that reading a record may raise if its JSON is not as noticegen wrote it."""


def records_in(content: bytes, file: str) -> list[Record]:
    try:
        parsed = json.loads(content)
        results = parsed if isinstance(parsed, list) else [parsed]
        if all(is_record(result) or not result["adjustments"] for result in results):
            return [fully_read(Record(result)) for result in results]
        problem = "this result is from an earlier noticegen, and has no entries."
    except DAMAGE_ERRORS:
        problem = "this is not the JSON result of a notice, or is damaged."
    raise refusal("no-data", Where(file), f"{problem} Name the notice's PDF or event file instead.")


def fully_read(record: Record) -> Record:
    """Read every lazy property of a record and return it, so that damage raises here and not later in the ledger."""
    for adjustment in record.adjustments:
        _ = adjustment.changes, adjustment.names, adjustment.products
    _ = record.entries
    return record


def stored_result(issued: Files, label: str) -> Json:
    """Return the JSON result among a PDF's files."""
    try:
        stored: Json = json.loads(issued.read(RESULT_FILE, PDF_BYTES))
        Record(stored)
    except DAMAGE_ERRORS:
        raise refusal("no-data", Where(label), "the result in this PDF is damaged. Use the original.") from None
    return stored


def records_as_json(results: Iterable[Json]) -> str:
    """Return a file that an event file can name under `since`. The results' changes and findings are left out."""
    kept = [{key: value for key, value in result.items() if key not in ("changes", "findings")} for result in results]
    return json.dumps(kept, ensure_ascii=False, separators=(",", ":")) + "\n"
