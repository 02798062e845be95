"""A notice as it was drafted: everything that a calculation needs, and nothing calculated."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.series import Row, Series
from noticegen.core.events import ANY_EVENT, Event
from noticegen.core.findings import Finding, Places, Where
from noticegen.core.keys import Choice, Key, Section, key, keys_of, partial_section, section
from noticegen.core.methods import METHODS, Method, method_for
from noticegen.core.money import ExchangeRate
from noticegen.core.underlying import Company, Underlying
from noticegen.core.venue import CONTACT, REFERENCE, Contact, Conventions, Reference, Venue

STAGES = {"anticipated": "Anticipated", "final": "Final", "new-series": "New series", "cancellation": "Cancellation"}
STAGES_WITH_FIGURES = ("final", "new-series")
MOST_EVENTS = 10
MOST_ADJUSTMENTS = 200


@dataclass(frozen=True)
class Calendar:
    """A market's trading days around the dates of one notice."""

    market: str
    trading_days: frozenset[datetime.date] = frozenset()

    def is_open(self, date: datetime.date) -> bool:
        return date in self.trading_days

    def corrected(self, closed: Iterable[datetime.date], open: Iterable[datetime.date]) -> "Calendar":
        return Calendar(self.market, self.trading_days.union(open).difference(closed))

    def last_before(self, date: datetime.date) -> datetime.date | None:
        return max((day for day in self.trading_days if day < date), default=None)


@dataclass(frozen=True, slots=True)
class Trade:
    price: Decimal
    volume: Decimal


@dataclass(frozen=True)
class Announcement:
    date: datetime.date | None = key("date", "Date", "The day of the company's announcement", asked=True)
    url: str | None = key("url", "Link", "Where it can be read", asked=True)
    quote: str | None = key("text", "Quote", "The company's own words", asked=True)


@dataclass(frozen=True)
class EarlierNotice(Reference):
    text: str = key("text", "Its number", "The earlier notice's number", name="number", required=True)


_METHODS = Choice({name: name.capitalize() for name in METHODS})
_UNHELD = Choice({"adjust": "Adjust", "leave": "Leave"})


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """The treatment of one underlying's products. `venue` already has the conventions that the event file states."""

    venue: Venue
    year: int
    """In which a ticker's one digit for the year is read."""
    calendar: Calendar | None = None
    places: Places = Places()
    from_list: Mapping[str, str] = field(default_factory=dict)
    """The keys of `underlying` that the instrument list filled in."""

    underlying: Underlying = key(partial_section(Underlying), "Underlying", "The share or receipt", asked=True)
    events: tuple[Event, ...] = key(
        ANY_EVENT, "Events", "One event, or a list of events with one ex-date",
        name="event", shape="list", least=1, most=MOST_EVENTS, asked=True,
    )  # fmt: skip
    fx: ExchangeRate | None = key(section(ExchangeRate), "Exchange rate", "For amounts in another currency")
    price: Decimal | None = key("amount", "Cum price", "The cum price", compared=False)
    trades: tuple[Trade, ...] = key(
        "table", "Trades for the VWAP", "Instead of price: a table of price and volume", (),
        name="price_trades", compared=False,
    )  # fmt: skip
    sizes: Mapping[str, Decimal] = key(
        "size", "Contract sizes", "Contract sizes before the adjustment, by marker", shape="named", compared=False
    )
    rows: tuple[Row, ...] = key(
        "table", "Series", "The table of series, which gives the annex", (), name="series", compared=False
    )
    instruments: str | None = key(
        "path", "Instrument list", "The market's list, which gives the underlying's details and series", compared=False
    )
    ex_date_provisional: bool = key("flag", "Ex-date is provisional", 'Whether to say "on or about"', False)
    subject_to: str | None = key("text", "Subject to", "A condition, as: approval by the general meeting")
    adjustment_date: datetime.date | None = key(
        "date", "Adjustment date", "If not the last trading day before the ex-date"
    )
    record_date: datetime.date | None = key("date", "Record date", "The day that decides who is entitled")
    payment_date: datetime.date | None = key("date", "Payment date", "The day of the payment or delivery")
    basket_isin: str | None = key("isin", "Basket ISIN", "The ISIN of the basket that the contracts deliver")
    stated_method: str | None = key(_METHODS, "Method", "How to adjust, if not by ratio", name="method", compared=False)
    without_open_interest: str = key(_UNHELD, "Without open interest", "What to do with unheld series", "adjust")
    new_symbol: str | None = key("symbol", "New symbol", "A symbol that replaces the old one in the tickers")
    new_marker: str | None = key("symbol", "New marker", "A marker for all adjusted series, instead of the next one")
    series_url: str | None = key("url", "Link to the new series", "Where the new series are published")

    @cached_property
    def method(self) -> Method:
        return method_for(self.events, METHODS.get(self.stated_method or ""))

    @property
    def leaves_unheld(self) -> bool:
        return self.without_open_interest == "leave"

    @property
    def successor(self) -> Company | None:
        return self.method.successor(self.events)

    @cached_property
    def successor_code(self) -> str | None:
        """What a deliverable calls the underlying afterwards, if that changes."""
        return self.successor.code if self.successor else self.method.new_symbol(self.events)

    def identify(self, row: Row) -> Series | list[Finding]:
        return self.venue.tickers.identify(row, self.underlying.symbols, self.venue.markers, self.year)

    @cached_property
    def symbol_after(self) -> str | None:
        """The symbol that takes the old one's place in the tickers, if any does."""
        if self.new_symbol or not self.venue.tickers.spells_series:
            return self.new_symbol
        return self.method.new_symbol(self.events)


ADJUSTMENT = Section("Adjustment", {**keys_of(Adjustment), **keys_of(Conventions)})


@dataclass(frozen=True, kw_only=True)
class Notice:
    places: Places = Places()
    texts: tuple[Where, ...] = ()
    """Every value of the event and venue files, so that a character can be traced to its line."""
    warnings: tuple[Finding, ...] = ()
    """What reading the files found."""
    public_inputs: Mapping[str, str] = field(default_factory=dict)
    """Files that give this notice again and hold nothing private, by name."""

    number: str | None = key(
        "text", "Number", "The notice's number; next for the desk's next; may be left out while drafting",
        asked=True, compared=False,
    )  # fmt: skip
    date: datetime.date = key("date", "Date", "The notice's date", required=True, compared=False)
    stage: str = key(Choice(STAGES), "Stage", "How far the event has come", required=True)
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
    title: str | None = key("text", "Title", "Replaces the generated title", compared=False)
    rule: Reference | None = key(REFERENCE, "Rule", "Replaces the venue's rule reference")
    notes: tuple[str, ...] = key("markdown", "Notes", "Extra paragraphs, in Markdown", shape="list")
    footnotes: Mapping[str, str] = key(
        "markdown", "Footnotes", "Footnotes in Markdown, by the key whose figure they explain", shape="named"
    )
    contacts: tuple[Contact, ...] = key(
        CONTACT, "Contacts", "Whom members can ask, if not the venue's contacts", shape="list"
    )
    corrects: "Notice | None" = key(
        "path", "Corrects", "The event file or PDF of the notice that this one corrects", compared=False
    )
    reason: str | None = key("text", "Reason", "The reason for a correction or a cancellation", compared=False)
    accept: Mapping[str, str] = key(
        "text", "Accepted earlier", "Findings that were looked at and accepted, each with its reason",
        shape="named", compared=False,
    )  # fmt: skip
    specimen: bool = key("flag", "Specimen", "Whether every page is marked as a specimen", False, compared=False)

    @property
    def venue(self) -> Venue:
        return self.adjustments[0].venue

    @property
    def gives_figures(self) -> bool:
        return self.stage in STAGES_WITH_FIGURES


FORMAT_KEY = Key("format", "Format", "The version of this format")
NOTICE = Section(
    "Notice",
    {
        **ADJUSTMENT.keys,
        "format": FORMAT_KEY,
        "venue": Key("path", "Venue", "lse, nasdaq, eurex, or the path of a venue file", required=True),
        **keys_of(Notice),
    },
)
"""The top level of an event file, which is also its first adjustment."""
