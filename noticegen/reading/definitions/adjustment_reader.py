"""This module builds one `Adjustment` of an event file, with its venue's rules, its calendar and its tables."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import TypeVar

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.notices.adjustment import Adjustment, Calendar
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import NoticeKind
from noticegen.core.notices.notice import ADJUSTMENT, PRICE_KEYS
from noticegen.core.notices.override import Override
from noticegen.core.notices.venue import Conventions, OtherReading, Venue
from noticegen.core.values.findings import Finding, NoticeError, Places, Where, quoted, refusal
from noticegen.core.values.keys import keys_of
from noticegen.core.values.message import mention
from noticegen.core.values.money import Money, both_units, is_minor, major
from noticegen.reading.calendars import calendar_around
from noticegen.reading.definitions.baskets import with_one_name_for_each_share
from noticegen.reading.definitions.finding_collector import FindingCollector
from noticegen.reading.definitions.selection import Selection, codes_of, list_source
from noticegen.reading.definitions.venue_file import VenueFile
from noticegen.reading.definitions.yaml_tree import Map
from noticegen.reading.files import Files
from noticegen.reading.tables.headers import Header, unused_headers
from noticegen.reading.tables.instrument_list import CURRENT, InstrumentList
from noticegen.reading.tables.price_trades import TRADE_COLUMNS, TradedShare, read_price_trades
from noticegen.reading.tables.series_file import SERIES_COLUMNS, read_series
from noticegen.reading.tables.table import TableSource
from noticegen.reading.values.numbers import in_currency
from noticegen.reading.values.products import ALL, asks_for_all, stated_products
from noticegen.reading.values.stated import StatedValues
from noticegen.reading.values.text import BadValue

Item = TypeVar("Item")


@dataclass
class AdjustmentReader:
    """The reader of one event file's adjustments. Each takes the keys that it lacks from the file's top level."""

    top: StatedValues
    """The parsed values of the top level. `tree` has the same keys as text, with their places."""
    tree: Map
    file_name: str
    files: Files
    venue_file: VenueFile
    collector: FindingCollector
    selections: dict[str, Selection] = field(default_factory=dict)
    """What has been taken from each instrument list, by the list's file name."""

    @property
    def kind(self) -> NoticeKind:
        return Draft(self.tree).kind

    @property
    def ex_date(self) -> datetime.date | None:
        return self.top.one("ex_date", datetime.date)

    def read(self, entry: StatedValues, node: Map, date: datetime.date) -> Adjustment | None:
        """Return the adjustment for one entry, or None if its underlying cannot be read. `date` is the notice's.

        Any key that this method does not name fills its field of `Adjustment` directly.
        """
        inherited = self._inherited_keys(node)
        stated, places = self._with_inherited(entry, node, inherited)
        try:
            selection = self._selection(stated, places)
            details = selection.details(stated.section("underlying"), places["underlying"]) if selection else {}
        except NoticeError as error:
            self.collector.findings += error.findings
            return None
        for name, (value, where) in details.items():
            listed = {"symbols": (value,)} if name == "symbol" else {name: value}
            stated["underlying"] = StatedValues(stated.section("underlying") | listed)
            places = replace(places, keys={**places.keys, f"underlying.{name}": where})
        underlying = self._underlying(stated, places)
        if "events" not in stated:
            self.collector.add(Finding.missing(places["event"], "Add it, as: event: {type: dividend, amount: 1.30}"))
        if underlying is None:
            return None
        calendar = self._calendar(underlying.market, stated, places)
        last_cum_day = calendar.last_before(self.ex_date) if calendar and self.ex_date else None
        day = stated.one("adjustment_date", datetime.date) or last_cum_day
        venue, other_readings = self._venue_rules(stated, underlying, day or date)
        underlying = replace(underlying, dividend_class=underlying.dividend_class or venue.dividend_class)
        event_nodes = (self.tree if "event" in inherited else node).entries("event")
        events = zip(stated.many("events", StatedValues), event_nodes, strict=True)
        currency, findings = underlying.currency, self.collector.findings
        days = frozenset(filter(None, (day, last_cum_day)))
        read_trades = partial(read_price_trades, share=TradedShare(underlying, days), findings=findings)
        read_rows = partial(read_series, underlying=underlying, findings=findings)
        columns, headers = stated.named("columns", str), list[Header]()
        table = partial(self._table, columns=columns, headers=headers)
        override = stated.one("override", Override)
        adjustment = stated.only(lambda name: name not in keys_of(Conventions)).build(
            Adjustment,
            venue=venue,
            other_readings=other_readings,
            places=places,
            year=(self.ex_date or date).year,
            ex_date=self.ex_date,
            adjustment_date=day,
            calendar=calendar,
            underlying=underlying,
            from_list={name: value for name, (value, _) in details.items()},
            events=tuple(self._event(event, at.places(), currency) for event, at in events),
            price=self._price(stated, places, currency),
            announcement_price=self._in_currency(stated, "announcement_price", places, currency),
            trades=table(stated.one("trades", str), places["price_trades"], read_trades),
            sizes=self._sizes("sizes", stated.named("sizes", Decimal), places, venue),
            override=override and replace(override, sizes=self._sizes("override.sizes", override.sizes, places, venue)),
            rows=table(stated.one("rows", str), places["series"], read_rows),
        )
        if adjustment.price == 0 and not adjustment.closes_out:
            message = f"{quoted(places['price'].value)} must be more than zero, except in a close-out. Correct it."
            self.collector.add(Finding.error("zero", places["price"], message))
            adjustment = replace(adjustment, price=None)
        if headers or "columns" not in inherited:
            for problem in unused_headers(columns, headers, (*SERIES_COLUMNS, *TRADE_COLUMNS)):
                self.collector.add(Finding.error("bad-value", places["columns"], problem))
        return self._with_products_and_series(adjustment, stated, selection)

    def _with_inherited(self, entry: StatedValues, node: Map, inherited: set[str]) -> tuple[StatedValues, Places]:
        """Return an entry's values and their places, with those of the `inherited` keys from the top level."""
        stated = StatedValues()
        for name, key in ADJUSTMENT.keys.items():
            source = self.top if name in inherited else entry
            if key.attribute in source:
                stated[key.attribute] = source[key.attribute]
        own, top = node.places(), self.tree.places()
        from_top = {path: where for path, where in top.keys.items() if path.partition(".")[0] in inherited}
        return stated, replace(own, keys={**from_top, **own.keys})

    def _venue_rules(
        self, stated: StatedValues, underlying: Underlying, day: datetime.date
    ) -> tuple[Venue, tuple[OtherReading, ...]]:
        """Return the venue's rules as the event file overrides them, and the other readings that still differ."""
        scope = (day, underlying.market, underlying.currency)
        venue = _with_conventions(self.venue_file.on(*scope), stated)
        readings = []
        for reading in self.venue_file.other_readings(*scope):
            other = _with_conventions(reading.venue, stated)
            if underlying.dividend_class:  # The share's own class applies, so the venue's default does not matter.
                other = replace(other, dividend_class=venue.dividend_class)
            if other != venue:
                readings.append(replace(reading, venue=other))
        return venue, tuple(readings)

    def _with_products_and_series(
        self, adjustment: Adjustment, stated: StatedValues, selection: Selection | None
    ) -> Adjustment:
        """Return the adjustment with its products and, unless it has its own table, the instrument list's series."""
        places, is_from_pdf = adjustment.places, self.files.is_from_pdf
        try:
            if asks_for_all(stated.many("products", StatedValues)) and not is_from_pdf:
                products = _all_products(adjustment, selection)
                adjustment = replace(_with_products(adjustment, products), takes_all_products=True)
            elif "products" in stated:
                adjustment = _with_products(adjustment, stated_products(stated.many("products", StatedValues)))
        except BadValue as error:
            self.collector.add(error.finding_at(places["products"]))
            return adjustment
        if selection and "rows" not in stated and self.kind.gives_figures:
            places = replace(places, keys={**places.keys, "series": places["instruments"]})
            adjustment = replace(adjustment, rows=selection.rows(adjustment), places=places)
        return adjustment if is_from_pdf else with_one_name_for_each_share(adjustment)

    def _selection(self, stated: StatedValues, places: Places) -> Selection | None:
        """Return the selection from the instrument list that an adjustment names. Each list is read only once."""
        if "instruments" not in stated or not codes_of(stated.section("underlying")):
            return None
        name, where = self.files.beside(self.file_name, stated.text("instruments")), places["instruments"]
        if name not in self.selections:
            levels = (self.top, *self.top.many("adjustments", StatedValues))
            codes = list(dict.fromkeys(code for level in levels for code in codes_of(level.section("underlying"))))
            if stated.text("instruments") == CURRENT and self.files.desk_list and name not in self.files.contents_read:
                day = self.ex_date or datetime.date.max
                self.files.contents_read[name] = self.files.desk_list(self.venue_file.id, codes, day, where)
            try:
                source = list_source(self.files, name, where, self.venue_file.latest, codes)
            except NoticeError as error:
                if stated.text("instruments") != CURRENT or error.findings[0].check != "no-file":
                    raise
                remedy = "Submit the file to the desk, use its copy from desk export, or name the list's own file here."
                raise refusal("no-file", where, f'"{CURRENT}" is the list that a desk has. {remedy}') from None
            self.selections[name] = Selection(InstrumentList(source), self.collector.findings)
        return self.selections[name]

    def _inherited_keys(self, node: Map) -> set[str]:
        """Return the keys that an entry takes from the top level.

        An entry does not inherit a key for which it has an invalid value, nor any form of price if it gives one itself.
        """
        own = {name for name in node.wheres if name in node or name in self.collector.refused_keys}
        if not own.isdisjoint(PRICE_KEYS):
            own.update(PRICE_KEYS)
        return ADJUSTMENT.keys.keys() - own

    def _underlying(self, stated: StatedValues, places: Places) -> Underlying | None:
        if "underlying" not in stated:
            self.collector.add(Finding.missing(places["underlying"], "Add it, with name, symbol and currency."))
            return None
        values = stated.section("underlying")
        for name, key in keys_of(Underlying).items():
            if key.required and key.attribute not in values:
                self.collector.add(Finding.missing(places[f"underlying.{name}"], "Add it."))
        if "symbols" not in values or "currency" not in values:
            return None
        symbols = tuple(dict.fromkeys(values.many("symbols", str)))
        return values.build(
            Underlying, name=values.text("name"), market=values.get("market", self.venue_file.market), symbols=symbols
        )

    def _calendar(self, market: str, stated: StatedValues, places: Places) -> Calendar | None:
        dates = [date for date in (self.ex_date, stated.one("adjustment_date", datetime.date)) if date]
        if not dates or not market or "market" in self.collector.refused_keys:
            return None
        calendar = calendar_around(market, *dates)
        venue = self.venue_file.on(dates[0], market)
        closed, opened = stated.many("closed", datetime.date), stated.many("open", datetime.date)
        for day in set(closed) & set(opened):
            message = f"{day} is also under " + mention("closed") + ". Keep one."
            self.collector.add(Finding.error("contradiction", places["open"], message))
        return calendar.corrected(venue.closed, venue.open).corrected(closed, opened)

    def _event(self, event: StatedValues, places: Places, share_currency: str) -> Event:
        """Return an event in which every amount has a currency: its own, the event's, or else the underlying's."""
        values, event_currency = event.only(lambda name: name not in ("type", "currency")), event.text("currency")
        amounts = {key: value for key, value in values.items() if isinstance(value, Money)}
        written = {amount.currency for amount in amounts.values() if amount.currency}
        for key, amount in amounts.items():
            where, value = places[key], quoted(places[key].value)
            lacks_currency = amount.figure and not (event_currency or amount.currency)
            if event_currency and amount.currency not in (None, event_currency):
                message = f"{value} is in {amount.currency}, but the event's currency is {event_currency}. Correct one."
                self.collector.add(Finding.error("contradiction", where, message))
            elif lacks_currency and (others := written - {share_currency}):
                message = f"{value} could be in {others.pop()} or {share_currency}. Set the event's currency."
                self.collector.add(Finding.error("ambiguous", where, message, lacks="currency"), "currency")
            elif lacks_currency and is_minor(share_currency):
                remedy = f"Give the event a currency: {major(share_currency)} or {share_currency}."
                message = f"{value} could be {both_units(share_currency)}. {remedy}"
                self.collector.add(Finding.error("ambiguous", where, message, lacks="currency"), "currency")
            values[key] = Money(amount.figure, amount.currency or event_currency or share_currency)
        return values.build(EVENT_TYPES[event.text("type")], places=places)

    def _price(self, stated: StatedValues, places: Places, currency: str) -> Decimal | None:
        where, price = places["price"], stated.get("price")
        if price and "trades" in stated:
            message = f"{quoted(where.value)} cannot stand beside " + mention("price_trades") + ". Keep one of the two."
            self.collector.add(Finding.error("contradiction", where, message))
        if "trades" in stated and stated.get("price_basis") == "close":
            problem = '"close" cannot stand beside ' + mention("price_trades")
            message = problem + ", which gives a VWAP. Keep one of the two."
            self.collector.add(Finding.error("contradiction", places["price_basis"], message))
        return self._in_currency(stated, "price", places, currency)

    def _in_currency(self, stated: StatedValues, key: str, places: Places, currency: str) -> Decimal | None:
        where, price = places[key], stated.one(key, Money)
        try:
            return in_currency(price, currency, where.value) if price else None
        except BadValue as error:
            self.collector.add(error.finding_at(where))
            return None

    def _sizes(self, path: str, stated: Mapping[str, Decimal], places: Places, venue: Venue) -> dict[str, Decimal]:
        """Return the sizes under the key `path`, with each marker spelt as the venue spells it."""
        markers, sizes = venue.markers, {}
        for key, size in stated.items():
            where = places[f"{path}.{key}"]
            marker = markers.standard if key == "standard" else markers.spelling(key)
            if marker is None:
                message = f"{quoted(key)} must be standard, or {markers.form}."
                self.collector.add(Finding.error("unknown-key", where, message))
            elif marker in sizes:
                message = f"{markers.noun} {marker} is given twice. Keep one."
                self.collector.add(Finding.error("repeated-key", where, message))
            else:
                sizes[marker] = size
        return sizes

    def _table(
        self,
        path: str | None,
        where: Where,
        read: Callable[[TableSource], tuple[Item, ...]],
        columns: dict[str, str],
        headers: list[Header],
    ) -> tuple[Item, ...]:
        if path is None:
            return ()
        try:
            source = TableSource.read(self.files, self.files.beside(self.file_name, path), where)
            return read(replace(source, columns=columns, headers=headers))
        except NoticeError as error:
            self.collector.findings += error.findings
            return ()


def _with_conventions(venue: Venue, stated: StatedValues) -> Venue:
    """Return the venue with the rules that the event file overrides, such as `rounding`."""
    conventions = stated.only(lambda name: name in keys_of(Conventions) and name != "products")
    conventions["rounding"] = stated.section("rounding").build(partial(replace, venue.rounding))
    if "trades" in stated:
        conventions["price_basis"] = "vwap"
    return conventions.build(partial(replace, venue))


def _with_products(adjustment: Adjustment, products: Iterable[Product]) -> Adjustment:
    return replace(adjustment, venue=replace(adjustment.venue, products=tuple(products)))


def _all_products(adjustment: Adjustment, selection: Selection | None) -> list[Product]:
    """Return what `products: all` means: the products on the instrument list and in the table of series."""
    listed = selection.products(_with_products(adjustment, [])) if selection else []
    found = dict.fromkeys(filter(None, listed))
    own = map(_with_products(adjustment, found).contract_rules.identify, adjustment.rows)
    found |= dict.fromkeys(series.product for series in own if isinstance(series, Contract))
    if not listed and not adjustment.rows:
        if selection:
            raise BadValue(ALL, "finds no live series on the list. Check the ex-date, and the list.", "no-series")
        remedy = "Add " + mention("instruments") + ", or name the products."
        raise BadValue(ALL, "needs a list to take them from. " + remedy)
    return sorted(found, key=lambda product: product.rank) or list(adjustment.venue.products)
