"""Who is to get a notice now."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from noticegen.core.values.findings import quoted
from noticegen.desk.actions import holds
from noticegen.desk.mail.message import Sender
from noticegen.desk.records import members, notices
from noticegen.desk.records.notices import Delivery, Revision
from noticegen.desk.store import blobs
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.tables.member_file import Member

RETRIED = ("failed", "bounced", "unknown")


@dataclass(frozen=True)
class Wish:
    again: Collection[str] = ()
    """The statuses whose deliveries are to go once more."""
    to: str | None = None
    """The one address to send to, whatever its status."""
    members: str | None = None
    """The version of the member list that the user saw."""


@dataclass(frozen=True)
class Plan:
    """What sending would do now."""

    revision: Revision
    added: list[Delivery]
    again: list[Delivery]
    pending: list[Delivery]
    dropped: list[Delivery]
    """Not yet served, and no longer on the member list."""
    retries: Counter[str]
    """How many would go if their status were asked for again."""
    late: list[Member]
    """On the member list only since the notice was sent. They get it when someone asks for that."""
    to: str | None = None
    copy: Delivery | None = None
    """For the one address that was asked for, if it has the notice already."""

    @property
    def due(self) -> list[Delivery]:
        """One that was refused before goes last, so that it cannot stop every run at the same place."""
        if self.copy:
            return [self.copy]
        ordered = sorted(
            (*self.pending, *self.again, *self.added), key=lambda delivery: delivery.detail.startswith("5")
        )
        return [delivery for delivery in ordered if self.to in (None, delivery.email.casefold())]


def plan(desk: Desk, notice_id: int | str, sender: Sender, wish: Wish) -> Plan:
    registered = notices.notice(desk, notice_id)
    revision, to = notices.revision(desk, registered), wish.to and wish.to.strip().casefold()
    if registered.state != "withdrawn" and (
        revision.verdict != "approved" or blobs.content_hash(revision.files) != revision.hash
    ):
        raise not_allowed(f"Revision {revision.revision} of {registered.number} is not approved. Have it reviewed.")
    if wish.members not in (None, members.version(desk)):
        raise not_allowed("The member list has changed since you saw the recipients. Check them again.")
    wanted = {
        member.email.casefold(): member for member in members.members(desk) if member.belongs_to(registered.venue)
    }
    known = {delivery.email.casefold(): delivery for delivery in notices.deliveries(desk, registered.id)}
    if to is not None and to not in wanted:
        raise not_allowed(f"{quoted(wish.to or '')} is not on the member list for {registered.venue}. Add it first.")
    is_sent = registered.state == "sent"
    if not wanted and not is_sent:
        raise not_allowed(f"No member firm is listed for the venue {registered.venue}. Load the member list first.")

    def goes_again(key: str, delivery: Delivery) -> bool:
        is_back = delivery.status == "dropped" and not is_sent and not delivery.detail.startswith("unknown")
        return delivery.status != "sent" and (key == to if to else is_back or delivery.status in wish.again)

    copies = notices.copies(desk, registered.id)

    def anew(delivery: Delivery) -> Delivery:
        if delivery.status not in ("sent", "bounced"):
            return delivery
        earlier = [delivery, *(copy for copy in copies if copy.email == delivery.email)]
        after = "".join(message.message_id for message in earlier)
        return Delivery(delivery.email, delivery.firm, sender.message_id(revision, delivery.email, after))

    unserved = {key: member for key, member in wanted.items() if key not in known}
    newcomers = {key: member for key, member in unserved.items() if key == to or not is_sent}
    steps = Plan(
        revision,
        [Delivery(member.email, member.firm, sender.message_id(revision, key)) for key, member in newcomers.items()],
        [
            anew(delivery)
            for key, delivery in known.items()
            if key in wanted and delivery.status != "pending" and goes_again(key, delivery)
        ],
        [delivery for key, delivery in known.items() if key in wanted and delivery.status == "pending"],
        [
            delivery
            for key, delivery in known.items()
            if key not in wanted and delivery.status not in ("sent", "dropped")
        ],
        Counter(delivery.status for key, delivery in known.items() if key in wanted and delivery.status in RETRIED),
        [member for key, member in unserved.items() if key not in newcomers],
        to,
        anew(known[to]) if to in known and known[to].status == "sent" else None,
    )
    if steps.due or not is_sent:
        holds.require_free(desk, registered.id)
    return steps
