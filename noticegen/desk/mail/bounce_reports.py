"""This module parses bounce reports: the standard ones of RFC 3464 and 6533, and Exim's plain ones."""

import email
import itertools
import mailbox
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from email.message import Message
from email.parser import HeaderParser
from pathlib import Path
from typing import Any

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.store.log import printable_line
from noticegen.reading.limits import MAIL_LEVELS, MAIL_LINES, MAIL_PARTS, MEGABYTE, MESSAGE_BYTES, TEXT_CHARACTERS

_STATUS = ("message/delivery-status", "message/global-delivery-status")
_RETURNED = ("message/rfc822", "text/rfc822-headers", "message/global", "message/global-headers")


@dataclass(frozen=True)
class Failure:
    recipient: str
    reason: str
    message_ids: list[str]
    """The ids that the failed message may have had, with the surest first."""


class PastLimit(Exception):
    """A message is too large or too intricate to be read. The text says which limit it is past."""


def messages_in(path: Path) -> Iterator[tuple[str, bytes]]:
    """Yield each message of a file, an mbox or a Maildir with a name for it, cut off just past the limit of size."""
    try:
        if not path.is_dir():
            with path.open("rb") as file:
                content = file.read(MESSAGE_BYTES + 1)
            if content and not content.startswith(b"From "):
                yield "the message", content
                return
        with closing(mailbox.Maildir(path, create=False) if path.is_dir() else mailbox.mbox(path, create=False)) as box:
            for key in box.iterkeys():
                with closing(box.get_file(key)) as stored:
                    yield f"message {key + 1 if isinstance(key, int) else key}", stored.read(MESSAGE_BYTES + 1)
    except (OSError, mailbox.Error):
        message = "this cannot be read. Name a message, an mbox or a Maildir."
        raise refusal("no-file", Where(str(path)), message) from None


def _parsed(content: bytes) -> Message:
    if len(content) > MESSAGE_BYTES or max(content.count(b"\n"), content.count(b"\r")) > MAIL_LINES:
        raise PastLimit(f"is larger than the limit of {MESSAGE_BYTES // MEGABYTE} MB or {MAIL_LINES:,} lines")
    parts = itertools.count(1)

    class LimitedPart(Message):
        """A part of a message that enforces the limits. The parser calls these methods while it reads."""

        level = 0

        def attach(self, part: Any) -> None:
            part.level = self.level + 1
            if part.level > MAIL_LEVELS or next(parts) > MAIL_PARTS:
                raise PastLimit(f"is past the limit of {MAIL_PARTS:,} parts, nested {MAIL_LEVELS} deep")
            super().attach(part)

        def set_raw(self, name: str, value: str) -> None:
            if name.lower() == "content-type" and len(value) > TEXT_CHARACTERS:
                raise PastLimit(f"has a Content-Type that is longer than the limit of {TEXT_CHARACTERS:,} characters")
            super().set_raw(name, value)

    return email.message_from_bytes(content, LimitedPart)


def _text_of(part: Message) -> str:
    """Return a part's body, decoded. The library takes a part of the type message apart, but leaves it encoded."""
    if part.is_multipart():
        carrier = Message()
        carrier["Content-Transfer-Encoding"] = str(part.get("Content-Transfer-Encoding", "8bit"))
        carrier.set_payload(b"".join(map(_raw_bytes, part.get_payload())))
        part = carrier
    content = part.get_payload(decode=True)
    return content.decode(errors="replace") if isinstance(content, bytes) else ""


def _raw_bytes(piece: Any) -> bytes:
    """Return a part as it came. The library's `as_bytes` is slow on long headers, and fails on a truncated message."""
    headers = "".join(f"{name}: {value}\n" for name, value in piece.raw_items())
    return f"{headers}\n".encode("ascii", "surrogateescape") + bytes(piece.get_payload(decode=True) or b"")


def _texts(message: Message, types: tuple[str, ...]) -> list[str]:
    return [_text_of(part).strip() for part in message.walk() if part.get_content_type() in types]


def _ids_in(header: object) -> list[str]:
    return [printable_line(found) for found in re.findall(r"<[^<>\s]+>", str(header))]


def _message_ids(message: Message) -> list[str]:
    """Return the ids that a report may be about: the one in the headers that it returns, and the one it replies to."""
    copies = _texts(message, _RETURNED) or _texts(message, ("text/plain",))
    returned = re.search(r"(?im)^Message-ID:\s*(<[^<>\s]+>)", "\n".join(copies))
    replied_to = _ids_in(message["In-Reply-To"]) or _ids_in(message["References"])
    return _ids_in(returned and returned[1]) + replied_to[-1:]


def failure_in(content: bytes) -> Failure | None:
    """Return the failure that a message reports. A delay is none, and neither is an ordinary reply."""
    message = _parsed(content)
    statuses = _texts(message, _STATUS)
    blocks = re.split(r"(?:\r?\n){2,}", "\n\n".join(statuses), maxsplit=MAIL_PARTS)
    for block in map(HeaderParser().parsestr, blocks):
        if str(block["Action"]).strip().lower().startswith("failed"):
            recipient = str(block["Final-Recipient"]).partition(";")[2]
            reason = str(block["Diagnostic-Code"]).partition(";")[2] or str(block.get("Status", ""))
            break
    else:
        if statuses or not message["X-Failed-Recipients"]:
            return None
        recipient = str(message["X-Failed-Recipients"])
        reply = re.search(r"(?<!\S)5[0-9]{2}[ -].*", "\n".join(_texts(message, ("text/plain",))[:1]))
        reason = reply[0] if reply else "the report gives no reply code"
    return Failure(printable_line(recipient)[:300], printable_line(reason)[:300], _message_ids(message))
