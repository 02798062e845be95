"""Taking an instrument list through notices. It stays its owner's table, with new text in the cells that change."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.calculation.result import Outcome
from noticegen.core.calculation.reversal import is_on
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.ledger.episode import Episode, Move
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.position import Position
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import printed_or_none, unmistakable
from noticegen.reading.tables.instrument_list import DETAILS, InstrumentList, stem_of
from noticegen.reading.tables.series_file import series_in
from noticegen.reading.values.codes import is_isin

_OF_SHARE = [column for column in DETAILS.values() if column != "currency"]


@dataclass(frozen=True)
class Unmoved:
    """A row that keeps its old terms, although a notice may be about it."""

    ticker: str
    notice: str


def move_on(listed: InstrumentList, episode: Episode, shown: Sequence[Issue]) -> list[Unmoved]:
    """`shown` are those of the episode's notices that the list has been through."""
    shares = (outcome.adjustment.underlying for issue in episode.with_figures for outcome in issue.outcomes)
    parts = [_OnShare(listed, episode, shown, share) for share in dict.fromkeys(shares)]
    # A notice's changes happen at once, so nothing is rewritten until all rows have been looked at.
    changed = {line: cells for part in parts for line, cells in part.changed().items()}
    for line, cells in changed.items():
        listed.rewrite(line, cells)
    return [row for part in parts for line, row in part.unmoved.items() if line not in changed]


class _OnShare:
    def __init__(self, listed: InstrumentList, episode: Episode, shown: Sequence[Issue], share: Underlying) -> None:
        self.listed, self.episode, self.shown, self.share = listed, episode, shown, share
        self.unmoved: dict[int, Unmoved] = {}
        self.successors = [company for issue in shown for company in self._companies(issue)]
        codes = (code for company in self.successors for code in (company.symbol, company.isin) if code)
        self.names = {name.upper() for name in (*share.identifiers, *codes)}
        self.table = listed.table(listed.naming([*self.names, *map(stem_of, share.symbols)]))
        self.last = episode.with_figures[-1]
        products = [product for outcome in self._outcomes(self.last) for product in outcome.products]
        self.is_reversed = episode.cancellation_of(self.last, share, products) is not None

    def _outcomes(self, issue: Issue) -> list[Outcome]:
        return [outcome for outcome in issue.outcomes if is_on(outcome, self.share)]

    def _companies(self, issue: Issue) -> list[Company]:
        return [outcome.new_underlying for outcome in self._outcomes(issue) if outcome.new_underlying]

    def _cell(self, line: int, column: str) -> str:
        return self.listed.cell(self.listed.lines[line], column)

    def changed(self) -> dict[int, dict[str, str] | None]:
        """By line, the cells that change. None for a series that is closed out."""
        changed: dict[int, dict[str, str] | None] = {}
        closes_out = any(outcome.closes_out for outcome in self._outcomes(self.last))
        for line, position in self._positions():
            try:
                if move := self.episode.take_beyond(self.shown, position):
                    changed[line] = self._new_cells(position.row, move)
            except NoticeError:
                if closes_out and not self.is_reversed and self._cell(line, "underlying").upper() in self.names:
                    changed[line] = None
                elif not self.is_reversed:
                    self.unmoved[line] = Unmoved(position.row.ticker, self.last.notice.number or "")
        for line, cells in self._on_other_share(changed):
            changed[line] = cells | (changed.get(line) or {})
        return changed

    def _positions(self) -> Iterator[tuple[int, Position]]:
        for row in series_in(self.table, self.share):
            # A notice need not state the ISIN by which a list goes.
            is_unknown = row.underlying and is_isin(row.underlying) and not self.share.isin
            faults = (fault for fault in self.table.findings if fault.where.line == row.where.line)
            yield row.where.line or 0, Position(replace(row, underlying=None) if is_unknown else row, faults=(*faults,))

    def _new_cells(self, row: Row, move: Move) -> dict[str, str] | None:
        change, new = move.change, move.change.new
        if new is None:
            return None
        price = row.price if new.is_future and not move.needs_first_price else None
        held = row.open_interest and row.open_interest * Fraction(change.multiplier)
        cells = {
            "ticker": new.ticker_for_systems(),
            "isin": new.isin,
            "size": self._number("size", new.size),
            "deliverable": self._in_its_marks(str(new.basket or "")),
            "price": self._number("price", change.price_after(price) if price else None),
            "open_interest": None if held is None or held.denominator > 1 else str(held),
            "new_isin": None,
            "new_ticker": None,
        }
        for column, text in (("strike", self._number("strike", new.strike)), ("marker", new.marker)):
            if column in self.table.indexes or not new.ticker_encodes_terms:
                cells[column] = text
        if new.basket and (new.ticker_encodes_terms or new.underlying != change.old.underlying):
            cells["underlying"] = new.underlying  # as the symbol in a basket's ticker must be given
        return {column: text or "" for column, text in cells.items()}

    def _number(self, column: str, figure: Decimal | None) -> str:
        text = self._in_its_marks((unmistakable if column == "size" else printed_or_none)(figure) or "")
        return f"{self.share.currency} {text}" if text and column in self.table.units else text

    def _in_its_marks(self, text: str) -> str:
        return re.sub(r"(?<=[0-9])\.(?=[0-9])", ",", text) if "," in self.table.marks.used else text

    def _on_other_share(self, changed: dict[int, dict[str, str] | None]) -> Iterator[tuple[int, dict[str, str]]]:
        """The cells about the underlying, after a merger or a renaming and after their reversal."""
        share, companies = self.share, [] if self.is_reversed else self._companies(self.last)
        own = [line for line in self.listed.naming(self.names) if self._cell(line, "underlying").upper() in self.names]
        was_basket = [line for line, cells in changed.items() if cells and self._cell(line, "deliverable")]
        company = companies[0] if companies else Company(share.name, share.symbols[0], share.isin)
        if companies and company.symbol in share.symbols:
            lines = own
        else:
            lines = [*own, *was_basket] if companies or self.successors else was_basket
            moved = ((line, changed.get(line)) for line in lines)
            lines = [
                n for n, new in moved if new and (not new["deliverable"] or new.get("underlying") == company.symbol)
            ]
        details = {"underlying_name": company.name, "underlying_isin": company.isin or ""}
        if companies and any(outcome.adjustment.contract_rules.successor for outcome in self._outcomes(self.last)):
            details |= {"market": "", "dividend_class": ""}  # the notice does not give the acquirer's
        for line in lines:
            by_isin = company.isin if is_isin(self._cell(line, "underlying")) else None
            code = by_isin or company.symbol or company.isin or company.name
            known = (other for other in self.listed.by_code.get(code.upper(), ()) if other not in lines)
            model = next((other for other in known if self._cell(other, "underlying").upper() == code.upper()), None)
            cells = {column: self._cell(model, column) for column in _OF_SHARE} if model else details
            yield line, {"underlying": code, **{name: cells[name] for name in cells.keys() & self.table.indexes}}
