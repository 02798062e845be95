"""This module records bounces, which are later reports that a message of the desk did not arrive after all."""

from dataclasses import dataclass, field
from pathlib import Path

from noticegen.core.values.findings import Finding, Where
from noticegen.desk.mail.bounce_reports import Failure, PastLimit, failure_in, messages_in
from noticegen.desk.records import notices
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


@dataclass
class BounceSummary:
    messages: int = 0
    bounced: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    """The failures that are not about the desk's mail, or that do not say which message they are about."""
    refused: list[Finding] = field(default_factory=list)
    """The messages that are past a limit. Anybody can mail the desk, so they do not keep the rest from being read."""


def read_bounces(desk: Desk, path: Path) -> BounceSummary:
    """Record the bounces in a message or a mailbox. A report that has been read before changes nothing."""
    summary = BounceSummary()
    for name, content in messages_in(path):
        try:
            failure = failure_in(content)
        except PastLimit as problem:
            message = f"{name} {problem}. Read it in a mail program, and then move it away."
            summary.refused.append(Finding.error("limit", Where(str(path)), message))
            continue
        summary.messages += 1
        if failure:
            with desk.transaction():
                _record(desk, failure, summary)
    return summary


def _record(desk: Desk, failure: Failure, summary: BounceSummary) -> None:
    why = failure.reason
    for message_id in failure.message_ids:
        if notices.has_bounced(desk, message_id):
            return
        if row := notices.delivery_of(desk, message_id):
            if row["status"] in ("sent", "unknown"):
                details = {"email": row["email"], "status": "bounced", "detail": why, "message_id": message_id}
                log.record(desk, None, "bounce", row["notice"], **details)
                summary.bounced.append(f"{row['email']} (notice {row['notice']}): {why}")
            return
        if found := notices.copy_of(desk, message_id):
            notice_id, copy = found
            if copy.status != "bounced":
                notices.record_status(desk, None, notice_id, copy, "bounced", why)
                summary.bounced.append(f"a further copy to {copy.email} (notice {notice_id}): {why}")
            return
    summary.unmatched.append(f"{failure.recipient}: {why}")
