"""The ratio rule restates an ordinary contract, a low-exercise-price option (LEPO), or a basket."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.series import Series
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.values.findings import Finding, Places, refusal
from noticegen.core.values.formula import Quantity, Step, applied
from noticegen.core.values.message import mention
from noticegen.core.values.money import Cash
from noticegen.core.values.rounding import Precision, without_trailing_zeros

CENTS = Precision(2)


@dataclass(frozen=True, kw_only=True)
class RatioRule(Restatement):
    name = "ratio"

    new_size: Quantity | None = None
    decided_sizes: Mapping[str, Quantity] = field(default_factory=dict)
    """The formulas that take the place of `new_size` for some old markers."""
    keeps_sizes: bool = False
    has_sizes_from_prices: bool = False
    trims_sizes: bool = False
    """Whether a new size is written without trailing zeros."""
    multiplier: int = 1
    new_quantity: Quantity | None = None
    """The formula for the number of the underlying's shares in a basket."""
    lepo_size: Quantity | None = None
    lepo_limit: Decimal = Decimal(0)
    """The lower of the share's prices before and after the event, which a LEPO's strike must be under."""
    equalisation: Quantity | None = None
    only_ordinary: bool = False
    """Whether baskets and LEPOs are refused, as they must be if the formula for prices also deducts cash."""

    @property
    def has_size_formula(self) -> bool:
        return self.new_size is not None

    def size_for(
        self, old: Decimal, kind: ContractKind, price: Decimal | None = None, marker: str | None = None
    ) -> Decimal | None:
        if self.new_size is None or self.keeps_sizes:
            return old
        if self.has_sizes_from_prices:
            return step.figure if (step := self._size_from_price(old, kind, price)) else None
        precision = self.contracts.rounding.of_size(kind)
        if marker is not None and marker in self.decided_sizes:
            size = applied(self.decided_sizes[marker], precision, old_size=old).figure
        else:
            size = self._cached_figure(self.new_size, precision, "old_size", old, kind)
        return without_trailing_zeros(size) if self.trims_sizes else size

    def _size_from_price(self, old: Decimal, kind: ContractKind, price: Decimal | None) -> Step | None:
        if not (self.new_size and self.has_sizes_from_prices and price and (new_price := self.price_for(price, kind))):
            return None
        precision = self.contracts.rounding.of_size(kind)
        return applied(self.new_size, precision, old_size=old, old_price=price, new_price=new_price)

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        return () if self.has_sizes_from_prices else tuple(map(self._as_decided, super().size_changes(adjusted)))

    def _as_decided(self, size: SizeChange) -> SizeChange:
        if size.old_marker not in self.decided_sizes:
            return size
        kind = ContractKind.FUTURE if size.futures_only else ContractKind.OPTION
        decided = self.size_for(size.old_size, kind, marker=size.old_marker)
        return replace(size, new_size=decided, calculated_size=size.new_size)

    def restate(self, series: Series) -> ContractChange:
        old = series.contract
        assert old.size
        if old.basket:
            return self._restate_basket(series, old.basket)
        size: Decimal | None
        step: Step | None
        if old.is_lepo:
            step = self._lepo_size(series)
            size, multiplier = step.figure, 1
        else:
            step = self._size_from_price(old.size, old.kind, series.restated_figure)
            size, multiplier = self.size_for(old.size, old.kind, series.restated_figure, old.marker), self.multiplier
        steps: tuple[Step, ...] = (step,) if step else ()
        settlement = None if old.is_future else series.row.price
        if not (self.equalisation and size) or settlement is None or multiplier > 1:
            return self._change(series, size, multiplier=multiplier, steps=steps)
        paid = applied(self.equalisation, CENTS, settlement_price=settlement, old_size=old.size, new_size=size)
        cash = Cash(paid.figure, self.contracts.share.currency)
        return self._change(series, size, cash=cash, steps=(*steps, paid))

    def _restate_basket(self, series: Series, basket: Deliverable) -> ContractChange:
        (holding,) = basket.holdings_of(self.contracts.share)
        assert self.new_quantity
        step = applied(self.new_quantity, self.contracts.rounding.deliverable, old_quantity=holding.quantity)
        basket = basket.replacing(holding, Holding(step.figure, self.contracts.successor_code or holding.share))
        return self._change(series, series.contract.size, self.contracts.with_new_names(basket), steps=(step,))

    def _lepo_size(self, series: Series) -> Step:
        lepo, lowest = series.contract, self.lepo_limit
        assert lepo.strike and lepo.size and self.lepo_size
        if lepo.strike >= lowest:
            message = (
                f"the strike of {lepo.label} is not below the share's price of {lowest:f}, before or after the event. "
                "Check the price, and that this is a low-exercise-price option."
            )
            raise refusal("bad-series", series.row.where.at("strike"), message)
        precision = self.contracts.rounding.of_size(lepo.kind)
        return applied(self.lepo_size, precision, old_size=lepo.size, old_price=lepo.strike)

    def series_errors(self, series: Series) -> Iterator[Finding]:
        yield from super().series_errors(series)
        if self.has_sizes_from_prices and series.contract.is_ordinary and not series.restated_figure:
            problem = f"the new size of {series.contract.label} follows from its price."
            message = f"{problem} Give the row its settlement price."
            yield Finding.error("missing-cell", series.row.where.at("price"), message)
        if self.only_ordinary and not series.contract.is_ordinary:
            problem = f"{series.contract.label} cannot take the cash and the other event at once."
            message = f"{problem} Give each a notice of its own."
            yield Finding.error("contradiction", series.row.where.at("ticker"), message)

    def change_errors(self, change: ContractChange, places: Places = Places()) -> Iterator[Finding]:
        yield from super().change_errors(change, places)
        # The size of any other contract is in the table of sizes, which has a check of its own.
        if change.new and change.new.size == 0 and (self.has_sizes_from_prices or change.old.is_lepo):
            message = f"the contract size of {change.old.label} rounds to zero. Check the terms, or raise "
            yield Finding.error("rounds-to-zero", change.row.where.at("size"), message + mention("rounding.size") + ".")

    def size_errors(
        self, sizes: Sequence[SizeChange], changes: Sequence[ContractChange], places: Places
    ) -> Iterator[Finding]:
        yield from super().size_errors(sizes, changes, places)
        rules = self.contracts
        # Sizes that follow from prices are in no table of sizes, but they do change.
        if self.has_sizes_from_prices and rules.needs_new_symbol and not (rules.has_table or rules.new_symbol):
            yield Finding.missing(places["new_symbol"], f"The adjusted contracts need a new {rules.tickers.noun}.")
