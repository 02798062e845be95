"""A copy of the archive that `desk publish` writes, as a shelf of notices."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.calculation.stored_results import differences_from_stored
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.shelf import Shelved
from noticegen.core.notices.kind import KINDS
from noticegen.core.notices.notice import number_key
from noticegen.core.values.findings import Where, quoted, refusal, suggestion
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES

INDEX = "index.json"
_AGAIN = "Fetch the whole archive again."
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, StopIteration, RecursionError)


def read_archive(files: Files, venue: str | None, verified: Callable[[bytes, str], Result]) -> list[Shelved]:
    """In the order in which they went out. A PDF is verified when it is first needed."""
    try:
        index = _json(files, INDEX)
        if index["format"] != 1:
            raise refusal("no-data", Where(files.label(INDEX)), "it is from a later noticegen. Upgrade.")
        entries = _of_venue(index["notices"], venue, Where(files.label(INDEX)))
        numbers = {number_key(entry["number"]) for entry in entries}
        # A stage that this release does not know is not passed over: its PDF is refused when it is needed.
        passed_over = {kind.stage for kind in KINDS if not kind.affects_contracts}
        wanted = (entry for entry in reversed(entries) if entry["stage"] not in passed_over)
        return [_shelved(files, entry, numbers, verified) for entry in wanted]
    except _DAMAGE:
        raise refusal("no-data", Where(files.label(INDEX)), f"the archive is damaged. {_AGAIN}") from None


def _json(files: Files, name: str) -> Any:
    content = files.read(name, PDF_BYTES)
    files.seen.pop(name, None)
    try:
        return json.loads(content)
    except ValueError:
        raise refusal("no-data", Where(files.label(name)), f"this is not JSON, or is cut off. {_AGAIN}") from None


def _of_venue(entries: list[dict[str, Any]], venue: str | None, where: Where) -> list[dict[str, Any]]:
    venues = sorted({entry["venue"].casefold() for entry in entries})
    if venue is None and venues[1:]:
        raise refusal("ambiguous", where, f"it has notices of {' and '.join(venues)}. Choose one with --venue.")
    if venue is not None and venue.casefold() not in venues:
        raise refusal("bad-value", where, f"it has no notice of {quoted(venue)}. {suggestion(venue, venues)}")
    return [entry for entry in entries if venue is None or entry["venue"].casefold() == venue.casefold()]


def _file(entry: Mapping[str, Any], ending: str) -> str:
    name: str = next(name for name in entry["files"] if name.endswith(ending))
    if name.startswith("/") or ".." in name.split("/") or "\\" in name or ":" in name:
        raise ValueError(name)
    return name


def _shelved(
    files: Files, entry: Mapping[str, Any], numbers: set[str], verified: Callable[[bytes, str], Result]
) -> Shelved:
    stated, pdf = _json(files, _file(entry, ".json")), _file(entry, ".pdf")
    later = [other["number"] for other in entry["replaced_by"]]
    is_amended = bool(later or stated["changes"] or stated.get("corrects"))
    opened = partial(_opened, files, pdf, _file(entry, ".json"), later, numbers, verified)
    return Shelved.of(stated, opened, is_amended)


def _opened(
    files: Files, pdf: str, data: str, later: list[str], numbers: set[str], verified: Callable[[bytes, str], Result]
) -> Issue:
    result = verified(files.read(pdf, PDF_BYTES), files.label(pdf))
    notice, where = result.notice, Where(files.label(pdf))
    if difference := next(differences_from_stored(result, _json(files, data)), None):
        raise refusal("differs", Where(files.label(data)), f"it is not the result of its PDF: {difference}. {_AGAIN}")
    named = [
        *(reference.text for reference in notice.follows),
        *(other.number for other in notice.linked.values()),
        *later,
    ]
    if lacking := [number for number in named if number and number_key(number) not in numbers]:
        problem = f"notice {notice.number} goes together with notice {lacking[0]}, which the archive lacks."
        raise refusal("no-data", where, f"{problem} {_AGAIN}")
    return Issue(result)
