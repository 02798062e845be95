"""This module puts the messages about one event in the order in which they were sent, however they arrived."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from noticegen.reading.announcements.message import Message

Item = TypeVar("Item")
_NO_REFERENCE = ("", "NONREF")


@dataclass(frozen=True)
class Header:
    """What a message says about its own place among the sender's messages. The desk stores these names."""

    function: str = ""
    reference: str = ""
    """The sender's reference for the event."""
    identifiers: Sequence[str] = ()
    """The sender's references for this message. In ISO 20022, the message and its envelope can each have one."""
    previous: Sequence[str] = ()
    """The identifiers of the earlier messages that it links to."""
    prepared_at: str = ""

    def links_to(self, other: "Header") -> bool:
        return any(identifier in self.previous for identifier in other.identifiers)

    def was_prepared_before(self, moment: str) -> bool:
        """Return whether it is known to be older. A day without a time is not older than any time on that day."""
        return self.prepared_at < moment and not moment.startswith(self.prepared_at)


def header_of(message: Message) -> Header:
    identifiers = [term.value for term in message.all("identifier") if term.value not in _NO_REFERENCE]
    links = [term.value for term in message.all("previous") if term.value not in (*_NO_REFERENCE, *identifiers)]
    reference = "" if message.first("reference") in _NO_REFERENCE else message.first("reference")
    return Header(message.first("function"), reference, identifiers, links, message.first("prepared_at"))


def oldest_first(loaded: Sequence[Item], header: Callable[[Item], Header]) -> list[Item]:
    """Sort messages, which are given in the order of loading, by their links and then by their times of preparation."""
    headers = {position: header(item) for position, item in enumerate(loaded)}
    latest_first = []
    while headers:
        position = _latest(headers)
        latest_first.append(loaded[position])
        del headers[position]
    return latest_first[::-1]


def without_replaced(messages: Sequence[Message], remarks: list[str]) -> list[Message]:
    """Leave out, with a remark, each message that a link or a time shows to be older than another about its event."""
    headers = {message: header_of(message) for message in messages}
    by_event: dict[tuple[str, str], list[Message]] = {}
    for message, header in headers.items():
        if header.reference:
            by_event.setdefault((message.first("isin"), header.reference), []).append(message)
    replaced = set()
    for same_event in by_event.values():
        *older, latest = oldest_first(same_event, lambda message: headers[message])
        for message in older:
            header = headers[message]
            is_linked = any(headers[other].links_to(header) for other in same_event)
            if is_linked or header.was_prepared_before(headers[latest].prepared_at):
                remarks.append(f"{message.where}: this message is passed over, because a later one replaces it.")
                replaced.add(message)
    return [message for message in messages if message not in replaced]


def _latest(headers: dict[int, Header]) -> int:
    """Return the position of the latest message. Each test narrows the candidates, unless it would leave none."""
    candidates = list(headers)

    def narrow(may_be_latest: Callable[[Header], bool]) -> None:
        candidates[:] = [position for position in candidates if may_be_latest(headers[position])] or candidates

    replaced = {identifier for header in headers.values() for identifier in header.previous}
    narrow(lambda header: replaced.isdisjoint(header.identifiers))
    # A candidate without a time is still later than the message that it replaces, so all times count at first.
    newest = max(header.prepared_at for header in headers.values())
    narrow(lambda header: not header.was_prepared_before(newest))
    newest = max(headers[position].prepared_at for position in candidates)
    narrow(lambda header: not header.was_prepared_before(newest))
    # A link to a message that has not come yet still shows that the event's first message is not its latest.
    missing = replaced.difference(*(header.identifiers for header in headers.values()))
    successors = [header for header in headers.values() if header.function != "NEWM" and missing & {*header.previous}]
    continued = {header.reference for header in successors}
    narrow(lambda header: header.function != "NEWM" or header.reference not in continued)
    return candidates[-1]
