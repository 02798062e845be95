"""This module hands a notice's messages to the mail server. Each outcome is stored before the next one leaves."""

import os
import smtplib
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from filelock import FileLock

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.actions import holds
from noticegen.desk.mail.message import Mailing, Sender
from noticegen.desk.mail.replies import denies_access, is_about_the_desk
from noticegen.desk.mail.smtp import FINAL_REPLY_TIMEOUT, Server, TryLater, server_refusal
from noticegen.desk.records import accounts, notices
from noticegen.desk.records.notices import Delivery, Revision
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.values.codes import with_ascii_domain

WAITS: Sequence[float] = (1, 3, 9)
"""The seconds before each further attempt after a temporary failure."""
IN_FLIGHT = "handed to the server, with no answer"
_MOST_FAILURES_IN_A_ROW = 3
"""A round of attempts ends after this many lost connections or deferrals of the sender in a row."""


@dataclass
class SendingRun:
    """One run of sending, with its connection to the server."""

    desk: Desk
    user: accounts.User
    server: Server
    sender: Sender
    report: Callable[[str], None]
    connection: smtplib.SMTP | None = None
    stopped_by: str | None = None
    """Why the last round of attempts ended early."""
    _checked_version: int | None = None
    _failures_in_a_row: int = 0

    def _require_not_held(self, revision: Revision) -> None:
        """Refuse if the notice has been held or revised. That is checked again whenever the desk has changed."""
        if (version := self.desk.data_version()) != self._checked_version:
            holds.require_not_held(self.desk, revision.notice)
            if notices.notice(self.desk, revision.notice).revision != revision.revision:
                raise not_allowed("The notice has been revised meanwhile. Send it when that revision is approved.")
            self._checked_version = version

    def _wait_for_turn(self) -> None:
        """Wait until the rate allows another message. It is the mailbox's rate, so all of the desk's runs share it."""
        if self.server.rate:
            stamp, gap = self.desk.path.with_name(".last-message"), 60 / self.server.rate
            with FileLock(f"{stamp}.lock"):
                time.sleep(min(gap, max(0, stamp.stat().st_mtime + gap - time.time())) if stamp.exists() else 0)
                stamp.touch()
                os.utime(stamp, (time.time(), time.time()))

    def connect_first(self) -> None:
        """Open the first connection, with further attempts if the server is busy. Refuse if that fails."""
        for wait in (*WAITS, None):
            try:
                self.connection = self.server.connect()
                return
            except TryLater as error:
                if wait is None or error.nothing_listens:
                    raise server_refusal(f"{error}, so nothing was sent. Check the setting, or try later.") from None
                self.report(f"{error}. Trying again in {wait} s.")
                time.sleep(wait)

    def disconnect(self, politely: bool = False) -> None:
        if self.connection:
            if politely:
                with suppress(OSError):
                    self.connection.quit()
            self.connection.close()
        self.connection = None

    def deliver_all(self, revision: Revision, mailing: Mailing, due: list[Delivery]) -> None:
        """Send the messages, and blame the settings if the server has denied access for every address."""
        self._deliver_in_rounds(revision, mailing, due)
        deliveries = [one for one in notices.deliveries(self.desk, revision.notice) if one.status != "dropped"]
        if due and deliveries and all(one.status == "failed" and denies_access(one.detail) for one in deliveries):
            with self.desk.transaction():
                for one in deliveries:
                    notices.record_status(self.desk, self.user.name, revision.notice, one, "pending", one.detail)
            raise server_refusal(
                f"the server refuses every address ({deliveries[0].detail}). "
                "Check the server, its port and the login, and send again: all are pending."
            )

    def _deliver_in_rounds(self, revision: Revision, mailing: Mailing, due: list[Delivery]) -> None:
        for wait in (*WAITS, None):
            deferred: list[Delivery] = []
            self._failures_in_a_row, self.stopped_by = 0, None
            for index, delivery in enumerate(due):
                try:
                    if self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
                        raise TryLater("The server takes no more just now. If it has a limit, set NOTICEGEN_SMTP_RATE")
                    self._wait_for_turn()
                    self.connection = self.connection or self.server.connect()
                except TryLater as error:
                    self.stopped_by = f"{error}."
                    self.report(self.stopped_by)
                    deferred += due[index:]
                    break
                if self._deliver(self.connection, revision, mailing, delivery) == "pending":
                    deferred.append(delivery)
                if (index + 1) % 100 == 0:
                    self.report(f"{index + 1} of {len(due)} handled.")
            if not deferred or wait is None:
                return
            due = deferred
            self.report(f"{len(due)} could not be delivered just now. Trying again in {wait} s.")
            self.disconnect(politely=True)
            time.sleep(wait)

    def _deliver(self, connection: smtplib.SMTP, revision: Revision, mailing: Mailing, delivery: Delivery) -> str:
        """Send one message, and record and return its status.

        A 5xx reply makes it failed, and a 4xx reply leaves it pending. If the connection is lost, it is pending, or
        unknown if the message had already left. A refusal of the desk itself stops the whole run.
        """

        def record(status: str, detail: str) -> str:
            notices.record_status(self.desk, self.user.name, revision.notice, delivery, status, detail)
            return status

        step, message = "sender", mailing.message(delivery)
        text: bytes | str
        try:
            options = [f"SIZE={len(message)}"] if connection.has_extn("size") else []
            code, text = connection.mail(self.sender.address, options)
            if code == 250:
                step = "recipient"
                code, text = connection.rcpt(with_ascii_domain(delivery.email))
            if 200 <= code < 300:
                # This is on the disk before the message leaves, so whatever stops us now, it is not sent again unasked.
                with self.desk.transaction():
                    self._require_not_held(revision)
                    record("unknown", IN_FLIGHT)
                step = "message"
                if connection.sock:
                    connection.sock.settimeout(FINAL_REPLY_TIMEOUT)
                code, text = connection.data(message)
                if 200 <= code < 300:
                    self._failures_in_a_row = 0
                    return record("sent", self.server.reply(code, text))
        except smtplib.SMTPDataError as error:
            code, text = error.smtp_code, error.smtp_error
        except OSError:
            code, text = 0, b""
        reply = self.server.reply(code, text)
        if is_about_the_desk(code, reply, step):
            record("pending", reply)
            remedy = "Check the sender, the login and the server's limits, and send again: the rest are pending."
            problem = f"the server refuses the desk's mail ({reply}). {remedy}"
            raise refusal("mail", Where(key="NOTICEGEN_MAIL_FROM"), problem)
        if code >= 500:
            self._failures_in_a_row = 0  # a final answer shows that the server is at work
        elif code == 421 or code < 400 or step == "sender":
            self._failures_in_a_row += 1
        if code >= 400:
            status = record("failed" if code >= 500 else "pending", reply)
            with suppress(OSError):
                if code != 421 and connection.rset()[0] == 250:
                    return status
        else:
            status = record("unknown" if step == "message" else "pending", "the connection was lost")
        self.disconnect()
        return status
