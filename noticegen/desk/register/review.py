"""This module approves, rejects and withdraws notices. Nobody can approve a notice that they have drafted."""

import os
from collections.abc import Mapping

from noticegen import signatures
from noticegen.core.values.findings import quoted
from noticegen.desk.actions import holds, keying
from noticegen.desk.actions.hold import WorkflowStep
from noticegen.desk.records import accounts, drafts, notices
from noticegen.desk.records.notices import NoticeRow, Revision
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk, not_allowed


def obstacle_to_approving(desk: Desk, row: NoticeRow, user: accounts.User) -> str | None:
    """Return why this reviewer cannot approve the notice, whichever figures they key in."""
    if user.name in drafts.drafters_of(desk, row.id):
        return f"{user.name} drafted or submitted a revision of this notice, so another reviewer must approve it."
    found = [hold for hold in holds.holds_of(desk, row.id) if hold.stops < WorkflowStep.APPROVAL]
    return holds.in_words(row, found) if found else None


def approve(
    desk: Desk,
    user: accounts.User,
    notice_id: int | str,
    revision: int | None = None,
    keyed: Mapping[str, str] | None = None,
    prices: tuple[str, bytes] | None = None,
) -> Revision:
    """Approve the latest revision. If a figure of the reviewer's differs, record the mismatch and refuse.

    `revision` is the one that the reviewer saw. `keyed` has the figures that they typed, by their names in
    `keying.figures`. `prices` are the name and the content of a second source's price file.
    """
    typed = {name: text for name, value in (keyed or {}).items() if (text := log.printable_line(value))}
    with desk.transaction():
        row, current = _revision_to_review(desk, user, notice_id, revision)
        _require_no_verdict(current)
        if obstacle := obstacle_to_approving(desk, row, user):
            raise not_allowed(obstacle)
        for group in current.files:
            current.read(desk, group)  # refuses if a stored file has changed
        from_file = keying.from_prices(desk, current, *prices) if prices else {}
        known = keying.figures(current.result(desk)) if typed or from_file else {}
        differing: dict[str, tuple[str, str]] = {}
        for given in (from_file, typed):
            differing |= {name: (known[name].label, given[name]) for name in keying.mismatches(known, given)}
        typed = from_file | typed
        if not differing:
            _require_disputed_figures(desk, row, typed)
            source = {"prices": log.printable_line(prices[0])} if prices else {}
            labels, signed = [known[name].label for name in typed], _sign(desk, current)
            return _record_verdict(desk, user, current, "approved", None, keyed=labels, signed=signed, **source)
        log.record(desk, user.name, "mismatch", row.id, revision=current.revision, typed=differing)
    what = "; ".join(f"{label} {quoted(text)}" for label, text in differing.values())
    raise not_allowed(f"Not approved: the notice has another figure than yours for {what}. Check it, or reject.")


def _sign(desk: Desk, revision: Revision) -> str | None:
    """Sign the PDF if a key is set, and return its hash. A desk that has signed before must be told not to."""
    key = os.environ.get(signatures.KEY_SETTING)
    if not key and notices.has_signatures(desk):
        raise not_allowed(
            f"This desk signs its notices, but {signatures.KEY_SETTING} is not set, so nothing was approved. "
            "Set it to the key's file, or to none to approve without a signature."
        )
    if not key or key == "none":
        return None
    password = os.environ.get("NOTICEGEN_SIGNING_PASSWORD")
    pdf = signatures.sign(revision.content(desk, "outputs", ".pdf"), key, password)
    return blobs.put(desk, {"pdf": pdf})["pdf"]


def _require_disputed_figures(desk: Desk, row: NoticeRow, typed: Mapping[str, str]) -> None:
    """Refuse an approval that leaves out a figure which was keyed in differently before."""
    for hold in holds.holds_of(desk, row.id):
        if hold.stops == WorkflowStep.APPROVAL and hold.key not in typed:
            raise not_allowed(holds.in_words(row, [hold]))


def reject(
    desk: Desk,
    user: accounts.User,
    notice_id: int | str,
    reason: str,
    revision: int | None = None,
    take_back: bool = False,
) -> Revision:
    """Reject the latest revision, or take back its approval. Another reviewer's approval needs `take_back`."""
    reason = log.required_reason(reason, "A rejection needs a reason. Say what the drafter should change.")
    with desk.transaction():
        row, current = _revision_to_review(desk, user, notice_id, revision)
        if current.verdict == "approved" and row.is_issued:
            raise not_allowed(f"Sending of {row.number} has begun. Correct or cancel it.")
        if current.verdict == "approved" and (take_back or current.reviewer == user.name):
            return _record_verdict(desk, user, current, "rejected", reason, taken_back=True)
        _require_no_verdict(current)
        return _record_verdict(desk, user, current, "rejected", reason)


def may_withdraw(desk: Desk, row: NoticeRow) -> bool:
    return row.state != "withdrawn" and not notices.may_have_arrived(desk, row)


def withdraw(desk: Desk, user: accounts.User, notice_id: int | str, reason: str, seen: int | None = None) -> NoticeRow:
    """End a notice that nobody has received. Its number is not given out again. `seen` is the revision on screen."""
    reason = log.required_reason(reason, "A withdrawal needs a reason. Say why the notice is not needed.")
    with desk.transaction():
        accounts.require(desk, user)
        row = notices.notice(desk, notice_id)
        if row.state == "withdrawn":
            raise not_allowed(f"{row.number} has been withdrawn already.")
        if seen not in (None, row.revision):
            raise not_allowed(f"Revision {seen} has been replaced by revision {row.revision}. Look at it first.")
        if not may_withdraw(desk, row):
            raise not_allowed(f"{row.number} may have reached members. Correct or cancel it instead.")
        log.record(desk, user.name, "withdraw", row.id, reason=reason)
        return row


def _revision_to_review(
    desk: Desk, user: accounts.User, notice_id: int | str, seen: int | None
) -> tuple[NoticeRow, Revision]:
    accounts.require(desk, user, "reviewer")
    row = notices.notice(desk, notice_id)
    notices.require_not_earlier(row)
    current = notices.revision(desk, row)
    if row.state == "withdrawn":
        raise not_allowed(f"{row.number} has been withdrawn, so there is nothing to review.")
    if seen is not None and notices.revision(desk, row, seen) != current:
        raise not_allowed(f"Revision {seen} has been replaced by revision {current.revision}. Review that one.")
    return row, current


def _require_no_verdict(current: Revision) -> None:
    if current.verdict:
        message = f"Revision {current.revision} was already {current.verdict} by {current.reviewer}."
        remedy = "An approval can be taken back." if current.verdict == "approved" else "It needs a new revision."
        raise not_allowed(f"{message} {remedy}")


def _record_verdict(
    desk: Desk, user: accounts.User, revision: Revision, verdict: str, reason: str | None, **more: object
) -> Revision:
    details = {"revision": revision.revision, "hash": revision.hash, "verdict": verdict, "reason": reason}
    log.record(desk, user.name, "review", revision.notice, **details, **more)
    return revision
