"""This module builds the e-mail for each address from a revision's stored files."""

import datetime
import html
import os
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from email import policy, utils
from email.header import Header
from email.message import EmailMessage
from functools import cache

from noticegen.core.ledger.corporate_action import ancestors, may_share_an_action
from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.desk.actions import rules
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import load, related_notices
from noticegen.desk.records.notices import Delivery, Revision
from noticegen.desk.store.database import Desk
from noticegen.desk.store.log import digest
from noticegen.reading.values.codes import parse_email, with_ascii_domain
from noticegen.reading.values.text import BadValue
from noticegen.rendering.documents.mail import LOGO_FILE, LOGO_ID

POLICY = policy.SMTP.clone(cte_type="7bit")


@dataclass(frozen=True)
class Sender:
    name: str
    address: str

    @staticmethod
    def from_environment(allow_placeholder: bool = False) -> "Sender":
        """Read NOTICEGEN_MAIL_FROM. A dry run gives `allow_placeholder`, so that it works without that."""
        text = os.environ.get("NOTICEGEN_MAIL_FROM", "").strip() or (
            "desk@example.invalid" if allow_placeholder else ""
        )
        name, address = utils.parseaddr(text)
        try:
            if text.isprintable() and text.count("@") == name.count("@") + 1:
                parse_email(f"{address}.invalid" if address.endswith("@localhost") else address)
                return Sender(name, with_ascii_domain(address))
        except BadValue:
            pass
        problem = f"{quoted(text)} is not one e-mail address" if text else "is not set"
        raise refusal("mail", Where(key="NOTICEGEN_MAIL_FROM"), f"{problem}. Set it as: Desk <notices@example.com>")

    def message_id(self, revision: Revision, email: str, earlier_ids: str = "") -> str:
        """Return a delivery's Message-ID. It depends on the ids of earlier messages, so that a copy gets a new one."""
        unique = digest(f"{revision.hash} {email.casefold()}{earlier_ids}".encode())[:32]
        return f"<{unique}@{self.address.partition('@')[2]}>"


def shared_headers(sender: Sender, subject: str) -> bytes:
    """Return the From and Subject headers, which are the same for every recipient."""
    # A title can look like an encoded word. Encoding it keeps it from being decoded, into a line break or anything.
    is_plain = subject.isascii() and "=?" not in subject and max(map(len, subject.split())) < 70
    folded = Header(subject, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode(linesep="\r\n")
    return f"From: {utils.formataddr((sender.name, sender.address))}\r\nSubject: {folded}\r\n".encode("ascii")


def recipient_headers(email: str, message_id: str) -> bytes:
    """Return the To, Date and Message-ID headers of one recipient's message."""
    date = utils.format_datetime(datetime.datetime.now(datetime.UTC))
    return f"To: {with_ascii_domain(email)}\r\nDate: {date}\r\nMessage-ID: {message_id}\r\n".encode("ascii")


class Mailing:
    """A mailing builds the messages of one revision. It encodes the body once for all addresses.

    A firm that missed an earlier notice, whose sending was stopped, gets a sentence about that at the top.
    """

    def __init__(self, desk: Desk, revision: Revision, sender: Sender) -> None:
        self.sender = sender
        stored = revision.read(desk, "mail")
        self.logo = stored.pop(LOGO_FILE, None)
        self.mail = {name: content.decode() for name, content in stored.items()}
        self.attachments = revision.attachments(desk)
        self.stopped = list(_stopped_notices(desk, revision.notice))
        self._body = cache(self._encoded)

    def _encoded(self, preface: str) -> bytes:
        mail, body = dict(self.mail), EmailMessage(POLICY)
        if preface:
            mail["text"] = f"{textwrap.fill(preface, 76)}\n\n{mail['text']}"
            paragraph = f'<p style="font-family: sans-serif"><strong>{html.escape(preface)}</strong></p>'
            start = body_tag.end() if (body_tag := re.search(r"<body[^>]*>", mail["html"])) else 0
            mail["html"] = mail["html"][:start] + paragraph + mail["html"][start:]
        body.set_content(mail["text"], cte="quoted-printable")
        body.add_alternative(mail["html"], "html", cte="quoted-printable")
        if self.logo and (page := body.get_body(["html"])):
            page.add_related(self.logo, "image", "png", cid=f"<{LOGO_ID}>", disposition="inline", filename=LOGO_FILE)
            page.set_param("type", "text/html")  # RFC 2387 requires this of multipart/related.
        for name, media_type, content in self.attachments:
            main, _, subtype = media_type.partition("/")
            params = {"charset": "utf-8"} if main == "text" else {}
            body.add_attachment(content, main, subtype, filename=name, params=params)
        return shared_headers(self.sender, mail["subject"]) + body.as_bytes()

    def message(self, delivery: Delivery) -> bytes:
        missed = (sentence for sentence, reached in self.stopped if delivery.email.casefold() not in reached)
        return recipient_headers(delivery.email, delivery.message_id) + self._body(" ".join(missed))


def _stopped_notices(desk: Desk, notice_id: int) -> Iterator[tuple[str, set[str]]]:
    """Yield a sentence on each earlier notice that this one stops, with the addresses that have that notice."""
    notice = load(desk, notice_id)
    related = related_notices(desk, notice)
    for other in (related[earlier] for earlier in sorted(ancestors(related, notice))):
        is_corrected = notice.row.corrects == other.id
        # A notice on another matter, such as an information notice, does not take the place of one that it follows.
        is_half_sent = other.row.state == "sending" and may_share_an_action(notice, other)
        takes_its_place = notice.kind.cancels or other.kind.cancels or notice.replaces == other.id
        is_stopped = is_half_sent and (takes_its_place or rules.standing_of(desk, other.id).endings)
        if is_stopped or (is_corrected and not other.row.is_earlier):
            relation = "corrects" if is_corrected else "follows"
            sentence = (
                f"This notice {relation} notice {other}, “{other.row.title}”, which may not have "
                "reached you. That notice no longer applies and will not be sent. Please go by this one."
            )
            deliveries = notices.deliveries(desk, other.id)
            yield sentence, {delivery.email.casefold() for delivery in deliveries if delivery.status == "sent"}
