"""This module stores the messages that announce corporate actions, and groups those that are about one event."""

import datetime
import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TypedDict

from noticegen.core.events.cash import Dividend
from noticegen.core.notices.draft import Draft
from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import accounts
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed, now
from noticegen.reading.announcements.events import TYPES, pays_nothing
from noticegen.reading.announcements.message import without_padding_zeros
from noticegen.reading.announcements.order import Header, oldest_first
from noticegen.reading.definitions.draft_file import as_json, from_json


@dataclass(frozen=True)
class StoredMessage:
    """A message as the desk keeps it, without anything about accounts or holdings."""

    id: int
    venue: str
    isin: str
    reference: str
    terms: Draft
    """The keys of one adjustment, and its ex_date."""
    received_at: str
    notice: int | None
    """The id of a notice that was drafted from it."""
    code: str
    """The sender's code for the type of event, such as DVCA."""
    fingerprint: str | None
    problem: str | None
    """The reason why its terms could not be read."""
    dismissal: str | None
    """The reviewer who dismissed it, and their reason."""
    withdraws: bool
    """Whether it calls the event off, or cancels the announcement of it."""
    ex_date: str
    header: Header

    @property
    def events(self) -> list[Draft]:
        return self.terms.events

    @property
    def is_dividend(self) -> bool:
        return [event.text("type") for event in self.events] == [Dividend.type]

    @property
    def is_confirmed(self) -> bool:
        """Whether the sender calls neither the event unconfirmed nor its amount indicative."""
        return "subject_to" not in self.terms

    @property
    def pays_nothing(self) -> bool:
        """Whether it announces that nothing is paid (the rate code NILP). The amount among its terms is then 0."""
        return pays_nothing(self.events)

    @property
    def types(self) -> set[str]:
        """The types of event that a notice on it may have."""
        return {*TYPES.get(self.code, ()), *(event.text("type") for event in self.events)}


@dataclass(frozen=True)
class AnnouncedEvent:
    """One announced event, with its messages from the oldest to the latest."""

    messages: tuple[StoredMessage, ...]

    @staticmethod
    def of(messages: Iterable[StoredMessage]) -> "AnnouncedEvent":
        in_loading_order = sorted(messages, key=lambda message: message.id)
        return AnnouncedEvent(tuple(oldest_first(in_loading_order, lambda message: message.header)))

    @property
    def latest(self) -> StoredMessage:
        """The latest message that is not a withdrawal, since a withdrawal need not repeat the event's terms."""
        return next((message for message in reversed(self.messages) if not message.withdraws), self.messages[-1])

    @property
    def withdrawal(self) -> StoredMessage | None:
        """The withdrawal in force: one that no reviewer has dismissed, and no later announcement has replaced.

        A later message that could not be read does not revive the event.
        """
        for message in reversed(self.messages):
            if message.withdraws and not message.dismissal:
                return message
            if not message.withdraws and not message.problem:
                break
        return None

    @property
    def is_revived(self) -> bool:
        """Whether the event was withdrawn, and has been announced again since."""
        return not self.withdrawal and any(message.withdraws and not message.dismissal for message in self.messages)

    @property
    def ex_dates(self) -> set[str]:
        return {message.ex_date for message in self.messages} - {""}

    @cached_property
    def types(self) -> set[str]:
        """The types of event that were announced. If none were read, they are all that the event's code allows."""
        announcing = (message for message in self.messages if not message.withdraws)
        announced = {event.text("type") for message in announcing for event in message.events}
        return announced or {name for message in self.messages for name in message.types}

    @cached_property
    def _versions(self) -> set[tuple[str, str]]:
        """Each ex-date and set of terms that its messages have stated."""
        stating = (message for message in self.messages if message.ex_date and message.events)
        return {(message.ex_date, without_padding_zeros(as_json(message.terms.only(["event"])))) for message in stating}

    def _continues(self, other: "AnnouncedEvent") -> bool:
        """Return whether one of its messages links to a message of the other, and not to one of its own."""
        for message in self.messages:
            if any(message.header.links_to(theirs.header) for theirs in other.messages):
                return not any(message.header.links_to(own.header) for own in self.messages)
        return False

    def is_same_event(self, other: "AnnouncedEvent") -> bool:
        """Return whether the messages under another reference for the same share are about this event too.

        They are if a link says so, or if another sender has passed on the same terms. A withdrawal also belongs with
        any announcement of its type and ex-date. Otherwise, other terms on the same day may be a second event.
        """
        if self.types.isdisjoint(other.types):
            return False
        if self._continues(other) or other._continues(self) or self._versions & other._versions:
            return True
        ends_in_withdrawal = self.messages[-1].withdraws or other.messages[-1].withdraws
        return bool(ends_in_withdrawal and self.ex_dates & other.ex_dates)


def _with_nested_keys(terms: Draft) -> Draft:
    """Return the terms as nested keys. An earlier release stored each value under its dotted path."""
    nested = Draft()
    for path, value in terms.without("stage").values.items():
        *steps, last = path.split(".")
        node = nested.values
        for step in steps:
            inner = node.setdefault(step, {})
            assert isinstance(inner, dict)
            node = inner
        node[last] = value
    return nested


def _events(desk: Desk, clause: str, *values: object) -> list[AnnouncedEvent]:
    """Return every event of the shares that have a message which meets this SQL condition."""
    sql = f"SELECT * FROM messages WHERE (venue, isin) IN (SELECT venue, isin FROM messages WHERE {clause}) ORDER BY id"
    by_share: dict[tuple[str, str], list[StoredMessage]] = {}
    for row in desk.rows(sql, *values):
        header = Header(**json.loads(row["header"])) if row["header"] else Header(reference=row["reference"])
        message = replace(StoredMessage(**row), terms=_with_nested_keys(from_json(row["terms"])), header=header)
        by_share.setdefault((message.venue, message.isin or header.reference or str(message.id)), []).append(message)
    return [event for messages in by_share.values() for event in _events_among(messages)]


def _events_among(messages: Sequence[StoredMessage]) -> list[AnnouncedEvent]:
    """Group one share's messages by the sender's reference, and then join the groups that are about one event."""
    by_reference: dict[str | int, list[StoredMessage]] = {}
    for message in messages:
        by_reference.setdefault(message.header.reference or message.id, []).append(message)
    groups = sorted(map(AnnouncedEvent.of, by_reference.values()), key=lambda group: group.messages[-1].id)
    events: list[AnnouncedEvent] = []
    for group in oldest_first(groups, lambda group: group.messages[-1].header):
        same = [event for event in events if event.is_same_event(group)]
        events = [event for event in events if event not in same]
        events.append(AnnouncedEvent.of(message for part in (*same, group) for message in part.messages))
    return events


def open_events(desk: Desk, since: datetime.date) -> Iterator[AnnouncedEvent]:
    """Yield the events that have an ex-date or a message since that day, and those that await their ex-date."""
    day = since.isoformat()
    for event in _events(desk, "ex_date >= ?1 OR ex_date = '' OR received_at >= ?1", day):
        latest = event.latest
        awaits_date = not (latest.ex_date or latest.problem or latest.withdraws or event.withdrawal)
        if awaits_date or latest.ex_date >= day or any(message.received_at >= day for message in event.messages):
            yield event


def events_about(desk: Desk, venue: str, isins: Collection[str], notice_ids: Collection[int]) -> list[AnnouncedEvent]:
    """Return the events of the shares with these ISINs, and those from which one of these notices was drafted."""
    on_shares = _events(desk, "venue = ? AND isin IN (SELECT value FROM json_each(?))", venue, json.dumps([*isins]))
    others = _events(desk, "notice IN (SELECT value FROM json_each(?))", json.dumps([*notice_ids]))
    drafted_from = (event for event in others if any(message.notice in notice_ids for message in event.messages))
    return on_shares + [event for event in drafted_from if event.latest.isin not in isins]


def event_of(desk: Desk, message_id: int) -> AnnouncedEvent:
    for event in _events(desk, "id = ?", message_id):
        if any(message.id == message_id for message in event.messages):
            return event
    raise refusal("no-notice", Where(), "There is no such announcement. Look it up among the announcements.")


class MessageColumns(TypedDict):
    """The columns of the table `messages` that say what a message is about."""

    code: str
    withdraws: bool
    isin: str
    reference: str
    ex_date: str
    problem: str | None


def add(desk: Desk, venue: str, terms: Draft, header: Header, columns: MessageColumns) -> tuple[int, bool]:
    """Store a message unless it has been loaded before. Return its id, and whether it is new."""
    serial = f"{header.function} {''.join(header.identifiers[:1])}"
    fingerprint = log.digest(json.dumps([terms.values, serial, {**columns, "problem": None}], sort_keys=True).encode())
    stored_header = json.dumps(asdict(header))
    # A message that an earlier release stored has no header, and gains it by being loaded again.
    sql = "SELECT id FROM messages WHERE venue = ? AND reference = ? AND fingerprint = ? AND ifnull(header, ?4) = ?4"
    if known := desk.value(sql, venue, columns["reference"], fingerprint, stored_header):
        desk.run("UPDATE messages SET header = ? WHERE id = ?", stored_header, known)
        return known, False
    row = {"venue": venue, "terms": as_json(terms), "received_at": now(), "fingerprint": fingerprint, **columns}
    message_id = desk.insert("messages", row | {"header": stored_header})
    _complete_isins(desk, venue, columns["reference"])
    return message_id, True


def _complete_isins(desk: Desk, venue: str, reference: str) -> None:
    """Give a message without an ISIN, as a withdrawal may be, that of the others with its reference if they agree."""
    sql = "SELECT DISTINCT isin FROM messages WHERE venue = ? AND reference = ? AND isin != ''"
    if reference and len(isins := desk.column(sql, venue, reference)) == 1:
        sql = "UPDATE messages SET isin = ? WHERE venue = ? AND reference = ? AND isin = ''"
        desk.run(sql, isins[0], venue, reference)


def dismiss(desk: Desk, user: accounts.User, message_id: int, reason: str) -> StoredMessage:
    """Record a reviewer's decision that a message does not apply. It then holds no notice, and asks for none."""
    reason = log.required_reason(reason, "Dismissing an announcement needs a reason. Say why it does not apply.")
    with desk.transaction():
        accounts.require(desk, user, "reviewer")
        event = event_of(desk, message_id)
        message = next(message for message in event.messages if message.id == message_id)
        if message.dismissal:
            raise not_allowed(f"The announcement has been dismissed already, by {message.dismissal}")
        # Several senders may have passed one withdrawal on, so all of the event's withdrawals are dismissed together.
        copies = [other for other in event.messages if other.withdraws] if message.withdraws else [message]
        for same in copies:
            desk.run("UPDATE messages SET dismissal = ? WHERE id = ?", f"{user.name}: {reason}", same.id)
        about = {"venue": message.venue, "isin": message.isin, "withdraws": bool(message.withdraws)}
        log.record(desk, user.name, "dismiss", message=message_id, reason=reason, **about)
    return message
