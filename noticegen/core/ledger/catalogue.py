"""A catalogue has a venue's notices as a member keeps them, and opens only those that may concern a position."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

from noticegen.core.contracts.schemes import SCHEMES
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.names import NameIndex, Names
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.positions import Positions
from noticegen.core.ledger.record import Json, Record, day_in, first_day_under, kind_in
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.ledger.stored_notice import bearing_on, stored_notices
from noticegen.core.ledger.unrecorded import UnrecordedAdjustment


@dataclass(frozen=True, eq=False)
class CatalogueEntry:
    """What is known of a notice before its PDF is opened, which is enough to tell whether to open it."""

    names: Sequence[Names]
    first_day: datetime.date
    """The earliest ex-date of this notice and of those that it follows, replaces or reverses."""
    last_day: datetime.date
    """The first day on which all positions have its terms."""
    days: frozenset[datetime.date]
    """The days on which the notice starts to treat a trade differently from one of the day before."""
    has_all_isins: bool
    lacks_product_codes: bool
    """Whether it may be about product codes that it does not list."""
    open: Callable[[], Record]

    @staticmethod
    def of(stated: Json, open_it: Callable[[], Record], parents: Sequence["CatalogueEntry"] = ()) -> "CatalogueEntry":
        """Read a JSON result of any release. `parents` are the notices that it follows, replaces or reverses."""
        date, ex_date = datetime.date.fromisoformat(stated["date"]), day_in(stated, "ex_date")
        holds_from, next_day = first_day_under(kind_in(stated), stated), date + datetime.timedelta(1)
        adjusting = [adjustment for adjustment in stated["adjustments"] if adjustment["method"] not in ("none", None)]
        return CatalogueEntry(
            names=list(map(Names.of, stated["adjustments"])),
            first_day=min([ex_date or holds_from, *(parent.first_day for parent in parents)]),
            last_day=max(holds_from, next_day) if parents else holds_from,
            days=frozenset({ex_date or holds_from, holds_from, next_day}),
            has_all_isins=all(
                each["series"] and all(line["old_isin"] for line in each["series"]) for each in adjusting
            ),
            lacks_product_codes=any(map(_lacks_product_codes, adjusting)),
            open=open_it,
        )

    @cached_property
    def record(self) -> Record:
        return self.open()


def _lacks_product_codes(adjustment: Json) -> bool:
    if adjustment["series"] or adjustment["unadjusted"]:
        return False
    # The results of early releases do not name their ticker scheme.
    scheme = SCHEMES.get(adjustment.get("rule", {}).get("contracts", {}).get("tickers"))
    return not (scheme and scheme.spells_series)


class Catalogue:
    def __init__(
        self,
        notices: Sequence[CatalogueEntry],
        until: datetime.date | None = None,
        is_one: bool = False,
        unrecorded: Sequence[UnrecordedAdjustment] = (),
    ) -> None:
        """Take the notices in their order of sending. With `is_one`, only the last is applied to positions."""
        self._until, self._is_one = until, is_one
        self._places = {notice: place for place, notice in enumerate(notices)}
        self._lacking_isins = {names for notice in notices if not notice.has_all_isins for names in notice.names}
        self._lacking_isins |= {notice.names for notice in unrecorded}
        self._lacking_codes = {names for notice in notices if notice.lacks_product_codes for names in notice.names}
        self._lacking_codes |= {notice.names for notice in unrecorded if notice.has_product_codes}
        self.index = NameIndex[CatalogueEntry | UnrecordedAdjustment](
            [(names, notice) for notice in notices for names in notice.names]
            + [(notice.names, notice) for notice in unrecorded if notice.ex_date <= (until or datetime.date.max)]
        )
        self._notices_on = cache(self._on_joined_shares)
        self._positions = cache(self._positions_among)
        self._answers: dict[
            tuple[Position, bool], list[tuple[datetime.date, datetime.date, RestatedPosition | None]]
        ] = {}

    @staticmethod
    def of(records: Sequence[Record], until: datetime.date | None = None, is_one: bool = False) -> "Catalogue":
        """Return the catalogue of records that are open already, and so are all taken into account."""
        notices = [
            CatalogueEntry.of(record.stated, partial(records.__getitem__, n)) for n, record in enumerate(records)
        ]
        first = min((notice.first_day for notice in notices), default=datetime.date.min)
        return Catalogue([replace(notice, first_day=first) for notice in notices], until, is_one)

    def shares_named_by(self, position: Position) -> frozenset[str]:
        """Return the symbols of the shares whose notices a position may be about."""
        row = position.row
        named = [names for names, _ in self.index.named_in("\n".join(text for _, text in position.cells))]
        named += [names for names, _ in self.index.starting(row.ticker)]
        if row.isin and not (row.ticker or row.underlying):
            named += self._lacking_isins
        if row.ticker and not row.underlying:
            named += self._lacking_codes
        return frozenset(symbol for names in named for symbol in names.symbols)

    def _on_joined_shares(self, symbols: frozenset[str]) -> tuple[list[CatalogueEntry], list[UnrecordedAdjustment]]:
        """Return the notices on these shares, and on those that a basket, a merger or a new name joins to them.

        Those without a record are listed apart, with the latest first.
        """
        codes, found = set(symbols), set[CatalogueEntry | UnrecordedAdjustment]()
        while True:
            on_shares = list(self.index.on_shares(codes))
            found.update(notice for _, notice in on_shares)
            if not (more := {code for names, _ in on_shares for code in names.all_shares} - codes):
                break
            codes |= more
        recorded = [notice for notice in found if isinstance(notice, CatalogueEntry)]
        unrecorded = [notice for notice in found if isinstance(notice, UnrecordedAdjustment)]
        recorded.sort(key=self._places.__getitem__)
        unrecorded.sort(key=lambda notice: (notice.ex_date, notice.number), reverse=True)
        return recorded, unrecorded

    def ledger(self, symbols: frozenset[str]) -> Ledger:
        return self._ledger(tuple(self._notices_on(symbols)[0]), symbols)

    def _ledger(self, notices: Sequence[CatalogueEntry], symbols: frozenset[str]) -> Ledger:
        return Ledger(stored_notices([notice.record for notice in notices]), symbols, self._until)

    def _positions_among(self, notices: tuple[CatalogueEntry, ...], symbols: frozenset[str]) -> Positions | None:
        ledger = self._ledger(notices, symbols)
        if not self._is_one:
            return Positions(ledger)
        has_it = notices and self._places[notices[-1]] == len(self._places) - 1
        return Positions(ledger, in_hand=ledger.notices[len(notices)]) if has_it else None

    def restated(self, position: Position, dating: TermsDate) -> RestatedPosition | None:
        """Return what becomes of a position, or None if no notice changes it.

        A book has few series but many trade dates. So each answer is cached for all days between two notices.
        """
        day, answers = dating.day or datetime.date.min, self._answers.setdefault((position, dating.is_trade_date), [])
        for start, end, restated in answers:
            if dating.day and start <= day < end:
                return restated
        symbols = self.shares_named_by(position)
        notices, unrecorded = self._notices_on(symbols)
        later = [notice for notice in unrecorded if notice.ex_date > day]
        # Check this first. A later annex will lack such a position, and an error about that would mislead.
        for notice in later:
            if notice.is_named_by(position) and not notice.finished_by:
                raise notice.refusal(position)
        positions = self._positions(tuple(bearing_on(notices, day)), symbols)
        restated = positions.on_day(position, dating) if positions else None
        for notice in later:
            if notice.may_change(position, restated):
                raise notice.refusal(position)
        if dating.day:
            boundaries = {day for notice in notices for day in notice.days} | {notice.ex_date for notice in unrecorded}
            days = [datetime.date.min, *sorted(boundaries), datetime.date.max]
            place = bisect_right(days, day)
            answers.append((days[place - 1], days[place], restated))
        return restated
