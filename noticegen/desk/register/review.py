"""The second person's look at a revision, and their verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import unified_diff

from noticegen.core.changes import changes_between
from noticegen.core.findings import NoticeError
from noticegen.core.result import Change
from noticegen.desk.people import accounts
from noticegen.desk.register import notices, numbering
from noticegen.desk.register.notices import Registered, Revision
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed


@dataclass(frozen=True)
class Comparison:
    heading: str
    changes: tuple[Change, ...] = ()
    wording: tuple[str, ...] = ()
    """The lines of the text that went, starting with "- ", and that came, starting with "+ "."""
    obstacle: str | None = None


def comparisons(desk: Desk, registered: Registered, revision: Revision) -> Iterator[Comparison]:
    """With the revision before, and with each notice that this one follows."""
    try:
        result = revision.result(desk)
        if revision.revision > 1:
            last = notices.revision(desk, registered, revision.revision - 1)
            was, now = (one.content(desk, "mail", "text").decode().splitlines() for one in (last, revision))
            lines = (line for line in unified_diff(was, now, n=0) if line[0] in "+-" and line.strip("+- \n"))
            wording = tuple(f"{line[0]} {line[1:].strip()}" for line in lines)
            yield Comparison(
                f"Changes since revision {last.revision}", changes_between(last.result(desk), result), wording
            )
        for reference in result.notice.follows:
            heading = f"Differences from {reference.text}, which it follows"
            if other := numbering.holder_of(desk, reference.text, result.notice.venue):
                followed = notices.revision(desk, notices.notice(desk, other))
                yield Comparison(heading, changes_between(followed.result(desk), result))
            else:
                yield Comparison(heading, obstacle="That notice is not on this desk.")
    except NoticeError as error:
        yield Comparison("Changes", obstacle=f"They cannot be worked out: {str(error).splitlines()[0]}")


def obstacle_to_approving(desk: Desk, registered: Registered, user: accounts.User) -> str | None:
    if any(revision.drafter == user.name for revision in notices.revisions(desk, registered.id)):
        return f"{user.name} submitted a revision of this notice, so another reviewer must approve it."
    return None


def approve(desk: Desk, user: accounts.User, notice_id: int | str, revision: int | None = None) -> Revision:
    with desk.transaction():
        registered, current = _in_review(desk, user, notice_id, revision)
        if obstacle := obstacle_to_approving(desk, registered, user):
            raise not_allowed(obstacle)
        for kind in current.files:
            current.read(desk, kind)  # refuses if a stored file has changed
        return _decide(desk, user, current, "approved", None)


def reject(desk: Desk, user: accounts.User, notice_id: int | str, reason: str, revision: int | None = None) -> Revision:
    reason = log.printable_line(reason)
    if not reason:
        raise not_allowed("A rejection needs a reason. Say what the drafter should change.")
    with desk.transaction():
        return _decide(desk, user, _in_review(desk, user, notice_id, revision)[1], "rejected", reason)


def _in_review(desk: Desk, user: accounts.User, notice_id: int | str, seen: int | None) -> tuple[Registered, Revision]:
    accounts.require(desk, user, "reviewer")
    registered = notices.notice(desk, notice_id)
    current = notices.revision(desk, registered)
    if seen is not None and notices.revision(desk, registered, seen) != current:
        raise not_allowed(f"Revision {seen} has been replaced by revision {current.revision}. Review that one.")
    if current.verdict:
        message = f"Revision {current.revision} was already {current.verdict} by {current.reviewer}."
        raise not_allowed(f"{message} Only a new revision can be reviewed again.")
    return registered, current


def _decide(desk: Desk, user: accounts.User, revision: Revision, verdict: str, reason: str | None) -> Revision:
    details = {"revision": revision.revision, "hash": revision.hash, "verdict": verdict, "reason": reason}
    log.record(desk, user.name, "review", revision.notice, **details)
    return revision
