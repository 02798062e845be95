"""Notices that are being drafted in the browser. A draft has its own files, and can reach no others."""

import json
import posixpath
import re
from dataclasses import dataclass, field
from itertools import count
from typing import IO, Any

from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.findings import Where, refusal, some_of
from noticegen.desk.records import accounts, venues
from noticegen.desk.store.database import Desk, now
from noticegen.reading.definitions.yaml_tree import dump_yaml, entries, top_and_adjustments
from noticegen.reading.files import MemoryFiles

Keys = dict[str, Any]
_TABLE_KEYS = [name for name, key in ADJUSTMENT.keys.items() if key.kind == "table"]
_PASTED = re.compile(r"\w+-[0-9a-f]{6}(-[0-9]+)?\.csv")
_UPLOADS_KEPT = 10
_GONE = "json_extract(memory, '$.gone')"
"""When a draft was submitted or deleted. For a week, a tab that still has it open can save its work as a new one."""


class UploadedFiles(MemoryFiles):
    """A browser uploads `series/mhg.csv` as `mhg.csv`, so a path also finds the upload with its last part."""

    def _open(self, name: str) -> IO[bytes]:
        return super()._open(name if name in self.contents else posixpath.basename(name))


@dataclass
class Draft:
    keys: Keys
    """The event file's keys, with blank ones where the form has an empty row."""
    inherited: dict[str, bytes] = field(default_factory=dict)
    """The files that the draft started with. They never change, since a corrected notice may rest on them."""
    added: dict[str, bytes] = field(default_factory=dict)
    revises: int | None = None
    revises_revision: int | None = None
    id: int = 0
    changed_at: str = ""
    memory: dict[str, Any] = field(default_factory=dict)
    """What the form knows beyond the keys, such as the message that it came from and the tab that saved it last."""

    @property
    def label(self) -> str:
        shares = [level.get("underlying") or {} for level in top_and_adjustments(self.keys)]
        names = (
            share.get("name") or "".join(entries(share.get("symbol"))[:1]) or share.get("isin") for share in shares
        )
        return some_of(self.memory.get("companies") or [name for name in names if name], 3) or "A draft without a share"

    @property
    def event_file(self) -> str:
        return self._free_name("event.yaml")

    def _free_name(self, wanted: str) -> str:
        stem, ending = posixpath.splitext(wanted)
        names = (f"{stem}-{number}{ending}" if number > 1 else wanted for number in count(1))
        return next(name for name in names if name not in self.inherited and name not in self.added)

    def add(self, wanted: str, content: bytes) -> str:
        """Keep a table, and give the name that it is kept under."""
        name = wanted if self.added.get(wanted) == content else self._free_name(wanted)
        self.added[name] = content
        return name

    def content(self, path: str) -> bytes | None:
        name, files = MemoryFiles.beside("", path.strip()), self.inherited | self.added
        return files.get(name, files.get(posixpath.basename(name)))

    def event_text(self) -> bytes:
        return dump_yaml(without_blanks(self.keys)).encode()

    def files(self, desk: Desk) -> MemoryFiles:
        installed = venues.files_of(desk, self.keys.get("venue", ""))
        return UploadedFiles(self.inherited | self.added | installed | {self.event_file: self.event_text()})


def without_blanks(node: Any, key: str = "") -> Any:
    if isinstance(node, dict):
        return {name: kept for name, value in node.items() if (kept := without_blanks(value, name))}
    if key == "adjustments" and isinstance(node, list):
        return list(map(without_blanks, node))  # an empty one is the adjustment that the top level describes
    if isinstance(node, list):
        items = [kept for item in node if (kept := without_blanks(item))]
        return items[0] if len(items) == 1 else items
    return node.strip()


def blank() -> Draft:
    return Draft({"number": "next", "stage": "final"})


def save(desk: Desk, user: accounts.User, draft: Draft) -> None:
    used = {level.get(key) for level in top_and_adjustments(draft.keys) for key in _TABLE_KEYS}
    # Another tab may still name an upload. What was pasted, it has on its own page.
    kept = used | set([name for name in draft.added if not _PASTED.fullmatch(name)][-_UPLOADS_KEPT:])
    draft.added = {name: content for name, content in draft.added.items() if name in kept}
    with desk.transaction():
        accounts.require(desk, user, "drafter")
        files = [(name, False, content) for name, content in draft.added.items()]
        if not draft.id:
            sql = "INSERT INTO drafts VALUES (NULL, ?, ?, ?, '', '', '{}')"
            draft.id = desk.run(sql, user.name, draft.revises, draft.revises_revision).lastrowid or 0
            files += [(name, True, content) for name, content in draft.inherited.items()]
        sql = "UPDATE drafts SET keys = ?, memory = ?, changed_at = ? WHERE id = ? AND owner = ?"
        if desk.run(sql, json.dumps(draft.keys), json.dumps(draft.memory), now(), draft.id, user.name).rowcount:
            desk.run("DELETE FROM draft_files WHERE draft = ? AND NOT inherited", draft.id)
            for file in files:
                desk.run("INSERT INTO draft_files VALUES (?, ?, ?, ?)", draft.id, *file)


def owned_by(desk: Desk, user: accounts.User, or_gone: int = 0) -> list[Draft]:
    """Without their files. `or_gone` is the id of one to have even if it has been submitted or deleted."""
    sql = f"SELECT * FROM drafts WHERE owner = ? AND ({_GONE} IS NULL OR id = ?) ORDER BY id DESC"
    rows = desk.rows(sql, user.name, or_gone)
    return [
        Draft(json.loads(keys), {}, {}, revises, revision, number, changed_at, json.loads(memory))
        for number, _, revises, revision, keys, changed_at, memory in rows
    ]


@dataclass(frozen=True)
class OpenDraft:
    """What the team may know of a draft."""

    owner: str
    revises: int | None
    follows: set[str]
    messages: set[int]


def open_drafts(desk: Desk) -> list[OpenDraft]:
    found = []
    sql = f"SELECT owner, revises, keys, memory FROM drafts WHERE {_GONE} IS NULL ORDER BY owner"
    for owner, revises, keys, memory in desk.rows(sql):
        earlier = entries(json.loads(keys).get("follows"))
        numbers = {(entry.get("number", "") if isinstance(entry, dict) else entry).strip() for entry in earlier}
        found.append(OpenDraft(owner, revises, numbers, set(entries(json.loads(memory).get("message")))))
    return found


def load(desk: Desk, user: accounts.User, draft_id: int, even_if_gone: bool = False) -> Draft:
    with desk.transaction(writing=False):
        for draft in (draft for draft in owned_by(desk, user, draft_id * even_if_gone) if draft.id == draft_id):
            for _, name, inherited, content in desk.rows(
                "SELECT * FROM draft_files WHERE draft = ? ORDER BY rowid", draft_id
            ):
                (draft.inherited if inherited else draft.added)[name] = content
            return draft
    raise refusal("no-notice", Where(), "You have no such draft. It may have been submitted or deleted.")


def delete(desk: Desk, draft: Draft) -> None:
    with desk.transaction():
        desk.run("UPDATE drafts SET memory = json_set(memory, '$.gone', ?) WHERE id = ?", now(), draft.id)
        desk.run(f"DELETE FROM drafts WHERE {_GONE} < date(?, '-7 days')", now())
        desk.run("DELETE FROM draft_files WHERE draft NOT IN (SELECT id FROM drafts)")


def use_up(desk: Desk, user: accounts.User, draft: Draft, notice_id: int) -> None:
    load(desk, user, draft.id)  # refuses a second click on Submit
    delete(desk, draft)
    desk.run("INSERT INTO submitted_drafts VALUES (?, ?, ?)", draft.id, user.name, notice_id)
    for message in entries(draft.memory.get("message")):
        desk.run("UPDATE messages SET notice = ? WHERE id = ?", notice_id, message)


def submitted_as(desk: Desk, user: accounts.User, draft_id: int) -> int | None:
    sql = "SELECT notice FROM submitted_drafts WHERE draft = ? AND owner = ?"
    notice_id: int | None = desk.value(sql, draft_id, user.name)
    return notice_id
