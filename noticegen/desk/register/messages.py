"""Filing announcements for the whole team, and starting drafts from them."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from noticegen.core.values.findings import NoticeError
from noticegen.core.values.keys import as_key
from noticegen.desk.actions.inbox import Inbox, InboxEntry, draft_keys
from noticegen.desk.records import accounts, announcements, drafts, instruments, venues
from noticegen.desk.records.announcements import FiledMessage
from noticegen.desk.records.drafts import Draft
from noticegen.desk.register import drafting
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.announcements import messages_in
from noticegen.reading.announcements.events import NO_ADJUSTMENT
from noticegen.reading.announcements.message import Message
from noticegen.reading.announcements.proposal import WITHDRAWN, Proposal, event_file, propose, with_share
from noticegen.reading.announcements.values import as_keys, by_path
from noticegen.reading.definitions.yaml_tree import adjustments_in, entries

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
            facts = _facts(desk, venue, message, filing)
            serial = f"{message.value('function')} {message.value('serial')}"
            number, is_new = announcements.add(desk, venue, facts.pop("terms"), serial, **facts)
            filing.ids.append(number)
            filing.new += is_new
            withdrawn += [facts["isin"]] * (is_new and facts["withdraws"])
        if filing.new:
            log.record(
                desk, user.name if user else None, "announcements", venue=venue, count=filing.new, withdrawn=withdrawn
            )


def _facts(desk: Desk, venue: str, message: Message, filing: Filing) -> dict[str, Any]:
    facts: dict[str, Any] = {"code": message.value("event"), "withdraws": message.value("function") == "WITH"}
    facts |= {name: log.printable_line(message.value(name)) for name in ("isin", "reference")}
    try:
        proposal = _proposed(desk, venue, message)
    except NoticeError as error:
        problem, name = error.findings[0], log.printable_line(message.value("name"))
        if facts["code"] not in NO_ADJUSTMENT and not facts["withdraws"]:
            filing.unread.append(f"{problem.where}: {problem.message}")
        days = (said.value for said in message.all("ex_date"))
        return facts | {"terms": {"underlying": {"name": name}}, "ex_date": next(days, ""), "problem": problem.message}
    filing.remarks += (f"{proposal.where}: {remark}" for remark in proposal.remarks)
    terms = as_keys(proposal.terms)
    terms["underlying"].setdefault("name", log.printable_line(message.value("name")))
    return facts | {"terms": terms, "ex_date": terms["ex_date"]}


def _proposed(desk: Desk, venue: str, message: Message) -> Proposal:
    proposal = propose(message)
    return with_share(proposal, instruments.details_of(desk, venue, proposal.isin))


def start_drafts(desk: Desk, user: accounts.User, venue: str, stage: str, files: dict[str, bytes]) -> list[Draft]:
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
            head = draft_keys(desk, venue_id, "cancellation" if proposal.is_withdrawal else stage, today)
            sourced = event_file([proposal], venue, None, today)
            draft = Draft(as_keys(sourced) | head, memory={"message": number, "remarks": proposal.remarks})
            told = ((path, value) for path, value in by_path(proposal.terms) if value.source != "fill in")
            draft.memory["sources"] = {path: vars(value) for path, value in told}
            _relate(draft, Inbox().entry(desk, announcements.event_of(desk, number)), number)
            drafts.save(desk, user, draft)
            started.append(draft)
    return started


def _relate(draft: Draft, entry: InboxEntry, number: int) -> None:
    """Show what has changed since the message before, and follow the notice that is on the event."""
    earlier = [message for message in entry.event.messages if message.id < number]
    own = next(message for message in entry.event.messages if message.id == number)
    if earlier:
        was, now = (dict(by_path(message.terms | {"underlying": {}})) for message in (earlier[-1], own))
        changes = [(path, was.get(path, ""), now.get(path, "")) for path in was | now]
        draft.memory["since"] = {
            "received_at": earlier[-1].received_at,
            "changes": [c for c in changes if c[1] != c[2]],
        }
    if entry.statement:
        notice = entry.statement.filed.notice
        draft.memory.setdefault("since", {"received_at": own.received_at, "changes": []})["notice"] = notice.id
        draft.keys["follows"] = notice.number if notice.is_issued else ""


def first_draft(desk: Desk, messages: Sequence[FiledMessage], stage: str) -> Draft:
    """Of the first notice on events with one ex-date."""
    keys = draft_keys(desk, messages[0].venue, stage, datetime.date.today())
    adjustments = [_adjustment(desk, message) for message in messages]
    if adjustments[1:]:
        shared = {"products": keys.pop("products")} if "products" in keys else {}
        keys |= {"adjustments": [shared | adjustment for adjustment in adjustments]}
    else:
        keys |= adjustments[0]
    names = [instruments.names_of(desk, message.venue, message.isin)[1] for message in messages]
    memory = {"message": [message.id for message in messages], "companies": list(filter(None, names))}
    return Draft(keys | {"ex_date": messages[0].ex_date}, memory=memory)


def _adjustment(desk: Desk, message: FiledMessage) -> dict[str, Any]:
    terms = {key: value for key, value in message.terms.items() if key != "ex_date"}
    share = terms.get("underlying", {}) | {"isin": message.isin}
    if (instruments.details_of(desk, message.venue, message.isin) or {}).get("name"):
        share.pop("name", None)  # the list's is the one that members know
    return terms | {"underlying": share}


def next_draft(desk: Desk, message_ids: Sequence[int]) -> Draft:
    """What the board asks for on these announcements: a first notice, or a change to the one that there is."""
    found = [Inbox().entry(desk, announcements.event_of(desk, number)) for number in message_ids]
    first = found[0]
    if not (first.statement and first.purpose):
        if len({entry.event.latest.ex_date for entry in found}) > 1 or any(entry.statement for entry in found):
            raise not_allowed("The announcements or their notices have changed since. Look at the board again.")
        return first_draft(desk, [entry.event.latest for entry in found], "anticipated")
    codes, today = first.statement.subject.codes, str(datetime.date.today())
    draft = drafting.from_notice(
        desk, first.statement.filed.id, first.purpose, codes if first.purpose == "cancellation" else ()
    )
    draft.memory["message"] = first.message.id
    if first.purpose != "revision":
        draft.keys |= {"date": today, "reason": WITHDRAWN if first.state == "withdrawn" else "The terms have changed."}
    if first.state == "changed":
        take_over(draft, first, codes)
    return draft


def take_over(draft: Draft, entry: InboxEntry, codes: Collection[str]) -> None:
    """Put the announced terms into a draft. One share's new ex-date is not given to the notice's others."""
    message, levels = entry.event.latest, drafting.levels_of(draft.keys, codes)
    changes = [(change.label, change.was, change.now) for change in entry.changes]
    draft.memory["announced"] = [*draft.memory.get("announced", ()), {"company": entry.company, "changes": changes}]
    if message.ex_date and len(levels) == len(adjustments_in(draft.keys)):
        if message.ex_date != draft.keys.get("ex_date"):
            for level in (draft.keys, *levels):
                level.pop("adjustment_date", None)
        draft.keys["ex_date"] = message.ex_date
    for level in levels:
        level |= {key: message.terms[key] for key in ("record_date", "payment_date") if message.terms.get(key)}
        events = entries(level.get("event") or draft.keys.get("event"))
        level["event"] = [_with_announced(event, message.events) for event in events]


def _with_announced(event: dict[str, Any], announced: list[dict[str, Any]]) -> dict[str, Any]:
    """Which events the notice has, and what it calls another company, are the drafter's to decide."""
    same = (stated for stated in announced if as_key(stated["type"]) == as_key(event["type"]))
    return event | {key: value for key, value in next(same, {}).items() if value and key != "company"}
