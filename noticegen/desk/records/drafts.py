"""This module stores the notices that are being drafted in the browser. A draft can read only its own files."""

import json
import posixpath
import re
from dataclasses import dataclass, field
from itertools import count
from typing import IO, NotRequired, TypedDict, cast

from noticegen.core.notices.draft import Draft, Written
from noticegen.core.notices.kind import FINAL
from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.findings import Where, refusal, short_list
from noticegen.desk.records import accounts, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed, now
from noticegen.reading.definitions.draft_file import as_event_file, as_json, from_json
from noticegen.reading.files import MemoryFiles

_TABLE_KEYS = [name for name, key in ADJUSTMENT.keys.items() if key.kind == "table"]
_PASTED_TABLE_NAME = re.compile(r"\w+-[0-9a-f]{6}(-[0-9]+)?\.csv")
_UPLOADS_KEPT = 10
_CLOSED_AT = "json_extract(memory, '$.gone')"
"""The SQL for when a draft was submitted or deleted. It is kept for a week, so that an open tab can save it anew."""


class UploadedFiles(MemoryFiles):
    """Uploaded files. A browser uploads `series/mhg.csv` as `mhg.csv`, so a path also matches by its last part."""

    def _open(self, name: str) -> IO[bytes]:
        return super()._open(name if name in self.contents else posixpath.basename(name))


class MessageField(TypedDict):
    """A value that a message gave, and the field of the message that it came from."""

    text: str
    source: str


class SinceLastMessage(TypedDict):
    """How the message that started a draft differs from the one before it."""

    received_at: str
    changes: list[tuple[str, str, str]]
    """The path of each key that differs, with its old and its new value."""
    notice: NotRequired[int]
    """The id of the notice that is already on the event."""


class AnnouncedChanges(TypedDict):
    """How a company's latest announcement differs from the notice that a draft started from."""

    company: str
    changes: list[tuple[str, str | None, str | None]]
    """The label of each term that differs, with its old and its new value."""


class DraftContext(TypedDict, total=False):
    """What the desk knows of a draft beyond its keys. It is stored as JSON under these names."""

    message: list[int]
    """The ids of the announcements that it was made from."""
    companies: list[str]
    remarks: list[str]
    """The lines that stand above its form."""
    sources: dict[str, MessageField]
    """What the message gave for each key that it filled in, by the key's path."""
    since: SinceLastMessage
    announced: list[AnnouncedChanges]
    evening: str
    """The venue and the kind of file from which the evening's run made it, such as "nasdaq prices"."""
    version: int
    """How often its form has changed it."""
    tab: str | None
    """The browser tab that changed it last."""
    terms: dict[str, str]
    """The form's fields for events, including those that a change of event type has taken off the page."""
    bases: dict[str, str]
    """For each accepted warning, a hash of the figures at the time. If they change, the reason is dropped."""
    removals: list[tuple[str, Written]]
    """The path and the value of each row or table that was removed in the form and can be put back, oldest first."""
    gone: str
    """The time at which it was submitted or deleted."""
    earlier_owners: list[str]
    """The users from whom it was taken over. None of them may approve the notice that comes from it."""


@dataclass
class StoredDraft:
    """A drafter's unfinished notice on the desk, with its files."""

    draft: Draft
    """The event file's keys, with blank ones where the form has an empty row."""
    inherited: dict[str, bytes] = field(default_factory=dict)
    """The files that the draft started with. They never change, since a corrected notice may rest on them."""
    added: dict[str, bytes] = field(default_factory=dict)
    revises: int | None = None
    """The id of the notice of which it is a new revision."""
    revises_revision: int | None = None
    """The revision of that notice from which it started."""
    id: int = 0
    changed_at: str = ""
    context: DraftContext = field(default_factory=DraftContext)
    owner: str = ""

    @property
    def drafters(self) -> list[str]:
        """The names of all who have worked on the draft."""
        return sorted({self.owner, *self.context.get("earlier_owners", ())})

    @property
    def label(self) -> str:
        shares = [level.part("underlying") for level in self.draft.levels]
        names = (share.text("name") or "".join(share.texts("symbol")[:1]) or share.text("isin") for share in shares)
        companies = short_list(self.context.get("companies") or [name for name in names if name], 3)
        return companies or self.draft.text("title") or "A draft without a share"

    @property
    def follows(self) -> set[str]:
        """The numbers of the notices that it follows."""
        return {earlier.text("number").strip() for earlier in self.draft.parts("follows")}

    @property
    def event_file(self) -> str:
        return self._free_name("event.yaml")

    def _free_name(self, wanted: str) -> str:
        stem, ending = posixpath.splitext(wanted)
        names = (f"{stem}-{number}{ending}" if number > 1 else wanted for number in count(1))
        return next(name for name in names if name not in self.inherited and name not in self.added)

    def add(self, wanted: str, content: bytes) -> str:
        """Add a file to the draft, and return its name, which is numbered if `wanted` is taken."""
        name = wanted if self.added.get(wanted) == content else self._free_name(wanted)
        self.added[name] = content
        return name

    def content(self, path: str) -> bytes | None:
        name, files = MemoryFiles.beside("", path.strip()), self.inherited | self.added
        return files.get(name, files.get(posixpath.basename(name)))

    def event_text(self) -> bytes:
        return as_event_file(self.draft.without_blanks()).encode()

    def files(self, desk: Desk) -> MemoryFiles:
        """Return all that the draft can read: its own files, its venue's, and its keys as an event file."""
        installed = venues.files_of(desk, self.draft.text("venue"))
        return UploadedFiles(self.inherited | self.added | installed | {self.event_file: self.event_text()})


def blank(stage: str = FINAL.stage) -> StoredDraft:
    return StoredDraft(Draft.of(number="next", stage=stage))


def save(desk: Desk, user: accounts.User, stored: StoredDraft) -> None:
    """Store the draft, and drop the added files that it no longer needs."""
    used = {level.text(key) for level in stored.draft.levels for key in _TABLE_KEYS}
    for path, removed in stored.context.get("removals", ()):
        used.update(Draft({path: removed}).by_path().values())
    # Another browser tab may still refer to a recent upload. A pasted table comes again with that tab's form.
    uploads = [name for name in stored.added if not _PASTED_TABLE_NAME.fullmatch(name)]
    kept = used.union(uploads[-_UPLOADS_KEPT:])
    stored.added = {name: content for name, content in stored.added.items() if name in kept}
    with desk.transaction():
        accounts.require(desk, user, "drafter")
        files = [(name, False, content) for name, content in stored.added.items()]
        if not stored.id:
            sql = "INSERT INTO drafts VALUES (NULL, ?, ?, ?, '', '', '{}')"
            stored.id = desk.run(sql, user.name, stored.revises, stored.revises_revision).lastrowid or 0
            stored.owner = user.name
            files += [(name, True, content) for name, content in stored.inherited.items()]
        sql = "UPDATE drafts SET keys = ?, memory = ?, changed_at = ? WHERE id = ? AND owner = ?"
        if desk.run(sql, as_json(stored.draft), json.dumps(stored.context), now(), stored.id, user.name).rowcount:
            desk.run("DELETE FROM draft_files WHERE draft = ? AND NOT inherited", stored.id)
            for file in files:
                desk.run("INSERT INTO draft_files VALUES (?, ?, ?, ?)", stored.id, *file)


def _parsed_context(text: str) -> DraftContext:
    stored = json.loads(text)
    if isinstance(stored.get("message"), int):  # Earlier releases stored a single id without a list.
        stored["message"] = [stored["message"]]
    return cast(DraftContext, stored)


def _where(desk: Desk, clause: str, *values: object) -> list[StoredDraft]:
    rows = desk.rows(f"SELECT * FROM drafts WHERE {clause} ORDER BY id DESC", *values)
    return [
        StoredDraft(from_json(keys), {}, {}, revises, revision, number, changed_at, _parsed_context(memory), owner)
        for number, owner, revises, revision, keys, changed_at, memory in rows
    ]


def owned_by(desk: Desk, user: accounts.User) -> list[StoredDraft]:
    """Return the user's open drafts without their files, newest first."""
    return _where(desk, f"owner = ? AND {_CLOSED_AT} IS NULL", user.name)


def all_open(desk: Desk) -> list[StoredDraft]:
    """Return everybody's open drafts without their files, newest first."""
    return _where(desk, f"{_CLOSED_AT} IS NULL")


def of_colleagues(desk: Desk, user: accounts.User) -> list[StoredDraft]:
    """Return everybody else's open drafts without their files, newest first."""
    return _where(desk, f"owner != ? AND {_CLOSED_AT} IS NULL", user.name)


def load(desk: Desk, draft_id: int, even_if_closed: bool = False) -> StoredDraft:
    """Return anybody's draft with its files."""
    with desk.transaction(writing=False):
        for stored in _where(desk, f"id = ? AND ({_CLOSED_AT} IS NULL OR ?)", str(draft_id), even_if_closed):
            sql = "SELECT name, inherited, content FROM draft_files WHERE draft = ? ORDER BY rowid"
            for name, inherited, content in desk.rows(sql, draft_id):
                (stored.inherited if inherited else stored.added)[name] = content
            return stored
    raise refusal("no-notice", Where(), "There is no such draft. It may have been submitted or deleted.")


def load_own(desk: Desk, user: accounts.User, draft_id: int) -> StoredDraft:
    """Return a draft with its files, or refuse if it belongs to somebody else."""
    stored = load(desk, draft_id)
    if stored.owner != user.name:
        raise not_allowed(f"This draft now belongs to {stored.owner}. Open it from the board, and take it over first.")
    return stored


def take_over(desk: Desk, user: accounts.User, draft_id: int) -> None:
    """Make the user the draft's owner, who alone can change, submit or delete it."""
    with desk.transaction():
        accounts.require(desk, user, "drafter")
        stored = load(desk, draft_id)
        stored.context["earlier_owners"] = stored.drafters
        desk.run(
            "UPDATE drafts SET owner = ?, memory = ? WHERE id = ?", user.name, json.dumps(stored.context), draft_id
        )


def set_remarks(desk: Desk, draft_id: int, remarks: list[str]) -> None:
    """Replace the remarks that stand above a draft's form, whoever owns it."""
    sql = "UPDATE drafts SET memory = json_set(memory, '$.remarks', json(?)) WHERE id = ?"
    desk.run(sql, json.dumps(remarks), draft_id)


def delete(desk: Desk, stored: StoredDraft) -> None:
    """Mark the draft as deleted, and remove for good the drafts that were closed over a week ago."""
    with desk.transaction():
        desk.run("UPDATE drafts SET memory = json_set(memory, '$.gone', ?) WHERE id = ?", now(), stored.id)
        desk.run(f"DELETE FROM drafts WHERE {_CLOSED_AT} < date(?, '-7 days')", now())
        desk.run("DELETE FROM draft_files WHERE draft NOT IN (SELECT id FROM drafts)")


def mark_submitted(desk: Desk, user: accounts.User, stored: StoredDraft, notice_id: int) -> None:
    """Record that the draft has become this notice, and who else worked on it."""
    present = load_own(desk, user, stored.id)  # refuses a second click on Submit
    if others := [name for name in present.drafters if name != user.name]:
        log.record(desk, user.name, "took-over", notice_id, names=others)
    delete(desk, stored)
    desk.run("INSERT INTO submitted_drafts VALUES (?, ?, ?)", stored.id, user.name, notice_id)
    for message in stored.context.get("message", ()):
        desk.run("UPDATE messages SET notice = ? WHERE id = ?", notice_id, message)


def submitted_as(desk: Desk, draft_id: int) -> int | None:
    """Return the id of the notice that this draft has become, if it has been submitted."""
    notice_id: int | None = desk.value("SELECT notice FROM submitted_drafts WHERE draft = ?", str(draft_id))
    return notice_id


def drafters_of(desk: Desk, notice_id: int) -> frozenset[str]:
    """Return the names of all who submitted a revision of the notice, or worked on the draft of one."""
    sql = (
        "SELECT drafter FROM revisions WHERE notice = ?1 UNION "
        "SELECT value FROM log, json_each(details, '$.names') WHERE notice = ?1 AND action = 'took-over'"
    )
    return frozenset(desk.column(sql, notice_id))
