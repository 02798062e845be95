"""For contracts that have the share's cash, where it is paid together with another event."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.methods.base import Method
from noticegen.core.methods.formulas import OLD_PRICE, Formulas, for_each_series
from noticegen.core.methods.ratio import Ratio
from noticegen.core.methods.reduction import Reduction, total_cash
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import ONE, Quantity, less


class ReductionAndRatio(Ratio):
    """The cash is taken off the price, and the other events give a factor."""

    name = "reduction-and-ratio"

    @staticmethod
    def can_take(events: Sequence[Event]) -> bool:
        """One factor will do only if all the cash comes before the other events, or all after them."""
        pays = [event.pays_cash for event in events]
        return pays in (sorted(pays), sorted(pays, reverse=True))

    def takes_factor(self, event: Event) -> bool:
        return not event.pays_cash

    def given(self, effects: Sequence[Effect]) -> Method:
        pays = {effect.event.pays_cash for effect in effects if not effect.passed_over}
        if len(pays) == 2:
            return self
        return (Reduction() if True in pays else Ratio()).given(effects)

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        ratio = super().formulas(adjustment, [effect for effect in effects if not effect.cash], price)
        cash, is_cash_first = (
            total_cash(effects),
            bool(next(effect for effect in effects if effect.counted_cash or not effect.passed_over).cash),
        )
        before = less(OLD_PRICE, cash) if is_cash_first else OLD_PRICE
        scaled = before / ratio.divisor if ratio.divisor else before * (ratio.factor or ONE)
        new_price = scaled if is_cash_first else less(scaled, cash)
        return replace(ratio, new_price=for_each_series("new_price", new_price), reduction=cash)

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        yield from super().series_faults(terms, series)
        if not series.is_ordinary:
            message = f"{series.label} cannot take the cash and the other event at once. Give each a notice of its own."
            yield Finding.error("contradiction", series.row.where.at("ticker"), message)
