"""Some notices from before the desk exist only as PDFs. A position that one of them may have changed is refused."""

import datetime
from dataclasses import dataclass

from noticegen.core.ledger.names import Names
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.restated_position import RestatedPosition
from noticegen.core.values.findings import NoticeError


@dataclass(frozen=True)
class UnrecordedAdjustment:
    """One underlying of a notice whose figures are not known."""

    number: str
    ex_date: datetime.date
    names: Names
    has_product_codes: bool
    """Whether the venue's tickers are product codes, which need not show their underlying."""
    finished_by: frozenset[str]
    """The numbers of the later notices that follow it and give the event's figures."""

    def is_named_by(self, position: Position) -> bool:
        return not position.is_shares and any(self.names.occur_in(text) for _, text in position.cells)

    def may_change(self, position: Position, restated: RestatedPosition | None) -> bool:
        """Return whether it may be about a position. `restated` is what the notices with known figures make of that."""
        if restated:
            if not self.finished_by.isdisjoint(restated.notices):
                return False
            return self.is_named_by(position) or not self.names.own_codes.isdisjoint(restated.shares_on(self.ex_date))
        row = position.row
        if row.underlying or position.is_shares or self.finished_by:
            return self.is_named_by(position)
        if not row.ticker or self.has_product_codes:
            return True
        return self.is_named_by(position) or self.names.has_symbol_in(row.ticker)

    def refusal(self, position: Position) -> NoticeError:
        problem = (
            f"may have been adjusted on {self.ex_date} by notice {self.number} on {min(self.names.symbols)}, "
            "of which the archive has only the PDF."
        )
        remedy = "Give the position as it was on that day or later, with that day as its trade_date or --as-of."
        if not (position.row.underlying or self.is_named_by(position)):
            remedy += " If it is another share's, add a column underlying."
        return position.refused(f"{problem} {remedy}")
