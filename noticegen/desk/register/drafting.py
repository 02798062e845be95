"""Starting a draft from files or from another notice, and handing it in."""

import posixpath
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import NOTICE, STAGES_WITH_FIGURES
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import rules
from noticegen.desk.records import accounts, drafts, notices, venues
from noticegen.desk.records.drafts import Draft, UploadedFiles
from noticegen.desk.register import submission
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.definitions.event_file import read_tree
from noticegen.reading.definitions.faults import Faults
from noticegen.reading.definitions.follow_up import follow_up
from noticegen.reading.definitions.validation import validate
from noticegen.reading.definitions.yaml_tree import adjustments_in, entries, plain, top_and_adjustments
from noticegen.reading.files import MemoryFiles
from noticegen.reading.tables.instrument_list import CURRENT

_NAMING = (*LINKS, "venue", "extends")
_LINKED = {"correction": "corrects", "update": "updates"}


def from_uploads(desk: Desk, uploads: Mapping[str, bytes]) -> Draft:
    """From an event file and the files that it names. What the form could not show is refused, not dropped."""
    files, faults = UploadedFiles(uploads), Faults()
    trees = {
        name: read_tree(name, files, faults.findings) for name in uploads if name.lower().endswith((".yaml", ".yml"))
    }
    paths = ((name, tree.wheres[key].value) for name, tree in trees.items() for key in _NAMING if key in tree)
    named = ((name, posixpath.basename(files.beside("", path.strip()))) for name, path in paths)
    events = trees.keys() - {other for name, other in named if other != name}
    if len(events) != 1:
        raise not_allowed("Choose one event file, whose name ends in .yaml, together with the tables that it names.")
    tree = trees[name := events.pop()]
    if validate(NOTICE, tree, faults) is None or faults.findings:
        raise NoticeError(faults.findings)
    draft = Draft(plain(tree), {other: content for other, content in uploads.items() if other != name})
    venue = draft.keys.get("venue", "")
    if draft.content(venue) is None:
        _use_installed_venue(desk, draft, posixpath.splitext(posixpath.basename(files.beside("", venue)))[0])
    return draft


def from_notice(desk: Desk, notice_id: int, purpose: str, only: Collection[str] = ()) -> Draft:
    """`purpose` is revision, correction, update or a stage. All but the first start from the latest figures.

    With `only`, the draft is about the shares with these codes alone.
    """
    registered = notices.notice(desk, notice_id if purpose == "revision" else rules.latest_word(desk, notice_id))
    standing = rules.standing_of(desk, registered.id)
    if standing.word == "cancelled":
        cancellation = standing.endings[0].by.notice.number
        raise not_allowed(f"{cancellation} has cancelled {registered.number}. To reinstate the event, start from that.")
    if purpose in _LINKED and not registered.is_issued:
        raise not_allowed(f"{registered.number} has not been sent. Revise it instead.")
    revision = notices.revision(desk, registered)
    inputs, name = revision.read(desk, "inputs"), revision.event_file
    tree = read_tree(name, MemoryFiles(inputs), [])
    if purpose == "revision":
        draft = Draft(plain(tree), inputs, revises=registered.id, revises_revision=revision.revision)
    else:
        keys = follow_up(
            revision.result(desk), tree, name, None if purpose in _LINKED else purpose, _LINKED.get(purpose)
        )
        shares = (adjustment.underlying for adjustment in revision.result(desk).notice.adjustments)
        names = dict.fromkeys(share.name for share in shares if not only or {*share.symbols} & {*only})
        draft = Draft(keys | {"number": "next"}, inputs, memory={"companies": list(names)})
    if only and "adjustments" in draft.keys:
        draft.keys["adjustments"] = levels_of(draft.keys, only)
    if all(draft.keys.get(link) != name for link in LINKS):
        del inputs[name]
    if CURRENT in inputs and purpose != "revision" and registered.stage in STAGES_WITH_FIGURES:
        # By now the desk's list may have the adjusted series in their place.
        kept = f"instruments-{log.digest(inputs[CURRENT])[:6]}.csv"
        for level in top_and_adjustments(draft.keys):
            if level.get("instruments") == CURRENT:
                level["instruments"], inputs[kept] = kept, inputs[CURRENT]
    _use_installed_venue(desk, draft, registered.venue)
    return draft


def levels_of(keys: dict[str, Any], codes: Collection[str]) -> list[dict[str, Any]]:
    """The adjustments of an event file that are on a share with these codes."""

    def is_on_it(level: dict[str, Any]) -> bool:
        share = level.get("underlying") or keys.get("underlying") or {}
        return any(code.strip().upper() in codes for code in (*entries(share.get("symbol")), share.get("isin", "")))

    return list(filter(is_on_it, adjustments_in(keys)))


def _use_installed_venue(desk: Desk, draft: Draft, venue_id: str) -> None:
    if reference := venues.reference_of(desk, venue_id):
        draft.keys["venue"] = reference


def submit(desk: Desk, user: accounts.User, draft: Draft) -> notices.Registered:
    files, use_up = draft.files(desk), partial(drafts.use_up, desk, user, draft)
    return submission.submit(desk, user, draft.event_file, files, draft.revises, draft.revises_revision, use_up)
