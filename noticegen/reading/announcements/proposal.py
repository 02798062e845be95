"""The draft of a notice that a company's announcement proposes."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION
from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.core.values.money import major
from noticegen.reading.announcements.entitlement import Entitlement
from noticegen.reading.announcements.events import PAYMENTS, READERS
from noticegen.reading.announcements.message import (
    BY_HAND,
    Message,
    Name,
    Option,
    StatedTerm,
    agreed,
    cut_off,
    exact,
    not_understood,
)
from noticegen.reading.announcements.values import SourcedText, lines_with_sources, parsed, value_of
from noticegen.reading.values.codes import parse_isin, parse_text
from noticegen.reading.values.products import ALL

_FUNCTIONS = ("NEWM", "REPL", "REPE", "RMDR", "ADDB", "WITH")
_NO_ENTITLEMENT = ("NOAC", "LAPS", "SLLE", "BUYA", "OVER", "ABST", "CONN", "CONY")
"""Options to do nothing, to trade the rights, to ask for more, or to vote."""
WITHDRAWN = "The issuer has withdrawn the event."


@dataclass(frozen=True)
class Proposal:
    where: Where
    terms: Draft
    """The keys of one adjustment, and its ex_date."""
    is_withdrawal: bool
    remarks: tuple[str, ...]

    @property
    def isin(self) -> str:
        return self.terms.part("underlying").text("isin")

    @property
    def occasion(self) -> tuple[str, bool]:
        """Those that have it in common can be in one notice."""
        return self.terms.text("ex_date"), self.is_withdrawal


def _needed(message: Message, name: Name) -> StatedTerm:
    if not (said := message.one(name)) or not said.value:
        raise cut_off(message.where, f"it has no {name}")
    return said


def propose(message: Message) -> Proposal:
    function, event = _needed(message, "function"), _needed(message, "event")
    if function.value in ("CANC", "PROC"):
        remedy = "It does not call off the event. Wait for the message that replaces it, or ask the sender."
        raise refusal("not-an-event", function.where, f"{function.value} voids an earlier message. {remedy}")
    if function.value not in _FUNCTIONS:
        raise not_understood(function.where, function.value)
    if event.value not in READERS:
        remedy = f"The known ones are {', '.join(READERS)}. If contracts must be adjusted, write the file by hand."
        raise refusal("not-an-event", event.where, f"the event code {quoted(event.value)} is not read. {remedy}")
    if message.where.line and not message.all("isin"):
        raise cut_off(message.where, "it names no share")
    remarks = [] if message.value("isin") else ["The message gives no ISIN. Fill in which share it is about."]
    terms, events = _read_whole(message, event.value, remarks)
    for entry in events:
        entry.set(type=SourcedText(entry.text("type"), f"{event.where.key} {event.value}"))
    share = {"name": parsed(message.one("name"), parse_text), "isin": parsed(message.one("isin"), parse_isin)}
    draft = Draft.of(underlying=share, event=events if events[1:] else events[0], **dict(_dates(terms)))
    if terms.is_indicative:
        draft.set(subject_to=SourcedText("confirmation of the amount, which is indicative", "the rate's status"))
    return Proposal(message.where, draft, function.value == "WITH", (*remarks, *terms.remarks))


def _applicable(message: Message, code: str, remarks: list[str]) -> list[Entitlement]:
    every = [Entitlement(message, option) for option in message.options]
    live = [terms for terms in every if not _why_not(terms) and not terms.has_shares]
    has_cash_alone = any(not terms.is_empty or terms.option.value("option_type") == "CASH" for terms in live)
    kept = []
    for number, terms in enumerate(every, 1):
        is_scrip = code == "DVOP" and not any(movement.is_cash for movement in terms.option.movements)
        is_instead = code in PAYMENTS and terms.has_shares and (has_cash_alone or is_scrip)
        if why := _why_not(terms) or ("it has shares in the place of the cash" if is_instead else ""):
            remarks.append(f"Option {terms.option.value('option_number') or number} is passed over: {why}.")
        else:
            kept.append(terms)
    if (
        every
        and all(terms.option.value("option_status") == "CANC" for terms in every)
        and message.value("function") != "WITH"
    ):
        raise refusal("not-an-event", every[0].option.where, "every option is cancelled. Ask the sender what applies.")
    return kept or [Entitlement(message, Option(message.where))]


def _why_not(terms: Entitlement) -> str:
    if terms.option.value("option_status") == "CANC":
        return "it is cancelled"
    return f"it is {kind}" if (kind := terms.option.value("option_type")) in _NO_ENTITLEMENT else ""


def _read_whole(message: Message, code: str, remarks: list[str]) -> tuple[Entitlement, list[Draft]]:
    """Where holders can choose, every choice must come to the same event, though some may say less of it."""
    read = []
    for terms in _applicable(message, code, remarks):
        read.append((terms, list(READERS[code](terms, code))))
        terms.require_all_used(code)
    chosen = max(read, key=lambda pair: (len(_known(pair[1])), not pair[0].is_indicative))
    for terms, events in read:
        is_alike = terms.is_empty or _by_path(events).keys() == _by_path(chosen[1]).keys()
        if not (is_alike and _known(events).items() <= _known(chosen[1]).items()):
            problem = "holders can choose between several offers, and this one disagrees with another."
            raise refusal("ambiguous", terms.option.where, f"{problem} {BY_HAND}")
    return chosen


def _by_path(events: list[Draft]) -> dict[str, str]:
    return Draft.of(event=events).by_path()


def _known(events: list[Draft]) -> dict[str, str]:
    return {path: exact(text) for path, text in _by_path(events).items() if text}


def _dates(terms: Entitlement) -> Iterator[tuple[str, str]]:
    ex_date, effective = value_of(agreed(terms.anywhere("ex_date"))), terms.anywhere("effective_date")
    if not ex_date and effective and effective[0].value:
        ex_date = SourcedText(source=f"fill in: {effective[0].where.key} is {effective[0].value}")
    yield "ex_date", ex_date
    yield "record_date", value_of(agreed(terms.anywhere("record_date")))
    # Cash and new shares are often paid on different days.
    payments = sorted({term.value for term in terms.anywhere("payment_date")} - {""})
    several = SourcedText(source=f"fill in: the message has {' and '.join(payments)}")
    yield "payment_date", several if payments[1:] else value_of(agreed(terms.anywhere("payment_date")))


def with_share(proposal: Proposal, listed: Mapping[str, str] | None) -> Proposal:
    """`listed` has the keys of `underlying` that an instrument list gives, or is None without a list."""
    share, terms = proposal.terms.part("underlying"), proposal.terms.copy()
    if listed is None:
        terms.part("underlying").set(symbol="", currency="", market="")
    else:
        lacking = [key for key in ("name", "symbol", "currency") if key not in listed]
        terms.set(underlying={key: share.text(key) for key in ("isin", *lacking)})
    own = major((listed or {}).get("currency", ""))
    for event in terms.events:
        amounts = (event.text(name) for name, key in event.section.keys.items() if key.is_amount)
        for currency in {amount[:3] for amount in amounts if amount and own} - {own}:
            terms.set(fx={"pair": SourcedText(f"{currency}/{own}", "the amount's currency"), "rate": ""})
    return replace(proposal, terms=terms)


def proposed_draft(proposals: Sequence[Proposal], venue: str, instruments: str | None, today: datetime.date) -> Draft:
    """Return one draft for proposals that have the same occasion."""
    first = proposals[0]
    kind = CANCELLATION if first.is_withdrawal else ANTICIPATED
    draft = Draft.of(
        venue=venue,
        number=SourcedText(source="fill in, or write next"),
        date=SourcedText(today.isoformat(), "today"),
        stage=SourcedText(kind.stage, "the message's function"),
    )
    if first.is_withdrawal:
        draft.set(follows="", reason=WITHDRAWN)
    if instruments:
        draft.set(instruments=instruments, products=ALL)
    if len(adjustments := _by_share(proposals)) == 1:
        return draft | adjustments[0]
    draft.set(ex_date=first.terms.text("ex_date"), adjustments=[entry.without("ex_date") for entry in adjustments])
    return draft


def _by_share(proposals: Sequence[Proposal]) -> list[Draft]:
    """Several events of one share are one adjustment. Its cash comes first."""
    found: dict[object, Draft] = {}
    for number, proposal in enumerate(proposals):
        if (first := found.setdefault(proposal.isin or number, proposal.terms)) is proposal.terms:
            continue
        events = [*first.events, *proposal.terms.events]
        kinds = [EVENT_TYPES[event.text("type")] for event in events]
        if len(set(kinds)) < len(kinds) or sum(not kind.pays_cash for kind in kinds) > 1:
            problem = f"another message is also about {proposal.isin} and this ex-date, and may or may not be replaced."
            raise refusal("ambiguous", proposal.where, f"{problem} Leave one out, or write the event file by hand.")
        dates = {key: "" for key in ("record_date", "payment_date") if first.text(key) != proposal.terms.text(key)}
        events.sort(key=lambda event: not EVENT_TYPES[event.text("type")].pays_cash)
        found[proposal.isin] = first | proposal.terms | Draft.of(**dates, event=events)
    return list(found.values())


def as_text(draft: Draft, remarks: Sequence[str]) -> str:
    comments = (f"# {' '.join(remark.split())}" for remark in dict.fromkeys(remarks))
    return "\n".join([*comments, *lines_with_sources(draft.values)]) + "\n"
