"""`Restatement` is the base of every rule under which the series continue with new terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import ClassVar

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.schemes import new_ticker_for
from noticegen.core.contracts.series import Row, Series
from noticegen.core.methods.rule import Rule
from noticegen.core.methods.sizes import SizeChange, old_sizes
from noticegen.core.values.findings import Finding, Places, Where, quoted
from noticegen.core.values.formula import Quantity, Step, applied
from noticegen.core.values.message import mention
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import Precision, printed


@dataclass(frozen=True, kw_only=True)
class Restatement(Rule):
    """Prices follow `new_price`, if there is such a formula. A subclass overrides `restate` to change anything else."""

    gives_new_series: ClassVar[bool] = True
    """Whether the restated contracts are new series, with the next marker and with ISINs of their own."""
    adjusts_open_fractions: ClassVar[bool] = False
    """Whether it can restate a contract that is still owed cash for a fraction of the share."""

    new_price: Quantity | None = None

    @cached_property
    def _cache(self) -> dict[tuple[str, ContractKind, Decimal], Decimal]:
        return {}

    @property
    def has_size_formula(self) -> bool:
        return False

    def marker_after(self, old: str) -> str | None:
        if not self.gives_new_series:
            return old
        return self.contracts.new_marker or self.contracts.markers.after(old)

    def price_for(self, old: Decimal, kind: ContractKind) -> Decimal:
        if self.new_price is None:
            return super().price_for(old, kind)
        return self._cached_figure(self.new_price, self.contracts.rounding.of_price(kind), "old_price", old, kind)

    def _cached_figure(
        self, formula: Quantity, precision: Precision, name: str, old: Decimal, kind: ContractKind
    ) -> Decimal:
        # Most series share their strike with others, and their size with nearly all.
        key = (name, kind, old)
        if key not in self._cache:
            self._cache[key] = applied(formula, precision, **{name: old}).figure
        return self._cache[key]

    def restated_price(self, contract: Contract, price: Decimal) -> Decimal:
        """Return the new strike or futures price of any contract. That of a basket or a LEPO stays."""
        if contract.is_ordinary:
            return self.price_for(price, contract.kind)
        return price if contract.is_lepo else super().price_for(price, contract.kind)

    def symbol_for(self, series: Series) -> str | None:
        return self.contracts.symbol_for(series, also_baskets=self.contracts.needs_new_symbol)

    def is_exempt(self, series: Series) -> bool:
        return series.row.open_interest == 0 and self.contracts.leaves_unheld

    def restate(self, series: Series) -> ContractChange:
        old = series.contract
        return self._change(series, old.size, old.basket and self.contracts.with_new_names(old.basket))

    def _change(
        self,
        series: Series,
        size: Decimal | None,
        basket: Deliverable | None = None,
        *,
        multiplier: int = 1,
        cash: Cash | None = None,
        steps: tuple[Step, ...] = (),
    ) -> ContractChange:
        """Return the change to this size and basket, with the price, marker and ticker that follow from the terms."""
        rules, old, figure = self.contracts, series.contract, series.restated_figure
        price = None if figure is None else self.restated_price(old, figure)
        strike, futures_price = (None, price) if old.is_future else (price, None)
        marker = self.marker_after(old.marker) or ""
        ticker, parts = new_ticker_for(series, self.symbol_for(series), strike, marker)
        if parts and rules.tickers.encode_terms:
            underlying = parts.symbol
        else:
            underlying = old.underlying if old.basket else rules.successor_code or old.underlying
        new = Contract(
            ticker=ticker,
            kind=old.kind,
            product=old.product,
            strike=strike,
            marker=marker,
            size=size,
            underlying=underlying,
            share=rules.successor_code or old.share,
            isin=series.row.new_isin,
            expiry=old.expiry,
            parts=parts,
            basket=basket,
        )
        return ContractChange(
            share=rules.share,
            holds_from=rules.ex_date,
            row=series.row,
            old=old,
            new=new,
            old_futures_price=series.futures_price,
            new_futures_price=futures_price,
            multiplier=multiplier,
            cash=cash,
            steps=steps,
            rule=self,
        )

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        of_size = self.contracts.rounding.of_size
        separate_futures = self.has_size_formula and of_size(ContractKind.FUTURE) != of_size(ContractKind.OPTION)
        changes = []
        for old in old_sizes(self.contracts, adjusted, separate_futures):
            size = self.size_for(old.old_size, ContractKind.FUTURE if old.futures_only else ContractKind.OPTION)
            changes.append(replace(old, new_marker=self.marker_after(old.old_marker), new_size=size))
        return tuple(changes)

    def standard_changes(self, places: Places = Places()) -> list[ContractChange]:
        rules, symbol = self.contracts, self.contracts.share.symbols[0]
        row = Row(symbol, where=places["new_symbol"])
        root, product = rules.tickers.root_for(symbol), rules.products[0]
        changes = []
        for marker, size in rules.standard_sizes.items():
            contract = Contract(root, ContractKind.OPTION, product, None, marker, size, symbol, rules.share.code)
            changes.append(self.restate(Series(contract, row)))
        return changes

    def marker_errors(self, marker: str, where: Where, what: str) -> Iterator[Finding]:
        if self.marker_after(marker) is None:
            problem = f"{what} has marker {marker}, which has no successor among {self.contracts.markers}."
            remedy = "Check it, or list all the letters in their order under markers in a venue file of your own."
            yield Finding.error("no-next-marker", where, f"{problem} {remedy}")

    def series_errors(self, series: Series) -> Iterator[Finding]:
        contract, where, rules = series.contract, series.row.where, self.contracts
        if contract.size is None:
            key = "standard" if contract.marker == rules.markers.standard else contract.marker
            remedy = "Give" if rules.standard_size else f"Add {key} to " + mention("sizes") + ", or give"
            message = f"{contract.label} has no contract size. " + remedy + " the row a size."
            yield Finding.error("no-size", where.at("size"), message, lacks="sizes")
        if contract.basket and contract.basket.fractions_of(rules.share) and not self.adjusts_open_fractions:
            remedy = "Use " + mention("method", "deliverable") + ", or settle it first."
            message = f"{contract.label} has an open fraction of this share. " + remedy
            yield Finding.error("contradiction", where.at("deliverable"), message)
        if self.marker_after(contract.marker) is None:
            yield from self.marker_errors(contract.marker, where.at("ticker"), contract.label)

    def change_errors(self, change: ContractChange, places: Places = Places()) -> Iterator[Finding]:
        old, new, row = change.old, change.new, change.row
        assert new
        if change.old_price is not None and change.new_price is not None and change.new_price <= 0:
            yield price_not_above_zero(old, change.old_price, change.new_price, row.where)
        if self.contracts.needs_new_symbol:
            yield from self._symbol_errors(change, places)
        yield from self._renaming_errors(old, row.where)
        if new.basket and not str(new.basket):
            message = f"{old.label} would deliver nothing. Check the terms, or close the series out instead."
            yield Finding.error("rounds-to-zero", row.where.at("deliverable"), message)
        elif new.basket and not all(holding.quantity for holding in new.basket.holdings):
            remedy = " Check the terms, or raise " + mention("rounding.deliverable") + "."
            problem = f"{old.label} would deliver {new.basket}."
            yield Finding.error("rounds-to-zero", row.where.at("deliverable"), problem + remedy)
        if row.new_ticker and row.new_ticker.replace(" ", "") not in (new.ticker.replace(" ", ""), new.root):
            message = (
                f"{quoted(row.new_ticker)} differs from {new.ticker}, which {old.ticker} calculates to. "
                "Check the terms, or correct the column."
            )
            yield Finding.error("column-contradicts-ticker", row.where.at("new_ticker"), message)

    def size_errors(
        self, sizes: Sequence[SizeChange], changes: Sequence[ContractChange], places: Places
    ) -> Iterator[Finding]:
        rules, stated = self.contracts, places["sizes"]
        for marker, old_size in rules.sizes.items():
            yield from self.marker_errors(marker, stated, f"the size {printed(old_size)}")
        for size in (size for size in sizes if size.new_size == 0):
            cells = (change.row.where.at("size") for change in changes if change.row.size == size.old_size)
            problem = f"the contract size {printed(size.old_size)} rounds to zero."
            remedy = " Check it, or raise " + mention("rounding.size") + "."
            yield Finding.error("rounds-to-zero", next(cells, stated), problem + remedy)
        if sizes and rules.needs_new_symbol and not rules.has_table:
            for change in self.standard_changes(places):
                yield from self._symbol_errors(change, places)

    def _renaming_errors(self, old: Contract, where: Where) -> Iterator[Finding]:
        """Report a basket in which the share would take the name of another."""
        rules = self.contracts
        if not (old.basket and rules.renaming):
            return
        held = old.basket.shares
        own = {rules.new_name_of(name).casefold() for name in held if rules.share.is_called(name)}
        for name in held:
            if name.casefold() in own and not rules.share.is_called(name):
                problem = f"{old.label} already delivers another share that is called {name}."
                remedy = "Rename that one first or, if the two become one share, state a merger."
                yield Finding.error("contradiction", where.at("deliverable"), f"{problem} {remedy}")

    def _symbol_errors(self, change: ContractChange, places: Places) -> Iterator[Finding]:
        """Report a contract that needs a new symbol and is given none. A symbol is never made up."""
        rules, old, new = self.contracts, change.old, change.new
        if not (new and self.gives_new_series) or (old.size, old.basket) == (new.size, new.basket):
            return
        if not (change.row.new_ticker or rules.stated_symbol(Series(old, change.row), also_baskets=True)):
            problem = f"{old.root} changes what it delivers, and so needs a new {rules.tickers.noun}."
            yield Finding.missing(places["new_symbol"], f"{problem} Give it here, or under new_ticker.")


def price_not_above_zero(contract: Contract, old: Decimal, new: Decimal, where: Where) -> Finding:
    problem = f"the price {printed(old)} of {contract.label} would become {printed(new)}, and must stay above zero."
    remedy = " Check the terms, raise " + mention("rounding.price") + ", or take the series out."
    return Finding.error("rounds-to-zero", where.at("price" if contract.is_future else "strike"), problem + remedy)
