"""One adjustment as it was drafted: a share, its events, and the contracts on it."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.new_symbols import NewSymbols
from noticegen.core.contracts.products import product_of
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.underlying import Company, NewIdentifiers, Underlying
from noticegen.core.events import ANY_EVENT, Event
from noticegen.core.events.succession import CloseOut
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, Places, Where
from noticegen.core.values.keys import Choice, key, partial_section, section
from noticegen.core.values.money import ExchangeRate, is_minor, major

MOST_EVENTS = 10


@dataclass(frozen=True)
class Calendar:
    """A market's trading days around the dates of one notice."""

    market: str
    trading_days: frozenset[datetime.date] = frozenset()
    unknown_years: tuple[int, ...] = ()
    """Those for which there is no calendar, so that every weekday counts."""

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
    """The treatment of one underlying's products. `venue` already has the conventions that the event file states."""

    venue: Venue
    year: int
    """In which a ticker's one digit for the year is read."""
    ex_date: datetime.date | None = None
    calendar: Calendar | None = None
    places: Places = Places()
    from_list: Mapping[str, str] = field(default_factory=dict)
    """The keys of `underlying` that the instrument list filled in."""
    stated_method: str | None = None
    takes_all_products: bool = False
    is_for_baskets: bool = False
    """Whether it is the part of an adjustment that has the contracts with a deliverable."""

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
    def leaves_unheld(self) -> bool:
        return self.without_open_interest == "leave"

    @property
    def main_events(self) -> tuple[Event, ...]:
        """Those that decide the method."""
        return tuple(event for event in self.events if not event.only_renames) or self.events

    @property
    def closes_out(self) -> bool:
        """Whether its event ends the series."""
        return any(isinstance(event, CloseOut) for event in self.events)

    @property
    def renaming(self) -> NewIdentifiers | None:
        return next((event.renaming for event in self.events if event.renaming), None)

    @property
    def successor(self) -> Company | None:
        """The company whose shares become the underlying."""
        return next((event.successor for event in self.events if event.successor), None)

    @property
    def underlying_after(self) -> Company | None:
        """Where it is another share afterwards, or is called otherwise."""
        new, old = self.renaming, self.underlying
        if self.successor or not new:
            return self.successor
        return Company(new.name or old.name, new.symbol or old.symbols[0], new.isin or old.isin)

    @cached_property
    def share_symbol_after(self) -> str | None:
        """The share's own symbol afterwards, if the events change it."""
        return next((event.new_symbol for event in reversed(self.events) if event.new_symbol), None)

    @cached_property
    def successor_code(self) -> str | None:
        """What a deliverable calls the underlying afterwards, if that changes."""
        return self.successor.code(self.underlying.currency) if self.successor else self.share_symbol_after

    def identify(self, row: Row) -> Contract | list[Finding]:
        """Return the contract that a row describes, or what is wrong with the row.

        The ticker scheme reads the row. The product, a size that the row leaves out, and the share come from here.
        """
        venue, share = self.venue, self.underlying
        read = venue.tickers.identify(row, share.symbols, venue.markers, self.year)
        if not isinstance(read, Contract):
            return read
        product = product_of(read.product, row.products, venue.products)
        size, basket = row.size or self._usual_size(read, row), row.deliverable
        if basket and not basket.is_mixed and [holding.quantity for holding in basket.holdings_of(share)] == [size]:
            basket = None
        return replace(read, product=product, size=size, share=share.code, basket=basket)

    def _usual_size(self, contract: Contract, row: Row) -> Decimal | None:
        is_standard = self.venue.tickers.is_standard(contract, row, self.underlying.symbols)
        has_stated_size = is_standard or contract.marker or not contract.ticker_encodes_terms
        stated = self.sizes.get(contract.marker) if has_stated_size else None
        return stated or (self.venue.standard_size if is_standard else None)

    @cached_property
    def symbol_after(self) -> str | None:
        """The symbol that takes the place of the share's own in the tickers, if any does."""
        tickers = self.venue.tickers
        if stated := self.new_symbol:
            own = (new for old, new in stated.by_old if tickers.is_own_root(old, self.underlying.symbols))
            return stated.only or next(own, None)
        return self.share_symbol_after if tickers.spells_series else None

    def stated_symbol(self, series: Series, also_baskets: bool) -> str | None:
        """Return the symbol that `new_symbol` gives a series.

        A single one is for the one root that the table has or, without a table, for the share's own.
        """
        stated, tickers, contract = self.new_symbol, self.venue.tickers, series.contract
        if stated is None:
            return None
        if (named := stated.of(contract.root)) or (contract.basket and not also_baskets):
            return named
        if tickers.spells_series:
            return stated.only
        is_own = not contract.ticker_encodes_terms or tickers.is_own_root(contract.root, self.underlying.symbols)
        return stated.only if (self.rows or is_own) and not series.row.new_ticker else None

    def symbol_for(self, series: Series, also_baskets: bool) -> str | None:
        """Return the series' new symbol, if it gets one.

        A ticker that spells out its series follows the share. A product code or a root follows only a renaming, and
        only where it is the share's own symbol.
        """
        if (stated := self.stated_symbol(series, also_baskets)) or series.contract.basket:
            return stated
        tickers, new = self.venue.tickers, self.renaming
        if tickers.spells_series:
            return self.share_symbol_after
        if not (new and new.symbol) or series.row.new_ticker:
            return None
        is_own = tickers.is_own_root(series.contract.root, self.underlying.symbols)
        return tickers.root_for(new.symbol) if is_own else None

    def with_new_names(self, basket: Deliverable) -> Deliverable:
        """Return the basket after any renaming of the share. A holding goes by the same kind of name as before."""
        old, new = self.underlying, self.renaming
        if new is None:
            return basket
        for holding in basket.holdings_of(old) + basket.fractions_of(old):
            name = holding.share.upper()
            share = new.symbol if name in old.symbols else new.isin if name == old.isin else new.name
            if share in (major(old.currency), old.currency.upper()):  # which would read as cash
                share = new.isin or old.isin or new.name or old.name
            basket = basket.with_one_name_for([holding.share], share or holding.share)
        return basket

    def blamed_beside_price(self, amount: Where) -> tuple[Where, str]:
        """Where a payment is too large for the price: which of the two is the likelier slip, and what to check.

        On a share in a minor unit an amount must name its unit, and a price need not.
        """
        where, currency = self.places["price"], self.underlying.currency
        if self.price and is_minor(currency) and not any(map(str.isalpha, where.value)):
            listed = ((self.identify(row), row) for row in self.rows[:100])
            figures = (Series(found, row).restated_figure for found, row in listed if isinstance(found, Contract))
            prices = list(filter(None, figures))
            if self.price * 10 < max(prices) if prices else self.price < 100:
                return where, f"If the price is in {major(currency)}, write it in {currency}. Or check the amount."
        return amount, "Check the amount, its currency and the price."

    @property
    def standard_sizes(self) -> Mapping[str, Decimal]:
        """Those that it states or, without a table, else the venue's."""
        size = None if self.rows else self.venue.standard_size
        return self.sizes or ({self.venue.markers.standard: size} if size else {})
