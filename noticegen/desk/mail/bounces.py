"""Delivery reports (RFC 3464 and 6533), which say later that a message did not arrive after all."""

import email
import mailbox
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from email.message import Message
from pathlib import Path

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import notices
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk

_STATUS = ("message/delivery-status", "message/global-delivery-status")
_RETURNED = ("message/rfc822", "text/rfc822-headers", "message/global", "message/global-headers")


@dataclass
class Reading:
    messages: int = 0
    bounced: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    """Failures of mail that is not the desk's, or that do not say which message they are about."""


def _messages(path: Path) -> Iterator[Message]:
    try:
        if path.is_dir():
            yield from mailbox.Maildir(path, create=False)
            return
        with path.open("rb") as file:
            if file.read(5) != b"From ":
                file.seek(0)
                yield email.message_from_binary_file(file)
                return
        with closing(mailbox.mbox(path, create=False)) as box:
            yield from box
    except (OSError, mailbox.Error):
        raise refusal(
            "no-file", Where(str(path)), "this cannot be read. Name a message, an mbox or a Maildir."
        ) from None


def _text_of(part: Message) -> str:
    """The library takes a part of the type message apart, but leaves it encoded."""
    carrier = Message()
    carrier["Content-Transfer-Encoding"] = str(part.get("Content-Transfer-Encoding", "8bit"))
    body = part.as_bytes().replace(b"\r\n", b"\n").partition(b"\n\n")[2]
    carrier.set_payload(body.decode("ascii", "surrogateescape"))
    content = carrier.get_payload(decode=True)
    return content.decode(errors="replace") if isinstance(content, bytes) else ""


def _failures(message: Message) -> Iterator[tuple[str, str]]:
    """Each recipient that it has failed for, and why. A delay is no failure."""
    for part in (part for part in message.walk() if part.get_content_type() in _STATUS):
        for block in map(email.message_from_string, re.split(r"(?:\r?\n){2,}", _text_of(part).strip())):
            if str(block.get("Action", "")).strip().lower().startswith("failed"):
                why = str(block.get("Diagnostic-Code", "")).partition(";")[2] or str(block.get("Status", ""))
                yield str(block.get("Final-Recipient", "")).partition(";")[2].strip(), log.printable_line(why)[:300]


def _returned_id(message: Message) -> str | None:
    for part in (part for part in message.walk() if part.get_content_type() in _RETURNED):
        original = email.message_from_string(_text_of(part).lstrip())
        if match := re.search(r"<[^<>\s]+>", str(original.get("Message-ID", ""))):
            return match[0]
    return None


def read_bounces(desk: Desk, path: Path) -> Reading:
    """Reading a report twice changes nothing, also after the firm has confirmed that it has the notice."""
    reading = Reading()
    for message in _messages(path):
        reading.messages += 1
        for recipient, why in _failures(message):
            with desk.transaction():
                message_id = log.printable_line(_returned_id(message) or "")
                row = notices.delivery_of(desk, message_id)
                if notices.has_bounced(desk, message_id):
                    continue
                if row and row["status"] in ("sent", "unknown"):
                    details = {"email": row["email"], "status": "bounced", "detail": why, "message_id": message_id}
                    log.record(desk, None, "bounce", row["notice"], **details)
                    reading.bounced.append(f"{row['email']} (notice {row['notice']}): {why}")
                elif found := notices.copy_of(desk, message_id):
                    notice_id, copy = found
                    if copy.status != "bounced":
                        notices.record_copy(desk, None, notice_id, replace(copy, status="bounced", detail=why))
                        reading.bounced.append(f"a further copy to {copy.email} (notice {notice_id}): {why}")
                elif not row:
                    reading.unmatched.append(log.printable_line(f"{recipient}: {why}"))
    return reading
