"""A revision's stored files as one message for each address."""

import datetime
import os
from dataclasses import dataclass
from email import policy, utils
from email.header import Header
from email.message import EmailMessage

from noticegen.core.findings import Where, quoted, refusal
from noticegen.desk.register.notices import Delivery, Revision
from noticegen.desk.store.database import Desk
from noticegen.desk.store.log import digest
from noticegen.reading.values.codes import parse_email
from noticegen.reading.values.text import BadValue

_POLICY = policy.SMTP.clone(cte_type="7bit")


@dataclass(frozen=True)
class Sender:
    name: str
    address: str

    @staticmethod
    def from_environment(stand_in: bool = False) -> "Sender":
        """With `stand_in`, for messages that will not be sent, the setting may be missing."""
        text = os.environ.get("NOTICEGEN_MAIL_FROM", "").strip() or "desk@example.invalid" * stand_in
        name, address = utils.parseaddr(text)
        try:
            if text.isprintable() and text.count("@") == name.count("@") + 1:
                parse_email(f"{address}.invalid" if address.endswith("@localhost") else address)
                return Sender(name, address)
        except BadValue:
            pass
        problem = f"{quoted(text)} is not one e-mail address" if text else "is not set"
        raise refusal("mail", Where(key="NOTICEGEN_MAIL_FROM"), f"{problem}. Set it as: Desk <notices@example.com>")

    def message_id(self, revision: Revision, email: str) -> str:
        return f"<{digest(f'{revision.hash} {email.casefold()}'.encode())[:32]}@{self.address.partition('@')[2]}>"


class Mailing:
    """The body is encoded once. Only the To, Date and Message-ID headers differ from one message to the next."""

    def __init__(self, desk: Desk, revision: Revision, sender: Sender) -> None:
        mail = {name: content.decode() for name, content in revision.read(desk, "mail").items()}
        body = EmailMessage(_POLICY)
        body.set_content(mail["text"], cte="quoted-printable")
        body.add_alternative(mail["html"], "html", cte="quoted-printable")
        for name, content in revision.read(desk, "outputs", ".pdf").items():
            body.add_attachment(content, "application", "pdf", filename=name)
        for name, content in revision.read(desk, "outputs", ".csv").items():
            if content.count(b"\n") > 1:  # a notice without series has no annex
                body.add_attachment(content, "text", "csv", filename=name, params={"charset": "utf-8"})
        # A title can look like an encoded word. Encoding it keeps it from being decoded, into a line break or anything.
        subject = mail["subject"]
        charset = (
            "us-ascii" if subject.isascii() and "=?" not in subject and max(map(len, subject.split())) < 70 else "utf-8"
        )
        folded = Header(subject, charset, header_name="Subject").encode(linesep="\r\n")
        shared = f"From: {utils.formataddr((sender.name, sender.address))}\r\nSubject: {folded}\r\n"
        self.shared = shared.encode("ascii") + body.as_bytes()

    def message(self, delivery: Delivery) -> bytes:
        date = utils.format_datetime(datetime.datetime.now(datetime.UTC))
        own = f"To: {delivery.email}\r\nDate: {date}\r\nMessage-ID: {delivery.message_id}\r\n"
        return own.encode("ascii") + self.shared
