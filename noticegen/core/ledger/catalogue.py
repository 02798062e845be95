"""A catalogue indexes the notices in a member's archive, so that only those that may concern a position are opened."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

from noticegen.core.contracts.schemes import SCHEMES
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.names import NameIndex, Names
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.positions import Positions
from noticegen.core.ledger.record import Json, Record, RecordedAdjustment, date_field, effective_day, notice_kind_of
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.ledger.stored_notice import stored_notices
from noticegen.core.ledger.unrecorded import UnrecordedAdjustment

_ResultForDays = tuple[datetime.date, datetime.date, RestatedPosition | None]
"""A result for one position, which holds from the first day until the day before the second."""


@dataclass(frozen=True, eq=False)
class CatalogueEntry:
    """What is known of a notice before its PDF is opened, which is enough to tell whether to open it."""

    names: Sequence[Names]
    first_day: datetime.date
    """The earliest ex-date of this notice and of those that it follows, replaces or reverses."""
    last_day: datetime.date
    """The first day on which all positions have its terms."""
    boundaries: frozenset[datetime.date]
    """The days on which the notice may treat a trade differently from one of the day before."""
    has_all_isins: bool
    """Whether it lists every series that it adjusts, with its ISIN."""
    lacks_product_codes: bool
    """Whether it may be about product codes that it does not list."""
    open: Callable[[], Record]

    @staticmethod
    def of(
        stated: Json, open_record: Callable[[], Record], parents: Sequence["CatalogueEntry"] = ()
    ) -> "CatalogueEntry":
        """Read a JSON result of any release. `parents` are the notices that it follows, replaces or reverses."""
        date, ex_date = datetime.date.fromisoformat(stated["date"]), date_field(stated, "ex_date")
        holds_from, next_day = effective_day(notice_kind_of(stated), stated), date + datetime.timedelta(1)
        adjusting = [each for each in map(RecordedAdjustment, stated["adjustments"]) if each.adjusts]
        return CatalogueEntry(
            names=list(map(Names.of, stated["adjustments"])),
            first_day=min([ex_date or holds_from, *(parent.first_day for parent in parents)]),
            last_day=max(holds_from, next_day) if parents else holds_from,
            boundaries=frozenset({ex_date or holds_from, holds_from, next_day}),
            has_all_isins=all(map(_has_all_isins, adjusting)),
            lacks_product_codes=any(map(_lacks_product_codes, adjusting)),
            open=open_record,
        )

    @cached_property
    def record(self) -> Record:
        return self.open()


def _has_all_isins(adjustment: RecordedAdjustment) -> bool:
    lines = adjustment.stated["series"]
    return bool(lines) and all(line["old_isin"] for line in lines)


def _lacks_product_codes(adjustment: RecordedAdjustment) -> bool:
    if adjustment.has_annex:
        return False
    # The results of early releases do not name their ticker scheme.
    scheme = SCHEMES.get(adjustment.stated.get("rule", {}).get("contracts", {}).get("tickers"))
    return not (scheme and scheme.encode_terms)


def _needed_from(notices: Sequence[CatalogueEntry], day: datetime.date) -> tuple[CatalogueEntry, ...]:
    """Return the notices that are needed to follow a contract from the terms that it had on this day.

    Those are the ones that hold from a later day. If one of them corrects an adjustment of March, then everything since
    March is needed too, because the correction is carried through it.
    """
    while True:
        later = tuple(notice for notice in notices if notice.last_day > day)
        if all(notice.first_day > day for notice in later):
            return later
        day = min(notice.first_day for notice in later) - datetime.timedelta(1)


class Catalogue:
    def __init__(
        self,
        notices: Sequence[CatalogueEntry],
        until: datetime.date | None = None,
        only_last: bool = False,
        unrecorded: Sequence[UnrecordedAdjustment] = (),
    ) -> None:
        """Take the notices in their order of sending. With `only_last`, only the last is applied to positions."""
        self._until, self._only_last = until, only_last
        self._places = {notice: place for place, notice in enumerate(notices)}
        self._lacking_isins = {names for notice in notices if not notice.has_all_isins for names in notice.names}
        self._lacking_isins |= {notice.names for notice in unrecorded}
        self._lacking_codes = {names for notice in notices if notice.lacks_product_codes for names in notice.names}
        self._lacking_codes |= {notice.names for notice in unrecorded if notice.has_product_codes}
        self.index = NameIndex[CatalogueEntry | UnrecordedAdjustment](
            [(names, notice) for notice in notices for names in notice.names]
            + [(notice.names, notice) for notice in unrecorded if notice.ex_date <= (until or datetime.date.max)]
        )
        self._notices_on = cache(self._on_connected_shares)
        self._positions = cache(self._positions_among)
        self._cache: dict[tuple[Position, bool], list[_ResultForDays]] = {}

    @staticmethod
    def of(records: Sequence[Record], until: datetime.date | None = None, only_last: bool = False) -> "Catalogue":
        """Return the catalogue of records that are open already, and so are all taken into account."""
        notices = [
            CatalogueEntry.of(record.stated, partial(records.__getitem__, n)) for n, record in enumerate(records)
        ]
        first = min((notice.first_day for notice in notices), default=datetime.date.min)
        return Catalogue([replace(notice, first_day=first) for notice in notices], until, only_last)

    def shares_named_by(self, position: Position) -> frozenset[str]:
        """Return the symbols of the shares whose notices a position may be about."""
        row = position.row
        named = [names for names, _ in self.index.named_in("\n".join(text for _, text in position.cells))]
        named += [names for names, _ in self.index.with_symbol_in(row.ticker)]
        if row.isin and not (row.ticker or row.underlying):
            named += self._lacking_isins
        if row.ticker and not row.underlying:
            named += self._lacking_codes
        return frozenset(symbol for names in named for symbol in names.symbols)

    def _on_connected_shares(self, symbols: frozenset[str]) -> tuple[list[CatalogueEntry], list[UnrecordedAdjustment]]:
        """Return the notices on these shares, and on those that a basket, a merger or a new name connects them to.

        Those without a record are in a list of their own, with the latest first.
        """
        codes = set(symbols)
        while more := {code for names, _ in self.index.on_shares(codes) for code in names.all_shares} - codes:
            codes |= more
        found = {notice for _, notice in self.index.on_shares(codes)}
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
        if not self._only_last:
            return Positions(ledger)
        includes_last = notices and self._places[notices[-1]] == len(self._places) - 1
        return Positions(ledger, only_notice=ledger.notices[len(notices)]) if includes_last else None

    def restated(self, position: Position, terms_date: TermsDate) -> RestatedPosition | None:
        """Return what becomes of a position, or None if no notice changes it.

        A book has few series but many trade dates. So each result is cached for all days between two notices.
        """
        day = terms_date.day or datetime.date.min
        cached = self._cache.setdefault((position, terms_date.is_trade_date), [])
        for start, end, restated in cached:
            if terms_date.day and start <= day < end:
                return restated
        symbols = self.shares_named_by(position)
        notices, unrecorded = self._notices_on(symbols)
        later = [notice for notice in unrecorded if notice.ex_date > day]
        # Check this first. A later annex will lack such a position, and an error about that would mislead.
        for notice in later:
            if notice.is_named_by(position) and not notice.finished_by:
                raise notice.refusal(position)
        positions = self._positions(_needed_from(notices, day), symbols)
        restated = positions.on_day(position, terms_date) if positions else None
        for notice in later:
            if notice.may_change(position, restated):
                raise notice.refusal(position)
        if terms_date.day:
            boundaries = {notice.ex_date for notice in unrecorded}.union(*(notice.boundaries for notice in notices))
            start = max((boundary for boundary in boundaries if boundary <= day), default=datetime.date.min)
            end = min((boundary for boundary in boundaries if boundary > day), default=datetime.date.max)
            cached.append((start, end, restated))
        return restated
