"""This module turns the log's entries and the announcements on a corporate action into the dossier's steps."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from noticegen.core.ledger.corporate_action import adjustments_of
from noticegen.desk.actions.announced import AnnouncementComparison, change_in_words
from noticegen.desk.actions.announced_terms import differences
from noticegen.desk.records.announcements import StoredMessage
from noticegen.desk.records.desk_notices import DeskNotice, load_revision
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry

_UNKNOWN_ACTOR = ""


@dataclass(frozen=True)
class TimelineEntry:
    entry: LogEntry
    text: str
    message: StoredMessage | None = None
    """The announcement that was loaded or dismissed."""
    attempts: list[LogEntry] = field(default_factory=list)
    """For a run of sending, the last entry on each address."""
    differences: list[str] = field(default_factory=list)
    """How a notice and the latest announcement differed after this step. Any difference put the notice on hold."""


def steps(desk: Desk, entries: list[LogEntry], events: list[AnnouncementComparison]) -> list[TimelineEntry]:
    messages = {message.id: message for each in events for message in each.event.messages}
    found: list[TimelineEntry] = []
    comparer = _Comparer(events)
    index_entries = _index_entries(entries)
    for _, run in groupby(_one_entry_per_message(entries, messages), _group_key):
        entry, *rest = run
        if entry.action in ("delivery", "copy"):
            found.append(_sending([entry, *rest]))
        elif entry.action == "announcements":
            message = messages[entry.details["message"]]
            what = "the withdrawal of the event" if message.withdraws else "an announcement"
            found.append(TimelineEntry(entry, f"Loaded {what}", message, differences=comparer.add_message(message)))
        elif entry.action != "file":
            if entry.action in ("submit", "withdraw"):
                comparer.revisions.pop(entry.notice, None)
            indexed = index_entries.get((entry.notice, entry.details["revision"])) if entry.action == "submit" else None
            mismatches = comparer.add_revision(load_revision(desk, indexed)) if indexed else []
            dismissed = messages[entry.details["message"]] if entry.action == "dismiss" else None
            found.append(TimelineEntry(entry, log.in_words(entry), dismissed, differences=mismatches))
    return found


def _index_entries(entries: list[LogEntry]) -> dict[tuple[int | None, int], LogEntry]:
    """Return the entry that has the record of each revision, by the notice's id and the revision's number.

    It follows the submission at once, or, for a notice of an earlier release, comes from the upgrade.
    """
    revisions, index_entries = {}, {}
    for entry in entries:
        if entry.action == "submit":
            revisions[entry.notice] = entry.details["revision"]
        elif entry.action == "file" and entry.details.get("record") and entry.notice in revisions:
            index_entries[entry.notice, revisions[entry.notice]] = entry
    return index_entries


def _one_entry_per_message(entries: list[LogEntry], messages: dict[int, StoredMessage]) -> list[LogEntry]:
    """Return the entries, with each entry that loaded a file of announcements split into one for each message."""
    unplaced, placed = dict(messages), []
    for entry in entries:
        if entry.action != "announcements":
            placed.append(entry)
            continue
        for key in entry.details["messages"]:
            if unplaced.pop(key, None):
                placed.append(LogEntry(entry.at, entry.actor, entry.action, None, {"message": key}))
    # Earlier releases did not log who loaded a message, so only its time gives it a place.
    for key, message in sorted(unplaced.items()):
        place = sum(entry.at < message.received_at or entry.actor == _UNKNOWN_ACTOR for entry in placed)
        placed.insert(place, LogEntry(message.received_at, _UNKNOWN_ACTOR, "announcements", None, {"message": key}))
    return placed


def _group_key(entry: LogEntry) -> object:
    """Return a value that the entries of one run of sending share, and that no other entry has."""
    return (entry.action, entry.notice, entry.actor) if entry.action in ("delivery", "copy") else id(entry)


def _sending(run: list[LogEntry]) -> TimelineEntry:
    attempts = list({entry.details["email"]: entry for entry in run}.values())
    counts = Counter(entry.details["status"] for entry in attempts)
    what = "A further copy" if run[0].action == "copy" else "E-mails"
    text = f"{what}: {', '.join(f'{count} {status}' for status, count in counts.items())}"
    return TimelineEntry(run[-1], text, attempts=attempts)


class _Comparer:
    """A comparer follows the latest revisions and announcements through time, and says how their terms differ."""

    def __init__(self, events: list[AnnouncementComparison]) -> None:
        self.events = events
        self.revisions: dict[int | None, DeskNotice] = {}
        self.latest: dict[int, StoredMessage] = {}
        """The latest message so far of each event, by the index of that event."""

    def add_message(self, message: StoredMessage) -> list[str]:
        index = next(index for index, each in enumerate(self.events) if message in each.event.messages)
        oldest_first = self.events[index].event.messages
        if oldest_first.index(message) < oldest_first.index(self.latest.get(index, message)):
            return []  # The sender had already replaced it by one that was loaded before it.
        self.latest[index] = message
        return [line for revision in self.revisions.values() for line in self._compare(index, revision)]

    def add_revision(self, revision: DeskNotice) -> list[str]:
        self.revisions.pop(revision.replaces, None)
        self.revisions[revision.id] = revision
        return [line for index in self.latest for line in self._compare(index, revision)]

    def _compare(self, index: int, revision: DeskNotice) -> Iterator[str]:
        message = self.latest[index]
        if message.withdraws or revision.kind.cancels:
            return
        for adjustment in adjustments_of(revision):
            is_on_its_share = adjustment.subject.shares_code(self.events[index].adjustment.subject)
            if is_on_its_share and (changes := differences(message, adjustment)):
                terms = "; ".join(map(change_in_words, changes))
                yield f"Announcement {message.id} had other terms than {revision.number}. {terms}."
