"""An adjustment is the part of a notice that is about one share: its events, and the contracts on it."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.new_symbols import NewSymbols
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.rules import ContractRules
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import ANY_EVENT, Event
from noticegen.core.events.succession import CloseOut
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.override import Override
from noticegen.core.notices.venue import OtherReading, Venue
from noticegen.core.values.findings import Places, Where
from noticegen.core.values.keys import Choice, key, partial_section, section
from noticegen.core.values.money import ExchangeRate, is_minor, major

MOST_EVENTS = 10


@dataclass(frozen=True)
class Calendar:
    """A market's trading days around the dates of one notice."""

    market: str
    trading_days: frozenset[datetime.date] = frozenset()
    unknown_years: tuple[int, ...] = ()
    """The years for which there is no calendar, so that every weekday counts as a trading day."""

    def is_open(self, date: datetime.date) -> bool:
        return date in self.trading_days

    def corrected(self, closed: Iterable[datetime.date], open: Iterable[datetime.date]) -> "Calendar":
        return replace(self, trading_days=self.trading_days.union(open).difference(closed))

    def first_after(self, date: datetime.date) -> datetime.date | None:
        return min((day for day in self.trading_days if day > date), default=None)

    def last_before(self, date: datetime.date) -> datetime.date | None:
        return max((day for day in self.trading_days if day < date), default=None)


@dataclass(frozen=True, slots=True)
class Trade:
    price: Decimal
    volume: Decimal


_UNHELD = Choice({"adjust": "Adjust", "leave": "Leave"})


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """The inputs for one underlying. `venue` already includes the conventions that the event file overrides."""

    venue: Venue
    year: int
    """The year near which a ticker's one digit for the year is read."""
    ex_date: datetime.date | None = None
    calendar: Calendar | None = None
    places: Places = Places()
    from_list: Mapping[str, str] = field(default_factory=dict)
    """The keys of `underlying` that the instrument list filled in."""
    other_readings: tuple[OtherReading, ...] = ()
    """The other readings of the venue's unsure rules, unless the user's files have settled them."""
    stated_method: str | None = None
    """The method that the event file names, if it names one."""
    takes_all_products: bool = False
    """Whether its products are simply all those that the instrument list has for the share."""
    is_for_baskets: bool = False
    """Whether it is only about baskets, because the share's other contracts take another method."""

    underlying: Underlying = key(partial_section(Underlying), "Underlying", "The share or receipt", asked=True)
    events: tuple[Event, ...] = key(
        ANY_EVENT, "Events", "One event, or a list of events with one ex-date",
        name="event", shape="list", least=1, most=MOST_EVENTS, asked=True,
    )  # fmt: skip
    override: Override | None = key(
        section(Override),
        "Departure from the formula",
        "A factor or sizes that the exchange has decided",
        compared=False,
    )
    fx: ExchangeRate | None = key(section(ExchangeRate), "Exchange rate", "For amounts in another currency")
    price: Decimal | None = key("amount_or_zero", "Cum price", "The cum price", compared=False)
    trades: tuple[Trade, ...] = key(
        "table", "Trades for the VWAP", "Instead of price: a table of price and volume", (),
        name="price_trades", compared=False,
    )  # fmt: skip
    announcement_price: Decimal | None = key(
        "amount", "Price at the announcement", "The close on the day of the announcement, where a minimum depends on it"
    )
    price_file: str | None = key(
        "table", "The day's prices", "Instead of price: the market's table of underlying, date and price",
        name="prices", compared=False,
    )  # fmt: skip
    sizes: Mapping[str, Decimal] = key(
        "size", "Contract sizes", "Contract sizes before the adjustment, by marker", shape="named", compared=False
    )
    rows: tuple[Row, ...] = key(
        "table", "Series", "The table of series, which gives the annex", (), name="series", compared=False
    )
    isin_file: str | None = key(
        "table", "New ISINs", "The numbering agency's table of new_ticker and new_isin", name="isins", compared=False
    )
    columns: Mapping[str, str] = key(
        "text",
        "Columns",
        "The headers of the series and the trades, by our names for them",
        shape="named",
        compared=False,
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
    without_open_interest: str = key(_UNHELD, "Without open interest", "What to do with unheld series", "adjust")
    new_symbol: NewSymbols | None = key(
        "new_symbols",
        "New symbol",
        "What replaces the old symbol in the tickers; for several, as ABC: ABC1, ABC1: ABC2",
    )
    new_marker: str | None = key("symbol", "New marker", "A marker for all adjusted series, instead of the next one")
    series_url: str | None = key("url", "Link to the new series", "Where the new series are published")

    @property
    def main_events(self) -> tuple[Event, ...]:
        """The events that decide the method. A renaming counts only if it is the only event."""
        return tuple(event for event in self.events if not event.only_renames) or self.events

    def method_named_for(self, event: Event, product: Product | None = None) -> str | None:
        """Return the method that the drafter, or else the venue, names. The product is by default the first."""
        return self.stated_method or self.venue.method_for(product or self.venue.first_product, event.cases)

    def exempt_events(self, product: Product | None = None) -> tuple[Event, ...]:
        """Return the events for which the method `none` is named."""
        return tuple(event for event in self.main_events if self.method_named_for(event, product) == MethodName.NONE)

    @property
    def closes_out(self) -> bool:
        """Whether its event ends the series."""
        return any(isinstance(event, CloseOut) for event in self.events)

    @property
    def price_place(self) -> Where:
        """Where the event file gives the cum price, or the trades that it is calculated from."""
        return self.places["price_trades" if self.trades else "price"]

    @cached_property
    def contract_rules(self) -> ContractRules:
        venue, events = self.venue, self.events
        return ContractRules(
            share=self.underlying,
            ex_date=self.ex_date,
            year=self.year,
            products=venue.products,
            tickers=venue.tickers,
            markers=venue.markers,
            rounding=venue.rounding,
            sizes=self.sizes,
            standard_size=venue.standard_size,
            has_table=bool(self.rows),
            leaves_unheld=self.without_open_interest == "leave",
            new_marker=self.new_marker,
            new_symbol=self.new_symbol,
            needs_new_symbol=venue.needs_new_symbol,
            successor=next((event.successor for event in events if event.successor), None),
            renaming=next((event.renaming for event in events if event.renaming), None),
            share_symbol_after=next((event.new_symbol for event in reversed(events) if event.new_symbol), None),
        )

    def likely_cause_of_large_payment(self, amount: Where) -> tuple[Where, str]:
        """Return the place of the likelier mistake, and a remedy, when a payment is too large for the price.

        On a share in pence an amount must name its unit, but a price need not. So a price of 4.50 beside strikes of
        about 450 was probably typed in pounds, as was any price under 100 if no strikes are listed.
        """
        where, currency = self.places["price"], self.underlying.currency
        if self.price and is_minor(currency) and not any(map(str.isalpha, where.value)):
            listed = ((self.contract_rules.identify(row), row) for row in self.rows[:100])
            figures = (Series(found, row).restated_figure for found, row in listed if isinstance(found, Contract))
            if self.price * 10 < max(filter(None, figures), default=1000):
                return where, f"If the price is in {major(currency)}, write it in {currency}. Or check the amount."
        return amount, "Check the amount, its currency and the price."
