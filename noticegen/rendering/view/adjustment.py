"""This module has one adjustment as templates see it, under the name `a`.

docs/templates.md explains the attributes that templates may rely on. Most others serve `sentences`.
"""

import calendar
from decimal import Decimal
from functools import cached_property
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.contracts.contract import Expiry
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.products import Product
from noticegen.core.events import Effect
from noticegen.core.methods.close_out import fair_value_of
from noticegen.core.methods.deliverable import DeliverableTerms
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.reduction import ReductionTerms
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.methods.terms import OLD_PRICE, OLD_QUANTITY, OLD_SIZE
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.venue import Reference
from noticegen.core.values.formula import Quantity
from noticegen.core.values.keys import keys_of
from noticegen.rendering.view.contract import ContractView
from noticegen.rendering.view.listing import ListedAdjustment, listings


class AdjustmentView:
    """One adjustment. Its keys in the event file, such as `underlying` and `subject_to`, are attributes too."""

    def __init__(self, result: Result, listed: ListedAdjustment, repeats_event: bool, is_abridged: bool) -> None:
        """Set `is_abridged` for a correction whose annexes leave out the series that it does not change."""
        notice, outcome = result.notice, listed.outcome
        terms, adjustment = outcome.terms, outcome.adjustment
        self.notice, self.outcome, self.listed = notice, outcome, listed
        self.venue = adjustment.venue
        self.result = result
        self.is_carried = result.amendment.is_carried
        """Whether other notices have changed the series since, so that the annex starts from what members now hold."""
        self.repeats_event = repeats_event
        self.effects = terms.effects

        self.method = str(terms.name)
        self.adjusts, self.restates, self.closes_out = outcome.adjusts, outcome.restates, adjustment.closes_out
        self.chosen_method = str(terms.chosen_method.name)
        """The method that the events call for, even where they are cancelled or turn out to need no adjustment."""
        self.by_factor = issubclass(terms.chosen_method, RatioTerms)
        self.marks_series = not isinstance(terms, RenamingTerms)
        """Whether the series are marked as adjusted, which they are not if only a name or a symbol changes."""
        self.changes_deliverable = isinstance(terms, DeliverableTerms)
        self.gives_new_series = outcome.gives_new_series
        self.new_deliverables = [line.new.basket for line in outcome.series if line.new and line.new.basket]
        self.successor, self.new_symbol = adjustment.contract_rules.successor, adjustment.contract_rules.symbol_after
        self.leaves_unheld = adjustment.contract_rules.leaves_unheld
        """Whether series without open interest keep their terms."""
        self.price, self.needs_price = terms.price, terms.needs_price
        self.factor, self.multiplier = terms.factor, terms.multiplier
        self.override, self.decided_sizes = outcome.override, outcome.decided_sizes
        self.calculated_factor = terms.calculated_factor
        self.divisor, self.strike_divisor = terms.divisor, terms.written_divisor
        self.old_price, self.new_price = OLD_PRICE, terms.new_price
        self.old_size, self.new_size = OLD_SIZE, terms.new_size
        self.old_quantity = OLD_QUANTITY

        self.basket_price = terms.basket_price if isinstance(terms, ReductionTerms) else None
        ratio = terms if isinstance(terms, RatioTerms) else None
        self.theoretical_size = ratio.theoretical_size if ratio else None
        self.new_quantity = ratio.new_quantity if ratio else None
        self.lepo_size = ratio.lepo_size if ratio else None
        self.ex_price = ratio.ex_price if ratio else None
        self.equalisation = ratio.equalisation if ratio else None
        self.has_sizes_from_prices = bool(ratio and ratio.has_sizes_from_prices)
        self.keeps_sizes = bool(ratio and ratio.keeps_sizes)
        self.may_multiply = bool(ratio and ratio.may_multiply and not ratio.complete)

        self.is_reversed = outcome.undoes is not None
        self.fair_value = fair_value_of(adjustment)

        self.lists_series = bool(outcome.series)
        self.annex_has_all = bool(listed.main) and not (is_abridged or self.is_carried)
        """Whether the annex prints every series that is adjusted."""
        self.adjusts_no_series = bool(outcome.unadjusted) and not outcome.series
        """Whether series are listed but none is adjusted, because none has open interest."""
        self.has_baskets = any(line.old.basket for line in outcome.series)
        self._lepos = [line for line in outcome.series if line.old.is_lepo and not line.old.basket]
        self.has_lepos = bool(self._lepos)
        has_table = bool(outcome.series or outcome.unadjusted)
        self.has_ordinary = not has_table or any(line.old.is_ordinary for line in outcome.series)
        """Whether the usual formulas apply to any series. They do not to baskets or low-exercise-price options."""
        self.states_contracts = self.restates and bool(
            self.venue.states_contracts or self.changes_deliverable or terms.divisor
        )
        self.equalises = any(line.equalisation is not None for line in outcome.series)
        self.marker_noun = self.venue.markers.noun

    def __getattr__(self, name: str) -> Any:
        if name in keys_of(Adjustment):
            return getattr(self.outcome.adjustment, keys_of(Adjustment)[name].attribute)
        raise AttributeError(name)

    @property
    def ahead(self) -> bool:
        """Whether the adjustment is still to come, so that the notice speaks of it in the future tense."""
        date = self.outcome.adjustment.adjustment_date
        return self.notice.kind.is_anticipated or date is None or self.notice.date < date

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

    @property
    def has_forwards(self) -> bool:
        return any(product.type == "forward" for product in self.venue.products)

    @cached_property
    def has_options(self) -> bool:
        return any(not product.is_future for product in self._products)

    @cached_property
    def has_futures(self) -> bool:
        return any(product.is_future for product in self._products)

    @cached_property
    def _products(self) -> set[Product]:
        return {*self.venue.products, *(line.old.product for line in self.outcome.series)}

    @cached_property
    def basket_names(self) -> list[str]:
        """The baskets that hold the share, if it has no contracts of its own."""
        listed = (self.outcome.undoes or self.outcome).contracts
        if not all(series.deliverable.is_mixed for series in listed):
            return []
        return list(dict.fromkeys(series.name for series in listed))

    @property
    def is_for_unlisted_baskets(self) -> bool:
        return self.outcome.adjustment.is_for_baskets and not self.outcome.listed

    @cached_property
    def contracts(self) -> list[ContractView]:
        """The new terms of each contract, if the table of terms states them. Series that differ in price are one."""
        adjustment, lines = self.outcome.adjustment, self.outcome.series
        if not (self.states_contracts and self.notice.kind.gives_figures):
            return []
        if not adjustment.rows:
            lines = tuple(self.outcome.terms.rule.standard_changes())
        return list(dict.fromkeys(map(ContractView.of, lines)))

    @property
    def values_gross_return(self) -> bool:
        """Whether some fair values deduct no dividends."""
        return not all(map(self.venue.deducts_dividends, self._products))

    @cached_property
    def lepo_sizes(self) -> list[tuple[Decimal | None, Decimal | None]]:
        return list(dict.fromkeys((line.old.size, line.new.size) for line in self._lepos if line.new))

    @cached_property
    def sizes(self) -> list[SizeChange]:
        """The changes of contract size, unless `contracts` has them. If series are listed, only their sizes count."""
        return self.outcome.sizes_in_use if self.restates and not self.contracts else []

    @property
    def markers(self) -> list[tuple[str, str | None]]:
        """Each old marker with its new one, in the venue's order of markers."""
        pairs = [(size.old_marker, size.new_marker) for size in self.sizes]
        pairs += [(line.old.marker, line.new.marker) for line in self.outcome.series if line.new]
        return sorted(dict.fromkeys(pairs), key=lambda pair: self.venue.markers.rank(pair[0]))

    @property
    def new_isins_listed(self) -> str:
        """Whether the table gives a new ISIN for "all", "some" or "none" of the series."""
        listed = [bool(line.row.new_isin) for line in self.outcome.series]
        if not any(listed):
            return "none"
        return "all" if all(listed) else "some"

    @property
    def rules(self) -> list[tuple[Reference, Effect]]:
        found: dict[Reference, Effect] = {}
        for effect in self.effects:
            if rule := self._rule_for(effect):
                found.setdefault(rule, effect)
        return list(found.items())

    @property
    def rules_are_partial(self) -> bool:
        return len(set(map(self._rule_for, self.effects))) > 1

    def _rule_for(self, effect: Effect) -> Reference | None:
        return self.notice.rule or self.venue.rule_for(effect.event)

    @property
    def to_be_set(self) -> dict[str, str]:
        """The label of each key whose value an anticipated notice leaves open."""
        terms = self.outcome.terms
        if not (self.notice.kind.is_anticipated and self.adjusts):
            return {}
        labels = {
            name: event.own_keys()[name].label for event in terms.adjustment.events for name in terms.unset_keys(event)
        }
        if terms.awaits_rate:
            labels["rate"] = "Exchange rate"
        if terms.needs_price:
            labels["price"] = "Cum price"
        return labels

    @property
    def undecided(self) -> bool:
        """Whether figures that are still unknown will decide if there is an adjustment at all."""
        return self.restates and all(effect.undecided or effect.passed_over for effect in self.effects)

    @property
    def is_conditional(self) -> bool:
        """Whether an anticipated adjustment may yet come to nothing."""
        return self.notice.kind.is_anticipated and bool(self.undecided or self.subject_to)

    @property
    def awaits_conversion(self) -> bool:
        return self.restates and not all(amount.known for effect in self.effects for amount in effect.conversions)

    @cached_property
    def expires_on_ex_date(self) -> bool:
        """Whether a listed series expires on the ex-date. An expiry that has only a month means its third Friday."""
        if not (day := self.notice.ex_date):
            return False
        wanted = {Expiry(day.year, day.month, day.day)}
        if day.weekday() == calendar.FRIDAY and 15 <= day.day <= 21:
            wanted.add(Expiry(day.year, day.month, None))
        return any(line.old.expiry_near(day.year, with_day=True) in wanted for line in self.outcome.series)

    @property
    def factor_is_stated(self) -> bool:
        return self.factor is not None and self.factor.is_stated

    @property
    def direction(self) -> str | None:
        """Whether prices "fall" or "rise". It is None where they stay, or where that is not yet certain."""
        if self.factor and self.factor.figure is not None:
            if self.factor.figure == 1:
                return None
            return "rise" if self.factor.figure > 1 else "fall"
        all_lower = all(effect.event.lowers_prices for effect in self.effects if effect.factor)
        return "fall" if self.new_price and all_lower else None

    def effect_of(self, quantity: Quantity) -> Effect:
        return self.effects[quantity.event - 1]

    def effect_before(self, quantity: Quantity) -> Effect:
        return self.effects[quantity.event - 2]

    @property
    def symbols(self) -> list[Quantity]:
        """The quantities that the legend of the formulas explains. The share's symbols are under `underlying`."""
        return self.outcome.terms.inputs()

    @property
    def steps(self) -> list[Quantity]:
        """The formulas that lead to the factor, and the factor's own."""
        steps = (self.theoretical_size, self.calculated_factor or self.factor)
        return [quantity for quantity in steps if quantity and not self.factor_is_stated]

    @property
    def shows_prices(self) -> bool:
        """Whether the notice prints a formula for the new exercise and futures prices."""
        return bool(self.new_price) and self.has_ordinary

    @property
    def shows_sizes(self) -> bool:
        return bool(self.new_size) and self.has_ordinary and not self.keeps_sizes

    @property
    def multiplies(self) -> bool:
        return self.multiplier > 1 and self.has_ordinary

    @property
    def shows_price(self) -> bool:
        """Whether the notice prints the share's cum price."""
        return self.needs_price and self.price.known and self.adjusts

    @property
    def price_movement(self) -> str | None:
        """The value of `direction`, or None if rounding keeps a listed price from moving that way."""
        sign = {"fall": -1, "rise": 1}.get(self.direction or "", 0)
        pairs = ((line.old_price, line.new_price) for line in self.outcome.series if line.old.is_ordinary)
        return self.direction if all(new.compare(old) == sign for old, new in pairs if old and new) else None

    @property
    def new_baskets(self) -> list[SizeChange]:
        return [size for size in self.sizes if size.basket]

    @property
    def has_dividend_futures(self) -> bool:
        if self.lists_series:
            return any(line.old.kind is ContractKind.DIVIDEND_FUTURE for line in self.outcome.series)
        return any(product.type == "dividend-future" and product.is_known for product in self.venue.products)

    @property
    def position_divisor(self) -> int:
        """The number by which a reversal divides open positions. It is 1 where their number stays the same."""
        was, lines = self.outcome.undoes, self.outcome.series
        if not was or (lines and all(line.multiplier >= 1 for line in lines)):
            return 1
        return was.terms.multiplier

    @property
    def restored_sizes(self) -> list[SizeChange]:
        """The contract sizes that a reversal takes back, where it has no annex to list them."""
        if not self.is_reversed or self.lists_series or self.result.amendment.since:
            return []
        return [size for size in self.outcome.sizes if size.old_size != size.new_size]


def adjustment_views(result: Result) -> tuple[list[AdjustmentView], list[AdjustmentView]]:
    """Return the views of the notice's adjustments, and those of any that only the corrected notice had."""
    views: list[AdjustmentView] = []
    subjects = []
    all_listed = listings(result)
    is_abridged = any(listed.main and listed.main.unchanged_rows for listed in all_listed)
    for listed in all_listed:
        subject = (listed.outcome.adjustment.underlying, listed.outcome.adjustment.events)
        views.append(AdjustmentView(result, listed, subject in subjects, is_abridged))
        subjects.append(subject)
    return [a for a in views if not a.listed.is_withdrawn], [a for a in views if a.listed.is_withdrawn]
