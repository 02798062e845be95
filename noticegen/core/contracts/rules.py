"""The contract rules say how one adjustment reads contracts from a table, and which symbols they have afterwards."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.markers import Markers
from noticegen.core.contracts.new_symbols import NewSymbols
from noticegen.core.contracts.products import Product, product_of
from noticegen.core.contracts.schemes import TickerScheme
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.underlying import Company, NewIdentifiers, Underlying
from noticegen.core.values.findings import Finding
from noticegen.core.values.money import major
from noticegen.core.values.rounding import Rounding


@dataclass(frozen=True, kw_only=True)
class ContractRules:
    """The part of an adjustment and its venue that applies to single contracts, whatever the method.

    A notice's record stores these fields under their names. Give a new field a default, and rename none.
    """

    share: Underlying
    ex_date: datetime.date | None
    year: int
    """The year near which a ticker's one digit for the year is read."""
    products: tuple[Product, ...]
    tickers: TickerScheme
    markers: Markers
    rounding: Rounding
    sizes: Mapping[str, Decimal]
    """The sizes that the event file states, by marker."""
    standard_size: Decimal | None = None
    has_table: bool = False
    leaves_unheld: bool = False
    """Whether series without open interest keep their terms."""
    new_marker: str | None = None
    new_symbol: NewSymbols | None = None
    """The contracts' new symbols, as the event file states them."""
    needs_new_symbol: bool = False
    successor: Company | None = None
    """The company whose shares become the underlying."""
    renaming: NewIdentifiers | None = None
    share_symbol_after: str | None = None
    """The share's own symbol afterwards, if the events change it."""

    @property
    def underlying_after(self) -> Company | None:
        """The underlying afterwards, or None if it is the same share under the same name, symbol and ISIN."""
        new, old = self.renaming, self.share
        if self.successor or not new:
            return self.successor
        return Company(new.name or old.name, new.symbol or old.symbols[0], new.isin or old.isin)

    @cached_property
    def successor_code(self) -> str | None:
        """What a deliverable calls the underlying afterwards, if that changes."""
        return self.successor.code(self.share.currency) if self.successor else self.share_symbol_after

    def identify(self, row: Row) -> Contract | list[Finding]:
        """Return the contract that a row describes, or what is wrong with the row.

        The ticker scheme reads the row. The product, a size that the row leaves out, and the share come from here.
        """
        share = self.share
        read = self.tickers.identify(row, share.symbols, self.markers, self.year)
        if not isinstance(read, Contract):
            return read
        product = product_of(read.product, row.products, self.products)
        size, basket = row.size or self._usual_size(read, row), row.deliverable
        if basket and not basket.is_mixed and [holding.quantity for holding in basket.holdings_of(share)] == [size]:
            basket = None  # It is just the contract size in this share.
        # This runs for every row, and `dataclasses.replace` is slower.
        return Contract(
            ticker=read.ticker,
            kind=read.kind,
            product=product,
            strike=read.strike,
            marker=read.marker,
            size=size,
            underlying=read.underlying,
            share=share.code,
            isin=read.isin,
            expiry=read.expiry,
            parts=read.parts,
            basket=basket,
        )

    def _usual_size(self, contract: Contract, row: Row) -> Decimal | None:
        """Return the size for a row that gives none: the event file's for its marker, or else the venue's."""
        is_standard = self.tickers.is_standard(contract, row, self.share.symbols)
        has_stated_size = is_standard or contract.marker or not contract.ticker_encodes_terms
        stated = self.sizes.get(contract.marker) if has_stated_size else None
        return stated or (self.standard_size if is_standard else None)

    @cached_property
    def symbol_after(self) -> str | None:
        """The symbol that takes the place of the share's own in the tickers, if any does."""
        tickers = self.tickers
        if stated := self.new_symbol:
            own = (new for old, new in stated.by_old if tickers.is_own_root(old, self.share.symbols))
            return stated.only or next(own, None)
        return self.share_symbol_after if tickers.encode_terms else None

    def stated_symbol(self, series: Series, also_baskets: bool) -> str | None:
        """Return the symbol that the event file's `new_symbol` gives a series, if any.

        `{ABC: ABC1}` applies to the root ABC. A plain `ABC1` applies to the table's only root or, without a table, to
        the share's own root. It applies to a basket only with `also_baskets`.
        """
        stated, tickers, contract = self.new_symbol, self.tickers, series.contract
        if stated is None:
            return None
        if (named := stated.of(contract.root)) or (contract.basket and not also_baskets):
            return named
        if tickers.encode_terms:
            return stated.only
        is_own = not contract.ticker_encodes_terms or tickers.is_own_root(contract.root, self.share.symbols)
        return stated.only if (self.has_table or is_own) and not series.row.new_ticker else None

    def symbol_for(self, series: Series, also_baskets: bool) -> str | None:
        """Return the series' new symbol, if it gets one. A stated symbol comes first.

        Otherwise a ticker such as EXF4L80 takes the share's new symbol, after a merger or a renaming. A product code or
        an OSI root takes it only after a renaming, and only if it was the share's old symbol.
        """
        if (stated := self.stated_symbol(series, also_baskets)) or series.contract.basket:
            return stated
        tickers, new = self.tickers, self.renaming
        if tickers.encode_terms:
            return self.share_symbol_after
        if not (new and new.symbol) or series.row.new_ticker:
            return None
        is_own = tickers.is_own_root(series.contract.root, self.share.symbols)
        return tickers.root_for(new.symbol) if is_own else None

    def new_name_of(self, name: str) -> str:
        """Return what a deliverable calls the share after any renaming, which is the same kind of name as before."""
        old, new = self.share, self.renaming
        if new is None:
            return name
        if name.upper() in old.symbols:
            share = new.symbol
        elif name.upper() == old.isin:
            share = new.isin
        else:
            share = new.name
        if share in (major(old.currency), old.currency.upper()):  # which would read as cash
            share = new.isin or old.isin or new.name or old.name
        return share or name

    def with_new_names(self, basket: Deliverable) -> Deliverable:
        """Return the basket after any renaming of the share.

        Call it before any new share is added, because a demerged company may take the name that the share gives up.
        """
        if not self.renaming:
            return basket
        for holding in basket.holdings_of(self.share) + basket.fractions_of(self.share):
            basket = basket.with_one_name_for([holding.share], self.new_name_of(holding.share))
        return basket

    @property
    def standard_sizes(self) -> Mapping[str, Decimal]:
        """The sizes that the event file states, by marker. With no sizes and no table, the venue's size is used."""
        size = None if self.has_table else self.standard_size
        return self.sizes or ({self.markers.standard: size} if size else {})
