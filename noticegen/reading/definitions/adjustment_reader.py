"""One adjustment of an event file, with its venue rules, calendar and tables."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeVar

from noticegen.core.events import EVENT_TYPES, Company, Event, Underlying
from noticegen.core.findings import Finding, NoticeError, Places, Where, quoted
from noticegen.core.money import PENCE, ExchangeRate, Money
from noticegen.core.notice import Adjustment, Calendar
from noticegen.core.venue import Venue
from noticegen.reading.calendars import calendar_around
from noticegen.reading.definitions.event_keys import REQUIRED_OF_UNDERLYING, AdjustmentKeys, EventKeys, NoticeKeys
from noticegen.reading.definitions.models import Faults
from noticegen.reading.definitions.venue_file import VenueFile
from noticegen.reading.definitions.yaml_tree import Map
from noticegen.reading.files import Files
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.series_file import read_price_trades, read_series
from noticegen.reading.values.numbers import in_currency
from noticegen.reading.values.text import BadValue

Item = TypeVar("Item")
_PRICE_KEYS = {"price", "price_trades"}


@dataclass
class AdjustmentReader:
    """Reads the entries of `adjustments`, each of which takes what it lacks from the top level."""

    top: NoticeKeys
    tree: Map
    name: str
    files: Files
    venue_file: VenueFile
    faults: Faults

    def read(self, entry: AdjustmentKeys, node: Map, date: datetime.date) -> Adjustment | None:
        own = set(node.wheres) & (node.keys() | self.faults.refused_keys)
        own |= _PRICE_KEYS if own & _PRICE_KEYS else set()
        inherited = [key for key in AdjustmentKeys.model_fields if key not in own]
        keys = entry.model_copy(update={key: getattr(self.top, key) for key in inherited})
        from_top = {k: where for k, where in self.tree.places().keys.items() if k.partition(".")[0] in inherited}
        places = Places(node.where, {**from_top, **node.places().keys})

        underlying = self._underlying(keys, places)
        if keys.event is None:
            self.faults.add(Finding.missing(places["event"], "Add it, as: event: {type: dividend, amount: 1.30}"))
        if underlying is None:
            return None
        calendar = self._calendar(underlying.market, keys, places)
        adjustment_date = keys.adjustment_date
        if calendar and self.top.ex_date and not adjustment_date:
            adjustment_date = calendar.last_before(self.top.ex_date)
        venue = _with_overrides(self.venue_file.on(adjustment_date or date, underlying.market), keys)
        underlying = replace(underlying, dividend_class=underlying.dividend_class or venue.dividend_class)
        nodes = (node if "event" in own else self.tree).get("event", [])
        events = zip(keys.event or (), nodes if isinstance(nodes, list) else [nodes], strict=True)
        found = self.faults.findings
        return Adjustment(
            venue=venue,
            underlying=underlying,
            events=tuple(self._event(event, at.places(), underlying.currency) for event, at in events),
            calendar=calendar,
            adjustment_date=adjustment_date,
            fx=ExchangeRate(*keys.fx.pair, keys.fx.rate, keys.fx.source) if keys.fx else None,
            price=self._price(keys, places, underlying.currency),
            trades=self._table(
                keys.price_trades,
                places["price_trades"],
                lambda content, file: read_price_trades(content, file, underlying.currency, found),
            ),
            sizes=self._sizes(keys.sizes or {}, places, venue),
            rows=self._table(
                keys.series, places["series"], lambda content, file: read_series(content, file, underlying, found)
            ),
            stated_method=keys.method,
            leave_without_open_interest=keys.without_open_interest == "leave",
            ex_date_provisional=bool(keys.ex_date_provisional),
            subject_to=keys.subject_to,
            new_symbol=keys.new_symbol,
            new_marker=keys.new_marker,
            series_url=keys.series_url,
            places=places,
        )

    def _underlying(self, keys: AdjustmentKeys, places: Places) -> Underlying | None:
        if keys.underlying is None:
            self.faults.add(Finding.missing(places["underlying"], "Add it, with name, symbol and currency."))
            return None
        given = keys.underlying.given()
        for key in REQUIRED_OF_UNDERLYING:
            if key not in given:
                self.faults.add(Finding.missing(places[f"underlying.{key}"], "Add it."))
        if "symbol" not in given or "currency" not in given:
            return None
        symbols = tuple(dict.fromkeys(given.pop("symbol")))
        return Underlying(**{"name": "", "market": self.venue_file.market, **given}, symbols=symbols)

    def _calendar(self, market: str, keys: AdjustmentKeys, places: Places) -> Calendar | None:
        dates = [date for date in (self.top.ex_date, keys.adjustment_date) if date]
        if not dates or not market or "market" in self.faults.refused_keys:
            return None
        try:
            return calendar_around(market, *dates)
        except BadValue as error:
            self.faults.add(Finding.error(error.check, places["underlying.market"], str(error)))
            return None

    def _event(self, keys: EventKeys, places: Places, own_currency: str) -> Event:
        values: dict[str, Any] = keys.given()
        kind, stated = EVENT_TYPES[values.pop("type")], values.pop("currency", None)
        amounts = {key: value for key, value in values.items() if isinstance(value, Money)}
        written = {amount.currency for amount in amounts.values() if amount.currency}
        for key, amount in amounts.items():
            where, value = places[key], quoted(places[key].value)
            if stated and amount.currency not in (None, stated):
                message = f"{value} is in {amount.currency}, but the event's currency is {stated}. Correct one."
                self.faults.add(Finding.error("contradiction", where, message))
            elif not (stated or amount.currency) and amount.figure and (others := written - {own_currency}):
                message = f"{value} could be in {others.pop()} or {own_currency}. Set the event's currency."
                self.faults.add(Finding.error("ambiguous", where, message, lacks="currency"), "currency")
            elif not (stated or amount.currency) and amount.figure and own_currency == PENCE:
                message = f"{value} could be pounds or pence. Give the event a currency: GBP or GBX."
                self.faults.add(Finding.error("ambiguous", where, message, lacks="currency"), "currency")
            values[key] = Money(amount.figure, amount.currency or stated or own_currency)
        if "company" in values:
            values["company"] = Company(**values["company"].given())
        return kind(**values, places=places)

    def _price(self, keys: AdjustmentKeys, places: Places, currency: str) -> Decimal | None:
        where = places["price"]
        if keys.price and keys.price_trades:
            message = f"{quoted(where.value)} cannot stand beside price_trades. Keep one of the two."
            self.faults.add(Finding.error("contradiction", where, message))
        if keys.price_trades and keys.price_basis == "close":
            message = '"close" cannot stand beside price_trades, which gives a VWAP. Keep one of the two.'
            self.faults.add(Finding.error("contradiction", places["price_basis"], message))
        try:
            return in_currency(keys.price, currency, where.value) if keys.price else None
        except BadValue as error:
            self.faults.add(Finding.error(error.check, where, str(error)))
            return None

    def _sizes(self, stated: dict[str, Decimal], places: Places, venue: Venue) -> dict[str, Decimal]:
        markers, sizes = venue.markers, {}
        for key, size in stated.items():
            where, marker = places[f"sizes.{key}"], markers.standard if key == "standard" else key.upper()
            if key != "standard" and not markers.is_well_formed(marker):
                form = "a marker such as X" if markers.in_ticker else "a version such as 1"
                self.faults.add(Finding.error("unknown-key", where, f"{quoted(key)} must be standard, or {form}."))
            elif (marker := marker if markers.in_ticker else str(int(marker))) in sizes:
                self.faults.add(Finding.error("repeated-key", where, f"version {marker} is given twice. Keep one."))
            else:
                sizes[marker] = size
        return sizes

    def _table(
        self, path: str | None, where: Where, read: Callable[[bytes, str], tuple[Item, ...]]
    ) -> tuple[Item, ...]:
        if path is None:
            return ()
        name = self.files.beside(self.name, path)
        try:
            return read(self.files.read(name, TABLE_BYTES, where), self.files.label(name))
        except NoticeError as error:
            self.faults.findings += error.findings
            return ()


def _with_overrides(venue: Venue, keys: AdjustmentKeys) -> Venue:
    return replace(
        venue,
        rounding=replace(venue.rounding, **(keys.rounding.given() if keys.rounding else {})),
        products=tuple(keys.products or venue.products),
        price_basis="vwap" if keys.price_trades else keys.price_basis or venue.price_basis,
        multiply_positions=venue.multiply_positions if keys.multiply_positions is None else keys.multiply_positions,
    )
