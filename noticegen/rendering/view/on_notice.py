"""Which sentences frame the notice: its title, its first and last paragraphs, and its annexes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from noticegen.core.methods import method_for
from noticegen.core.result import Result
from noticegen.core.venue import Contact
from noticegen.rendering.view import on_contracts, on_events, on_rounding
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.said import OPTIONAL, Alternatives, Said, said
from noticegen.rendering.view.sections import MOST_APART, AnnexView, SectionView


@dataclass(frozen=True)
class Frame:
    result: Result
    adjustments: list[AdjustmentView]
    withdrawn: list[AdjustmentView]

    @property
    def is_brief(self) -> bool:
        """Whether it only lists the new series, and leaves the terms to the notice that it follows."""
        notice = self.result.notice
        lists = all(a.restates and a.lists_series for a in self.adjustments)
        return notice.stage == "new-series" and bool(notice.follows) and lists

    def title(self) -> Iterator[Said]:
        notice, every = self.result.notice, self.adjustments
        methods = {method_for(a.outcome.adjustment).name for a in every}
        if notice.stage != "cancellation" and not any(a.adjusts and not a.leaves_all for a in every):
            stage = "none"
        else:
            stage = notice.stage.replace("-", "_")
        companies = len({a.underlying.name for a in every})
        underlyings = said(None, "many_underlyings" if companies > MOST_APART else "title_underlyings", count=companies)
        by_method = [f"title_{stage}_{name.replace('-', '_')}" for name in methods if len(methods) == 1]
        title = Said((*by_method, f"title_{stage}"), values={"underlyings": underlyings})
        yield said(None, "title_of_correction", title=title) if notice.corrects else title

    def whereabouts(self) -> Iterator[Said]:
        every = [a for a in self.adjustments if a.restates and not a.leaves_all]
        if any(a.lists_series for a in every):
            yield said(None, "series_attached")
        elif len({a.series_url for a in every}) == 1 and every[0].series_url:
            yield said(every[0], "series_elsewhere")

    def correction(self) -> Iterator[Said]:
        notice, changes = self.result.notice, self.result.changes
        assert notice.corrects
        earlier = said(None, "corrected_notice" if notice.corrects.number else "corrected_unnumbered")
        if notice.stage == "cancellation":
            yield said(None, "must_disregard", earlier=earlier)
        elif any(change.field for change in changes):
            yield said(None, "must_replace_series", earlier=earlier)
        else:
            yield said(None, "must_replace_terms" if changes else "must_do_nothing", earlier=earlier)
        yield said(None, "corrects" if notice.stage == "cancellation" else "corrects_because", earlier=earlier)

    def basis(self) -> Iterator[Said]:
        notice = self.result.notice
        if notice.follows:
            yield said(None, "follows")
        if notice.stage == "anticipated":
            yield said(None, "subject_to_change")

    def announcement(self) -> Iterator[Said]:
        source = self.result.notice.announcement
        if source and (source.quote or source.date or source.url):
            yield said(None, ("quoted" if source.quote else "cited") + ("_with_date" if source.date else ""))

    def cancellation(self) -> Iterator[Said]:
        yield said(None, "cancelled_because")
        yield said(None, "cancelled_notices" if self.result.notice.follows else "cancelled_announcements")

    def contacts(self) -> Iterator[Said]:
        people = [said(None, _how_to_reach(contact), contact=contact) for contact in self.result.notice.contacts]
        if people:
            yield said(None, "contacts", people=Alternatives(people))

    def enclosures(self) -> Iterator[Said]:
        every = [*self.adjustments, *self.withdrawn]
        has_annex = any(a.listed.main or a.listed.unadjusted for a in every)
        yield said(None, "pdf_with_annex" if has_annex else "pdf_attached")
        if any(a.lists_series for a in self.adjustments):
            yield said(None, "csv_attached")


def _how_to_reach(contact: Contact) -> str:
    ways = [way for way in ("phone", "email") if getattr(contact, way)]
    return "_".join(["contact", *(["name"] if contact.name or contact.role else []), *ways])


def cancelled(a: AdjustmentView) -> Iterator[Said]:
    yield said(a, "cancelled_close_out" if a.closes_out else "cancelled_adjustment")
    if a.notice.ex_date:
        yield said(a, "cancelled_date" if a.closes_out else "cancelled_ex_date")


def brief(a: AdjustmentView) -> Iterator[Said]:
    yield said(a, "brief_with_isins" if a.new_isins_listed != "none" else "brief")
    if a.factor and a.factor.known:
        yield said(a, "brief_factor")
    if a.multiplies:
        yield on_contracts.for_ordinary(a, said(a, "brief_multiplier"))
    if a.basket_isin:
        yield said(a, "basket_isin")
    if a.new_isins_listed == "some":
        yield said(a, "isins_separate_notice_remaining")
    if a.series_url:
        yield said(a, "series_url_ahead" if a.ahead else "series_url")


def shared_action(section: SectionView) -> Iterator[Said]:
    a = section.first
    moment = {"moment": said(a, "moment_in_table")} if "adjustment_date" in section.columns else {}
    values = {"share": said(a, "shares_in_table"), "name": said(a, "each_share_in_table"), **moment}
    yield said(a, "shared_opening")
    yield next(on_events.dates(a))
    for sentence in (*on_events.treatment(a, a.effects[0]), *on_contracts.action(a)):
        yield replace(sentence, values={**sentence.values, **values})


def shared_effects(section: SectionView) -> Iterator[Said]:
    def claims(a: AdjustmentView) -> list[tuple[str, ...]]:
        return [sentence.names for sentence in on_contracts.effects(a)]

    a = section.first
    if a.multiplier > 1 or any(claims(other) != claims(a) for other in section.adjustments):
        yield said(a, "prices")
        yield said(a, "positions_as_in_table" if a.multiplier > 1 else "sizes", OPTIONAL)
        yield from (said(a, "unheld_left"),) if a.leaves_unheld else ()
    else:
        yield from on_contracts.effects(a)
    listing = next((other for other in section.adjustments if other.lists_series), a)
    yield from on_contracts.markers(listing, in_general=True)
    yield from on_contracts.orders(a)
    yield from on_contracts.to_be_set(a)


def shared_rounding(section: SectionView) -> Iterator[Said]:
    by_rule: dict[object, list[AdjustmentView]] = {}
    for a in section.adjustments:
        by_rule.setdefault((a.venue.rounding, on_rounding.has_dividend_futures(a)), []).append(a)
    usual, *others = sorted(by_rule.values(), key=len, reverse=True)
    yield from on_rounding.rounding(usual[0])
    for group in others:
        yield said(group[0], "rounding_differs", shares=[a.underlying.symbols[0] for a in group])
        yield from (sentence for sentence in on_rounding.rounding(group[0]) if sentence.names != ("trade_by_trade",))


def annex_heading(annex: AnnexView) -> Iterator[Said]:
    a = annex.section.first
    heading = said(a, f"annex_{annex.kind}")
    if annex.is_one_of_several:
        yield said(a, "annex_for_products" if annex.section.is_shared else "annex_for_share", heading=heading)
    else:
        yield heading


def annex_remarks(annex: AnnexView) -> Iterator[Said]:
    a, columns = annex.section.first, annex.columns
    if annex.kind == "unadjusted":
        yield said(a, "annex_unheld")
        return
    if annex.count > 10:
        yield said(a, "annex_count", count=annex.count)
    if columns & {"price_before", "old_price", "corrected_price"}:
        holds = {table.holds for table in annex.tables}
        if annex.kind == "corrected" and a.spells_series:
            holds = {"futures"}
        of = "options" if annex.kind == "settled" else holds.pop() if len(holds) == 1 else "both"
        currencies = [view.underlying.currency for view in annex.section.adjustments]
        yield said(a, f"annex_prices_of_{of}", currencies=currencies)
    if any("deliver" in column for column in columns):
        yield said(a, "annex_deliverables")
    if any("equalisation" in column for column in columns):
        yield said(a, "annex_equalisation")
    if "basis" in columns:
        yield said(a, "annex_basis")
    if a.multiplies and not (a.listed.is_withdrawn or annex.section.is_shared or "position_multiplier" in columns):
        yield on_contracts.for_ordinary(a, said(a, "annex_multiplier"))
    if any(table.withdraws for table in annex.tables):
        yield said(a, "annex_withdrawn")


def column_heading(column: str, annex: Annex, a: AdjustmentView) -> Said:
    """An old figure is just "the" figure where no new one stands beside it, and so the other way round."""
    partner = _PAIRS.get(column) or next((old for old, new in _PAIRS.items() if new == column), None)
    stem = f"column_{column}"
    if annex.corrects and column in _PAIRS:
        stem += "_original"
    elif partner and partner not in annex.columns and column != "new_isin":
        stem += "_alone" if column != "new_size" or a.new_size is None else ""
    return said(a, f"{stem}_of_{annex.holds}", f"{stem}_{a.marker_noun}", stem, f"column_{column}")


_PAIRS = {
    "old_ticker": "new_ticker",
    "price_before": "price_after",
    "old_price": "new_price",
    "old_marker": "new_marker",
    "old_size": "new_size",
    "old_isin": "new_isin",
    "delivers_before": "delivers_after",
}
