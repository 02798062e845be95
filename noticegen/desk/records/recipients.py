"""This module says which firms on the member list lack a notice, so that sending and every report on it agree."""

from noticegen.desk.records import members, notices
from noticegen.desk.records.notices import Delivery, NoticeRow
from noticegen.desk.store.database import Desk

NOT_SENT = "not-sent"
"""The status of an address that the desk has never tried to send the notice to. It is not stored."""
SETTLED = ("sent", "dropped", "given-up")
"""The statuses that do not keep a notice from counting as sent."""


def listed(desk: Desk, notice: NoticeRow) -> dict[str, Delivery]:
    """Return the delivery to each address that is now listed for the notice's venue, by the address in lower case."""
    stored = {delivery.email.casefold(): delivery for delivery in notices.deliveries(desk, notice.id)}
    found = {}
    for member in members.members(desk):
        if member.belongs_to(notice.venue):
            address = member.email.casefold()
            found[address] = stored.get(address) or Delivery(member.email, member.firm, "", NOT_SENT)
    return found


def lacking(desk: Desk, notice: NoticeRow) -> list[Delivery]:
    """Return the deliveries to the listed addresses that are not known to have the notice."""
    return [delivery for delivery in listed(desk, notice).values() if delivery.status != "sent"]


def owed(desk: Desk, notice: NoticeRow) -> list[Delivery]:
    """Return the deliveries that somebody still has to see to.

    Say that a notice bounced at a@firm.example. It is owed to that address, or to the address that replaces it on the
    member list, until it arrives or somebody gives up. It is not owed to a firm that joined later and was never tried.
    """
    deliveries = notices.deliveries(desk, notice.id)
    missed = [delivery for delivery in deliveries if delivery.status not in ("sent", "given-up")]
    if not missed:
        return []
    firms = {delivery.firm for delivery in missed}
    return [
        delivery
        for delivery in lacking(desk, notice)
        if delivery in missed or (delivery.status == NOT_SENT and delivery.firm in firms)
    ]
