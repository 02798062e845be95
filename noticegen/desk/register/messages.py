"""Filing announcements for the whole team, and starting drafts from them."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.inbox import Inbox, InboxEntry, first_keys
from noticegen.desk.records import accounts, announcements, drafts, instruments, venues
from noticegen.desk.records.announcements import FiledMessage, MessageFacts
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.announcements import messages_in
from noticegen.reading.announcements.events import NO_ADJUSTMENT
from noticegen.reading.announcements.message import Message
from noticegen.reading.announcements.proposal import WITHDRAWN, Proposal, propose, proposed_draft, with_share
from noticegen.reading.announcements.values import FILL_IN, source_of

MOST_AT_ONCE = 50


@dataclass
class Filing:
    ids: list[int] = field(default_factory=list)
    new: int = 0
    remarks: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """Why a person has to read some of the messages."""

    def __str__(self) -> str:
        return f"Announcements filed: {self.new} new, {len(self.ids) - self.new} known already."


def file(desk: Desk, user: accounts.User | None, venue: str, files: Mapping[str, bytes]) -> Filing:
    """A message whose terms are refused is filed too, with the reason. A file that is not whole stops them all."""
    venues.require_known(desk, venue)
    filing = Filing()
    _file_all(desk, user, venue, messages_in(files, filing.remarks), filing)
    return filing


def _file_all(desk: Desk, user: accounts.User | None, venue: str, messages: Sequence[Message], filing: Filing) -> None:
    with desk.transaction():
        if user:
            accounts.require(desk, user)
        withdrawn = []
        for message in messages:
            terms, facts = _read(desk, venue, message, filing)
            serial = f"{message.value('function')} {message.value('serial')}"
            number, is_new = announcements.add(desk, venue, terms, serial, facts)
            filing.ids.append(number)
            filing.new += is_new
            withdrawn += [facts["isin"]] * (is_new and facts["withdraws"])
        if filing.new:
            log.record(
                desk, user.name if user else None, "announcements", venue=venue, count=filing.new, withdrawn=withdrawn
            )


def _read(desk: Desk, venue: str, message: Message, filing: Filing) -> tuple[Draft, MessageFacts]:
    name = log.printable_line(message.value("name"))
    facts = MessageFacts(
        code=message.value("event"),
        withdraws=message.value("function") == "WITH",
        isin=log.printable_line(message.value("isin")),
        reference=log.printable_line(message.value("reference")),
        ex_date=next((said.value for said in message.all("ex_date")), ""),
        problem=None,
    )
    try:
        proposal = _proposed(desk, venue, message)
    except NoticeError as error:
        problem = error.findings[0]
        if facts["code"] not in NO_ADJUSTMENT and not facts["withdraws"]:
            filing.unread.append(f"{problem.where}: {problem.message}")
        return Draft.of(underlying={"name": name}), facts | {"problem": problem.message}
    filing.remarks += (f"{proposal.where}: {remark}" for remark in proposal.remarks)
    if "name" not in (share := proposal.terms.part("underlying")):
        share.set(name=name)
    return proposal.terms, facts | {"ex_date": proposal.terms.text("ex_date")}


def _proposed(desk: Desk, venue: str, message: Message) -> Proposal:
    proposal = propose(message)
    return with_share(proposal, instruments.details_of(desk, venue, proposal.isin))


def start_drafts(desk: Desk, user: accounts.User, venue: str, stage: str, files: dict[str, bytes]) -> list[StoredDraft]:
    """One for each message, or none at all. The messages are filed too."""
    if not (venue_id := venues.id_of(desk, venue)):
        raise not_allowed("Choose the venue first.")
    messages, filing, today = messages_in(files, []), Filing(), datetime.date.today()
    if not 0 < len(messages) <= MOST_AT_ONCE:
        raise not_allowed(f"Choose files with between 1 and {MOST_AT_ONCE} messages.")
    proposals, started = [_proposed(desk, venue_id, message) for message in messages], []
    with desk.transaction():
        _file_all(desk, user, venue_id, messages, filing)
        for proposal, number in zip(proposals, filing.ids, strict=True):
            head = first_keys(desk, venue_id, CANCELLATION.stage if proposal.is_withdrawal else stage, today)
            stored = StoredDraft(proposed_draft([proposal], venue, None, today) | head)
            told = {path: text for path, text in proposal.terms.by_path().items() if source_of(text) != FILL_IN}
            stored.memory = {
                "message": [number],
                "remarks": list(proposal.remarks),
                "sources": {path: {"text": text, "source": source_of(text)} for path, text in told.items()},
            }
            _relate(stored, Inbox().entry(desk, announcements.event_of(desk, number)), number)
            drafts.save(desk, user, stored)
            started.append(stored)
    return started


def _relate(stored: StoredDraft, entry: InboxEntry, number: int) -> None:
    """Show what has changed since the message before, and follow the notice that is on the event."""
    earlier = [message for message in entry.event.messages if message.id < number]
    own = next(message for message in entry.event.messages if message.id == number)
    if earlier:
        was, now = (message.terms.without("underlying").by_path() for message in (earlier[-1], own))
        changes = [(path, was.get(path, ""), now.get(path, "")) for path in was | now]
        stored.memory["since"] = {
            "received_at": earlier[-1].received_at,
            "changes": [c for c in changes if c[1] != c[2]],
        }
    if entry.statement:
        notice = entry.statement.notice.registered
        stored.memory.setdefault("since", {"received_at": own.received_at, "changes": []})["notice"] = notice.id
        stored.draft.set(follows=notice.number if notice.is_issued else "")


def first_draft(desk: Desk, messages: Sequence[FiledMessage], stage: str) -> StoredDraft:
    """Return the draft of the first notice on events with one ex-date."""
    draft = first_keys(desk, messages[0].venue, stage, datetime.date.today())
    adjustments = [_adjustment(desk, message) for message in messages]
    if adjustments[1:]:
        draft.set(adjustments=adjustments)
        draft.move_into_adjustments(["products"])
    else:
        draft |= adjustments[0]
    draft.set(ex_date=messages[0].ex_date)
    names = [instruments.names_of(desk, message.venue, message.isin)[1] for message in messages]
    ids = [message.id for message in messages]
    return StoredDraft(draft, memory={"message": ids, "companies": list(filter(None, names))})


def _adjustment(desk: Desk, message: FiledMessage) -> Draft:
    share = message.terms.part("underlying").copy()
    share.set(isin=message.isin)
    if (instruments.details_of(desk, message.venue, message.isin) or {}).get("name"):
        share.remove("name")  # the list's is the one that members know
    return message.terms.without("ex_date") | Draft.of(underlying=share)


def next_draft(desk: Desk, message_ids: Sequence[int]) -> StoredDraft:
    """What the board asks for on these announcements: a first notice, or a change to the one that there is."""
    found = [Inbox().entry(desk, announcements.event_of(desk, number)) for number in message_ids]
    first = found[0]
    if not (first.statement and first.purpose):
        if len({entry.event.latest.ex_date for entry in found}) > 1 or any(entry.statement for entry in found):
            raise not_allowed("The announcements or their notices have changed since. Look at the board again.")
        return first_draft(desk, [entry.event.latest for entry in found], ANTICIPATED.stage)
    codes, today = first.statement.subject.codes, str(datetime.date.today())
    only = codes if first.purpose == CANCELLATION.stage else ()
    stored = drafting.from_notice(desk, first.statement.notice.id, first.purpose, only)
    stored.memory["message"] = [first.message.id]
    if first.purpose != "revision":
        stored.draft.set(date=today, reason=WITHDRAWN if first.state == "withdrawn" else "The terms have changed.")
    if first.state == "changed":
        changes = [(change.label, change.was, change.now) for change in first.changes]
        stored.memory["announced"] = [{"company": first.company, "changes": changes}]
        _take_over(stored.draft, first.event.latest, codes)
    return stored


def _take_over(draft: Draft, message: FiledMessage, codes: Collection[str]) -> None:
    """Put the announced terms into a draft. One share's new ex-date is not given to the notice's others."""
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


def _with_announced(event: Draft, announced: list[Draft]) -> Draft:
    """Which events the notice has, and what it calls another company, are the drafter's to decide."""
    for stated in announced:
        if stated.event_type is event.event_type:
            return event | stated.without("company").without_blanks()
    return event
