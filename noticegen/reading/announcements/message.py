"""What a notification says, whichever standard it came in."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from noticegen.core.findings import NoticeError, Where, quoted, refusal
from noticegen.core.rounding import printed, without_trailing_zeros

Name = Literal[
    "reference", "function", "event", "isin", "name", "dividend_type",
    "ex_date", "record_date", "payment_date", "effective_date",
    "gross", "subscription_price", "offer_price", "new_for_old", "more_for_held", "new_isin", "new_name",
]  # fmt: skip


@dataclass(frozen=True)
class StatedTerm:
    name: Name
    value: str
    """Empty where the message leaves it open. An amount is "NOK 1.3", and a ratio "4/1"."""
    where: Where
    """Its key names the field."""
    option: int = 0
    part: str = ""
    """The rate type, where an amount is one part of a whole."""


@dataclass
class Message:
    where: Where
    said: list[StatedTerm] = field(default_factory=list)

    def all(self, name: Name) -> list[StatedTerm]:
        return [term for term in self.said if term.name == name]

    def one(self, name: Name) -> StatedTerm | None:
        """Refuses where the message says several things."""
        stated = [term for term in self.all(name) if term.value]
        for other in stated[1:]:
            first = stated[0]
            if _exact(other.value) != _exact(first.value):
                problem = f"{quoted(other.value)} disagrees with {quoted(first.value)} in {first.where.key}"
            elif other.part and first.part and other.part != first.part:
                problem = f"the amount comes in parts, {first.part} and {other.part}"
            else:
                continue
            raise refusal(
                "ambiguous", other.where, f"{problem}. Decide what applies, and write the event file by hand."
            )
        return next(iter(stated or self.all(name)), None)

    def value(self, name: Name) -> str:
        return said.value if (said := self.one(name)) else ""


def _exact(value: str) -> str:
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
