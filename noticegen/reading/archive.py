"""This module reads a member's copy of the archive that `desk publish` writes.

The archive has a PDF and a JSON result for each notice, and an index that lists the newest first. Checking a PDF is
slow, so each is opened only when a position may depend on it.
"""

import datetime
import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from noticegen.core.contracts.schemes import SCHEMES
from noticegen.core.ledger.catalogue import Catalogue, CatalogueEntry
from noticegen.core.ledger.names import Names
from noticegen.core.ledger.record import Json, Record, notice_kind_of
from noticegen.core.ledger.unrecorded import UnrecordedAdjustment
from noticegen.core.notices.kind import FINAL, LINKS, UNRECORDED
from noticegen.core.notices.notice import number_key
from noticegen.core.values.findings import Where, quoted, refusal, suggestion
from noticegen.reading.files import Files
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.records import DAMAGE_ERRORS, records_in

INDEX = "index.json"
_FETCH_AGAIN = "Fetch the whole archive again."

OpenPdf = Callable[[bytes, str], tuple[Record, Json]]
"""A function that checks a PDF, and returns its record and the JSON result that it carries."""
OnEarlier = Callable[[Json, str], None]
"""A function that is called with the index entry and the JSON file's name of each earlier notice that is used.

An earlier notice was sent before the venue used noticegen, so its PDF has no data to check the JSON against.
"""


def read_archive(
    files: Files, venue: str | None, until: datetime.date | None, open_pdf: OpenPdf, on_earlier: OnEarlier
) -> Catalogue:
    """Return the catalogue of one venue's notices. A notice is opened and checked when it is first needed."""
    where = Where(files.label(INDEX))
    try:
        index = _read_json(files, INDEX)
        if index["format"] != 1:
            raise refusal("no-data", where, "it is from a later noticegen. Upgrade.")
        entries = _of_venue(index["notices"], venue, where)
        notices = _catalogue_entries(files, entries, open_pdf, on_earlier)
        return Catalogue(notices, until, unrecorded=list(_unrecorded(entries)))
    except DAMAGE_ERRORS:
        raise refusal("no-data", where, f"the archive is damaged. {_FETCH_AGAIN}") from None


def _catalogue_entries(
    files: Files, entries: Sequence[Json], open_pdf: OpenPdf, on_earlier: OnEarlier
) -> list[CatalogueEntry]:
    """Return the notices that change contracts, in the order in which they went out."""
    numbers = {number_key(entry["number"]) for entry in entries}
    followed_by_final: set[str] = set()
    notices: dict[str, CatalogueEntry] = {}
    for entry in (entry for entry in reversed(entries) if notice_kind_of(entry).affects_contracts):
        result = _read_json(files, _path_of(entry, ".json"))
        if result["stage"] == FINAL.stage:
            followed_by_final.update(result["follows"])  # A final notice does not need them for its figures.
        amended = [result[link] for link in LINKS if result.get(link)] + result.get("since", [])
        later = [other["number"] for other in entry["replaced_by"]]
        needed = [number for number in result["follows"] if number not in followed_by_final] + amended + later
        missing = [number for number in needed if number_key(number) not in numbers]
        parents = [notices[key] for key in map(number_key, result["follows"] + amended) if key in notices]
        open_record = partial(_open_record, files, entry, _path_of(entry, ".pdf"), missing, open_pdf, on_earlier)
        notice = CatalogueEntry.of(result, open_record, parents)
        if any(number in later for number in missing):  # any later trade may depend on the one that is missing
            notice = replace(notice, last_day=datetime.date.max)
        notices[number_key(entry["number"])] = notice
    return list(notices.values())


def _unrecorded(entries: Sequence[Json]) -> Iterator[UnrecordedAdjustment]:
    """Yield each share of the earlier notices whose figures are unknown, unless its event was cancelled in time."""
    followers = defaultdict(list)
    for entry in entries:
        for number in entry.get("follows", ()):
            followers[number].append(entry)
    for entry in (entry for entry in entries if notice_kind_of(entry) == UNRECORDED and entry["ex_date"]):
        ex_date = entry["ex_date"]
        for share in entry["underlyings"]:
            on_share = [other for other in followers[entry["number"]] if _is_about(other, share["symbols"][0])]
            in_time = [other for other in on_share if other["date"] < ex_date]
            if not any(notice_kind_of(other).cancels for other in in_time):
                completing = in_time + [other for other in on_share if other["ex_date"] == ex_date]
                yield UnrecordedAdjustment(
                    number=entry["number"],
                    ex_date=datetime.date.fromisoformat(ex_date),
                    names=Names.of({"underlying": share, "series": [], "unadjusted": []}),
                    has_product_codes=not SCHEMES[entry["tickers"]].encode_terms,
                    finished_by=frozenset(
                        other["number"] for other in completing if notice_kind_of(other).gives_figures
                    ),
                )


def _is_about(entry: Json, symbol: str) -> bool:
    return any(symbol in share["symbols"] for share in entry["underlyings"])


def _read_json(files: Files, name: str) -> Any:
    content = files.read(name, PDF_BYTES)
    files.contents_read.pop(name, None)  # A large archive would otherwise stay in memory.
    try:
        return json.loads(content)
    except ValueError:
        raise refusal("no-data", Where(files.label(name)), f"this is not JSON, or is cut off. {_FETCH_AGAIN}") from None


def _of_venue(entries: Sequence[Json], venue: str | None, where: Where) -> list[Json]:
    venues = sorted({entry["venue"].casefold() for entry in entries})
    if venue is None and len(venues) > 1:
        raise refusal("ambiguous", where, f"it has notices of {' and '.join(venues)}. Choose one with --venue.")
    if venue is not None and venue.casefold() not in venues:
        raise refusal("bad-value", where, f"it has no notice of {quoted(venue)}. {suggestion(venue, venues)}")
    return [entry for entry in entries if venue is None or entry["venue"].casefold() == venue.casefold()]


def _path_of(entry: Json, ending: str) -> str:
    """Return the path of a notice's file. A path that could lead out of the archive counts as damage."""
    name: str = next(name for name in entry["files"] if name.endswith(ending))
    if name.startswith("/") or ".." in name.split("/") or "\\" in name or ":" in name:
        raise ValueError(name)
    return name


def _open_record(
    files: Files, entry: Json, pdf: str, missing: list[str], open_pdf: OpenPdf, on_earlier: OnEarlier
) -> Record:
    """Return a notice's checked record. Refuse it if any notice that it depends on is `missing` from the archive."""
    json_file = _path_of(entry, ".json")
    if entry.get("earlier"):
        record = _record_in_json(files, json_file, entry.get("json_sha256"))
        on_earlier(entry, files.label(json_file))
    else:
        record, attached = open_pdf(files.read(pdf, PDF_BYTES), files.label(pdf))
        in_json_file = _read_json(files, json_file)
        if differing := [name for name in attached if name != "findings" and in_json_file.get(name) != attached[name]]:
            message = f"it is not the result of its PDF, from which it differs under {differing[0]}. {_FETCH_AGAIN}"
            raise refusal("differs", Where(files.label(json_file)), message)
    if missing:
        problem = f"notice {record.number} must be applied with notice {missing[0]}, which the archive lacks."
        raise refusal("no-data", Where(files.label(pdf)), f"{problem} {_FETCH_AGAIN}")
    return record


def _record_in_json(files: Files, name: str, digest: str | None) -> Record:
    """Return an earlier notice's record, after checking its JSON file against the hash in the index."""
    content = files.read(name, PDF_BYTES)
    if hashlib.sha256(content).hexdigest() != digest:
        raise refusal("differs", Where(files.label(name)), f"it is not the file that {INDEX} lists. {_FETCH_AGAIN}")
    return records_in(content, files.label(name))[0]
