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
from noticegen.core.values.rounding import printed_or_none, size_for_table
from noticegen.reading.tables.instrument_list import DETAILS, InstrumentList, stem_of
from noticegen.reading.tables.series_file import series_in
from noticegen.reading.values.codes import is_isin
from noticegen.reading.values.dates import possible_days

_SHARE_COLUMNS = [column for column in DETAILS.values() if column != "currency"]
_TERM_COLUMNS = ("kind", "expiry", "strike", "marker", "size", "product")

Cells = dict[str, str]


@dataclass(frozen=True)
class UnadjustedRow:
    """A row that keeps its old terms, although a notice may be about it."""

    ticker: str
    notice: str


def update_list(listed: InstrumentList, ledger: Ledger, reflected: frozenset[StoredNotice]) -> list[UnadjustedRow]:
    """Apply the ledger's notices to the list, apart from those that are `reflected` in it already.

    Return the rows that a notice may be about, but that could not be restated.
    """
    update = _ListUpdate(listed, ledger, reflected)
    # Nothing is rewritten until all rows have been looked at, since a row's new terms may be another's old ones.
    changed = update.changed()
    for line, cells in changed.items():
        listed.rewrite(line, cells)
    _join_equal_rows(listed, [line for line, cells in changed.items() if cells and "ticker" in cells])
    return update.unadjusted


class _ListUpdate:
    """One update of a list. It knows the shares that the notices are about, and what each of them has become."""

    def __init__(self, listed: InstrumentList, ledger: Ledger, reflected: frozenset[StoredNotice]) -> None:
        self.listed, self.reflected, self.positions = listed, reflected, Positions(ledger)
        self.ledger = ledger
        self.unadjusted: list[UnadjustedRow] = []
        new_actions = self.positions.actions_not_in(reflected)
        # A correction also reaches the contracts that a later merger or a new name has put under another symbol.
        reached = ledger.actions[ledger.actions.index(new_actions[0]) :] if new_actions else []
        adjustments = [each.recorded for action in reached for each in _with_figures(action.adjustments)]
        self.shares = list(dict.fromkeys(adjustment.share for adjustment in adjustments))
        self.companies = {share.code: Company(share.name, share.symbols[0], share.isin) for share in self.shares}
        """Each share that a contract may deliver in the end, by what a deliverable calls it."""
        self.renamed: dict[str, Company] = {}
        """The shares that keep their symbol, but may have another name or ISIN."""
        self.acquirers: set[Company] = set()
        self.other_names: dict[Underlying, set[str]] = {share: set() for share in self.shares}
        for adjustment in adjustments:
            if company := adjustment.new_underlying:
                self.other_names[adjustment.share].update(filter(None, (company.symbol, company.isin)))
                if company.symbol in adjustment.share.symbols:
                    self.renamed[company.symbol or ""] = self.companies[adjustment.share.code]
        for adjustment in (each.recorded for action in reached for each in _with_figures(action.standing)):
            if company := adjustment.new_underlying:
                self.companies[company.code(adjustment.share.currency)] = company
                if company.symbol in self.renamed:
                    self.renamed[company.symbol] = company
                if adjustment.contract_rules.successor:
                    self.acquirers.add(company)

    def changed(self) -> dict[int, Cells | None]:
        """Return the cells that change, by line. A series that is closed out has None."""
        changed: dict[int, Cells | None] = {}
        seen: set[int] = set()
        for share in self.shares:
            names = {name.upper() for name in (*share.identifiers, *self.other_names[share])}
            lines = [
                line for line in self.listed.lines_naming([*names, *map(stem_of, share.symbols)]) if line not in seen
            ]
            own = [line for line in lines if self._is_on(line, names) or not self._is_on_another(line)]
            seen.update(own)
            if own:
                changed |= _RowsOfShare(self, share, own).changed()
        for symbol, company in self.renamed.items():
            old_isins = {share.isin for share in self.shares if symbol in share.symbols and share.isin}
            codes = old_isins | {symbol, company.isin or symbol}
            lines = [line for line in self.listed.lines_naming(codes) if self._is_on(line, codes)]
            for line in (line for line in lines if changed.get(line, {}) is not None):
                changed[line] = self.underlying_cells(company, line, lines) | (changed.get(line) or {})
        return changed

    def reflected_by(self, line: int) -> frozenset[StoredNotice]:
        """Return the notices that a row reflects. A series that was listed after a notice took effect reflects it."""
        first_day = min(possible_days(self.listed.cell_at(line, "first_trade_date")), default=datetime.date.min)
        ledger = self.ledger
        return self.reflected | {notice for notice, _ in ledger.timeline if ledger.holds_from(notice) <= first_day}

    def _is_on(self, line: int, names: set[str]) -> bool:
        cells = self.listed.lines[line]
        return not names.isdisjoint((self.listed.cell_at(line, "underlying").upper(), *self.listed.in_basket(cells)))

    def _is_on_another(self, line: int) -> bool:
        return any(share.is_called(self.listed.cell_at(line, "underlying")) for share in self.shares)

    def underlying_cells(self, company: Company, line: int, changed_lines: list[int]) -> Cells:
        """Return a row's cells about its underlying, from another row on that company if the list has one."""
        by_isin = company.isin if is_isin(self.listed.cell_at(line, "underlying")) else None
        code = by_isin or company.symbol or company.isin or company.name
        known = (other for other in self.listed.by_code.get(code.upper(), ()) if other not in changed_lines)
        on_company = (other for other in known if self.listed.cell_at(other, "underlying").upper() == code.upper())
        if example := next(on_company, None):
            cells = {column: self.listed.cell_at(example, column) for column in _SHARE_COLUMNS}
        else:
            cells = {"underlying_name": company.name, "underlying_isin": company.isin or ""}
            if company in self.acquirers:  # No notice gives these for the acquirer.
                cells |= {"market": "", "dividend_class": ""}
        return {"underlying": code, **{name: cells[name] for name in cells.keys() & self.listed.header.indexes}}


def _with_figures(adjustments: Iterable[NoticeAdjustment[StoredNotice]]) -> list[NoticeAdjustment[StoredNotice]]:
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
                restated, uncertain_actions = update.positions.after(position, update.reflected_by(line))
            except NoticeError:
                restated, uncertain_actions = None, update.positions.actions_not_in(update.reflected)
            unapplied = [each for action in uncertain_actions for each in _with_figures(action.standing)[-1:]]
            is_own = update.listed.cell_at(line, "underlying").casefold() in self.share.identifiers
            ends_with_share = is_own and any(each.recorded.closes_out for each in unapplied)
            if ends_with_share or (restated and restated.last.closed_out):
                changed[line] = None
                continue
            ticker = restated.last.new.ticker if restated and restated.last.new else position.row.ticker
            update.unadjusted += (UnadjustedRow(ticker, adjustment.notice.number) for adjustment in unapplied)
            if restated:
                changed[line] = self._new_cells(position.row, restated)
                if company := self._company_of(position.row, restated):
                    on_other_share[line] = company
        for line, company in on_other_share.items():
            changed[line] = update.underlying_cells(company, line, list(on_other_share)) | (changed[line] or {})
        return changed

    def _positions(self) -> Iterator[tuple[int, Position]]:
        for row in series_in(self.table, self.share):
            # A notice need not state the ISIN by which a list goes.
            is_unknown = row.underlying and is_isin(row.underlying) and not self.share.isin
            errors = tuple(error for error in self.table.findings if error.where.line == row.where.line)
            yield row.where.line or 0, Position(replace(row, underlying=None) if is_unknown else row, errors=errors)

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
        open_interest = row.open_interest and row.open_interest * restated.multiplier
        cells = {
            "ticker": new.ticker_for_systems(),
            "isin": new.isin,
            "size": self._number("size", new.size),
            "deliverable": self._with_its_decimal_mark(str(new.basket or "")),
            "price": self._number("price", price),
            "open_interest": None if open_interest is None or open_interest.denominator > 1 else str(open_interest),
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
        plain = size_for_table(figure) if column == "size" else printed_or_none(figure)
        text = self._with_its_decimal_mark(plain or "")
        return f"{self.share.currency} {text}" if text and column in self.table.currencies else text

    def _with_its_decimal_mark(self, text: str) -> str:
        """Return the text with decimal commas, if the list uses those."""
        return re.sub(r"(?<=[0-9])\.(?=[0-9])", ",", text) if "," in self.table.marks.used else text


def _join_equal_rows(listed: InstrumentList, changed_lines: list[int]) -> None:
    """Join two contracts that have ended with the same terms. If one of the rows was not changed, that one stays."""

    def terms(line: int) -> tuple[object, ...]:
        cell = partial(listed.cell_at, line)
        cells = [cell(column) for column in _TERM_COLUMNS]
        cells.append(cell("deliverable") or cell("underlying"))  # A basket's underlying is only a name.
        return ticker_key(cell("ticker").upper()), *(ticker_key(text.casefold()) for text in cells)

    stems = {stem_of(listed.cell_at(line, "ticker")) for line in changed_lines}
    unchanged = {line for stem in stems for line in listed.by_code.get(stem, ())} - set(changed_lines)
    first = {terms(line): line for line in unchanged}
    for line in changed_lines:
        if (kept := first.setdefault(terms(line), line)) != line:
            counts = [listed.cell_at(each, "open_interest") for each in (kept, line)]
            total = str(sum(map(int, counts))) if all(map(str.isdecimal, counts)) else ""
            listed.rewrite(kept, {"open_interest": total, "first_trade_date": listed.cell_at(line, "first_trade_date")})
            listed.rewrite(line, None)
