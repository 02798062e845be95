"""Recording bounces: reports which say later that a message of the desk did not arrive after all."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from noticegen.core.values.findings import Finding, Where
from noticegen.desk.mail.reports import Failure, PastLimit, failure_in, messages_in
from noticegen.desk.records import notices
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


@dataclass
class Reading:
    messages: int = 0
    bounced: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    """Failures of mail that is not the desk's, or that do not say which message they are about."""
    refused: list[Finding] = field(default_factory=list)
    """Anybody can mail the desk, so a message that is past a limit does not keep the others from being read."""


def read_bounces(desk: Desk, path: Path) -> Reading:
    """Reading a report twice changes nothing, also after the firm has confirmed that it has the notice."""
    reading = Reading()
    for name, content in messages_in(path):
        try:
            failure = failure_in(content)
        except PastLimit as problem:
            message = f"{name} {problem}. Read it in a mail program, and then move it away."
            reading.refused.append(Finding.error("limit", Where(str(path)), message))
            continue
        reading.messages += 1
        if failure:
            with desk.transaction():
                _record(desk, failure, reading)
    return reading


def _record(desk: Desk, failure: Failure, reading: Reading) -> None:
    why = failure.reason
    for message_id in failure.message_ids:
        if notices.has_bounced(desk, message_id):
            return
        if row := notices.delivery_of(desk, message_id):
            if row["status"] in ("sent", "unknown"):
                details = {"email": row["email"], "status": "bounced", "detail": why, "message_id": message_id}
                log.record(desk, None, "bounce", row["notice"], **details)
                reading.bounced.append(f"{row['email']} (notice {row['notice']}): {why}")
            return
        if found := notices.copy_of(desk, message_id):
            notice_id, copy = found
            if copy.status != "bounced":
                notices.record_copy(desk, None, notice_id, replace(copy, status="bounced", detail=why))
                reading.bounced.append(f"a further copy to {copy.email} (notice {notice_id}): {why}")
            return
    reading.unmatched.append(f"{failure.recipient}: {why}")
