"""Starting drafts from notifications, each held against the last one on the same event."""

import datetime
import json
from collections.abc import Iterator
from typing import Any

from noticegen.desk.actions import rules
from noticegen.desk.records import accounts, drafts, instruments, notices, venues
from noticegen.desk.records.drafts import Draft
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.announcements import read_messages
from noticegen.reading.announcements.proposal import Proposal, Value, as_keys, propose
from noticegen.reading.tables.instrument_list import CURRENT

_TERMS = ("event", "ex_date", "record_date", "payment_date")
MOST_AT_ONCE = 50


def _values(proposal: Proposal, prefix: str = "") -> Iterator[tuple[str, Value]]:
    for name, value in proposal.items():
        yield from [(prefix + name, value)] if isinstance(value, Value) else _values(value, f"{prefix}{name}.")


def start_drafts(desk: Desk, user: accounts.User, venue: str, stage: str, files: dict[str, bytes]) -> list[Draft]:
    """One for each message, or none at all."""
    if not (venue_id := venues.id_of(desk, venue)):
        raise not_allowed("Choose the venue first.")
    messages = [message for name, content in files.items() for message in read_messages(content, name)]
    if not 0 < len(messages) <= MOST_AT_ONCE:
        raise not_allowed(f"Choose files with between 1 and {MOST_AT_ONCE} messages.")
    listed = CURRENT if venue_id in instruments.loaded(desk) else None
    started = []
    with desk.transaction():
        for message in messages:
            proposal = propose(message, venue, listed, datetime.date.today())
            draft = Draft(as_keys(proposal) | {"number": "next"})
            if draft.keys["stage"] != "cancellation":
                draft.keys["stage"] = stage
            draft.memory["sources"] = {
                path: vars(value) for path, value in _values(proposal) if value.source != "fill in"
            }
            _relate(desk, draft, venue_id, message.value("reference"), proposal)
            drafts.save(desk, user, draft)
            started.append(draft)
    return started


def _relate(desk: Desk, draft: Draft, venue: str, reference: str, proposal: Proposal) -> None:
    terms = {path: value.text for path, value in _values(proposal) if path.startswith(_TERMS)}
    terms["stage"] = proposal["stage"].text
    isin, earlier = proposal["underlying"]["isin"].text, list[Any]()
    for row in drafts.messages_on(desk, venue, isin):
        was = json.loads(row["terms"])
        # Each sender has a reference of its own for one event.
        is_alike = terms["ex_date"] and all(was.get(key) == terms[key] for key in ("ex_date", "event.type"))
        if is_alike or (reference and row["reference"] == reference):
            earlier.append(row)
    if earlier:
        # The same message may be dropped twice, and must then show the same changes.
        last = next((row for row in earlier if json.loads(row["terms"]) != terms or row["notice"]), earlier[0])
        was = json.loads(last["terms"])
        changes = [
            (path, was.get(path, ""), terms.get(path, "")) for path in was | terms if was.get(path) != terms.get(path)
        ]
        draft.memory["since"] = {"received_at": last["received_at"], "changes": changes}
    for notice in (notices.notice(desk, rules.latest_word(desk, row["notice"])) for row in earlier if row["notice"]):
        if notice.state != "withdrawn":
            draft.memory["since"]["notice"] = notice.id
            draft.keys["follows"] = notice.number if notice.is_issued else ""
            break
    draft.memory["message"] = drafts.note_message(desk, venue, isin, reference, terms)
