"""What an adjustment takes from the instrument list: the details of its underlying, and its live series."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from noticegen.core.adjustment import Adjustment
from noticegen.core.contracts.series import Row, Series
from noticegen.core.findings import Finding, Where, quoted, refusal, some_of
from noticegen.core.keys import keys_of
from noticegen.core.products import products_meant
from noticegen.core.underlying import Underlying
from noticegen.reading.definitions.kinds import scalar_of
from noticegen.reading.definitions.validation import Stated
from noticegen.reading.tables.instrument_list import DETAILS, InstrumentList
from noticegen.reading.tables.series_file import parse_code, series_in
from noticegen.reading.values.codes import is_isin


def codes_of(underlying: Stated) -> list[str]:
    return list(filter(None, (*underlying.get("symbols", ()), underlying.get("isin"))))


@dataclass
class Listing:
    """One list, for all the adjustments of one notice."""

    instruments: InstrumentList
    findings: list[Finding]
    taken: set[Where] = field(default_factory=set)
    passed_over: dict[Where, str] = field(default_factory=dict)
    """The product of each live series that an adjustment left out without having been told to."""

    def _report(self, findings: Sequence[Finding]) -> None:
        self.findings += [finding for finding in dict.fromkeys(findings) if finding not in self.findings[:500]]

    def _own(self, numbers: Sequence[int], codes: Sequence[str], by_isin: bool) -> list[int]:
        columns, listed = ("underlying", "underlying_isin")[: 1 + by_isin], self.instruments
        return [n for n in numbers if any(listed.cell(listed.lines[n], name).upper() in codes for name in columns)]

    def details(self, stated: Stated, where: Where) -> dict[str, tuple[Any, Where]]:
        """The keys of `underlying` that the list adds to the stated ones, each with its value and its cell."""
        codes = codes_of(stated)
        numbers = self.instruments.naming(codes)
        if not numbers:
            what = " or ".join(codes)
            message = f"{self.instruments.header.grid.label} has no series of {what}. Check the code, and the list."
            raise refusal("no-series", where, message)
        own = self._own(numbers, codes, by_isin="symbols" not in stated)
        if not own:
            return {}  # it is only a part of baskets
        table, found = self.instruments.table(own), dict[str, tuple[Any, Where]]()
        table.findings.clear()  # those of whole rows count only where the row is taken
        for record in table.records:
            code = table.get(record, "underlying", parse_code) or ""
            values: list[tuple[str, str, Any]] = [("isin", "underlying", code)] if is_isin(code) else []
            if "symbols" not in stated and code and not values and not record.cells.get("deliverable"):
                values.append(("symbol", "underlying", code))
            for name, column in DETAILS.items():
                kind: Any = keys_of(Underlying)[name].kind
                values.append((name, column, table.get(record, column, scalar_of(kind).parse)))
            for name, column, value in (one for one in values if one[2] is not None):
                here = record.where.at(column)
                first, place = (stated[name], where) if name in stated else found.setdefault(name, (value, here))
                if str(first).casefold() != str(value).casefold():
                    message = f"the list has {quoted(value)}, but {place} has {quoted(first)}. Correct one of the two."
                    raise refusal("contradiction", here, message)
        self._report(table.findings)
        return found

    def rows(self, adjustment: Adjustment, ex_date: datetime.date | None) -> tuple[Row, ...]:
        underlying, listed = adjustment.underlying, self.instruments
        names = [
            name for name in (*underlying.symbols, underlying.isin, underlying.name, underlying.short_name) if name
        ]
        numbers = [number for number in listed.naming(names) if not self._is_other_listing(number, underlying)]
        table = listed.table(numbers)
        products = {r.where: table.get(r, "product", str, needed="product" in table.indexes) for r in table.records}
        meant = products_meant(adjustment.venue.products, set(filter(None, products.values())))
        for record in table.records:
            table.get(record, "underlying", str, needed=True)
        rows = series_in(table, underlying)
        expired = {row.where for row in rows if ex_date and _has_expired(adjustment, row, ex_date)}
        others = {where: product for where, product in products.items() if product and product not in meant}
        if "products" not in adjustment.places.keys:
            self.passed_over |= {where: product for where, product in others.items() if where not in expired}
        left = {where.line for where in (*expired, *others)}
        self._report([finding for finding in table.findings if finding.where.line not in left])
        rows = tuple(row for row in rows if row.where.line not in left)
        self.taken.update(row.where for row in rows)
        if not rows and not table.findings:
            wanted, has = ", ".join(adjustment.venue.products), some_of(sorted(set(others.values())))
            remedy = f"It has {has}: name those under products." if has else "Check the ex-date, and the list."
            message = f"the list has no live {wanted} on {underlying.symbols[0]}. {remedy}"
            self._report([Finding.error("no-series", adjustment.places["instruments"], message)])
        return rows

    def _is_other_listing(self, number: int, underlying: Underlying) -> bool:
        """One share can be listed under another symbol in another currency."""
        listed, cells = self.instruments, self.instruments.lines[number]
        code, currency = listed.cell(cells, "underlying"), listed.cell(cells, "currency")
        return (
            bool(code and currency)
            and currency != underlying.currency
            and not (underlying.is_called(code) or listed.cell(cells, "deliverable"))
            and listed.cell(cells, "underlying_isin").upper() == underlying.isin
        )

    def left_out(self, where: Where) -> Iterator[Finding]:
        if left := [product for place, product in self.passed_over.items() if place not in self.taken]:
            what = f"{len(left)} live series of {some_of(sorted(set(left)))}"
            remedy = "Add an adjustment for them, or name this notice's products under products."
            yield Finding.warning("series-left-out", where, f"the list also has {what} on this underlying. {remedy}")


def _has_expired(adjustment: Adjustment, row: Row, ex_date: datetime.date) -> bool:
    series = adjustment.identify(row)
    expiry = series.expiry_near(adjustment.year) if isinstance(series, Series) else row.expiry
    return expiry is not None and expiry.is_before(ex_date)
