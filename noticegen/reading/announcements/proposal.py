"""This module turns messages into the draft of a notice."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, CANCELLATION
from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.core.values.money import major
from noticegen.reading.announcements.entitlement import AnnouncedEntitlement
from noticegen.reading.announcements.events import NIL_AMOUNT, PAYMENTS, READERS, WITHOUT_CASH, pays_nothing
from noticegen.reading.announcements.message import (
    BY_HAND,
    CANCELLED_BY_SENDER,
    Message,
    Option,
    Term,
    TermName,
    agreed_term,
    incomplete_message,
    not_understood,
    without_padding_zeros,
)
from noticegen.reading.announcements.values import SourcedText, checked_value, lines_with_sources, sourced_value
from noticegen.reading.values.codes import parse_isin, parse_text
from noticegen.reading.values.products import ALL

_FUNCTIONS = ("NEWM", "REPL", "REPE", "RMDR", "ADDB", "WITH")
_UNCONFIRMED = ("PREU", "COMU", "UCON")
_NO_ENTITLEMENT = ("NOAC", "LAPS", "SLLE", "BUYA", "OVER", "ABST", "CONN", "CONY")
"""The options to do nothing, to trade the rights, to ask for more, or to vote."""
WITHDRAWN = "The issuer has withdrawn the event."
AMOUNT_AWAITED = "confirmation of the indicative amount, which is awaited"
EVENT_AWAITED = "confirmation of the event, which is awaited"


@dataclass(frozen=True)
class Proposal:
    """What one message says that a notice should state."""

    where: Where
    terms: Draft
    """The keys of one adjustment, and its ex_date."""
    is_withdrawal: bool
    remarks: tuple[str, ...]

    @property
    def isin(self) -> str:
        return self.terms.part("underlying").text("isin")

    @property
    def ex_date(self) -> str:
        return self.terms.text("ex_date")


def propose(message: Message) -> Proposal:
    """Read a message's terms. Refuse it if any of them cannot be read, or has no place in an event file."""
    if message.errors:
        raise message.errors[0]
    function, event = _required(message, "function"), _required(message, "event")
    if function.value in CANCELLED_BY_SENDER:
        problem = f"{function.value} voids the sender's announcement, which need not mean that the event is off."
        raise refusal("not-an-event", function.where, f"{problem} Wait for a new message, or ask the sender.")
    if function.value not in _FUNCTIONS:
        raise not_understood(function.where, function.value)
    if event.value not in READERS:
        remedy = f"The known ones are {', '.join(READERS)}. If contracts must be adjusted, write the file by hand."
        raise refusal("not-an-event", event.where, f"the event code {quoted(event.value)} is not read. {remedy}")
    remarks = [] if message.value("isin") else ["The message gives no ISIN. Fill in which share it is about."]
    entitlement, events = _read_options(message, event.value, remarks)
    for entry in events:
        entry.set(type=SourcedText(entry.text("type"), f"{event.where.key} {event.value}"))
    share = {
        "name": checked_value(message.one("name"), parse_text),
        "isin": checked_value(message.one("isin"), parse_isin),
    }
    terms = Draft.of(underlying=share, event=events if len(events) > 1 else events[0], **_dates(entitlement))
    status = message.one("status")
    if status and status.value in _UNCONFIRMED and not message.withdraws:
        terms.set(subject_to=SourcedText(EVENT_AWAITED, f"{status.where.key} {status.value}"))
    elif entitlement.is_indicative:
        terms.set(subject_to=SourcedText(AMOUNT_AWAITED, "the rate's status"))
    return Proposal(message.where, terms, message.withdraws, (*remarks, *entitlement.remarks))


def awaits_confirmation(subject_to: str) -> bool:
    """Return whether a notice's condition is one that was written for an unconfirmed message."""
    return subject_to.startswith("confirmation of") and subject_to.endswith(("is awaited", "is indicative"))


def _required(message: Message, name: TermName) -> Term:
    if not (term := message.one(name)) or not term.value:
        raise incomplete_message(message.where, f"it has no {name}")
    return term


def _read_options(message: Message, code: str, remarks: list[str]) -> tuple[AnnouncedEntitlement, list[Draft]]:
    """Return the option that says most, with its events. Any other option that applies must agree with it."""
    readings = []
    for entitlement in _options_that_apply(message, code, remarks):
        entitlement.take_cash_for_fractions(expects_other_cash=code not in WITHOUT_CASH)
        readings.append((entitlement, list(READERS[code](entitlement, code))))
        entitlement.require_all_taken(code)
    chosen, chosen_events = max(readings, key=lambda pair: (len(_stated_values(pair[1])), not pair[0].is_indicative))
    for entitlement, events in readings:
        has_same_keys = entitlement.is_empty or _by_path(events).keys() == _by_path(chosen_events).keys()
        if not (has_same_keys and _stated_values(events).items() <= _stated_values(chosen_events).items()):
            problem = "holders can choose between several offers, and this one disagrees with another."
            raise refusal("ambiguous", entitlement.option.where, f"{problem} {BY_HAND}")
    return chosen, chosen_events


def _options_that_apply(message: Message, code: str, remarks: list[str]) -> list[AnnouncedEntitlement]:
    """Return the options that decide the adjustment, and add a remark for each of the others."""
    options = message.options
    if options and not message.withdraws and all(option.value("option_status") == "CANC" for option in options):
        raise refusal("not-an-event", options[0].where, "every option is cancelled. Ask the sender what applies.")
    entitlements = [AnnouncedEntitlement(message, option) for option in options]
    offers_cash_alone = any(map(_is_cash_alone, entitlements))
    kept = []
    for number, entitlement in enumerate(entitlements, 1):
        option = entitlement.option
        is_scrip = code == "DVOP" and not any(movement.is_cash for movement in option.movements)
        reason = _reason_to_skip(option)
        if not reason and code in PAYMENTS and entitlement.has_shares and (offers_cash_alone or is_scrip):
            reason = "it has shares in the place of the cash"
        if reason:
            remarks.append(f"Option {option.value('option_number') or number} is passed over: {reason}.")
        else:
            kept.append(entitlement)
    return kept or [AnnouncedEntitlement(message, Option(message.where))]


def _is_cash_alone(entitlement: AnnouncedEntitlement) -> bool:
    if _reason_to_skip(entitlement.option) or entitlement.has_shares:
        return False
    return not entitlement.is_empty or entitlement.option.value("option_type") == "CASH"


def _reason_to_skip(option: Option) -> str:
    if option.value("option_status") == "CANC":
        return "it is cancelled"
    option_type = option.value("option_type")
    return f"it is {option_type}" if option_type in _NO_ENTITLEMENT else ""


def _by_path(events: list[Draft]) -> dict[str, str]:
    return Draft.of(event=events).by_path()


def _stated_values(events: list[Draft]) -> dict[str, str]:
    return {path: without_padding_zeros(text) for path, text in _by_path(events).items() if text}


def _dates(entitlement: AnnouncedEntitlement) -> dict[str, str]:
    ex_date = sourced_value(agreed_term(entitlement.terms_anywhere("ex_date")))
    effective = entitlement.terms_anywhere("effective_date")
    if not ex_date and effective and effective[0].value:
        ex_date = SourcedText(source=f"fill in: {effective[0].where.key} is {effective[0].value}")
    record_date = sourced_value(agreed_term(entitlement.terms_anywhere("record_date")))
    payments = entitlement.terms_anywhere("payment_date")
    days = sorted({term.value for term in payments if term.value})
    if len(days) > 1:  # Cash and new shares are often paid on different days.
        payment_date: str = SourcedText(source=f"fill in: the message has {' and '.join(days)}")
    else:
        payment_date = sourced_value(agreed_term(payments))
    return {"ex_date": ex_date, "record_date": record_date, "payment_date": payment_date}


def with_share(proposal: Proposal, listed: Mapping[str, str] | None) -> Proposal:
    """Return the proposal with blanks for what the instrument list does not say about the share.

    `listed` has the keys of `underlying` that the list gives. It is None if there is no list.
    """
    share, terms = proposal.terms.part("underlying"), proposal.terms.copy()
    if listed is None:
        terms.part("underlying").set(symbol="", currency="", market="")
        return replace(proposal, terms=terms)
    lacking = [key for key in ("name", "symbol", "currency") if key not in listed]
    terms.set(underlying={key: share.text(key) for key in ("isin", *lacking)})
    share_currency = major(listed.get("currency", ""))
    for event in terms.events:
        for amount in (event.text(name) for name, key in event.section.keys.items() if key.is_amount):
            if share_currency and amount not in ("", NIL_AMOUNT) and amount[:3] != share_currency:
                pair = SourcedText(f"{amount[:3]}/{share_currency}", "the amount's currency")
                terms.set(fx={"pair": pair, "rate": ""})
    return replace(proposal, terms=terms)


def proposed_draft(proposals: Sequence[Proposal], venue: str, instruments: str | None, today: datetime.date) -> Draft:
    """Return one draft for proposals that have the same ex-date, and of which all or none are withdrawals."""
    for proposal in proposals:
        if pays_nothing(proposal.terms.events) and not proposal.is_withdrawal:
            problem = "the rate is NILP: nothing is paid, so no contract is adjusted."
            raise refusal("not-an-event", proposal.where, f"{problem} If a notice has stated an amount, cancel it.")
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
    adjustments = _one_adjustment_per_share(proposals)
    if len(adjustments) == 1:
        return draft | adjustments[0]
    draft.set(ex_date=first.ex_date, adjustments=[adjustment.without("ex_date") for adjustment in adjustments])
    return draft


def _one_adjustment_per_share(proposals: Sequence[Proposal]) -> list[Draft]:
    """Join the events of each share into one adjustment, in which the cash comes first."""
    by_share: dict[str | int, Draft] = {}
    for number, proposal in enumerate(proposals):
        earlier = by_share.get(proposal.isin)
        if not earlier:
            by_share[proposal.isin or number] = proposal.terms
            continue
        events = [*earlier.events, *proposal.terms.events]
        types = [EVENT_TYPES[event.text("type")] for event in events]
        if len(set(types)) < len(types) or sum(not event_type.pays_cash for event_type in types) > 1:
            problem = f"another message is also about {proposal.isin} and this ex-date, and may or may not be replaced."
            raise refusal("ambiguous", proposal.where, f"{problem} Leave one out, or write the event file by hand.")
        disputed = {key: "" for key in ("record_date", "payment_date") if earlier.text(key) != proposal.terms.text(key)}
        events.sort(key=lambda event: not EVENT_TYPES[event.text("type")].pays_cash)
        by_share[proposal.isin] = earlier | proposal.terms | Draft.of(**disputed, event=events)
    return list(by_share.values())


def as_text(draft: Draft, remarks: Sequence[str]) -> str:
    """Return the draft as an event file, with the remarks as comments above it."""
    comments = (f"# {' '.join(remark.split())}" for remark in dict.fromkeys(remarks))
    return "\n".join([*comments, *lines_with_sources(draft.values)]) + "\n"
