"""This module selects from an instrument list what an adjustment needs: its underlying's details and live series."""

import datetime
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.products import Product, labels_of
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, Where, quoted, refusal, short_list
from noticegen.core.values.keys import keys_of
from noticegen.core.values.message import Text, instruction, mention
from noticegen.core.values.money import major
from noticegen.reading.definitions.kinds import scalar_of
from noticegen.reading.files import Files
from noticegen.reading.tables import firds
from noticegen.reading.tables.firds_files import is_firds
from noticegen.reading.tables.instrument_list import DETAILS, ONLY_DELTAS, PARTIAL_LIST, InstrumentList, stem_of
from noticegen.reading.tables.series_file import parse_code, series_in
from noticegen.reading.tables.table import Table, TableSource
from noticegen.reading.values.codes import is_isin
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.products import matching_products
from noticegen.reading.values.stated import StatedValues


def codes_of(underlying: StatedValues) -> list[str]:
    """Return the symbols and the ISIN that an event file states for an underlying."""
    return list(filter(None, (*underlying.many("symbols", str), underlying.text("isin"))))


@dataclass
class Selection:
    """The rows that one notice takes from one instrument list."""

    instruments: InstrumentList
    findings: list[Finding]
    taken: set[Where] = field(default_factory=set)
    skipped: dict[Where, str] = field(default_factory=dict)
    """The product of each live series that an adjustment left out, although the event file did not ask for that."""

    def _report(self, findings: Sequence[Finding]) -> None:
        self.findings += [finding for finding in dict.fromkeys(findings) if finding not in self.findings[:500]]

    def _lines_on_the_share(self, numbers: Sequence[int], codes: Sequence[str], by_isin: bool) -> list[int]:
        """Return the lines whose own underlying has one of the codes, without baskets that only hold that share."""
        columns = ("underlying", "underlying_isin") if by_isin else ("underlying",)
        cell_at = self.instruments.cell_at
        return [number for number in numbers if any(cell_at(number, name).upper() in codes for name in columns)]

    def details(self, stated: StatedValues, where: Where) -> dict[str, tuple[Any, Where]]:
        """Return the keys of `underlying` that the list adds to the stated ones, each with its value and its cell.

        Refuse if the list does not know the share, or contradicts the event file or itself.
        """
        codes = codes_of(stated)
        numbers = self.instruments.lines_naming(codes)
        if not numbers:
            what = " or ".join(codes)
            message = f"{self.instruments.header.grid.label} has no series of {what}. Check the code, and the list."
            message += "" if "isin" in stated else " If the list goes by ISIN, give that too."
            raise refusal("no-series", where, message)
        own = self._lines_on_the_share(numbers, codes, by_isin="symbols" not in stated)
        if not own:
            return {}
        table, found = self.instruments.table(own), dict[str, tuple[Any, Where]]()
        table.findings.clear()  # A mistake in a whole row is reported only if an adjustment takes that row.
        for row in table.rows:
            code = table.get(row, "underlying", parse_code) or ""
            values: list[tuple[str, str, Any]] = [("isin", "underlying", code)] if is_isin(code) else []
            if "symbols" not in stated and code and not values and not row.cells.get("deliverable"):
                values.append(("symbol", "underlying", code))
            for name, column in DETAILS.items():
                kind: Any = keys_of(Underlying)[name].kind
                values.append((name, column, table.get(row, column, scalar_of(kind).parse)))
            for name, column, value in values:
                if value is None:
                    continue
                here = row.where.at(column)
                first, place = (stated[name], where) if name in stated else found.setdefault(name, (value, here))
                if str(first).casefold() != str(value).casefold():
                    problem = f"the list has {quoted(value)}, but {place} has {quoted(str(first))}."
                    raise refusal("contradiction", here, f"{problem} Correct one of the two.")
        self._report(table.findings)
        return found

    def _live_rows(self, adjustment: Adjustment) -> tuple[list[tuple[Row, Product | None]], list[Finding]]:
        """Return the share's rows that trade on the ex-date, each with its product if known, and their findings."""
        underlying, listed = adjustment.underlying, self.instruments
        names = filter(None, (*underlying.symbols, underlying.isin, underlying.name, underlying.short_name))
        named = set(listed.lines_naming(list(names)))
        by_ticker = {number for symbol in underlying.symbols for number in listed.by_code.get(stem_of(symbol), ())}
        only_by_ticker = {number for number in by_ticker - named if self._ticker_names_the_share(number, adjustment)}
        table = listed.table([n for n in sorted(named | only_by_ticker) if not self._is_other_listing(n, underlying)])
        not_live = _lines_not_trading(table, adjustment.ex_date)
        for listed_row in table.rows:
            code = table.get(listed_row, "underlying", str, required=True)
            table.get(listed_row, "product", str, required="product" in table.indexes)
            if code and listed_row.where.line in only_by_ticker:
                problem = f"by its ticker, {listed_row.cells['ticker']} is a series of {underlying.name}"
                message = f"{problem}, but its underlying is {quoted(code)}. Correct one of the two."
                table.findings.append(Finding.error("other-underlying", listed_row.where.at("underlying"), message))
        live = []
        for row in series_in(table, underlying):
            series = adjustment.contract_rules.identify(row)
            if _has_expired(adjustment, row, series):
                not_live.add(row.where.line)
            elif row.where.line not in not_live:
                live.append((row, series.product if isinstance(series, Contract) else next(iter(row.products), None)))
        return live, [finding for finding in table.findings if finding.where.line not in not_live]

    def products(self, adjustment: Adjustment) -> list[Product | None]:
        """Return the product of each live row, or None for a row that does not show it."""
        return [product for _, product in self._live_rows(adjustment)[0]]

    def rows(self, adjustment: Adjustment) -> tuple[Row, ...]:
        """Return the live rows of the adjustment's products, and report the mistakes in them."""
        live, findings = self._live_rows(adjustment)
        named, is_stated = adjustment.venue.products, "products" in adjustment.places.keys
        matching = matching_products(named, {product for _, product in live if product})
        has_no_product_column = "product" not in self.instruments.header.indexes
        rows, others = [], {}
        for row, product in live:
            if product is None or product in matching:
                rows.append(row)
            elif has_no_product_column and not (is_stated and _is_none_of(product, named)):
                # Without a product column, a row is left out only if it can be none of the stated products.
                rows.append(row)
            else:
                others[row.where.line] = product.label
                if not is_stated or matching_products(named, row.products):
                    self.skipped[row.where] = product.label
        self._report([finding for finding in findings if finding.where.line not in others])
        self.taken.update(row.where for row in rows)
        if ONLY_DELTAS in self.instruments.header.indexes:
            where = adjustment.places["instruments"]
            self._report([Finding.warning("partial-list", where, f"the list {PARTIAL_LIST}")])
        if not rows and not findings:
            remedy: Text = "Check the ex-date, and the list."
            if other_products := short_list(sorted(set(others.values()))):
                remedy = f"It has {other_products}: name those under " + mention("products") + "."
            wanted, symbol = ", ".join(labels_of(named)), adjustment.underlying.symbols[0]
            message = f"the list has no live {wanted} on {symbol}. " + remedy
            self._report([Finding.error("no-series", adjustment.places["instruments"], message)])
        # A list's price is the last settlement price, which must not be taken for the value of a close-out.
        return tuple(replace(row, price=None) for row in rows) if adjustment.closes_out else tuple(rows)

    def _ticker_names_the_share(self, number: int, adjustment: Adjustment) -> bool:
        """Return whether a line's ticker is that of a series on the adjustment's share.

        TEL2B1X could be a series on TEL. It is not if the line's underlying is TEL2B, or if the line is a future on
        another ISIN and the ticker cannot be read as a future on TEL.
        """
        cell, venue = partial(self.instruments.cell, self.instruments.lines.get(number, ())), adjustment.venue
        ticker, code, symbols = cell("ticker").upper(), cell("underlying").upper(), adjustment.underlying.symbols
        if not venue.tickers.has_exact_symbol(ticker, symbols, venue.markers):
            return False
        if code and venue.tickers.has_exact_symbol(ticker, [code], venue.markers):
            return False
        if is_isin(code) and cell("kind") == "future":
            future = Row(ticker, ContractKind.FUTURE, where=Where())
            return isinstance(adjustment.contract_rules.identify(future), Contract)
        return True

    def _is_other_listing(self, number: int, underlying: Underlying) -> bool:
        """Return whether a line is on the same share, but on its listing in another currency."""
        cell = partial(self.instruments.cell_at, number)
        code, currency = cell("underlying"), cell("currency")
        if cell("notional_currency").upper() not in ("", major(underlying.currency)):
            return True
        if not (code and currency) or underlying.is_called(code) or cell("deliverable"):
            return False
        return currency != underlying.currency and cell("underlying_isin").upper() == underlying.isin

    def series_left_out(self, where: Where) -> Iterator[Finding]:
        """Warn if the list has live series on the notice's shares that none of its adjustments took."""
        if left := [product for place, product in self.skipped.items() if place not in self.taken]:
            what = f"{len(left)} live series of {short_list(sorted(set(left)))}"
            take_all = instruction("Write products: all", "Write all under “Products”")
            remedy = take_all + ", add an adjustment for them, or name this notice's products."
            yield Finding.warning("series-left-out", where, f"the list also has {what} on this underlying. " + remedy)


def _lines_not_trading(table: Table, ex_date: datetime.date | None) -> set[int | None]:
    """Return the lines of series that end before the ex-date, or start on or after it and so have the new terms."""
    parse_first, parse_last = table.dates("first_trade_date", parse_date), table.dates("termination_date", parse_date)
    lines = set()
    for row in table.rows:
        first_day = table.get(row, "first_trade_date", parse_first) or datetime.date.min
        last_day = table.get(row, "termination_date", parse_last) or datetime.date.max
        if ex_date and not first_day < ex_date <= last_day:
            lines.add(row.where.line)
    return lines


def _is_none_of(product: Product, named: Sequence[Product]) -> bool:
    """Return whether a product cannot be any of the named ones. Dividend futures never cover other futures."""
    is_for_dividends = product.type == "dividend-future"
    return not any(
        other.may_include(product) and (is_for_dividends or other.type != "dividend-future") for other in named
    )


def _has_expired(adjustment: Adjustment, row: Row, series: Contract | list[Finding]) -> bool:
    """Return whether a series expires before the ex-date.

    A row whose expiry contradicts its ticker counts as live, so that the contradiction is reported.
    """
    venue, expiry = adjustment.venue, row.expiry
    if isinstance(series, Contract):
        expiry = series.expiry_near(adjustment.year)
    elif any(finding.where.key == "expiry" for finding in series):
        expiry = (
            None if venue.tickers.has_exact_symbol(row.ticker, adjustment.underlying.symbols, venue.markers) else expiry
        )
    return bool(expiry and adjustment.ex_date and expiry.is_before(adjustment.ex_date))


def list_source(
    files: Files, name: str, where: Where | None, venue: Callable[[], Venue], codes: Collection[str] | None
) -> TableSource:
    """Open an instrument list, which is a table or a FIRDS file.

    From a FIRDS file, the venue's series on these codes are taken into a table. That table replaces the file in
    `files.contents_read`, so it is what a desk stores.
    """
    with files.open(name, where) as file:
        if is_firds(file):
            files.contents_read[name] = firds.as_table(file, files.label(name), venue(), codes)
            return TableSource(files.contents_read[name], f"{files.label(name)}[series taken]")
    return TableSource.read(files, name, where)
