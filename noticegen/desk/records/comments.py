"""Comments on a notice are entries of the log, so the audit finds one that was changed or removed."""

from dataclasses import dataclass

from noticegen.desk.records import accounts, notices
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed

_MAX_LENGTH = 10_000


@dataclass(frozen=True)
class Comment:
    at: str
    author: str
    revision: int
    """The notice's latest revision when the comment was written."""
    text: str


def discussion(desk: Desk, notice_id: int) -> list[Comment]:
    """Return the comments on a notice, oldest first."""
    entries = log.entries(desk, "notice = ? AND action = 'comment' ORDER BY id", notice_id)
    return [Comment(entry.at, entry.actor or "", **entry.details) for entry in entries]


def add(desk: Desk, user: accounts.User, notice_id: int | str, text: str) -> notices.NoticeRow:
    """Add a comment to a notice in any state, and return the notice. The comment keeps its line breaks."""
    text = "\n".join(log.printable_line(line) for line in text.splitlines()).strip()
    if not text:
        raise not_allowed("The comment is empty. Write what you want to ask or say.")
    if len(text) > _MAX_LENGTH:
        raise not_allowed(f"The comment has {len(text):,} characters, and the limit is {_MAX_LENGTH:,}. Shorten it.")
    with desk.transaction():
        accounts.require(desk, user)
        notice = notices.notice(desk, notice_id)
        log.record(desk, user.name, "comment", notice.id, revision=notice.revision, text=text)
    return notice
