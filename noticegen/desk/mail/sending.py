"""Mailing an approved notice, so that no firm is missed or mailed twice in silence."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from filelock import BaseFileLock, FileLock, Timeout

from noticegen.core.values.findings import quoted
from noticegen.desk.mail.delivering import Run
from noticegen.desk.mail.message import Mailing, Sender
from noticegen.desk.mail.planning import Wish, plan
from noticegen.desk.mail.smtp import Server
from noticegen.desk.records import accounts, notices
from noticegen.desk.records.notices import Delivery
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.tables.member_file import Member


def _lock(desk: Desk, notice_id: int) -> BaseFileLock:
    """The system frees it when a sender dies, so there is never a stale claim to clear."""
    return FileLock(desk.path.with_name(f".sending-{notice_id}.lock"), mode=0o660)


def is_running(desk: Desk, notice_id: int, patience: float = 0) -> bool:
    try:
        with _lock(desk, notice_id).acquire(timeout=patience):
            return False
    except Timeout:
        return True


@dataclass(frozen=True)
class Sent:
    deliveries: list[Delivery]
    """All of the notice's, or that to the one address that was asked for."""
    is_copy: bool
    late: list[Member]
    stopped_by: str | None


def send(
    desk: Desk,
    user: accounts.User,
    notice_id: int | str,
    server: Server,
    sender: Sender,
    wish: Wish | None = None,
    report: Callable[[str], None] = lambda line: None,
) -> Sent:
    """Go through the deliveries that are due. Whoever asks meanwhile waits for their turn."""
    accounts.require(desk, user)
    registered, wish = notices.notice(desk, notice_id), wish or Wish()
    if is_running(desk, registered.id, patience=1):  # longer than someone who only looks holds the lock
        report("Someone else is sending this notice. Waiting for them.")
        wish = replace(wish, again=())  # the request was made without seeing what they leave behind
    with _lock(desk, registered.id):
        run = Run(desk, user, server, sender, report)
        try:
            # Until the server answers, nothing is recorded and the notice can still be revised.
            if plan(desk, registered.id, sender, wish).due:
                run.connect_first()
            with desk.transaction():
                steps = plan(desk, registered.id, sender, wish)
                mailing = Mailing(desk, steps.revision, sender)
                if steps.due or steps.dropped:
                    log.record(
                        *(desk, user.name, "send", registered.id),
                        hash=steps.revision.hash,
                        copy=steps.copy.email if steps.copy else None,
                        added=[(delivery.email, delivery.firm, delivery.message_id) for delivery in steps.added],
                        again=[delivery.email for delivery in steps.again],
                        renewed=[(delivery.email, delivery.message_id) for delivery in steps.again],
                        dropped=[
                            (delivery.email, f"{delivery.status} {delivery.detail}".strip())
                            for delivery in steps.dropped
                        ],
                    )
            for delivery in steps.dropped:
                report(f"{delivery.email} ({delivery.status}) is no longer on the member list, and is left out.")
            run.is_copy = bool(steps.copy)
            run.deliver_all(steps.revision, mailing, steps.due)
        finally:
            run.disconnect(politely=True)
        every = notices.copies(desk, registered.id)[-1:] if steps.copy else notices.deliveries(desk, registered.id)
    asked_for = [delivery for delivery in every if steps.to in (None, delivery.email.casefold())]
    return Sent(asked_for, run.is_copy, [] if steps.to else steps.late, run.stopped_by)


def confirm(desk: Desk, user: accounts.User, notice_id: int | str, address: str) -> None:
    """Record that a firm has said that it has the notice."""
    with desk.transaction():
        accounts.require(desk, user)
        registered = notices.notice(desk, notice_id)
        found = [
            delivery
            for delivery in notices.deliveries(desk, registered.id)
            if delivery.email.casefold() == address.casefold()
        ]
        if not found or found[0].status not in ("unknown", "bounced"):
            raise not_allowed(f"The delivery to {quoted(address)} is neither unknown nor bounced. Check the address.")
        detail = f"confirmed by the firm, says {user.name}"
        log.record(desk, user.name, "confirm", registered.id, email=found[0].email, status="sent", detail=detail)
