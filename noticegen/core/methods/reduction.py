"""Under the reduction method, prices are lowered by the cash that is paid, and sizes stay."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.terms import OLD_PRICE, OLD_QUANTITY, OLD_SIZE, AppliedEvents, Terms, for_each_series
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import Formula, Quantity, Step, applied, minus, plus


def total_cash(effects: Sequence[Effect]) -> Formula:
    return reduce(plus, [effect.counted_cash for effect in effects if effect.counted_cash])


@dataclass(frozen=True, kw_only=True)
class ReductionRule(Restatement):
    name = "reduction"

    basket_price: Quantity

    def _basket_step(self, contract: Contract, price: Decimal) -> Step:
        (holding,) = contract.deliverable.holdings_of(self.contracts.share)
        assert contract.size
        precision = self.contracts.rounding.of_price(contract.kind)
        return applied(
            self.basket_price, precision, old_price=price, old_quantity=holding.quantity, old_size=contract.size
        )

    def restated_price(self, contract: Contract, price: Decimal) -> Decimal:
        return self._basket_step(contract, price).figure if contract.basket else super().restated_price(contract, price)

    def restate(self, series: Series) -> ContractChange:
        old, price = series.contract, series.restated_figure
        steps = (self._basket_step(old, price),) if old.basket and price is not None else ()
        return self._change(series, old.size, old.basket and self.contracts.with_new_names(old.basket), steps=steps)

    def series_errors(self, series: Series) -> Iterator[Finding]:
        yield from super().series_errors(series)
        if series.contract.is_lepo:
            problem = f"{series.contract.label} keeps its strike, which a reduction would lower."
            yield Finding.error("contradiction", series.row.where.at("kind"), f"{problem} Adjust it by ratio instead.")


class ReductionTerms(Terms):
    name = MethodName.REDUCTION

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return event.pays_cash

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        self.cash = total_cash(self.effects)
        self.new_price = for_each_series("new_price", minus(OLD_PRICE, self.cash))
        self.basket_price = for_each_series("new_price", OLD_PRICE - self.cash * OLD_QUANTITY / OLD_SIZE)
        """The formula for the price of a basket, in which only the underlying's shares are paid."""

    @property
    def needs_price(self) -> bool:
        return self.price in self.inputs()

    def inputs(self) -> list[Quantity]:
        return self.cash.quantities()

    def uncompensated_fall(self, before: Fraction, after: Fraction) -> Fraction | None:
        cash = self.cash.value({self.price.name: before})
        return None if cash is None else before - cash - after

    @cached_property
    def rule(self) -> ReductionRule:
        return ReductionRule(
            contracts=self.adjustment.contract_rules, new_price=self.new_price, basket_price=self.basket_price
        )
