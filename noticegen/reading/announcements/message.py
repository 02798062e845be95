"""A `Message` has a notification's terms in one form for both standards. Their shared parsers are here too."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.core.values.rounding import printed, without_trailing_zeros

TermName = Literal[
    "reference", "identifier", "previous", "prepared_at", "function", "status", "process", "event", "isin", "name",
    "dividend_type", "distribution_type", "change_type", "offer_type", "income_type", "fractions",
    "ex_date", "record_date", "payment_date", "effective_date", "new_name", "portion",
    "option_number", "option_type", "option_status", "direction",
    "gross", "subscription_price", "offer_price", "in_lieu", "new_for_old", "more_for_held",
]  # fmt: skip
CASH: tuple[TermName, ...] = ("gross", "offer_price")
RATIOS: tuple[TermName, ...] = ("new_for_old", "more_for_held")
NIL = "NILP"
"""The code that stands in the place of an amount when nothing is paid."""
CANCELLED_BY_SENDER = ("CANC", "PROC")
"""The functions by which the sender, and not the issuer, cancels an announcement in MT564 and in seev.039."""
BY_HAND = "Write the event file by hand."


@dataclass(frozen=True)
class Term:
    """One value of a message, with the field that it stands in."""

    name: TermName
    value: str
    """The value, which is empty if the message leaves it open. An amount is written "NOK 1.3", and a ratio "4/1"."""
    where: Where
    rate_type: str = ""
    """The kind of money that an amount is, such as INCO for income or CAPO for capital."""
    is_indicative: bool = False


@dataclass(eq=False)
class MessagePart:
    """A message or one of its sequences, with the terms that stand directly in it."""

    where: Where
    terms: list[Term] = field(default_factory=list)

    def all(self, *names: TermName) -> list[Term]:
        return [term for term in self.terms if term.name in names]

    def one(self, *names: TermName) -> Term | None:
        """Return the term with one of these names. If there are several that disagree, refuse the message."""
        return agreed_term(self.all(*names))

    def value(self, name: TermName) -> str:
        return term.value if (term := self.one(name)) else ""

    def first(self, name: TermName) -> str:
        """Return the first value with this name. This never refuses, so an invalid message can still be stored."""
        return next((term.value for term in self.all(name) if term.value), "")


@dataclass(eq=False)
class Movement(MessagePart):
    """Cash or securities that a holder receives or gives."""

    is_cash: bool = False

    @property
    def is_debit(self) -> bool:
        return self.value("direction") in ("DEBT", "DBIT")

    def is_cash_received(self) -> bool:
        return self.is_cash and not self.is_debit

    def is_security_received(self) -> bool:
        return not self.is_cash and not self.is_debit


@dataclass(eq=False)
class Option(MessagePart):
    """One of the outcomes among which a holder can choose. A mandatory event has only one."""

    movements: list[Movement] = field(default_factory=list)


@dataclass(eq=False)
class Message(MessagePart):
    options: list[Option] = field(default_factory=list)
    errors: list[NoticeError] = field(default_factory=list)
    """The reasons why some of its values could not be read."""

    @property
    def withdraws(self) -> bool:
        """Whether the issuer has called the event off, or the sender has taken its announcement back."""
        return self.first("function") in ("WITH", *CANCELLED_BY_SENDER)

    @contextmanager
    def collecting_errors(self) -> Iterator[None]:
        """Keep a refusal with this message, so that its other values and the file's other messages are still read."""
        try:
            yield
        except NoticeError as error:
            self.errors.append(error)


def agreed_term(terms: Sequence[Term]) -> Term | None:
    """Return one of these terms, preferably with a value and a rate type. If they disagree, refuse the message."""
    stated = [term for term in terms if term.value]
    with_type = [term for term in stated if term.rate_type]
    remedy = "Decide what applies, and write the event file by hand."
    for other in stated[1:]:
        if without_padding_zeros(other.value) != without_padding_zeros(stated[0].value):
            problem = f"{quoted(other.value)} disagrees with {quoted(stated[0].value)} in {stated[0].where.key}"
            raise refusal("ambiguous", other.where, f"{problem}. {remedy}")
    for other in with_type[1:]:
        if other.rate_type != with_type[0].rate_type:
            problem = f"the amount comes in parts, {with_type[0].rate_type} and {other.rate_type}"
            raise refusal("ambiguous", other.where, f"{problem}. {remedy}")
    return next(iter(with_type or stated or terms), None)


def without_padding_zeros(value: str) -> str:
    """Return a value without the trailing zeros of its decimals, so that NOK 1.30 and NOK 1.3 compare as equal."""
    return re.sub(r"[0-9]+\.[0-9]+", lambda match: printed(without_trailing_zeros(Decimal(match[0]))), value)


def not_understood(where: Where, text: str) -> NoticeError:
    problem = f"{quoted(text)} is not understood. Ask the sender, or write the event file by hand."
    return refusal("bad-value", where, problem)


def incomplete_message(where: Where, symptom: str) -> NoticeError:
    return refusal("syntax", where, f"the message is not whole: {symptom}. Get it again.")


def parse_or_refuse(parse: Callable[[str], str], text: str, where: Where) -> str:
    try:
        return parse(text)
    except (ValueError, OverflowError):
        raise not_understood(where, text) from None


def parse_day(text: str) -> str:
    match = re.match(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})", text)
    if not match:
        raise ValueError
    return datetime.date(*map(int, match.groups())).isoformat()


def parse_timestamp(text: str) -> str:
    """Return an ISO 8601 day or time in a form that sorts as text. A time that names its zone is converted to UTC."""
    if "T" not in text:
        return parse_day(text)
    moment = datetime.datetime.fromisoformat(text)
    if moment.tzinfo:
        moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
    return moment.isoformat()


def parse_number(text: str) -> str:
    """Return a number that is written with a decimal point, or with no decimals."""
    if not re.fullmatch(r"[0-9]{1,18}(\.[0-9]{0,17})?|\.[0-9]{1,17}", text):
        raise ValueError
    return printed(Decimal(text))


def parse_ratio(text: str) -> str:
    above, below = (without_trailing_zeros(Decimal(parse_number(part))) for part in text.split("/"))
    if not (above and below):
        raise ValueError
    return f"{printed(above)}/{printed(below)}"
