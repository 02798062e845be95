"""Which sentences frame the notice: its title, its first and last paragraphs, and its annexes."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.notices.venue import Contact
from noticegen.rendering.view import on_contracts, on_events, on_rounding
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.said import OPTIONAL, Alternatives, Said, said
from noticegen.rendering.view.sections import MOST_APART, AnnexView, SectionView


def title(view: NoticeView) -> Iterator[Said]:
    notice, every = view.notice, view.adjustments
    methods = {a.chosen_method for a in every}
    if notice.stage != "cancellation" and not any(a.adjusts and not a.leaves_all for a in every):
        stage = "none"
    else:
        stage = notice.stage.replace("-", "_")
    companies = len({a.underlying.name for a in every})
    underlyings = said(None, "many_underlyings" if companies > MOST_APART else "title_underlyings", count=companies)
    by_method = [f"title_{stage}_{name.replace('-', '_')}" for name in methods if len(methods) == 1]
    title = Said((*by_method, f"title_{stage}"), values={"underlyings": underlyings})
    if all(a.basket_names for a in every):
        title = said(None, "title_on_baskets", title=title, baskets=[name for a in every for name in a.basket_names])
    if notice.corrects or notice.updates:
        title = said(None, "title_of_correction" if notice.corrects else "title_of_update", title=title)
    yield title


def whereabouts(view: NoticeView) -> Iterator[Said]:
    every = [a for a in view.adjustments if a.restates and not a.leaves_all]
    if any(a.lists_series for a in every):
        yield said(None, "series_attached" if any(a.annex_has_all for a in every) else "series_in_files")
    elif len({a.series_url for a in every}) == 1 and every[0].series_url:
        yield said(every[0], "series_elsewhere")


def basis(view: NoticeView) -> Iterator[Said]:
    notice = view.notice
    if notice.follows[1:] if notice.updates and notice.updates.number else notice.follows:
        yield said(None, "follows")
    if notice.stage == "anticipated":
        yield said(None, "subject_to_change")


def announcement(view: NoticeView) -> Iterator[Said]:
    source = view.notice.announcement
    if source and (source.quote or source.date or source.url):
        yield said(None, ("quoted" if source.quote else "cited") + ("_with_date" if source.date else ""))


def contacts(view: NoticeView) -> Iterator[Said]:
    people = list(map(_reached, view.notice.contacts))
    if people:
        yield said(None, "contacts", people=Alternatives(people))


def enclosures(view: NoticeView) -> Iterator[Said]:
    every = [*view.adjustments, *view.withdrawn]
    has_annex = any(part and part.printed_rows for a in every for part in (a.listed.main, a.listed.unadjusted))
    yield said(None, "pdf_with_annex" if has_annex else "pdf_attached")
    if any(a.lists_series for a in view.adjustments):
        yield said(None, "csv_attached" if all(a.annex_has_all for a in every if a.lists_series) else "csv_has_all")


def _reached(contact: Contact) -> Said:
    ways = [way for way in ("phone", "email") if getattr(contact, way)]
    reached = said(
        None, "_".join(["contact", *(["name"] if contact.name or contact.role else []), *ways]), contact=contact
    )
    return said(None, "the_team", team=reached) if contact.is_team else reached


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
    yield Said(("moment_ahead" if a.ahead else "moment_done", OPTIONAL), a, values=moment)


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
    listing = next((other for other in section.adjustments if other.annex_has_all), a)
    yield from on_contracts.markers(listing, in_general=True)
    yield from on_contracts.orders(a)
    yield from on_contracts.to_be_set(a)


def shared_rounding(section: SectionView) -> Iterator[Said]:
    return on_rounding.shared_rounding(section.adjustments)


def shared_to_watch(section: SectionView) -> Iterator[Said]:
    return on_contracts.to_watch(section.first, shared_effects(section))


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
    if columns & {"price_before", "old_price", "corrected_price", "restored_price"}:
        holds = {table.holds for table in annex.tables}
        if annex.kind in ("corrected", "reversed") and a.spells_series:
            holds = {"futures"}
        of = "options" if annex.kind == "settled" else holds.pop() if len(holds) == 1 else "both"
        listed = (view for view in annex.section.adjustments if view.listed.main and view.listed.main.printed_rows)
        currencies = [view.underlying.currency for view in listed]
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
    has_new_terms = annex.kind == "adjusted" and (a.marks_series or "new_ticker" in annex.columns)
    stays_apart = {"new_isin": True, "old_isin": has_new_terms, "new_size": a.new_size is not None}.get(column)
    if annex.corrects and column in _PAIRS:
        stem += "_original"
    elif partner and partner not in annex.columns and not stays_apart:
        stem += "_alone"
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
