"""A position is a row of a member's book."""

import datetime
from dataclasses import dataclass

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Row
from noticegen.core.values.findings import Finding, NoticeError, quoted, refusal


@dataclass(frozen=True)
class Position:
    row: Row
    currency: str | None = None
    other_cells: tuple[tuple[str, str], ...] = ()
    """The header and the text of cells that we do not read, but that may name a share."""
    may_be_shares: bool = False
    """Whether a row without terms can be taken for shares. It cannot if an unread column might hold the terms."""
    is_shares: bool = False
    """Whether its kind says that it holds the shares themselves."""
    errors: tuple[Finding, ...] = ()
    """The errors in cells that could not be read. They are reported only if a notice is about the row."""
    has_columns_for_terms: bool = False
    """Whether the table has a column for the kind, the expiry or the strike."""

    @property
    def cells(self) -> list[tuple[str, str]]:
        """The header and the text of each cell that may name a share."""
        row = self.row
        named = {"ticker": row.ticker, "isin": row.isin, "underlying": row.underlying, "deliverable": row.deliverable}
        cells = [(name, str(text)) for name, text in named.items() if text]
        if row.underlying and row.underlying.isdecimal():
            # Systems pad a numeric symbol in different ways, and a spreadsheet drops its zeros.
            cells += [("underlying", row.underlying.lstrip("0").zfill(width)) for width in range(1, 7)]
        return [*cells, *self.other_cells]

    def as_contract(self, new: Contract) -> "Position":
        """Return the position as it is once a notice has made it this contract."""
        row = Row(
            ticker=new.ticker,
            kind=new.kind,
            expiry=new.expiry or self.row.expiry,
            strike=new.strike,
            marker=None if new.ticker_encodes_terms else new.marker,
            isin=new.isin,
            size=new.size,
            underlying=new.underlying,
            deliverable=new.basket,
            products=(new.product,),
            where=self.row.where,
        )
        return Position(row, self.currency)

    def fits_several(self) -> NoticeError:
        remedy = "Give the columns that tell them apart: isin, or kind, expiry, strike and version."
        return self.refused(f"fits several series that are restated differently. {remedy}")

    def refused(self, problem: str, cell: tuple[str, str] | None = None) -> NoticeError:
        """Return an error that quotes this cell, by default the row's first, and then states the problem."""
        column, text = cell or next(iter(self.cells), ("ticker", ""))
        return refusal("unknown-position", self.row.where.at(column), f"{quoted(text)} {problem}")


@dataclass(frozen=True, slots=True)
class PositionQuantity:
    net: int
    """The number of contracts, which is below zero for a sold position."""
    is_signed: bool = True
    """Whether the book writes the sign. Otherwise it has a column that says bought or sold."""


@dataclass(frozen=True)
class TermsDate:
    """The day on which a position had the terms that its row states, or None if the book does not say."""

    day: datetime.date | None = None
    is_trade_date: bool = False
    """Whether the position was opened on that very day. Otherwise it may have been opened on any day until then."""
