"""A notice has all the inputs that a calculation needs, and nothing that is calculated."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import LINKS, STAGES, NoticeKind
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.venue import CONTACT, REFERENCE, Contact, Conventions, Reference, Venue
from noticegen.core.values.findings import Finding, Places, Where
from noticegen.core.values.keys import Choice, Key, Section, key, keys_of, section

MOST_ADJUSTMENTS = 200
MOST_REWORDINGS = 50
PRICE_KEYS = ("price", "price_trades")
"""The two ways to give a cum price. An adjustment that has either takes neither from the top level."""
MARKET_FILES = ("instruments", "prices", "isins")
"""The keys that name a table of the whole market, of which an adjustment takes only its own rows."""


@dataclass(frozen=True)
class Announcement:
    date: datetime.date | None = key("date", "Date", "The day of the company's announcement", asked=True)
    url: str | None = key("url", "Link", "Where it can be read", asked=True)
    quote: str | None = key("text", "Quote", "The company's own words", asked=True)


@dataclass(frozen=True)
class EarlierNotice(Reference):
    text: str = key("text", "Its number", "The earlier notice's number", name="number", required=True)


@dataclass(frozen=True)
class Rewording:
    old_text: str = key("paragraph", "As printed", "Text that the notice has exactly once", name="from", required=True)
    new_text: str = key(
        "paragraph", "New wording", "Plain text, which keeps each figure and date", name="to", required=True
    )


_METHODS = Choice({name.value: name.capitalize() for name in MethodName})
_METHOD_KEY = Key(
    _METHODS, "Method", "How to adjust, if not as the venue does", compared=False, attribute="stated_method"
)
ADJUSTMENT = Section("Adjustment", {**keys_of(Adjustment), "method": _METHOD_KEY, **keys_of(Conventions)})
OWN_KEYS = tuple(name for name in ADJUSTMENT.keys if name not in MARKET_FILES)
"""The keys that the desk and the form write into each adjustment, and not at the top level, when there are several."""
EVENT_KEYS = tuple(name for name in (*ADJUSTMENT.keys, "adjustments", "ex_date", "rule") if name != "underlying")
"""The keys that only a notice with an event can have."""


@dataclass(frozen=True, kw_only=True)
class Notice:
    venue: Venue
    """The venue's rules for its first adjustment or, if it has none, those in force on its date."""
    underlyings: tuple[Underlying, ...]
    """The share of each adjustment. A notice without an event may name one share, perhaps by its name alone."""
    places: Places = Places()
    texts: tuple[Where, ...] = ()
    """Every value of the event and venue files, so that a character can be traced to its line."""
    warnings: tuple[Finding, ...] = ()
    """The warnings that came from reading the files."""
    public_inputs: Mapping[str, str] = field(default_factory=dict)
    """The input files, by name, from which the notice can be calculated again. They hold nothing private."""

    number: str | None = key(
        "text", "Number", "The notice's number; next for the desk's next; may be left out while drafting",
        asked=True, compared=False,
    )  # fmt: skip
    date: datetime.date = key("date", "Date", "The notice's date", required=True, compared=False)
    stage: str = key(
        Choice(STAGES), "Stage", "How far the event has come, or information for a notice without one", required=True
    )
    follows: tuple[Reference, ...] = key(
        section(EarlierNotice, main_key="number"), "Earlier notices", "The numbers of earlier notices on this event",
        shape="list", compared=False,
    )  # fmt: skip
    ex_date: datetime.date | None = key(
        "date", "Ex-date", "The first day on which the share trades without the entitlement", asked=True
    )
    adjustments: tuple[Adjustment, ...] = key(
        ADJUSTMENT, "Several adjustments", "A list of them, or a table; each takes what it lacks from the top",
        shape="list", least=1, most=MOST_ADJUSTMENTS, compared=False,
    )  # fmt: skip
    announcement: Announcement | None = key(
        section(Announcement), "Announcement", "The company's statement that the notice rests on"
    )
    title: str | None = key("text", "Title", "The title; with an event, it replaces the generated one", compared=False)
    rule: Reference | None = key(REFERENCE, "Rule", "Replaces the venue's rule reference")
    notes: tuple[str, ...] = key("markdown", "Notes", "Paragraphs in your own words, in Markdown", shape="list")
    footnotes: Mapping[str, str] = key(
        "markdown", "Footnotes", "Footnotes in Markdown, by the key whose figure they explain", shape="named"
    )
    reword: tuple[Rewording, ...] = key(
        section(Rewording), "Rewordings", "Sentences that read differently in this notice only",
        shape="list", most=MOST_REWORDINGS, compared=False,
    )  # fmt: skip
    contacts: tuple[Contact, ...] = key(
        CONTACT, "Contacts", "Whom members can ask, if not the venue's contacts", shape="list"
    )
    corrects: "Notice | None" = key(
        "path", "Corrects", "The event file or PDF of the notice that this one corrects", compared=False
    )
    updates: "Notice | None" = key(
        "path", "Updates", "The event file or PDF of the anticipated notice whose terms have changed", compared=False
    )
    reverses: "Notice | None" = key(
        "path", "Reverses", "The event file or PDF of the final notice that this cancellation undoes", compared=False
    )
    since: tuple[Mapping[str, Any], ...] = key(
        "path", "Notices since", "The event files or PDFs of the notices that have changed these contracts since",
        shape="list", compared=False,
    )  # fmt: skip
    """The JSON results of the notices under `since`, and of any linked notice that was published, oldest first."""
    effective_date: datetime.date | None = key(
        "date", "Effective date", "The first day under the corrected or former terms, if not the next trading day"
    )
    reason: str | None = key("text", "Reason", "The reason for a correction, update or cancellation", compared=False)
    accept: Mapping[str, str] = key(
        "text", "Accepted earlier", "Findings that were looked at and accepted, each with its reason",
        shape="named", compared=False,
    )  # fmt: skip
    specimen: bool = key("flag", "Specimen", "Whether every page is marked as a specimen", False, compared=False)

    @property
    def linked(self) -> dict[str, "Notice"]:
        return {link: earlier for link in LINKS if (earlier := getattr(self, link))}

    @cached_property
    def kind(self) -> NoticeKind:
        return NoticeKind.of(self.stage, self.linked)

    @property
    def replaced(self) -> "Notice | None":
        """The notice that this one replaces. A notice without an event never takes an adjustment away."""
        earlier = self.linked.get(self.kind.replaces or "")
        return earlier if earlier and earlier.kind.has_event == self.kind.has_event else None


FORMAT_KEY = Key("format", "Format", "The version of this format")
NOTICE = Section(
    "Notice",
    {
        **ADJUSTMENT.keys,
        "format": FORMAT_KEY,
        "venue": Key(
            "path", "Venue", "The id of a built-in venue, such as lse, or the path of a venue file", required=True
        ),
        **keys_of(Notice),
    },
)
"""The top level of an event file, which is also its first adjustment."""


def number_key(number: str) -> str:
    """Return a key that is the same for all spellings of a notice's number, such as 2016/90 and 2016/090."""
    return re.sub(r"\s|(?<![0-9])0+(?=[0-9])", "", number.casefold())
