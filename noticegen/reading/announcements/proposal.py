"""The event file that a notification proposes, with the field that each value came from."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from noticegen.core.findings import NoticeError, Where, quoted, refusal
from noticegen.core.rounding import printed
from noticegen.reading.announcements.message import Message, Name, StatedTerm, cut_off, not_understood
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.values.codes import parse_isin, parse_text
from noticegen.reading.values.products import ALL
from noticegen.reading.values.text import BadValue

_FUNCTIONS = ("NEWM", "REPL", "REPE", "RMDR", "ADDB", "WITH")
_BY_HAND = "Write the event file by hand."


@dataclass(frozen=True)
class Value:
    text: str = ""
    source: str = "fill in"


Proposal = dict[str, Any]
"""The keys of an event file, with a Value at each end."""


def _from(said: StatedTerm | None, text: str | None = None) -> Value:
    if said and said.value:
        return Value(said.value if text is None else text, said.where.key)
    return Value(source=f"fill in: {said.where.key} does not settle it") if said else Value()


def _checked(said: StatedTerm | None, parse: Callable[[str], str], text: str | None = None) -> Value:
    value = _from(said, text)
    try:
        return Value(parse(value.text), value.source) if value.text else Value()
    except BadValue as error:
        raise refusal("bad-value", said.where if said else Where(), str(error)) from None


def _ratio(message: Message) -> tuple[StatedTerm, Decimal, Decimal] | None:
    """With the shares after the event, and before it."""
    found = []
    for said in filter(None, (message.one("new_for_old"), message.one("more_for_held"))):
        if said.value:
            above, below = map(Decimal, said.value.split("/"))
            found.append((said, above + below if said.name == "more_for_held" else above, below))
    if found[1:] and found[0][1] * found[1][2] != found[1][1] * found[0][2]:
        raise refusal("ambiguous", found[1][0].where, f"it disagrees with {found[0][0].where.key}. {_BY_HAND}")
    return next(iter(found), None)


def _contradiction(said: StatedTerm, code: str) -> NoticeError:
    return refusal("contradiction", said.where, f"{quoted(said.value)} does not fit the event {code}. Ask the sender.")


def _payment(message: Message, code: str) -> Proposal:
    is_special = any(term.value == "SPEC" for term in message.all("dividend_type"))
    kind = "capital-repayment" if code in ("CAPD", "SHPR") else "extraordinary-dividend" if is_special else "dividend"
    return {"type": kind, "amount": _from(message.one("gross"))}


def _split(message: Message, code: str) -> Proposal:
    if not (found := _ratio(message)):
        return {"type": "split", "before": Value(), "after": Value()}
    said, after, before = found
    if after == before or (after > before) != (code == "SPLF"):
        raise _contradiction(said, code)
    return {"type": "split", "before": _from(said, printed(before)), "after": _from(said, printed(after))}


def _allotted(message: Message, code: str) -> Proposal:
    if not (found := _ratio(message)):
        return {"new": Value(), "held": Value()}
    said, after, before = found
    if code == "RHDI":
        return {
            "new": Value(source=f"fill in: {said.where.key} {said.value} counts rights, not shares"),
            "held": Value(),
        }
    # Another company's shares are not added to the old ones, so there both kinds of ratio count them alone.
    new = Decimal(said.value.partition("/")[0]) if code in ("SOFF", "MRGR") else after - before
    if new <= 0 or (code == "MRGR" and said.name == "more_for_held"):
        raise _contradiction(said, code)
    if code == "RHTS" and said.name == "new_for_old":
        return {"new": Value(source=f"fill in: {said.where.key} {said.value} may count rights"), "held": Value()}
    return {"new": _from(said, printed(new)), "held": _from(said, printed(before))}


def _new_share(message: Message) -> StatedTerm | None:
    others = [term for term in message.all("new_isin") if term.value != message.value("isin")]
    return Message(message.where, others).one("new_isin")


def _company(message: Message) -> Proposal:
    said = _new_share(message)
    name = _checked(said, parse_text, said.part if said else "")
    return {"name": name, "symbol": Value(), "isin": _checked(said, parse_isin)}


def _merger(message: Message, code: str) -> Proposal:
    cash = [amount for name in ("offer_price", "gross") if (amount := message.one(name))]
    terms: tuple[Name, ...] = ("offer_price", "gross", "new_for_old")
    if len({term.option for name in terms for term in message.all(name)} - {0}) > 1 or cash[1:]:
        raise refusal("ambiguous", message.where, f"holders can choose between several offers. {_BY_HAND}")
    paid = {"cash": _from(cash[0])} if cash else {}
    return {"type": "merger", "company": _company(message), **_allotted(message, code), **paid}


def _renaming(message: Message, code: str) -> Proposal:
    if (found := _ratio(message)) and found[1] != found[2]:
        raise _contradiction(found[0], code)
    company = _company(message) | {"name": _checked(message.one("new_name"), parse_text)}
    return {"type": "identifier-change", "company": company}


def _rights(message: Message, code: str) -> Proposal:
    price = _from(message.one("subscription_price"))
    return {"type": "rights-issue", **_allotted(message, code), "subscription_price": price}


_EVENTS: dict[str, Callable[[Message, str], Proposal]] = {
    **dict.fromkeys(("DVCA", "DVOP", "CAPD", "SHPR"), _payment),
    **dict.fromkeys(("SPLF", "SPLR"), _split),
    **dict.fromkeys(("BONU", "DVSE"), lambda message, code: {"type": "bonus-issue", **_allotted(message, code)}),
    **dict.fromkeys(("RHTS", "RHDI"), _rights),
    "SOFF": lambda m, code: {"type": "demerger", "company": _company(m), **_allotted(m, code), "value": Value()},
    "MRGR": _merger,
    "CHAN": _renaming,
    "DLST": lambda message, code: {"type": "close-out", "reason": _from(message.one("event"), "a delisting")},
}


def _needed(message: Message, name: Name) -> StatedTerm:
    if not (said := message.one(name)) or not said.value:
        raise cut_off(message.where, f"it has no {'ISIN' if name == 'isin' else name}")
    return said


def propose(message: Message, venue: str, instruments: str | None, today: datetime.date) -> Proposal:
    function, event = _needed(message, "function"), _needed(message, "event")
    if function.value == "CANC":
        remedy = "It does not call off the event. Wait for the message that replaces it, or ask the sender."
        raise refusal("not-an-event", function.where, f"CANC voids an earlier message. {remedy}")
    if function.value not in _FUNCTIONS:
        raise not_understood(function.where, function.value)
    if event.value not in _EVENTS:
        remedy = (
            f"The known ones are {', '.join(_EVENTS)}. If contracts must be adjusted, write the event file by hand."
        )
        raise refusal("not-an-event", event.where, f"the event code {quoted(event.value)} is not read. {remedy}")
    terms = _EVENTS[event.value](message, event.value)
    underlying = {"isin": _checked(_needed(message, "isin"), parse_isin)}
    if not instruments:
        underlying = {"name": _checked(message.one("name"), parse_text), **underlying}
        underlying |= dict.fromkeys(("symbol", "currency", "market"), Value())
    is_withdrawn = function.value == "WITH"
    return {
        "venue": Value(venue, ""),
        "number": Value(source="fill in, or write next"),
        "date": Value(today.isoformat(), "today"),
        "stage": _from(function, "cancellation" if is_withdrawn else "anticipated"),
        **(
            {"follows": Value(), "reason": _from(function, "The issuer has withdrawn the event.")}
            if is_withdrawn
            else {}
        ),
        **({"instruments": Value(instruments, ""), "products": Value(ALL, "")} if instruments else {}),
        "underlying": underlying,
        "event": terms | {"type": Value(terms["type"], f"{event.where.key} {event.value}")},
        **dict(_dates(message)),
    }


def _dates(message: Message) -> Iterator[tuple[str, Value]]:
    ex_date, effective = _from(message.one("ex_date")), message.all("effective_date")
    if not ex_date.text and effective and effective[0].value:
        ex_date = Value(source=f"fill in: {effective[0].where.key} is {effective[0].value}")
    yield "ex_date", ex_date
    yield "record_date", _from(message.one("record_date"))
    # Cash and new shares are often paid on different days.
    payments = sorted({term.value for term in message.all("payment_date")} - {""})
    several = Value(source=f"fill in: the message has {' and '.join(payments)}")
    yield "payment_date", several if payments[1:] else _from(message.one("payment_date"))


def as_keys(proposal: Proposal) -> dict[str, Any]:
    return {name: value.text if isinstance(value, Value) else as_keys(value) for name, value in proposal.items()}


def as_text(proposal: Proposal, indent: str = "") -> str:
    lines = []
    for name, value in proposal.items():
        if isinstance(value, Value):
            line = dump_yaml({name: value.text}).strip() if value.text else f"{name}:"
            lines.append(f"{indent}{line}  # {value.source}\n" if value.source else f"{indent}{line}\n")
        else:
            lines.append(f"{indent}{name}:\n{as_text(value, indent + '  ')}")
    return "".join(lines)
