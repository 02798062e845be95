"""This module groups adjustments into sections and annexes. Many adjustments of one kind share one of each."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.annex import Annex, tables_of
from noticegen.rendering.view.listing import Listing

MAX_SEPARATE_SECTIONS = 3
"""The most adjustments of one kind that get a section each, and the most companies that a title names."""
_MAX_SHORT_ANNEX_ROWS = 25


@dataclass(frozen=True)
class SectionView:
    adjustments: Sequence[AdjustmentView]

    @property
    def first(self) -> AdjustmentView:
        return self.adjustments[0]

    @property
    def is_shared(self) -> bool:
        return len(self.adjustments) > 1

    @property
    def formulas(self) -> list[AdjustmentView]:
        """One adjustment for each different formula in the section."""
        by_symbols = {tuple(quantity.name for quantity in a.symbols): a for a in reversed(self.adjustments)}
        return list(reversed(by_symbols.values()))

    @property
    def columns(self) -> list[str]:
        """The columns of the section's table, which has a row for each underlying."""
        every = self.adjustments
        wanted = {
            "underlying": True,
            "isin": all(a.underlying.isin for a in every),
            "event": True,
            "rate": any(a.shows_rate for a in every),
            "price": any(a.shows_price for a in every),
            "factor": any(a.factor and a.factor.known for a in every),
            "sizes": any(a.sizes and a.shows_sizes for a in every),
            "multiplier": any(a.multiplies for a in every),
            "adjustment_date": len({a.adjustment_date for a in every}) > 1,
            "record_date": any(a.record_date for a in every),
            "payment_date": any(a.payment_date for a in every),
        }
        return [column for column, is_wanted in wanted.items() if is_wanted]


def _sharing_key(a: AdjustmentView) -> Hashable:
    """Return a value that is equal for adjustments that can share an explanation, or None if it needs its own."""
    effect, *other_effects = a.effects
    has_special_series = a.has_baskets or a.has_lepos or a.equalises or a.adjusts_no_series
    has_own_terms = a.subject_to or a.new_symbol or a.successor or a.basket_isin or a.underlying.shares_per_receipt
    has_own_rows = a.states_contracts or a.has_sizes_from_prices or effect.minimum or effect.workings
    has_usual_formula = a.new_price and not (a.factor_is_stated or a.override or a.theoretical_size or a.keeps_sizes)
    if other_effects or has_special_series or has_own_terms or has_own_rows or not has_usual_formula:
        return None
    treatment = (effect.treatment, effect.undecided, a.underlying.dividend_threshold)
    timing = (a.ahead, a.on_usual_day, a.ex_date_provisional, a.venue.price_basis, tuple(a.to_be_set))
    series = (a.multiplier > 1, a.may_multiply, a.leaves_unheld, a.new_marker, a.series_url, a.new_isins_listed)
    # Without a factor, how a payment is classed makes no difference.
    explained = (effect.event.type, effect.event.variant, treatment) if a.by_factor else None
    return a.method, a.venue.products, explained, timing, series, tuple(rule for rule, _ in a.rules if a.by_factor)


def sections_of(adjustments: Sequence[AdjustmentView]) -> list[SectionView]:
    """Return a section for each adjustment, or one shared section where many are alike, in the notice's order."""
    alike: dict[Hashable, list[AdjustmentView]] = {}
    for a in adjustments:
        alike.setdefault(_sharing_key(a) or a, []).append(a)
    sections = []
    for group in alike.values():
        sections += [SectionView(group)] if len(group) > MAX_SEPARATE_SECTIONS else [SectionView([a]) for a in group]
    return sorted(sections, key=lambda section: adjustments.index(section.first))


@dataclass(frozen=True)
class AnnexView:
    """One annex, which has a heading and one or more tables."""

    section: SectionView
    kind: str
    tables: list[Annex]
    is_one_of_several: bool

    @property
    def count(self) -> int:
        return sum(len(table.rows) for table in self.tables)

    @property
    def is_short(self) -> bool:
        """Whether the annex is short enough to be kept together on one page."""
        return self.count <= _MAX_SHORT_ANNEX_ROWS

    @property
    def columns(self) -> set[str]:
        return {column for table in self.tables for column in table.columns}


def annexes_of(sections: Sequence[SectionView], withdrawn: Sequence[AdjustmentView]) -> Iterator[AnnexView]:
    """Yield an annex for each kind of listing in each section, unless it has no rows to print."""
    sections = [*sections, *(SectionView([a]) for a in withdrawn)]
    for section in sections:
        alike: dict[tuple[str, bool], list[Listing]] = {}
        listed = [a.listed for a in section.adjustments]
        for listing in [each.main for each in listed] + [each.unadjusted for each in listed]:
            if listing and len(listing.unchanged_rows) < len(listing.rows):
                alike.setdefault((listing.kind, listing.withdraws), []).append(listing)
        for (kind, _), listings in alike.items():
            yield AnnexView(section, kind, tables_of(listings), len(sections) > 1)
