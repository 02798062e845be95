"""A notice as it was drafted: everything that a calculation needs, and nothing calculated."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from noticegen.core.contracts.series import Row
from noticegen.core.events import Event, Underlying
from noticegen.core.events.shares import CloseOut, Merger
from noticegen.core.findings import Finding, Places, Where
from noticegen.core.money import ExchangeRate
from noticegen.core.venue import Contact, Reference, Venue

STAGES = ("anticipated", "final", "new-series", "cancellation")


@dataclass(frozen=True)
class Calendar:
    """A market's trading days around the dates of one notice."""

    market: str
    trading_days: frozenset[datetime.date] = frozenset()

    def is_open(self, date: datetime.date) -> bool:
        return date in self.trading_days

    def last_before(self, date: datetime.date) -> datetime.date | None:
        return max((day for day in self.trading_days if day < date), default=None)


@dataclass(frozen=True, slots=True)
class Trade:
    price: Decimal
    volume: Decimal


@dataclass(frozen=True)
class Announcement:
    date: datetime.date | None = None
    url: str | None = None
    quote: str | None = None


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """The treatment of one underlying's products. `venue` already has the event file's overrides."""

    venue: Venue
    underlying: Underlying
    events: tuple[Event, ...]
    calendar: Calendar | None = None
    adjustment_date: datetime.date | None = None
    fx: ExchangeRate | None = None
    price: Decimal | None = None
    trades: tuple[Trade, ...] = ()
    sizes: Mapping[str, Decimal] = field(default_factory=dict)
    rows: tuple[Row, ...] = ()
    stated_method: str | None = None
    leave_without_open_interest: bool = False
    ex_date_provisional: bool = False
    subject_to: str | None = None
    new_symbol: str | None = None
    new_marker: str | None = None
    series_url: str | None = None
    places: Places = Places()

    @property
    def method(self) -> str:
        if any(isinstance(event, CloseOut) for event in self.events):
            return "close-out"
        return "replacement" if self.merger else self.stated_method or "ratio"

    @property
    def merger(self) -> Merger | None:
        return next((event for event in self.events if isinstance(event, Merger)), None)

    @property
    def symbol_after(self) -> str | None:
        """The symbol that takes the old one's place in the tickers, if any does."""
        if self.new_symbol or not self.venue.markers.in_ticker:
            return self.new_symbol
        return self.merger.company.symbol if self.merger and self.merger.company else None


@dataclass(frozen=True, kw_only=True)
class Notice:
    date: datetime.date
    stage: str
    adjustments: tuple[Adjustment, ...]
    number: str | None = None
    ex_date: datetime.date | None = None
    follows: tuple[Reference, ...] = ()
    announcement: Announcement | None = None
    title: str | None = None
    rule: Reference | None = None
    notes: tuple[str, ...] = ()
    footnotes: Mapping[str, str] = field(default_factory=dict)
    contacts: tuple[Contact, ...] = ()
    corrects: "Notice | None" = None
    reason: str | None = None
    accept: Mapping[str, str] = field(default_factory=dict)
    specimen: bool = False
    places: Places = Places()
    texts: tuple[Where, ...] = ()
    """Every value of the event and venue files, so that a character can be traced to its line."""
    warnings: tuple[Finding, ...] = ()
    """What reading the files found."""
    public_inputs: Mapping[str, str] = field(default_factory=dict)
    """Files that give this notice again and hold nothing private, by name."""

    @property
    def venue(self) -> Venue:
        return self.adjustments[0].venue

    @property
    def gives_figures(self) -> bool:
        return self.stage in ("final", "new-series")
