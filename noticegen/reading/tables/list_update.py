"""An instrument list is brought up to date by taking it through the notices that went out after it.

It stays its owner's table, with the same columns and number style. Only the cells that change get new text.
"""

import datetime
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.ledger.corporate_action import NoticeAdjustment
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.positions import Positions
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import printed_or_none, unmistakable
from noticegen.reading.tables.instrument_list import DETAILS, InstrumentList, stem_of
from noticegen.reading.tables.series_file import series_in
from noticegen.reading.values.codes import is_isin
from noticegen.reading.values.dates import days_meant

_SHARE_COLUMNS = [column for column in DETAILS.values() if column != "currency"]
_TERMS = ("kind", "expiry", "strike", "marker", "size", "product")

Cells = dict[str, str]


@dataclass(frozen=True)
class UnadjustedRow:
    """A row that keeps its old terms, although a notice may be about it."""

    ticker: str
    notice: str


def move_on(listed: InstrumentList, ledger: Ledger, shown: frozenset[StoredNotice]) -> list[UnadjustedRow]:
    """Apply the ledger's notices to the list, apart from those in `shown`, which it reflects already.

    Return the rows that a notice may be about, but that could not be restated.
    """
    update = _ListUpdate(listed, ledger, shown)
    # Nothing is rewritten until all rows have been looked at, since a row's new terms may be another's old ones.
    changed = update.changed()
    for line, cells in changed.items():
        listed.rewrite(line, cells)
    _join_equal_rows(listed, [line for line, cells in changed.items() if cells and "ticker" in cells])
    return update.unmoved


class _ListUpdate:
    """One run of a list through a ledger.

    It knows the shares that the notices are about, and what each of them has become.
    """

    def __init__(self, listed: InstrumentList, ledger: Ledger, shown: frozenset[StoredNotice]) -> None:
        self.listed, self.shown, self.positions = listed, shown, Positions(ledger)
        self.ledger = ledger
        self.unmoved: list[UnadjustedRow] = []
        coming = self.positions.actions_not_in(shown)
        # A correction also reaches the contracts that a later merger or a new name has put under another symbol.
        reached = ledger.actions[ledger.actions.index(coming[0]) :] if coming else []
        adjusting = [each for action in reached for each in _adjusting(action.adjustments)]
        self.shares = list(dict.fromkeys(notice_adjustment.recorded.share for notice_adjustment in adjusting))
        self.companies = {share.code: Company(share.name, share.symbols[0], share.isin) for share in self.shares}
        """Each share that a contract may deliver in the end, by what a deliverable calls it."""
        self.renamed: dict[str, Company] = {}
        """The shares that keep their symbol, but may have another name or ISIN."""
        self.acquirers: set[Company] = set()
        self.other_names: dict[Underlying, set[str]] = {share: set() for share in self.shares}
        for adjustment in (notice_adjustment.recorded for notice_adjustment in adjusting):
            if company := adjustment.new_underlying:
                self.other_names[adjustment.share].update(filter(None, (company.symbol, company.isin)))
                if company.symbol in adjustment.share.symbols:
                    self.renamed[company.symbol or ""] = self.companies[adjustment.share.code]
        for adjustment in (each.recorded for action in reached for each in _adjusting(action.standing)):
            if company := adjustment.new_underlying:
                self.companies[company.code(adjustment.share.currency)] = company
                self.renamed |= {company.symbol: company} if company.symbol in self.renamed else {}
                self.acquirers |= {company} if adjustment.contract_rules.successor else set()

    def changed(self) -> dict[int, Cells | None]:
        """Return the cells that change, by line. A series that is closed out has None."""
        changed: dict[int, Cells | None] = {}
        seen: set[int] = set()
        for share in self.shares:
            names = {name.upper() for name in (*share.identifiers, *self.other_names[share])}
            lines = [line for line in self.listed.naming([*names, *map(stem_of, share.symbols)]) if line not in seen]
            own = [line for line in lines if self._is_on(line, names) or not self._is_on_another(line)]
            seen.update(own)
            changed |= _RowsOfShare(self, share, own).changed() if own else {}
        for symbol, company in self.renamed.items():
            codes = {symbol, *(s.isin for s in self.shares if symbol in s.symbols and s.isin), company.isin or symbol}
            lines = [line for line in self.listed.naming(codes) if self._is_on(line, codes)]
            for line in (line for line in lines if changed.get(line, {}) is not None):
                changed[line] = self.cells_about(company, line, lines) | (changed.get(line) or {})
        return changed

    def cell(self, line: int, column: str) -> str:
        return self.listed.cell(self.listed.lines[line], column)

    def reflected_by(self, line: int) -> frozenset[StoredNotice]:
        """Return the notices that a row reflects. A series that was listed after a notice took effect reflects it."""
        first_day = min(days_meant(self.cell(line, "first_trade_date")), default=datetime.date.min)
        ledger = self.ledger
        return self.shown | {notice for notice, _ in ledger.timeline if ledger.holds_from(notice) <= first_day}

    def _is_on(self, line: int, names: set[str]) -> bool:
        cells = self.listed.lines[line]
        return not names.isdisjoint((self.cell(line, "underlying").upper(), *self.listed.in_basket(cells)))

    def _is_on_another(self, line: int) -> bool:
        return any(share.is_called(self.cell(line, "underlying")) for share in self.shares)

    def cells_about(self, company: Company, line: int, moved: list[int]) -> Cells:
        """Return a row's cells about its underlying, from another row on that company if the list has one."""
        by_isin = company.isin if is_isin(self.cell(line, "underlying")) else None
        code = by_isin or company.symbol or company.isin or company.name
        known = (other for other in self.listed.by_code.get(code.upper(), ()) if other not in moved)
        if model := next((other for other in known if self.cell(other, "underlying").upper() == code.upper()), None):
            cells = {column: self.cell(model, column) for column in _SHARE_COLUMNS}
        else:
            cells = {"underlying_name": company.name, "underlying_isin": company.isin or ""}
            cells |= {"market": "", "dividend_class": ""} if company in self.acquirers else {}  # no notice gives those
        return {"underlying": code, **{name: cells[name] for name in cells.keys() & self.listed.header.indexes}}


def _adjusting(adjustments: Iterable[NoticeAdjustment[StoredNotice]]) -> list[NoticeAdjustment[StoredNotice]]:
    return [each for each in adjustments if each.notice.kind.gives_figures and each.recorded.adjusts]


class _RowsOfShare:
    """The rows on one share. They are parsed together, because their prices are in that share's currency."""

    def __init__(self, update: _ListUpdate, share: Underlying, lines: list[int]) -> None:
        self.update, self.share, self.table = update, share, update.listed.table(lines)

    def changed(self) -> dict[int, Cells | None]:
        update, changed = self.update, dict[int, Cells | None]()
        on_other_share: dict[int, Company] = {}
        for line, position in self._positions():
            try:
                restated, doubtful = update.positions.after(position, update.reflected_by(line))
            except NoticeError:
                restated, doubtful = None, update.positions.actions_not_in(update.shown)
            missed = [each for action in doubtful for each in _adjusting(action.standing)[-1:]]
            is_own = update.cell(line, "underlying").casefold() in self.share.identifiers
            if (restated and restated.last.closed_out) or (is_own and any(m.recorded.closes_out for m in missed)):
                changed[line] = None
                continue
            ticker = restated.last.new.ticker if restated and restated.last.new else position.row.ticker
            update.unmoved += (UnadjustedRow(ticker, adjustment.notice.number) for adjustment in missed)
            if restated:
                changed[line] = self._new_cells(position.row, restated)
                if company := self._company_of(position.row, restated):
                    on_other_share[line] = company
        for line, company in on_other_share.items():
            changed[line] = update.cells_about(company, line, list(on_other_share)) | (changed[line] or {})
        return changed

    def _positions(self) -> Iterator[tuple[int, Position]]:
        for row in series_in(self.table, self.share):
            # A notice need not state the ISIN by which a list goes.
            is_unknown = row.underlying and is_isin(row.underlying) and not self.share.isin
            faults = (fault for fault in self.table.findings if fault.where.line == row.where.line)
            yield row.where.line or 0, Position(replace(row, underlying=None) if is_unknown else row, faults=(*faults,))

    def _company_of(self, row: Row, restated: RestatedPosition) -> Company | None:
        """Return the row's underlying afterwards, where a merger, a new name or a reversal makes it another."""
        old, new = restated.first.old, restated.last.new
        company = self.update.companies.get(new.share) if new else None
        if not (new and company) or (new.basket and new.underlying != company.symbol):
            return None
        return company if row.deliverable or new.share != old.share else None

    def _new_cells(self, row: Row, restated: RestatedPosition) -> Cells:
        new, price = restated.last.new, None
        assert new
        with suppress(NoticeError):
            price = restated.at_price(row.price)[0] if new.is_future and row.price else None
        held = row.open_interest and row.open_interest * restated.multiplier
        cells = {
            "ticker": new.ticker_for_systems(),
            "isin": new.isin,
            "size": self._number("size", new.size),
            "deliverable": self._with_its_decimal_mark(str(new.basket or "")),
            "price": self._number("price", price),
            "open_interest": None if held is None or held.denominator > 1 else str(held),
            "new_isin": None,
            "new_ticker": None,
        }
        for column, text in (("strike", self._number("strike", new.strike)), ("marker", new.marker)):
            if column in self.table.indexes or not new.ticker_encodes_terms:
                cells[column] = text
        if new.basket and (new.ticker_encodes_terms or new.underlying != restated.first.old.underlying):
            cells["underlying"] = new.underlying  # as the symbol in a basket's ticker must be given
        if new.basket and row.deliverable and row.underlying == restated.first.old.root:
            cells["underlying"] = new.root  # the list calls a basket by its root
        return {column: text or "" for column, text in cells.items()}

    def _number(self, column: str, figure: Decimal | None) -> str:
        text = self._with_its_decimal_mark((unmistakable if column == "size" else printed_or_none)(figure) or "")
        return f"{self.share.currency} {text}" if text and column in self.table.units else text

    def _with_its_decimal_mark(self, text: str) -> str:
        """Return the text with decimal commas, if the list uses those."""
        return re.sub(r"(?<=[0-9])\.(?=[0-9])", ",", text) if "," in self.table.marks.used else text


def _join_equal_rows(listed: InstrumentList, moved: list[int]) -> None:
    """Join two contracts that have ended with the same terms. If one of the rows was not changed, that one stays."""

    def terms(line: int) -> tuple[object, ...]:
        cell = partial(listed.cell, listed.lines[line])
        cells = [*map(cell, _TERMS), cell("deliverable") or cell("underlying")]  # a basket's underlying is only a name
        return ticker_key(cell("ticker").upper()), *(ticker_key(text.casefold()) for text in cells)

    stems = {stem_of(listed.cell(listed.lines[line], "ticker")) for line in moved}
    stayed = {line for stem in stems for line in listed.by_code.get(stem, ())} - set(moved)
    first = {terms(line): line for line in stayed}
    for line in moved:
        if (kept := first.setdefault(terms(line), line)) != line:
            held = [listed.cell(listed.lines[each], "open_interest") for each in (kept, line)]
            listed.rewrite(kept, {"open_interest": str(sum(map(int, held))) if all(map(str.isdecimal, held)) else ""})
            listed.rewrite(kept, {"first_trade_date": listed.cell(listed.lines[line], "first_trade_date")})
            listed.rewrite(line, None)
