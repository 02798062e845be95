"""This module stores companies' announcements for the whole team, and starts drafts from them."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from noticegen.core.ledger.corporate_action import NoticeAdjustment
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.inbox import Inbox, InboxEntry, default_keys
from noticegen.desk.records import accounts, announcements, drafts, instruments, venues
from noticegen.desk.records.announcements import MessageColumns, StoredMessage
from noticegen.desk.records.desk_notices import DeskNotice
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.announcements import messages_in
from noticegen.reading.announcements.events import NO_ADJUSTMENT
from noticegen.reading.announcements.message import CANCELLED_BY_SENDER, Message
from noticegen.reading.announcements.order import header_of
from noticegen.reading.announcements.proposal import (
    WITHDRAWN,
    Proposal,
    awaits_confirmation,
    propose,
    proposed_draft,
    with_share,
)
from noticegen.reading.announcements.values import FILL_IN, source_of


@dataclass
class LoadOutcome:
    """What became of the messages in some files."""

    ids: list[int] = field(default_factory=list)
    new_ids: list[int] = field(default_factory=list)
    proposals: dict[int, Proposal | NoticeError] = field(default_factory=dict)
    """For each message's id, the terms that it proposes, or the reason why they were refused."""
    remarks: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """The reasons why a person has to read some of the messages."""

    def __str__(self) -> str:
        return f"Announcements loaded: {len(self.new_ids)} new, {len(self.ids) - len(self.new_ids)} known already."


def load(desk: Desk, user: accounts.User | None, venue: str, files: Mapping[str, bytes]) -> LoadOutcome:
    """Store every message, including those whose terms cannot be read. If a file is cut off, nothing is stored."""
    venues.require_known(desk, venue)
    outcome, withdrawn = LoadOutcome(), []
    messages = messages_in(files, outcome.remarks)
    with desk.transaction():
        actor = accounts.checked_actor(desk, user)
        for message in messages:
            if _load_one(desk, venue, message, outcome) and message.withdraws:
                withdrawn.append(_isin_of(message))
        if outcome.new_ids:
            ids = outcome.new_ids
            log.record(desk, actor, "announcements", venue=venue, count=len(ids), withdrawn=withdrawn, messages=ids)
    return outcome


def _isin_of(message: Message) -> str:
    """Return the share's ISIN as notices write it, in capitals and without spaces. It need not be a valid one."""
    return log.printable_line(message.first("isin")).replace(" ", "").upper()


def _load_one(desk: Desk, venue: str, message: Message, outcome: LoadOutcome) -> bool:
    """Store a message, note in `outcome` what became of it, and return whether it is new."""
    columns = MessageColumns(
        code=log.printable_line(message.first("event")),
        withdraws=message.withdraws,
        isin=_isin_of(message),
        reference=log.printable_line(message.first("reference")),
        ex_date=message.first("ex_date"),
        problem=None,
    )
    name = log.printable_line(message.first("name"))
    proposal: Proposal | NoticeError
    try:
        proposal = with_share(propose(message), instruments.details_of(desk, venue, columns["isin"]))
    except NoticeError as error:
        proposal, terms, finding = error, Draft.of(underlying={"name": name}), error.findings[0]
        if not message.withdraws:  # A withdrawal needs no terms.
            columns["problem"] = finding.message
            if columns["code"] not in NO_ADJUSTMENT:
                outcome.unread.append(f"{finding.where}: {finding.message}")
    else:
        outcome.remarks += (f"{message.where}: {remark}" for remark in proposal.remarks)
        terms, columns["ex_date"] = proposal.terms.copy(), proposal.ex_date
        if "name" not in (share := terms.part("underlying")):
            share.set(name=name)
    message_id, is_new = announcements.add(desk, venue, terms, header_of(message), columns)
    outcome.ids.append(message_id)
    outcome.proposals[message_id] = proposal
    if is_new:
        outcome.new_ids.append(message_id)
    return is_new


def start_drafts(
    desk: Desk, user: accounts.User, venue: str, stage: str, files: Mapping[str, bytes]
) -> tuple[list[StoredDraft], list[str]]:
    """Load the messages, and start a draft from the latest of them about each event.

    Return the drafts, and the reason for each event that has none. Its messages stay loaded all the same.
    """
    if not (venue_id := venues.id_of(desk, venue)):
        raise not_allowed("Choose the venue first.")
    outcome = load(desk, user, venue_id, files)
    started, left_out, inbox = [], [], Inbox()
    for message_id, proposal in outcome.proposals.items():
        event = announcements.event_of(desk, message_id)
        if message_id != [message.id for message in event.messages if message.id in outcome.proposals][-1]:
            continue
        try:
            if isinstance(proposal, NoticeError):
                raise proposal
            stored = _draft_of_proposal(desk, venue_id, stage, proposal)
        except NoticeError as error:
            left_out.append(f"{error.findings[0].where}: {error.findings[0].message}")
            continue
        stored.context["message"] = [message_id]
        _link_to_event(stored, inbox.entry(desk, event), message_id)
        started.append(stored)
    with desk.transaction():
        for stored in started:
            drafts.save(desk, user, stored)
    return started, left_out if outcome.ids else outcome.remarks


def _draft_of_proposal(desk: Desk, venue: str, stage: str, proposal: Proposal) -> StoredDraft:
    """Return a draft that remembers which field of the message each of its values came from."""
    today = datetime.date.today()
    head = default_keys(desk, venue, CANCELLATION.stage if proposal.is_withdrawal else stage, today)
    stored = StoredDraft(proposed_draft([proposal], venue, None, today) | head)
    stated = {path: text for path, text in proposal.terms.by_path().items() if source_of(text) != FILL_IN}
    stored.context["sources"] = {path: {"text": text, "source": source_of(text)} for path, text in stated.items()}
    stored.context["remarks"] = list(proposal.remarks)
    return stored


def _link_to_event(stored: StoredDraft, entry: InboxEntry, message_id: int) -> None:
    """Make a draft show what has changed since the message before, and follow the notice that is on the event."""
    position = [message.id for message in entry.event.messages].index(message_id)
    source = entry.event.messages[position]
    if position:
        before = entry.event.messages[position - 1]
        was, now = before.terms.without("underlying").by_path(), source.terms.without("underlying").by_path()
        paths = [path for path in was | now if was.get(path, "") != now.get(path, "")]
        changes = [(path, was.get(path, ""), now.get(path, "")) for path in paths]
        stored.context["since"] = {"received_at": before.received_at, "changes": changes}
    if entry.adjustment:
        notice = entry.adjustment.notice.row
        stored.context.setdefault("since", {"received_at": source.received_at, "changes": []})["notice"] = notice.id
        stored.draft.set(follows=notice.number if notice.is_issued else "")


def first_draft(desk: Desk, entries: Sequence[InboxEntry], stage: str) -> StoredDraft:
    """Return the draft of a notice on announced events that have one ex-date, and no notice that stands.

    If an event has been revived after its notice was cancelled, the draft follows that cancellation.
    """
    messages = [entry.event.latest for entry in entries]
    draft = default_keys(desk, messages[0].venue, stage, datetime.date.today())
    adjustments = [_adjustment(desk, message) for message in messages]
    if len(adjustments) > 1:
        draft.set(adjustments=adjustments)
        draft.move_into_adjustments(["products"])
    else:
        draft |= adjustments[0]
    draft.set(ex_date=messages[0].ex_date)
    if cancellations := [entry.adjustment.notice.number for entry in entries if entry.adjustment]:
        draft.set(follows=list(dict.fromkeys(cancellations)))
    ids = [message.id for message in messages]
    return StoredDraft(draft, context={"message": ids, "companies": [entry.company for entry in entries]})


def _adjustment(desk: Desk, message: StoredMessage) -> Draft:
    share = message.terms.part("underlying").copy()
    share.set(isin=message.isin)
    if (instruments.details_of(desk, message.venue, message.isin) or {}).get("name"):
        share.remove("name")  # Members know the share by the name on the list.
    return message.terms.without("ex_date") | Draft.of(underlying=share)


def next_draft(desk: Desk, message_ids: Sequence[int]) -> StoredDraft:
    """Return the draft that these announcements call for: a first notice, or a change to the one that they have.

    If somebody has such a draft open already, that one is returned, with its id.
    """
    inbox = Inbox()
    entries = [inbox.entry(desk, announcements.event_of(desk, message_id)) for message_id in message_ids]
    first = entries[0]
    if first.adjustment and first.purpose:
        stored = _change_of_notice(desk, first, first.adjustment, first.purpose)
        about = {first.message.id}
    else:
        has_notice = any(entry.adjustment and entry.state != "no notice" for entry in entries)
        if has_notice or len({entry.event.latest.ex_date for entry in entries}) > 1:
            raise not_allowed("The announcements or their notices have changed since. Look at the board again.")
        stored = first_draft(desk, entries, ANTICIPATED.stage)
        about = {message.id for entry in entries for message in entry.event.messages}
    amends = stored.draft.kind.has_reason
    for other in drafts.all_open(desk):
        has_same_purpose = other.revises == stored.revises and other.draft.kind.has_reason == amends
        if has_same_purpose and about.intersection(other.context.get("message", ())):
            return other
    return stored


def _change_of_notice(
    desk: Desk, entry: InboxEntry, adjustment: NoticeAdjustment[DeskNotice], purpose: str
) -> StoredDraft:
    """Return the revision, update, correction or cancellation that brings a notice into line with an announcement."""
    codes, cancels = adjustment.subject.codes, purpose == CANCELLATION.stage
    stored = drafting.from_notice(desk, adjustment.notice.id, purpose, codes if cancels else ())
    stored.context["message"] = [entry.message.id]
    if purpose != "revision":
        stored.draft.set(date=str(datetime.date.today()), reason=_reason(entry.message))
    if entry.state == "changed" and not cancels:
        changes = [(change.label, change.was, change.now) for change in entry.changes]
        stored.context["announced"] = [{"company": entry.company, "changes": changes}]
        _apply_announced_terms(stored.draft, entry.event.latest, codes)
    return stored


def _reason(message: StoredMessage) -> str:
    """Return the reason that a cancellation, correction or update gives to members."""
    if message.header.function in CANCELLED_BY_SENDER:
        return "The announcement of the event has been cancelled."
    if message.withdraws:
        return WITHDRAWN
    return "The issuer has announced that nothing will be paid." if message.pays_nothing else "The terms have changed."


def _apply_announced_terms(draft: Draft, message: StoredMessage, codes: Collection[str]) -> None:
    """Put the announced terms into a draft. One share's new ex-date is not given to the notice's other shares."""
    adjustments = draft.adjustments_on(codes)
    if message.ex_date and len(adjustments) == len(draft.adjustments):
        if message.ex_date != draft.text("ex_date"):
            for level in draft.levels:
                level.remove("adjustment_date")
        draft.set(ex_date=message.ex_date)
    dates = {key: message.terms.text(key) for key in ("record_date", "payment_date") if message.terms.has(key)}
    for adjustment in adjustments:
        events = adjustment.source_of("event").parts("event")
        adjustment.set(**dates, event=[_with_announced(event, message.events) for event in events])
        if awaits_confirmation(adjustment.text("subject_to")):
            adjustment.remove("subject_to")
        if not message.is_confirmed and not adjustment.has("subject_to"):
            adjustment.set(subject_to=message.terms.text("subject_to"))


def _with_announced(event: Draft, announced: list[Draft]) -> Draft:
    """Return an event with its announced terms. Its type, and what it calls another company, stay the drafter's."""
    for stated in announced:
        if stated.event_type is event.event_type:
            return event | stated.without("company").without_blanks()
    return event
