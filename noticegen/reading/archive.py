"""A copy of the archive that `desk publish` writes, as a list of notices that are not yet opened."""

import datetime
import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from noticegen.core.ledger.catalogue import Catalogued
from noticegen.core.ledger.record import Json, Record, kind_in
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import number_key
from noticegen.core.values.findings import Where, quoted, refusal, suggestion
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.records import DAMAGE

INDEX = "index.json"
_AGAIN = "Fetch the whole archive again."

OpenPdf = Callable[[bytes, str], tuple[Record, Json]]
"""Checks a PDF, and gives its record and the JSON result that it carries."""


def read_archive(files: Files, venue: str | None, open_pdf: OpenPdf) -> list[Catalogued]:
    """Return the notices in the order in which they went out. A PDF is opened when it is first needed."""
    try:
        index = _json(files, INDEX)
        if index["format"] != 1:
            raise refusal("no-data", Where(files.label(INDEX)), "it is from a later noticegen. Upgrade.")
        entries = _of_venue(index["notices"], venue, Where(files.label(INDEX)))
        numbers = {number_key(entry["number"]) for entry in entries}
        notices: dict[str, Catalogued] = {}
        for entry in (entry for entry in reversed(entries) if kind_in(entry).affects_contracts):
            stated = _json(files, _file(entry, ".json"))
            earlier = [*stated["follows"], *filter(None, map(stated.get, LINKS)), *stated.get("since", ())]
            later = [other["number"] for other in entry["replaced_by"]]
            lacking = [number for number in earlier + later if number_key(number) not in numbers]
            parents = [notices[key] for key in map(number_key, earlier) if key in notices]
            opened = partial(_opened, files, _file(entry, ".pdf"), _file(entry, ".json"), lacking, open_pdf)
            notice = Catalogued.of(stated, opened, parents)
            if any(number in later for number in lacking):  # any later trade may depend on the one that is missing
                notice = replace(notice, last_day=datetime.date.max)
            notices[number_key(entry["number"])] = notice
        return list(notices.values())
    except DAMAGE:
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


def _opened(files: Files, pdf: str, data: str, lacking: list[str], open_pdf: OpenPdf) -> Record:
    record, attached = open_pdf(files.read(pdf, PDF_BYTES), files.label(pdf))
    beside = _json(files, data)
    if differing := [name for name in attached if name != "findings" and beside.get(name) != attached[name]]:
        message = f"it is not the result of its PDF, from which it differs under {differing[0]}. {_AGAIN}"
        raise refusal("differs", Where(files.label(data)), message)
    if lacking:
        problem = f"notice {record.number} goes together with notice {lacking[0]}, which the archive lacks."
        raise refusal("no-data", Where(files.label(pdf)), f"{problem} {_AGAIN}")
    return record
