"""This module starts a draft from uploaded files or from another notice, and submits a draft."""

import datetime
import posixpath
import re
from collections.abc import Collection, Mapping

from noticegen.core.calculation.open_fractions import CASH_IN_LIEU
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import CORRECTS, KINDS, LINKS, NEW_SERIES, STAGES, UNRECORDED
from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.desk.actions import rules
from noticegen.desk.actions.inbox import default_keys
from noticegen.desk.records import accounts, drafts, notices, venues
from noticegen.desk.records.desk_notices import actions_of, load
from noticegen.desk.records.drafts import StoredDraft, UploadedFiles
from noticegen.desk.register import submission
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.definitions.draft_file import draft_of, read_draft, read_tree
from noticegen.reading.definitions.finding_collector import FindingCollector
from noticegen.reading.definitions.follow_up import cash_in_lieu, follow_up
from noticegen.reading.definitions.validation import validate
from noticegen.reading.files import MemoryFiles
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.rendering.data.csv_tables import series_csv

_KEYS_NAMING_FILES = (*LINKS, "venue", "extends")
_LINK_OF_PURPOSE = {"correction": CORRECTS} | {kind.name: kind.replaces for kind in KINDS if kind.replaces}
"""For each purpose that replaces the earlier notice, the key by which the draft names it."""
_GENERATED_SINCE_FILE = re.compile(r"since-[0-9a-f]{6}\.json")
PURPOSES = ("revision", CASH_IN_LIEU, *_LINK_OF_PURPOSE, *STAGES)
"""The kinds of draft that can be started from a notice."""


def from_uploads(desk: Desk, uploads: Mapping[str, bytes]) -> StoredDraft:
    """Return the draft of an event file with the files that it names. A key that the form cannot show is refused."""
    files, faults = UploadedFiles(uploads), FindingCollector()
    yaml_files = [name for name in uploads if name.lower().endswith((".yaml", ".yml"))]
    trees = {name: read_tree(name, files, faults.findings) for name in yaml_files}
    events = set(trees)  # The event file is the one that no other file names.
    for name, tree in trees.items():
        paths = [tree.wheres[key].value for key in _KEYS_NAMING_FILES if key in tree] + draft_of(tree).texts("since")
        events -= {posixpath.basename(files.beside("", path.strip())) for path in paths} - {name}
    if len(events) != 1:
        raise not_allowed("Choose one event file, whose name ends in .yaml, together with the tables that it names.")
    tree = trees[name := events.pop()]
    if validate(NOTICE, tree, faults) is None or faults.findings:
        raise NoticeError(faults.findings)
    stored = StoredDraft(draft_of(tree), {other: content for other, content in uploads.items() if other != name})
    venue = stored.draft.text("venue")
    if stored.content(venue) is None:
        _use_installed_venue(desk, stored.draft, posixpath.splitext(posixpath.basename(files.beside("", venue)))[0])
    return stored


def from_notice(desk: Desk, notice_id: int, purpose: str, only_codes: Collection[str] = ()) -> StoredDraft:
    """Return the draft of a notice's revision, correction or update, or of the stage that `purpose` names.

    All but a revision start from the latest figures, which may be those of a correction.
    With `only_codes`, the draft is about the shares with these codes alone.
    """
    row = notices.notice(desk, notice_id if purpose == "revision" else rules.latest_replacement(desk, notice_id))
    standing = rules.standing_of(desk, row.id)
    if standing.status == "cancelled":
        cancellation = standing.endings[0].by.row.number
        raise not_allowed(f"{cancellation} has cancelled {row.number}. To reinstate the event, start from that.")
    if purpose in _LINK_OF_PURPOSE and not row.is_issued:
        raise not_allowed(f"{row.number} has not been sent. Revise it instead.")
    if row.kind == UNRECORDED and purpose in STAGES:
        return _after_notice_without_event(desk, row, purpose)
    revision = notices.revision(desk, row)
    revision.require_event()
    inputs, name = revision.read(desk, "inputs"), revision.event_file
    earlier = read_draft(name, MemoryFiles(inputs))
    if purpose == "revision":
        if _GENERATED_SINCE_FILE.fullmatch(earlier.text("since")):
            # The desk fills it in again, with any notice that has gone out in the meantime.
            inputs = {file: content for file, content in inputs.items() if not _GENERATED_SINCE_FILE.search(file)}
            earlier.remove("since")
        stored = StoredDraft(earlier, inputs, revises=row.id, revises_revision=revision.revision)
    elif purpose == CASH_IN_LIEU:
        result = revision.result(desk)
        following, outcomes = cash_in_lieu(result, earlier, name)
        inputs |= {table: series_csv(result, outcome) for table, outcome in outcomes.items()}
        stored = StoredDraft(following | Draft.of(number="next"), inputs)
    else:
        result, link = revision.result(desk), _LINK_OF_PURPOSE.get(purpose)
        following = follow_up(result, earlier, name, None if link else purpose, link)
        shares = result.notice.underlyings
        names = dict.fromkeys(share.name for share in shares if not only_codes or {*share.symbols} & {*only_codes})
        stored = StoredDraft(following | Draft.of(number="next"), inputs, context={"companies": list(names)})
    draft = stored.draft
    if only_codes and "adjustments" in draft:
        draft.set(adjustments=draft.adjustments_on(only_codes))
    if all(draft.text(link) != name for link in LINKS):
        del inputs[name]
    if CURRENT in inputs and purpose != "revision" and row.kind.gives_figures:
        # By now the desk's list may have the adjusted series in their place.
        kept = f"instruments-{log.digest(inputs[CURRENT])[:6]}.csv"
        for level in draft.levels:
            if level.text("instruments") == CURRENT:
                level.set(instruments=kept)
                inputs[kept] = inputs[CURRENT]
    _use_installed_venue(desk, draft, row.venue)
    return stored


def _after_notice_without_event(desk: Desk, followed: notices.NoticeRow, stage: str) -> StoredDraft:
    """Return a draft with what the table of earlier notices says of the one that it follows."""
    venue = followed.venue.casefold()
    draft = default_keys(desk, venue, stage, datetime.date.today())
    draft.set(follows=followed.number, ex_date=followed.ex_date or "")
    if followed.company and "," not in followed.company:
        draft.set(underlying={"symbol": followed.company})
    return StoredDraft(draft)


def _use_installed_venue(desk: Desk, draft: Draft, venue_id: str) -> None:
    if reference := venues.reference_of(desk, venue_id):
        draft.set(venue=reference)


def evenings_draft_after(desk: Desk, notice_id: int, stage: str) -> StoredDraft | None:
    """Return the open draft of this stage that the evening has made to follow a notice, if there is one."""
    notice = notices.notice(desk, notice_id)
    for stored in drafts.all_open(desk):
        venue = stored.context.get("evening", "").rpartition(" ")[0]
        if (venue, stored.draft.kind.stage) == (notice.venue.casefold(), stage) and notice.number in stored.follows:
            return stored
    return None


def refuse_duplicate(desk: Desk, notice_id: int) -> None:
    """Refuse a notice of new series that another run of the evening has submitted already.

    This is called inside the transaction that stores the notice, so that of two runs at once only one succeeds.
    """
    notice = load(desk, notice_id)
    if notice.kind != NEW_SERIES:
        return
    for other in (other for action in actions_of(desk, notice) for other in action.notices):
        is_alike = other.id != notice.id and (other.kind, other.parents) == (notice.kind, notice.parents)
        if is_alike and other.row.state not in ("rejected", "withdrawn"):
            raise refusal("doubled", Where(), f"{other} has been submitted with these new series already.")


def submit(desk: Desk, user: accounts.User, stored: StoredDraft) -> notices.NoticeRow:
    def before_commit(notice_id: int) -> None:
        drafts.mark_submitted(desk, user, stored, notice_id)
        if "evening" in stored.context:
            refuse_duplicate(desk, notice_id)

    name, files = stored.event_file, stored.files(desk)
    return submission.submit(desk, user, name, files, stored.revises, stored.revises_revision, before_commit)
