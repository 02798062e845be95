"""A dossier is a zip file with everything on one corporate action, and a page that says what happened in order.

It is made from stored records alone. No notice is calculated or rendered again.
"""

import difflib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from noticegen.core.ledger.corporate_action import actions_among, in_order
from noticegen.core.ledger.record import Record
from noticegen.desk.actions import announced
from noticegen.desk.actions.overview import Overview, overview
from noticegen.desk.evidence import timeline
from noticegen.desk.evidence.zip_file import SafeZipFile, safe_name
from noticegen.desk.records import notices
from noticegen.desk.records.announcements import StoredMessage
from noticegen.desk.records.desk_notices import Action, DeskNotice, load, related_notices
from noticegen.desk.records.notices import Delivery, NoticeRow, Revision
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk, now
from noticegen.reading.definitions.draft_file import as_event_file
from noticegen.reading.values.text import decode
from noticegen.rendering.data.csv_tables import csv_file

_MAIL_NAMES = {"subject": "subject.txt", "text": "message.txt", "html": "message.html"}
_DELIVERY_COLUMNS = ("firm", "email", "status", "changed_at", "detail", "message_id")


@dataclass(frozen=True)
class PackedFile:
    name: str
    path: str
    digest: str


@dataclass(frozen=True)
class PackedRevision:
    stored: Revision
    files: dict[str, list[PackedFile]]
    """The files under outputs, inputs, mail and review."""
    changes: list[str]
    """The lines of the event file that differ from those of the revision before."""


@dataclass(frozen=True)
class PackedNotice:
    notice: NoticeRow
    record: Record
    overview: Overview
    revisions: list[PackedRevision]
    deliveries: list[Delivery]
    copies: list[Delivery]
    attached: list[str]
    """The names of the files that were attached to its e-mail."""


def dossier(desk: Desk, notice_id: int | str) -> bytes:
    """Return the zip file for the corporate action that this notice is on, or for all of them if it is on several."""
    zip_file = SafeZipFile()
    with desk.transaction(writing=False):
        notice = load(desk, notices.notice(desk, notice_id).id)
        related = related_notices(desk, notice)
        actions = _actions(related, notice)
        packed = {each.id: _pack_notice(desk, zip_file, each) for each in _notices_on(related, notice, actions)}
        events = _announced_events(desk, actions)
        messages = {message.id: message for each in events for message in each.event.messages}
        entries = log.entries_about(desk, packed, messages)
        steps, head = timeline.steps(desk, entries, events), log.head(desk)
    logged = [{"id": entry.id} | asdict(entry) for entry in entries]
    zip_file.add("log.json", json.dumps(logged, indent=1).encode())
    texts = {key: _as_text(message) for key, message in messages.items()}
    for key, text in texts.items():
        zip_file.add(f"announcements/{key}.txt", text.encode())
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = templates.get_template("dossier.html").render(
        notice=notice, notices=packed, steps=steps, message_texts=texts, head=head, made_at=now()
    )
    zip_file.add("index.html", page.encode(errors="replace"))
    return zip_file.finished()


def file_name(notice: NoticeRow) -> str:
    return safe_name(f"dossier-{notice.venue}-{notice.number}.zip")


def _actions(related: dict[int, DeskNotice], notice: DeskNotice) -> list[Action]:
    """Return the notice's corporate actions. If it has no event, add those of the notices that it is linked to."""
    linked = [] if _has_event(notice) else filter(notice.is_linked_to, related.values())
    return actions_among(related, notice, *linked)


def _notices_on(related: dict[int, DeskNotice], notice: DeskNotice, actions: list[Action]) -> list[DeskNotice]:
    """Return the actions' notices, and the notices without an event that are linked to them."""
    found = {other.id: other for action in actions for other in action.notices} | {notice.id: notice}
    linked = [other for other in related.values() if any(map(other.is_linked_to, found.values()))]
    return in_order(found | {other.id: other for other in linked if not _has_event(other)})


def _has_event(notice: DeskNotice) -> bool:
    """Return False for an information notice, and for a notice from before the desk that has no event file."""
    return notice.kind.has_event and bool(notice.subjects)


def _announced_events(desk: Desk, actions: list[Action]) -> list[announced.AnnouncementComparison]:
    """Return each announced event that may be about these actions once, with an adjustment that it fits."""
    found = {}
    for action in actions:
        for adjustment in action.adjustments:
            for each in announced.possible_comparisons(desk, action, adjustment):
                found[each.event.messages[0].id] = each
    return list(found.values())


def _as_text(message: StoredMessage) -> str:
    """Return what the desk has kept of a message. The message itself is not stored, since it may show holdings."""
    facts = {
        "ISIN": message.isin,
        "Sender's reference for the event": message.reference,
        "Sender's reference for the message": ", ".join(message.header.identifiers),
        "Function": message.header.function,
        "Prepared": message.header.prepared_at,
        "Event code": message.code,
        "Loaded": message.received_at,
        "Withdraws the event": "yes" if message.withdraws else None,
        "Could not be read": message.problem,
    }
    lines = "".join(f"{label}: {value}\n" for label, value in facts.items() if value)
    terms = message.terms.without_blanks()
    return f"{lines}\n{as_event_file(terms)}" if terms.values else lines


def _pack_notice(desk: Desk, zip_file: SafeZipFile, notice: DeskNotice) -> PackedNotice:
    row = notice.row
    folder = f"notice-{row.id}-{safe_name(row.number)[:30]}"
    revisions: list[PackedRevision] = []
    for revision in notices.revisions(desk, row.id):
        its_folder = f"{folder}/revision-{revision.revision}"
        files = {group: list(_pack_files(desk, zip_file, its_folder, revision, group)) for group in revision.files}
        changes = _changed_lines(desk, revisions[-1].stored, revision) if revisions else []
        revisions.append(PackedRevision(revision, files, changes))
    deliveries, copies = notices.deliveries(desk, row.id), notices.copies(desk, row.id)
    attached = []
    if deliveries:
        rows = ([getattr(delivery, name) for name in _DELIVERY_COLUMNS] for delivery in deliveries + copies)
        zip_file.add(f"{folder}/deliveries.csv", csv_file(_DELIVERY_COLUMNS, rows))
        attached = [name for name, _, _ in revisions[-1].stored.attachments(desk)]
    return PackedNotice(row, notice.record(), overview(desk, row.id), revisions, deliveries, copies, attached)


def _pack_files(desk: Desk, zip_file: SafeZipFile, folder: str, revision: Revision, group: str) -> Iterator[PackedFile]:
    contents = revision.read(desk, group)
    for name, path in blobs.inside(folder if group == "outputs" else f"{folder}/{group}", contents).items():
        if group == "mail":
            path = f"{folder}/mail/{_MAIL_NAMES.get(name, name)}"
        yield PackedFile(name, zip_file.add(path, contents[name]), log.digest(contents[name]))


def _changed_lines(desk: Desk, before: Revision, after: Revision) -> list[str]:
    lines = difflib.unified_diff(_event_lines(desk, before), _event_lines(desk, after), n=1, lineterm="")
    return [line for line in list(lines)[2:] if not line.startswith("@@")]


def _event_lines(desk: Desk, revision: Revision) -> list[str]:
    name = revision.event_file
    return decode(revision.read(desk, "inputs", name)[name], name).splitlines() if name else []
