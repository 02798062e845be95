"""Mailing an approved notice, so that no firm is missed or mailed twice in silence."""

import smtplib
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from filelock import BaseFileLock, FileLock, Timeout

from noticegen.core.findings import Where, refusal
from noticegen.desk.actions import rules
from noticegen.desk.mail.message import Mailing, Sender
from noticegen.desk.mail.smtp import Server, TryLater, server_refusal
from noticegen.desk.people import accounts
from noticegen.desk.people.members import members
from noticegen.desk.register import notices
from noticegen.desk.register.notices import Delivery, Revision
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk, not_allowed

WAITS: Sequence[float] = (1, 3, 9)
"""The seconds before each further attempt after a temporary failure."""
IN_FLIGHT = "handed to the server, with no answer"


@dataclass(frozen=True)
class Plan:
    """What sending would do now."""

    revision: Revision
    added: list[Delivery]
    again: list[Delivery]
    pending: list[Delivery]
    withdrawn: list[Delivery]
    """Not yet served, and no longer on the member list."""

    @property
    def due(self) -> list[Delivery]:
        return [*self.pending, *self.again, *self.added]


def plan(desk: Desk, notice_id: int | str, sender: Sender, again: Collection[str] = ()) -> Plan:
    """`again` has the statuses, failed or unknown, whose deliveries are to go once more."""
    registered = notices.notice(desk, notice_id)
    revision = notices.revision(desk, registered)
    if registered.state == "withdrawn":
        rules.require_free(desk, registered.id)
    if revision.verdict != "approved" or blobs.content_hash(revision.files) != revision.hash:
        raise not_allowed(f"Revision {revision.revision} of {registered.number} is not approved. Have it reviewed.")
    if registered.state == "sent":
        return Plan(revision, [], [], [], [])
    rules.require_free(desk, registered.id)
    wanted = {member.email.casefold(): member for member in members(desk) if member.belongs_to(registered.venue)}
    if not wanted:
        raise not_allowed(f"No member firm is listed for the venue {registered.venue}. Load the member list first.")
    known = {delivery.email.casefold(): delivery for delivery in notices.deliveries(desk, registered.id)}
    return Plan(
        revision,
        [Delivery(m.email, m.firm, sender.message_id(revision, key)) for key, m in wanted.items() if key not in known],
        [one for key, one in known.items() if key in wanted and one.status in again and one.status != "sent"],
        [one for key, one in known.items() if key in wanted and one.status == "pending"],
        [one for key, one in known.items() if key not in wanted and one.status != "sent"],
    )


def _lock(desk: Desk, notice_id: int) -> BaseFileLock:
    """The system frees it when a sender dies, so there is never a stale claim to clear."""
    return FileLock(desk.path.with_name(f".sending-{notice_id}.lock"), mode=0o660)


def is_running(desk: Desk, notice_id: int, patience: float = 0) -> bool:
    try:
        with _lock(desk, notice_id).acquire(timeout=patience):
            return False
    except Timeout:
        return True


def send(
    desk: Desk,
    user: accounts.User,
    notice_id: int | str,
    server: Server,
    sender: Sender,
    again: Collection[str] = (),
    report: Callable[[str], None] = lambda line: None,
) -> None:
    """Go through the deliveries that are due. Their outcome is in the register afterwards."""
    accounts.require(desk, user)
    registered = notices.notice(desk, notice_id)
    if is_running(desk, registered.id, patience=1):  # longer than someone who only looks holds the lock
        report("Someone else is sending this notice. Waiting for them.")
        again = ()  # the request was made without seeing what they leave behind
    with _lock(desk, registered.id):
        run = _Run(desk, user, server, sender, report)
        try:
            # Until the server answers, nothing is recorded and the notice can still be revised.
            if plan(desk, registered.id, sender, again).due:
                run.connect_first()
            with desk.transaction():
                steps = plan(desk, registered.id, sender, again)
                mailing = Mailing(desk, steps.revision, sender)
                if steps.due or steps.withdrawn:
                    log.record(
                        *(desk, user.name, "send", registered.id),
                        hash=steps.revision.hash,
                        added=[(one.email, one.firm, one.message_id) for one in steps.added],
                        again=[one.email for one in steps.again],
                        withdrawn=[one.email for one in steps.withdrawn],
                    )
            for one in steps.withdrawn:
                report(f"{one.email} ({one.status}) is no longer on the member list, and is left out.")
            run.deliver_all(registered.id, mailing, steps.due)
        finally:
            run.disconnect(politely=True)


@dataclass
class _Run:
    desk: Desk
    user: accounts.User
    server: Server
    sender: Sender
    report: Callable[[str], None]
    connection: smtplib.SMTP | None = None
    _checked_at: int | None = None

    def _require_free(self, notice_id: int) -> None:
        """The rules can only come out differently once someone else has written to the desk."""
        if (version := self.desk.value("PRAGMA data_version")) != self._checked_at:
            rules.require_free(self.desk, notice_id)
            self._checked_at = version

    def connect_first(self) -> None:
        for wait in (*WAITS, None):
            try:
                self.connection = self.server.connect()
                return
            except TryLater as error:
                if wait is None or error.is_absent:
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

    def deliver_all(self, notice_id: int, mailing: Mailing, due: list[Delivery]) -> None:
        for wait in (*WAITS, None):
            deferred: list[Delivery] = []
            for index, delivery in enumerate(due):
                try:
                    self.connection = self.connection or self.server.connect()
                except TryLater as error:
                    self.report(f"{error}.")
                    deferred += due[index:]
                    break
                if self._deliver(self.connection, notice_id, mailing, delivery) == "pending":
                    deferred.append(delivery)
                if (index + 1) % 100 == 0:
                    self.report(f"{index + 1} of {len(due)} handled.")
            if not deferred or wait is None:
                return
            due = deferred
            self.report(f"{len(due)} could not be delivered just now. Trying again in {wait} s.")
            self.disconnect(politely=True)
            time.sleep(wait)

    def _deliver(self, connection: smtplib.SMTP, notice_id: int, mailing: Mailing, delivery: Delivery) -> str:
        def record(status: str, detail: str) -> str:
            log.record(
                self.desk, self.user.name, "delivery", notice_id, email=delivery.email, status=status, detail=detail
            )
            return status

        in_flight = False
        text: bytes | str
        try:
            code, text = connection.mail(self.sender.address)
            if code >= 500:  # this is about us, not about the firm
                message = f"the server refuses it ({self.server.reply(code, text)}). Check it, and the login."
                raise refusal("mail", Where(key="NOTICEGEN_MAIL_FROM"), message)
            if code == 250:
                code, text = connection.rcpt(delivery.email)
            if 200 <= code < 300:
                # This is on the disk before the message leaves, so whatever stops us now, it is not sent again unasked.
                with self.desk.transaction():
                    self._require_free(notice_id)
                    record("unknown", IN_FLIGHT)
                in_flight = True
                code, text = connection.data(mailing.message(delivery))
                if 200 <= code < 300:
                    return record("sent", self.server.reply(code, text))
        except smtplib.SMTPDataError as error:
            code, text = error.smtp_code, error.smtp_error
        except OSError:
            code, text = 0, b""
        if code >= 400:
            status = record("failed" if code >= 500 else "pending", self.server.reply(code, text))
            with suppress(OSError):
                if code != 421 and connection.rset()[0] == 250:
                    return status
        else:
            status = record("unknown" if in_flight else "pending", "the connection was lost")
        self.disconnect()
        return status
