"""This module mails an approved notice, so that no firm is missed or mailed twice without anybody knowing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from filelock import BaseFileLock, FileLock, Timeout

from noticegen.core.values.findings import quoted
from noticegen.desk.mail.delivering import SendingRun
from noticegen.desk.mail.message import Mailing, Sender
from noticegen.desk.mail.planning import SendOptions, SendPlan, plan
from noticegen.desk.mail.smtp import Server
from noticegen.desk.records import accounts, notices, recipients
from noticegen.desk.records.notices import Delivery
from noticegen.desk.records.recipients import NOT_SENT
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed


def _lock(desk: Desk, notice_id: int) -> BaseFileLock:
    """Return the lock on sending this notice. The system frees it when a sender dies, so it is never stale."""
    return FileLock(desk.path.with_name(f".sending-{notice_id}.lock"), mode=0o660)


def is_running(desk: Desk, notice_id: int, timeout: float = 0) -> bool:
    try:
        with _lock(desk, notice_id).acquire(timeout=timeout):
            return False
    except Timeout:
        return True


@dataclass(frozen=True)
class SendOutcome:
    messages: list[Delivery]
    """The messages that the run was to send, each with its status afterwards."""
    stopped_by: str | None
    """Why the run ended before it had tried them all."""


def send(
    desk: Desk,
    user: accounts.User,
    notice_id: int | str,
    server: Server,
    sender: Sender,
    options: SendOptions | None = None,
    report: Callable[[str], None] = lambda line: None,
) -> SendOutcome:
    """Send the messages that are due. Anybody else who sends this notice meanwhile waits for their turn."""
    accounts.require(desk, user)
    notice, options = notices.notice(desk, notice_id), options or SendOptions()
    if is_running(desk, notice.id, timeout=1):  # longer than someone who only looks holds the lock
        report("Someone else is sending this notice. Waiting for them.")
        options = replace(options, again=())  # the request was made without seeing what they leave behind
    with _lock(desk, notice.id):
        run = SendingRun(desk, user, server, sender, report)
        try:
            # Until the server answers, nothing is recorded and the notice can still be revised.
            if plan(desk, notice.id, sender, options).due:
                run.connect_first()
            with desk.transaction():
                planned = plan(desk, notice.id, sender, options)
                mailing = Mailing(desk, planned.revision, sender)
                if planned.due or planned.dropped:
                    _record_plan(desk, user, planned)
            for delivery in planned.dropped:
                report(f"{delivery.email} ({delivery.status}) is no longer on the member list, and is left out.")
            run.deliver_all(planned.revision, mailing, planned.due)
        finally:
            run.disconnect(politely=True)
        message_ids = {delivery.message_id for delivery in planned.due}
        stored = notices.deliveries(desk, notice.id) + notices.copies(desk, notice.id)
    return SendOutcome([delivery for delivery in stored if delivery.message_id in message_ids], run.stopped_by)


def _record_plan(desk: Desk, user: accounts.User, planned: SendPlan) -> None:
    """Mark the queued messages as pending and the others as dropped, before the first one leaves."""
    notice_id = planned.revision.notice
    starting = [delivery for delivery in planned.queued if delivery.status != "pending"]
    copy = next((delivery for delivery in starting if delivery.is_copy), None)
    added = [delivery for delivery in starting if delivery.status == NOT_SENT and not delivery.is_copy]
    again = [delivery for delivery in starting if delivery.status != NOT_SENT]
    log.record(
        desk,
        user.name,
        "send",
        notice_id,
        hash=planned.revision.hash,
        copy=copy.email if copy else None,
        added=[(delivery.email, delivery.firm, delivery.message_id) for delivery in added],
        again=[delivery.email for delivery in again],
        renewed=[(delivery.email, delivery.message_id) for delivery in again],
        dropped=[(delivery.email, delivery.outcome) for delivery in planned.dropped if not delivery.is_copy],
    )
    if copy:
        notices.record_status(desk, user.name, notice_id, copy, "pending", "")
    for delivery in planned.dropped:
        if delivery.is_copy:
            notices.record_status(desk, user.name, notice_id, delivery, "dropped", delivery.outcome)


def confirm(desk: Desk, user: accounts.User, notice_id: int | str, address: str) -> None:
    """Record that a firm has said that it has the notice."""
    with desk.transaction():
        accounts.require(desk, user)
        notice = notices.notice(desk, notice_id)
        delivery = _delivery_to(address, notices.deliveries(desk, notice.id))
        if not delivery or delivery.status not in ("unknown", "bounced"):
            raise not_allowed(f"The delivery to {quoted(address)} is neither unknown nor bounced. Check the address.")
        detail = f"confirmed by the firm, says {user.name}"
        log.record(desk, user.name, "confirm", notice.id, email=delivery.email, status="sent", detail=detail)


def give_up(desk: Desk, user: accounts.User, notice_id: int | str, address: str, reason: str) -> None:
    """Record that the desk no longer tries to get the notice to this address."""
    reason = log.required_reason(reason, "Giving up needs a reason. Say why the firm is not to get the notice by mail.")
    with desk.transaction():
        accounts.require(desk, user)
        notice = notices.notice(desk, notice_id)
        if is_running(desk, notice.id):
            raise not_allowed(f"{notice.number} is being sent just now. Wait for the outcome.")
        if not any(delivery.status == "sent" for delivery in notices.deliveries(desk, notice.id)):
            raise not_allowed(f"No firm is known to have {notice.number}. Send it, or withdraw it.")
        if not (delivery := _delivery_to(address, recipients.owed(desk, notice))):
            raise not_allowed(f"{notice.number} is not owed to {quoted(address)}. Check the address and its status.")
        details = {"email": delivery.email, "firm": delivery.firm, "detail": delivery.outcome, "reason": reason}
        log.record(desk, user.name, "give-up", notice.id, status="given-up", **details)


def _delivery_to(address: str, deliveries: list[Delivery]) -> Delivery | None:
    return next((delivery for delivery in deliveries if delivery.email.casefold() == address.strip().casefold()), None)
