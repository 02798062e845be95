"""The companies' announcements that the team has loaded, and which of them are about one event."""

import datetime
import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import TypedDict

from noticegen.core.events.cash import Dividend
from noticegen.core.notices.draft import Draft
from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import accounts
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed, now
from noticegen.reading.announcements.events import TYPES
from noticegen.reading.definitions.draft_file import as_json, from_json


@dataclass(frozen=True)
class FiledMessage:
    """One message. Nothing of an account or a holding is kept."""

    id: int
    venue: str
    isin: str
    reference: str
    terms: Draft
    """The keys of one adjustment, and its ex_date."""
    received_at: str
    notice: int | None
    """One that was drafted from it."""
    code: str
    fingerprint: str | None
    problem: str | None
    dismissal: str | None
    withdraws: bool
    ex_date: str

    @property
    def events(self) -> list[Draft]:
        return self.terms.events

    @property
    def is_dividend(self) -> bool:
        return [event.text("type") for event in self.events] == [Dividend.type]

    @property
    def types(self) -> set[str]:
        """Of the events that a notice on it may have."""
        return {*TYPES.get(self.code, ()), *(event.text("type") for event in self.events)}


@dataclass(frozen=True)
class Announced:
    """One event, with its messages in the order in which they were loaded."""

    messages: tuple[FiledMessage, ...]

    @property
    def latest(self) -> FiledMessage:
        """The last word on its terms, which a withdrawal need not repeat."""
        return next((message for message in reversed(self.messages) if not message.withdraws), self.messages[-1])

    @property
    def withdrawal(self) -> FiledMessage | None:
        return next((message for message in self.messages if message.withdraws and not message.dismissal), None)

    @property
    def ex_dates(self) -> set[str]:
        return {message.ex_date for message in self.messages} - {""}

    def is_told_by(self, message: FiledMessage) -> bool:
        """Each sender has a reference of its own. Under another, other terms may be a second event on that day."""
        if message.reference and any(message.reference == earlier.reference for earlier in self.messages):
            return True
        is_alike = message.ex_date == self.latest.ex_date != "" and bool(message.types & self.latest.types)
        return is_alike and (message.withdraws or self.latest.withdraws or message.events == self.latest.events)


def _nested(terms: Draft) -> Draft:
    """Format 2 stored each value under its dotted path."""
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


def _events(desk: Desk, clause: str, *values: object) -> list[Announced]:
    """Every event of the shares that have such a message."""
    sql = f"SELECT * FROM messages WHERE (venue, isin) IN (SELECT venue, isin FROM messages WHERE {clause}) ORDER BY id"
    by_share: dict[tuple[str, str], list[Announced]] = {}
    for row in desk.rows(sql, *values):
        message = replace(FiledMessage(**row), terms=_nested(from_json(row["terms"])))
        known = by_share.setdefault((message.venue, message.isin or message.reference or str(message.id)), [])
        same = [event for event in known if event.is_told_by(message)]
        same.sort(key=lambda event: all(message.reference != earlier.reference for earlier in event.messages))
        if same:
            known.remove(same[0])
        known.append(Announced((*(same[0].messages if same else ()), message)))
    return [event for known in by_share.values() for event in known]


def open_events(desk: Desk, since: datetime.date) -> Iterator[Announced]:
    """Those with an ex-date or a message since that day, or with no ex-date yet."""
    day = since.isoformat()
    for event in _events(desk, "ex_date >= ?1 OR ex_date = '' OR received_at >= ?1", day):
        has_no_date = not event.latest.ex_date and not (event.withdrawal or event.latest.problem)
        if has_no_date or max(event.latest.ex_date, event.messages[-1].received_at) >= day:
            yield event


def events_about(desk: Desk, venue: str, isins: Collection[str], notice_ids: Collection[int]) -> list[Announced]:
    """Return the events of the shares with these ISINs, and those from which one of these notices was drafted."""
    on_shares = _events(desk, "venue = ? AND isin IN (SELECT value FROM json_each(?))", venue, json.dumps([*isins]))
    others = _events(desk, "notice IN (SELECT value FROM json_each(?))", json.dumps([*notice_ids]))
    drafted_from = (event for event in others if any(message.notice in notice_ids for message in event.messages))
    return on_shares + [event for event in drafted_from if event.latest.isin not in isins]


def event_of(desk: Desk, message_id: int) -> Announced:
    for event in _events(desk, "id = ?", message_id):
        if any(message.id == message_id for message in event.messages):
            return event
    raise refusal("no-notice", Where(), "There is no such announcement. Look it up among the announcements.")


def events_on(desk: Desk, venue: str, isin: str) -> list[Announced]:
    return _events(desk, "venue = ? AND isin = ?", venue, isin)


class MessageFacts(TypedDict):
    """What the table `messages` has of a message, beside its terms."""

    code: str
    withdraws: bool
    isin: str
    reference: str
    ex_date: str
    problem: str | None


def add(desk: Desk, venue: str, terms: Draft, serial: str, facts: MessageFacts) -> tuple[int, bool]:
    """Gives its id, and whether it is new."""
    fingerprint = log.digest(json.dumps([terms.values, serial, {**facts, "problem": None}], sort_keys=True).encode())
    sql = "SELECT id FROM messages WHERE venue = ? AND isin = ? AND fingerprint = ?"
    if known := desk.value(sql, venue, facts["isin"], fingerprint):
        return known, False
    row = {"venue": venue, "terms": as_json(terms), "received_at": now(), "fingerprint": fingerprint, **facts}
    sql = f"INSERT INTO messages ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
    return desk.run(sql, *row.values()).lastrowid or 0, True


def dismiss(desk: Desk, user: accounts.User, message_id: int, reason: str) -> FiledMessage:
    """A withdrawal then holds nothing, and any other message asks for nothing."""
    if not (reason := log.printable_line(reason)):
        raise not_allowed("Dismissing an announcement needs a reason. Say why it does not apply.")
    with desk.transaction():
        accounts.require(desk, user, "reviewer")
        event = event_of(desk, message_id)
        message = next(message for message in event.messages if message.id == message_id)
        # Several senders may have passed one withdrawal on.
        for same in (other for other in event.messages if other is message or (other.withdraws and message.withdraws)):
            desk.run("UPDATE messages SET dismissal = ? WHERE id = ?", f"{user.name}: {reason}", same.id)
        about = {"venue": message.venue, "isin": message.isin, "withdraws": bool(message.withdraws)}
        log.record(desk, user.name, "dismiss", message=message_id, reason=reason, **about)
    return message
