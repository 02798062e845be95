"""This module stores the venue files that are installed on the desk.

A venue has an id, such as `fjord`. Its reference is what a draft writes after `venue:`. That is the id of a built-in
venue, or the path of one installed version, such as `venues/1a2b3c4d/fjord.yaml`.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import NoticeError, Where, quoted, refusal, suggestion
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.venue_file import BUILT_IN, read_venue
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.files import DiskFiles, MemoryFiles
from noticegen.rendering.documents.own_parts import checked_own_parts


def install(desk: Desk, path: Path, uploaded: Mapping[str, bytes] | None = None, by: str | None = None) -> str:
    """Store a venue file with the files that it names, and return its id. It replaces any venue with that id."""
    files = DiskFiles(path.parent) if uploaded is None else MemoryFiles(uploaded)
    where = Where(str(path), value=path.name)
    venue_file = read_venue(f"./{path.name}", files, "", where)
    name = venue_file.latest().name
    checked_own_parts(venue_file.layout)
    # Each version has a folder of its own, so a correction can hold the old rules beside the new.
    version = blobs.content_hash({"": {name: log.digest(content) for name, content in files.contents_read.items()}})[:8]
    paths = blobs.inside(f"venues/{version}", files.contents_read)
    contents = {paths[name]: content for name, content in files.contents_read.items()}
    try:
        read_venue(paths[path.name], MemoryFiles(contents), "", where)
    except NoticeError:
        raise refusal("bad-value", where, "it names a file by its full path. Make its paths relative.") from None
    with desk.transaction():
        details = {"id": venue_file.id, "name": name, "file": paths[path.name], "files": blobs.put(desk, contents)}
        log.record(desk, by, "add-venue", **details)
    return venue_file.id


def choices(desk: Desk) -> dict[str, str]:
    """Return the name of each venue that a draft's menu offers, by its reference."""
    names = {row["file"]: row["name"] for row in desk.rows("SELECT * FROM venues ORDER BY name")}
    for key in offered_ids(desk):
        if key in BUILT_IN and not reference_of(desk, key):
            names[key] = rules_of(desk, key).name
    return names


def installed_ids(desk: Desk) -> list[str]:
    return [venue.casefold() for venue in desk.column("SELECT id FROM venues ORDER BY name")]


def _used_ids(desk: Desk) -> list[str]:
    """Return the venues that have a notice, an instrument list or an announcement on the desk."""
    sql = "SELECT venue FROM numbers UNION SELECT venue FROM instrument_lists UNION SELECT venue FROM messages"
    return [venue.casefold() for venue in desk.column(sql)]


def offered_ids(desk: Desk) -> list[str]:
    """Return the venues for a menu. A desk with a venue of its own is offered no unused built-in ones."""
    return list(dict.fromkeys([*(installed_ids(desk) or BUILT_IN), *_used_ids(desk)]))


def known_ids(desk: Desk) -> list[str]:
    """Return the venues that a command or a file may name, whether or not a menu offers them."""
    return list(dict.fromkeys([*BUILT_IN, *offered_ids(desk)]))


def require_known(desk: Desk, venue: str) -> None:
    if venue not in (known := known_ids(desk)):
        raise refusal("bad-value", Where(key="venue"), f"{quoted(venue)} is no venue here. {suggestion(venue, known)}")


def id_of(desk: Desk, reference: str) -> str | None:
    """Return the id of the built-in or installed venue with this reference."""
    return reference if reference in BUILT_IN else desk.value("SELECT lower(id) FROM venues WHERE file = ?", reference)


def reference_of(desk: Desk, venue_id: str) -> str | None:
    reference: str | None = desk.value("SELECT file FROM venues WHERE id = ? COLLATE NOCASE", venue_id)
    return reference


def files_of(desk: Desk, reference: str) -> dict[str, bytes]:
    """Return the files of the installed venue with this reference, even if a newer version has replaced it."""
    for entry in log.entries(desk, "notice IS NULL AND action = 'add-venue'"):
        if entry.details["file"] == reference:
            return blobs.get(desk, entry.details["files"])
    return {}


def files_by_id(desk: Desk, venue_id: str) -> dict[str, bytes]:
    """Return an installed venue's files, and one more named by its id, so that `venue: ID` works in an export."""
    row = desk.row("SELECT id, file FROM venues WHERE id = ? COLLATE NOCASE", venue_id)
    if row is None:
        return {}
    return files_of(desk, row["file"]) | {venue_id: dump_yaml({"id": row["id"], "extends": row["file"]}).encode()}


def is_supplied(name: str, venue_id: str) -> bool:
    """Return whether the input with this name is one of the venue's files, which the desk supplies."""
    return name.casefold() == venue_id.casefold() or bool(re.match(r"venues/[0-9a-f]{8}/", name))


def rules_of(desk: Desk, venue_id: str) -> Venue:
    reference = reference_of(desk, venue_id) or venue_id
    return read_venue(reference, MemoryFiles(files_of(desk, reference)), "", Where(key="venue")).latest()
