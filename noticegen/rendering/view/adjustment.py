"""What the templates need to know about an adjustment to make every sentence true."""

from dataclasses import dataclass
from functools import cached_property

from noticegen.core.changes import paired_outcomes
from noticegen.core.events import Effect, Underlying
from noticegen.core.formula import Quantity
from noticegen.core.notice import Adjustment, Notice
from noticegen.core.restating import SizeChange
from noticegen.core.result import Outcome, Result
from noticegen.core.terms import Terms
from noticegen.core.venue import Reference, Venue
from noticegen.rendering.view.annex import Annex, correction_annex, series_annex, unadjusted_annex


@dataclass
class AdjustmentView:
    notice: Notice
    outcome: Outcome
    annex: Annex | None
    unadjusted: Annex | None
    repeats_event: bool = False
    """Whether an earlier adjustment of the notice has the same underlying and events."""

    @property
    def terms(self) -> Terms:
        return self.outcome.terms

    @property
    def given(self) -> Adjustment:
        return self.outcome.adjustment

    @property
    def underlying(self) -> Underlying:
        return self.given.underlying

    @property
    def venue(self) -> Venue:
        return self.given.venue

    @property
    def ahead(self) -> bool:
        """Whether the adjustment is still to come on the notice's date."""
        date = self.given.adjustment_date
        return self.notice.stage == "anticipated" or date is None or self.notice.date < date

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
        """The size changes to print. Where the series are listed, that is those that some series has."""
        used = {(line.old.marker, line.old.size) for line in self.outcome.series}
        if not self.terms.restates:
            return []
        return [size for size in self.outcome.sizes if not self.given.rows or (size.old_marker, size.old_size) in used]

    @property
    def markers(self) -> list[tuple[str, str | None]]:
        return list(dict.fromkeys((size.old_marker, size.new_marker) for size in self.sizes))

    @property
    def new_isins_listed(self) -> str:
        """Whether the annex gives "all", "some" or "none" of the new ISINs."""
        listed = [bool(line.old.row.new_isin) for line in self.outcome.series]
        return "none" if not any(listed) else "all" if all(listed) else "some"

    @property
    def rules(self) -> list[tuple[Reference, Effect]]:
        """Each different rule reference, with the first event that it is for."""
        found: dict[Reference, Effect] = {}
        for effect in self.terms.effects:
            if rule := self.notice.rule or self.venue.rule_for(effect.event.type):
                found.setdefault(rule, effect)
        return list(found.items())

    @property
    def rules_are_partial(self) -> bool:
        """Whether the references differ between the events, so that each must say what it is for."""
        return len({self.notice.rule or self.venue.rule_for(event.type) for event in self.given.events}) > 1

    @property
    def to_be_set(self) -> list[str]:
        if self.notice.stage != "anticipated" or self.terms.method == "none":
            return []
        missing = {"ex_date": not self.notice.ex_date, "rate": self.terms.awaits_rate, "price": self.terms.needs_price}
        keys = [key for key, is_missing in missing.items() if is_missing]
        return list(dict.fromkeys([*self.terms.unset, *keys]))

    @property
    def undecided(self) -> bool:
        """Whether it may still turn out that nothing is adjusted."""
        return self.terms.restates and all(effect.undecided or effect.passed_over for effect in self.terms.effects)

    @property
    def factor_is_stated(self) -> bool:
        return self.terms.factor is not None and isinstance(self.terms.factor.source, Quantity)

    @property
    def may_multiply(self) -> bool:
        """Whether terms that are not yet set will decide between multiplying positions and changing sizes."""
        counts_only = all(effect.event.changes_share_count_only for effect in self.terms.effects if effect.factor)
        return self.venue.multiply_positions and counts_only and bool(self.terms.factor) and not self.terms.complete

    def effect_of(self, quantity: Quantity) -> Effect:
        return self.terms.effects[quantity.event - 1]

    def effect_before(self, quantity: Quantity) -> Effect:
        return self.terms.effects[quantity.event - 2]

    @property
    def symbols(self) -> list[Quantity]:
        """The quantities in the factor's formula or, for a reduction, the amounts."""
        result = self.terms.factor or self.terms.new_price
        return [q for q in result.source.quantities() if q.name != "old_price"] if result and result.source else []


def adjustment_views(result: Result) -> list[AdjustmentView]:
    """A view of each adjustment, in order."""
    views, seen = [], []
    for outcome, published in zip(result.outcomes, _published(result), strict=True):
        corrects_series = published is not None and published.series and result.notice.stage != "cancellation"
        annex = correction_annex(published, outcome) if corrects_series else series_annex(outcome)
        subject = (outcome.adjustment.underlying, outcome.adjustment.events)
        views.append(AdjustmentView(result.notice, outcome, annex, unadjusted_annex(outcome), subject in seen))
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
        AdjustmentView(result.notice, was, correction_annex(was, None), None) for was, now in pairs if was and not now
    ]
