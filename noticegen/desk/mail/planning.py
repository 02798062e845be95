"""This module works out which messages a request to send a notice would send now."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from noticegen.core.values.findings import quoted
from noticegen.desk.actions import holds
from noticegen.desk.mail.message import Sender
from noticegen.desk.records import members, notices, recipients
from noticegen.desk.records.notices import Delivery, NoticeRow, Revision
from noticegen.desk.records.recipients import NOT_SENT, SETTLED
from noticegen.desk.store import blobs
from noticegen.desk.store.database import Desk, not_allowed

RETRIED = ("failed", "bounced", "unknown")
"""The statuses whose deliveries are sent again only when somebody asks for it."""


@dataclass(frozen=True)
class SendOptions:
    again: Collection[str] = ()
    """The statuses whose deliveries are to be sent once more."""
    to: str | None = None
    """The one address to send to, whatever its status."""
    members: str | None = None
    """The version of the member list that the user saw."""

    def includes(self, delivery: Delivery) -> bool:
        return not self.to or self.to.strip().casefold() == delivery.email.casefold()


@dataclass(frozen=True)
class SendPlan:
    """What sending would do now. Each delivery has its present status, and the Message-ID that it would go with."""

    revision: Revision
    queued: list[Delivery]
    """The messages that become or stay pending."""
    due: list[Delivery]
    """The queued messages that this run sends. With `SendOptions.to`, that is only one of them."""
    dropped: list[Delivery]
    """The messages that have not arrived, and whose address has left the member list."""


def plan(desk: Desk, notice_id: int | str, sender: Sender, options: SendOptions) -> SendPlan:
    """Return what sending would do, or refuse if the notice may not be sent."""
    notice = notices.notice(desk, notice_id)
    notices.require_not_earlier(notice)
    revision, listed = notices.revision(desk, notice), recipients.listed(desk, notice)
    is_approved = revision.verdict == "approved" and blobs.content_hash(revision.files) == revision.hash
    if not is_approved and notice.state != "withdrawn":
        raise not_allowed(f"Revision {revision.revision} of {notice.number} is not approved. Have it reviewed.")
    if options.members not in (None, members.version(desk)):
        raise not_allowed("The member list has changed since you saw the recipients. Check them again.")
    if options.to and not any(map(options.includes, listed.values())):
        raise not_allowed(f"{quoted(options.to)} is not on the member list for {notice.venue}. Add it first.")
    if not listed and notice.state != "sent":
        raise not_allowed(f"No member firm is listed for the venue {notice.venue}. Load the member list first.")

    copies = notices.copies(desk, notice.id)
    pending_copies = {copy.email.casefold(): copy for copy in copies if copy.status == "pending"}
    queued = [
        _next_message(delivery, copies, sender, revision)
        for delivery in (listed | pending_copies).values()
        if delivery.email.casefold() in listed and _is_queued(delivery, notice, options)
    ]
    # An address that was refused before goes last, so that it cannot stop every run at the same place.
    due = sorted(filter(options.includes, queued), key=lambda delivery: delivery.detail.startswith("5"))
    dropped = [
        delivery
        for delivery in (*notices.deliveries(desk, notice.id), *pending_copies.values())
        if delivery.email.casefold() not in listed and delivery.status not in SETTLED
    ]
    if due or notice.state != "sent":
        holds.require_not_held(desk, notice.id)
    return SendPlan(revision, queued, due, dropped)


def _is_queued(delivery: Delivery, notice: NoticeRow, options: SendOptions) -> bool:
    """Return whether a message to this listed address is to go out. Until a notice is sent, it follows the list."""
    is_asked_for = options.includes(delivery) if options.to else delivery.status in set(options.again) & set(RETRIED)
    is_listed_again = delivery.status == "dropped" and not delivery.detail.startswith("unknown")
    has_joined = notice.state != "sent" and (delivery.status == NOT_SENT or is_listed_again)
    return delivery.status == "pending" or is_asked_for or has_joined


def _next_message(delivery: Delivery, copies: list[Delivery], sender: Sender, revision: Revision) -> Delivery:
    """Return the message to send. It needs a new Message-ID if the server has accepted the last one."""
    if delivery.status not in ("sent", "bounced") and not delivery.detail.startswith("bounced"):
        return replace(delivery, message_id=delivery.message_id or sender.message_id(revision, delivery.email))
    earlier = [delivery, *(copy for copy in copies if copy.email == delivery.email)]
    message_id = sender.message_id(revision, delivery.email, "".join(message.message_id for message in earlier))
    if delivery.status == "sent":
        return Delivery(delivery.email, delivery.firm, message_id, NOT_SENT, is_copy=True)
    return replace(delivery, message_id=message_id, detail="")
