"""One adjustment as the parts see it, under the name `a`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from noticegen.core.changes import paired_outcomes
from noticegen.core.events import Effect, Event
from noticegen.core.formula import Quantity
from noticegen.core.keys import keys_of
from noticegen.core.methods.base import OLD_PRICE, OLD_SIZE
from noticegen.core.methods.ratio import may_multiply
from noticegen.core.notice import Adjustment, Notice
from noticegen.core.restating import SizeChange
from noticegen.core.result import Outcome, Result
from noticegen.core.venue import Reference
from noticegen.rendering.view.annex import Annex, correction_annex, series_annex, unadjusted_annex


@dataclass(frozen=True, eq=False)
class EffectView:
    event: Event
    figures: Mapping[str, Quantity]
    workings: tuple[Quantity, ...]
    conversions: list[Quantity]
    pays_cash: bool
    passed_over: str | None
    undecided: bool
    source: Effect

    @staticmethod
    def of(effect: Effect) -> "EffectView":
        figures = (effect.figures, effect.workings, effect.conversions)
        return EffectView(effect.event, *figures, bool(effect.cash), effect.passed_over, effect.undecided, effect)


class AdjustmentView:
    """Besides these names it has each key of the adjustment, such as `underlying` and `subject_to`."""

    def __init__(
        self,
        notice: Notice,
        outcome: Outcome,
        annex: Annex | None,
        repeats_event: bool = False,
        withdrawn: bool = False,
    ) -> None:
        terms, adjustment = outcome.terms, outcome.adjustment
        self.notice, self.outcome = notice, outcome
        self.venue = adjustment.venue
        self.annex = annex
        self.unadjusted = None if withdrawn else unadjusted_annex(outcome)
        self.repeats_event = repeats_event
        self.effects = tuple(map(EffectView.of, terms.effects))

        self.method = terms.method.name
        self.adjusts, self.restates = terms.method.adjusts, terms.method.restates
        self.closes_out, self.by_factor = adjustment.method.closes_out, adjustment.method.by_factor
        self.successor, self.new_symbol = adjustment.successor, adjustment.symbol_after
        self.leaves_unheld = adjustment.leaves_unheld

        self.price, self.needs_price = terms.price, terms.needs_price
        self.factor, self.multiplier, self.direction = terms.factor, terms.multiplier, terms.direction
        self.old_price, self.new_price = OLD_PRICE, terms.new_price
        self.old_size, self.new_size = OLD_SIZE, terms.new_size

        self.lists_series = bool(outcome.series)
        self.spells_series = self.venue.tickers.spells_series
        self.marker_noun = self.venue.markers.noun
        self.first_marker = self.venue.markers.after(self.venue.markers.standard)

    def __getattr__(self, name: str) -> Any:
        if name in keys_of(Adjustment):
            return getattr(self.outcome.adjustment, keys_of(Adjustment)[name].attribute)
        raise AttributeError(name)

    @property
    def ahead(self) -> bool:
        date = self.outcome.adjustment.adjustment_date
        return self.notice.stage == "anticipated" or date is None or self.notice.date < date

    @property
    def on_usual_day(self) -> bool:
        adjustment, ex_date = self.outcome.adjustment, self.notice.ex_date
        if not (adjustment.adjustment_date and adjustment.calendar and ex_date):
            return True
        return adjustment.adjustment_date == adjustment.calendar.last_before(ex_date)

    @property
    def shows_rate(self) -> bool:
        terms, fx = self.outcome.terms, self.outcome.adjustment.fx
        return bool(fx and (terms.converts or terms.awaits_rate) and (fx.rate or self.restates))

    @cached_property
    def has_options(self) -> bool:
        named = any("option" in product.lower() for product in self.venue.products)
        return named or any(not line.old.is_future for line in self.outcome.series) or not self.has_futures

    @cached_property
    def has_futures(self) -> bool:
        named = any(word in product.lower() for product in self.venue.products for word in ("future", "forward"))
        return named or any(line.old.is_future for line in self.outcome.series)

    @cached_property
    def sizes(self) -> list[SizeChange]:
        """Where the series are listed, only the sizes that some series has."""
        if not self.restates:
            return []
        if not self.outcome.adjustment.rows:
            return list(self.outcome.sizes)
        used = {(line.old.marker, line.old.size) for line in self.outcome.series}
        return [size for size in self.outcome.sizes if (size.old_marker, size.old_size) in used]

    @property
    def markers(self) -> list[tuple[str, str | None]]:
        return list(dict.fromkeys((size.old_marker, size.new_marker) for size in self.sizes))

    @property
    def new_isins_listed(self) -> str:
        listed = [bool(line.old.row.new_isin) for line in self.outcome.series]
        if not any(listed):
            return "none"
        return "all" if all(listed) else "some"

    @property
    def rules(self) -> list[tuple[Reference, EffectView]]:
        found: dict[Reference, EffectView] = {}
        for effect in self.effects:
            if rule := self._rule_for(effect):
                found.setdefault(rule, effect)
        return list(found.items())

    @property
    def rules_are_partial(self) -> bool:
        return len(set(map(self._rule_for, self.effects))) > 1

    def _rule_for(self, effect: EffectView) -> Reference | None:
        return self.notice.rule or self.venue.rule_for(effect.event.type)

    @property
    def to_be_set(self) -> dict[str, str]:
        """The label of each key that is still open."""
        terms = self.outcome.terms
        if self.notice.stage != "anticipated" or not self.adjusts:
            return {}
        labels = {
            name: event.own_keys()[name].label
            for event in terms.adjustment.events
            for name in event.unset(self.by_factor)
        }
        if not self.notice.ex_date:
            labels["ex_date"] = "Ex-date"
        if terms.awaits_rate:
            labels["rate"] = "Exchange rate"
        if terms.needs_price:
            labels["price"] = "Cum price"
        return labels

    @property
    def undecided(self) -> bool:
        return self.restates and all(effect.undecided or effect.passed_over for effect in self.effects)

    @property
    def factor_is_stated(self) -> bool:
        return self.factor is not None and isinstance(self.factor.source, Quantity)

    @property
    def may_multiply(self) -> bool:
        terms = self.outcome.terms
        return bool(self.factor) and not terms.complete and may_multiply(terms.adjustment, terms.effects)

    def effect_of(self, quantity: Quantity) -> EffectView:
        return self.effects[quantity.event - 1]

    def effect_before(self, quantity: Quantity) -> EffectView:
        return self.effects[quantity.event - 2]

    @property
    def symbols(self) -> list[Quantity]:
        result = self.factor or self.new_price
        return [one for one in result.source.quantities() if one != OLD_PRICE] if result and result.source else []


def adjustment_views(result: Result) -> list[AdjustmentView]:
    """A view of each adjustment, in order."""
    views, seen = [], []
    for outcome, published in zip(result.outcomes, _published(result), strict=True):
        corrects_series = published is not None and published.series and result.notice.stage != "cancellation"
        annex = correction_annex(published, outcome) if corrects_series else series_annex(outcome)
        subject = (outcome.adjustment.underlying, outcome.adjustment.events)
        views.append(AdjustmentView(result.notice, outcome, annex, subject in seen))
        seen.append(subject)
    return views


def _published(result: Result) -> list[Outcome | None]:
    if result.published is None:
        return [None] * len(result.outcomes)
    return [was for was, now in paired_outcomes(result.published, result) if now]


def withdrawn_views(result: Result) -> list[AdjustmentView]:
    """The adjustments that the corrected notice had and this one has not."""
    pairs = paired_outcomes(result.published, result) if result.published else []
    return [
        AdjustmentView(result.notice, was, correction_annex(was, None), withdrawn=True)
        for was, now in pairs
        if was and not now
    ]
