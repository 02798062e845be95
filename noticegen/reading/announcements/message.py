"""What a notification says, whichever standard it came in."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.core.values.rounding import printed, without_trailing_zeros

Name = Literal[
    "reference", "serial", "function", "event", "isin", "name", "dividend_type", "distribution_type", "change_type",
    "ex_date", "record_date", "payment_date", "effective_date", "new_name", "portion",
    "option_number", "option_type", "option_status", "direction",
    "gross", "subscription_price", "offer_price", "in_lieu", "new_for_old", "more_for_held",
]  # fmt: skip
BY_HAND = "Write the event file by hand."


@dataclass(frozen=True)
class StatedTerm:
    name: Name
    value: str
    """Empty where the message leaves it open. An amount is "NOK 1.3", and a ratio "4/1"."""
    where: Where
    """Its key names the field."""
    part: str = ""
    """The rate type, where an amount is one part of a whole."""
    is_indicative: bool = False


@dataclass(eq=False)
class Part:
    """Of a message, with the terms that stand directly in it."""

    where: Where
    said: list[StatedTerm] = field(default_factory=list)

    def all(self, *names: Name) -> list[StatedTerm]:
        return [term for term in self.said if term.name in names]

    def one(self, *names: Name) -> StatedTerm | None:
        return agreed(self.all(*names))

    def value(self, name: Name) -> str:
        return said.value if (said := self.one(name)) else ""


@dataclass(eq=False)
class Movement(Part):
    is_cash: bool = False

    @property
    def is_debit(self) -> bool:
        return self.value("direction") in ("DEBT", "DBIT")


@dataclass(eq=False)
class Option(Part):
    movements: list[Movement] = field(default_factory=list)


@dataclass(eq=False)
class Message(Part):
    options: list[Option] = field(default_factory=list)


def agreed(terms: Sequence[StatedTerm]) -> StatedTerm | None:
    """Refuses where they say several things."""
    stated = [term for term in terms if term.value]
    for first, other in pairwise(stated):
        if exact(other.value) != exact(first.value):
            problem = f"{quoted(other.value)} disagrees with {quoted(first.value)} in {first.where.key}"
        elif other.part and first.part and other.part != first.part:
            problem = f"the amount comes in parts, {first.part} and {other.part}"
        else:
            continue
        raise refusal("ambiguous", other.where, f"{problem}. Decide what applies, and write the event file by hand.")
    return next(iter(stated or terms), None)


def exact(value: str) -> str:
    return re.sub(r"[0-9]+\.[0-9]+", lambda match: printed(without_trailing_zeros(Decimal(match[0]))), value)


def not_understood(where: Where, text: str) -> NoticeError:
    return refusal(
        "bad-value", where, f"{quoted(text)} is not understood. Ask the sender, or write the event file by hand."
    )


def cut_off(where: Where, sign: str) -> NoticeError:
    return refusal("syntax", where, f"the message is not whole: {sign}. Get it again.")


def checked(parse: Callable[[str], str], text: str, where: Where) -> str:
    try:
        return parse(text)
    except ValueError:
        raise not_understood(where, text) from None


def day(text: str) -> str:
    match = re.match(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})", text)
    if not match:
        raise ValueError
    return datetime.date(*map(int, match.groups())).isoformat()


def number(text: str) -> str:
    """With a decimal point, as both standards' amounts are after `replace(",", ".")`."""
    if not re.fullmatch(r"[0-9]{1,18}(\.[0-9]{0,17})?|\.[0-9]{1,17}", text):
        raise ValueError
    return printed(Decimal(text))


def ratio(text: str) -> str:
    above, below = (without_trailing_zeros(Decimal(number(part))) for part in text.split("/"))
    if not (above and below):
        raise ValueError
    return f"{printed(above)}/{printed(below)}"
