"""A finding is an error, a warning or a note about an input, with the place that it is about."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Literal

from noticegen.core.values.message import THIS_KEY, UNDER_ACCEPT, Text, instruction

ACCEPTABLE = {
    "large-adjustment": "a large adjustment",
    "tiny-adjustment": "a tiny adjustment",
    "late-notice": "a late notice",
    "expired-series": "series that have expired",
    "no-contact": "a notice without a contact",
    "unused-key": "an entry that has no effect",
    "ignored-column": "an ignored column",
    "mostly-cash": "an offer that is mostly cash",
    "price-far-from-series": "a price far from the series",
    "mixed-classes": "options of several share classes",
    "underlying-column": "another underlying in the table",
    "shared-price": "one price for several shares",
    "repeated-event": "a repeated event",
    "early-notice": "an early notice",
    "unusual-adjustment-date": "an unusual adjustment date",
    "market-assumed": "an assumed market",
    "possible-lepo": "a possible low-exercise-price option",
    "strike-in-ticker": "an old strike in a ticker",
    "implausible-value": "an implausible value",
    "products-disagree": "series of other products",
    "missing-isins": "missing ISINs",
    "partial-list": "an instrument list that may lack series",
    "series-left-out": "series that are left out",
    "unknown-product": "an unknown product",
    "gross-return-by-ratio": "this treatment of gross return contracts",
    "stated-value": "a value far from the model's",
    "pounds-or-pence": "a figure that may be in the wrong unit",
    "large-override": "a decided figure far from the calculated one",
    "low-offer": "an offer far below the price",
    "shared-marker": "one marker for several sizes",
    "earlier-recalculated": "an earlier notice under today's venue file",
    "backdated": "a date in the past",
    "calendar-unknown": "an unknown calendar",
    "stale-instruments": "an outdated instrument list",
    "unknown-notice-since": "a later notice whose figures are not known",
    "unsure-rule": "a rule that has another reading",
    "second-final-notice": "a second final notice",
    "series-collision": "two series that become one",
    "same-action": "another notice on the same action",
}
"""The checks that an event file's `accept` can name, with what each finds.

The last two are errors, the rest warnings.
"""

MOST_LISTED = 200


@dataclass(frozen=True, slots=True)
class Where:
    """A place in an input: the file, the line, the key or column, and the value as it was typed there."""

    file: str = ""
    line: int | None = None
    key: str = ""
    value: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (place, self.key) if part)

    def at(self, key: str) -> "Where":
        return Where(self.file, self.line, key)


@dataclass(frozen=True)
class Places:
    """Where each key of one part of a file stands. A key that is absent is placed at its parent."""

    home: Where = Where()
    """The place of the part as a whole."""
    keys: Mapping[str, Where] = field(default_factory=dict)
    blanks: Mapping[str, Where] = field(default_factory=dict)
    """The places of the keys that are written without a value, and so count as absent."""

    def __getitem__(self, key: str) -> Where:
        if found := self.keys.get(key) or self.blanks.get(key):
            return found
        parent, _, last = key.rpartition(".")
        near = self[parent] if parent else self.home
        return near.at(f"{near.key}.{last}" if near.key else last)


@dataclass(frozen=True)
class Finding:
    check: str
    level: Literal["error", "warning", "accepted", "note"]
    """A note says that something was rightly ignored. It needs no answer, and is not published."""
    where: Where
    text: Text
    lacks: str = ""
    """The key that this reports as absent. If that key was given but refused, only the refusal is shown."""

    @staticmethod
    def error(check: str, where: Where, message: Text, lacks: str = "") -> "Finding":
        return Finding(check, "error", where, message, lacks)

    @staticmethod
    def warning(check: str, where: Where, message: Text) -> "Finding":
        return Finding(check, "warning", where, message)

    @staticmethod
    def missing(where: Where, remedy: Text) -> "Finding":
        """Report a key as missing. A remedy that starts with "Add it" is left out beside a form's empty field."""
        text = THIS_KEY + "is missing. " + remedy
        if str(remedy).startswith("Add it"):
            text = instruction(str(text), "Still needed.")
        return Finding("missing-key", "error", where, text, where.key.rpartition(".")[2])

    @property
    def message(self) -> str:
        """The text, with each key as it is written in a file."""
        return str(self.text)

    def accepted(self) -> "Finding":
        return replace(self, level="accepted")

    def __str__(self) -> str:
        return ": ".join(filter(None, (str(self.where), f"{self.message} [{self.level}: {self.check}]")))


class NoticeError(Exception):
    """An input was refused. `findings` has everything that is wrong with it, and the text has a line for each."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(dict.fromkeys(findings))
        super().__init__(self.findings)

    def __str__(self) -> str:
        ordered = sorted(self.findings, key=lambda f: (f.level != "error", f.where.file, f.where.line or 0))
        lines = [str(finding) for finding in ordered[:MOST_LISTED]]
        if len(ordered) > MOST_LISTED:
            lines.append(f"... and {len(ordered) - MOST_LISTED} more. Fix these and run again.")
        return "\n".join(lines)


def refusal(check: str, where: Where, message: Text) -> NoticeError:
    return NoticeError([Finding.error(check, where, message)])


def has_error(findings: Iterable[Finding]) -> bool:
    return any(finding.level == "error" for finding in findings)


def require_settled(findings: Iterable[Finding], harmless: Collection[str] = ("no-contact",)) -> None:
    """Raise NoticeError if there is an error, or a warning that has not been accepted and is not `harmless`.

    Whatever gives out a finished notice or its figures calls this first.
    """
    unsettled = []
    for finding in findings:
        if finding.level == "error":
            unsettled.append(finding)
        elif finding.level == "warning" and finding.check not in harmless:
            example = instruction(f", as accept: {{{finding.check}: your reason}}", "")
            remedy = " To go on as it is, give a reason " + UNDER_ACCEPT + example + "."
            unsettled.append(replace(finding, text=finding.text + remedy))
    if unsettled:
        raise NoticeError(unsettled)


def short_list(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def quoted(value: str) -> str:
    """Return a user's value in quotes, cut to 80 characters, and with unprintable characters spelt out."""
    short = value if len(value) <= 80 else value[:77] + "..."
    return '"' + "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in short) + '"'


def closest(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str | None:
    return next(iter(get_close_matches(word[:80], list(choices), n=1, cutoff=cutoff)), None)


def suggestion(word: str, choices: Iterable[str]) -> str:
    known = list(choices)
    match = closest(word, known)
    return f'Did you mean "{match}"?' if match else f"Use one of: {', '.join(known)}."
