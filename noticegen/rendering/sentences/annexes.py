"""This module chooses the heading of an annex, the remarks above its tables, and the headings of its columns."""

from collections.abc import Iterator

from noticegen.rendering.held_contracts import intermediate_baskets
from noticegen.rendering.sentences.contracts import for_ordinary
from noticegen.rendering.sentences.sentence import Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.sections import AnnexView

_MAX_UNCOUNTED_ROWS = 10
_ANNEX_HEADINGS = {
    "adjusted": "annex_adjusted",
    "settled": "annex_settled",
    "corrected": "annex_corrected",
    "reversed": "annex_reversed",
    "carried": "annex_carried",
    "unadjusted": "annex_unadjusted",
}
_PRICES = {
    "options": "annex_prices_of_options",
    "futures": "annex_prices_of_futures",
    "both": "annex_prices_of_both",
}
"""The remark on an annex's prices, by the kinds of series that have them."""
_HEADINGS = {
    "underlying": "column_underlying",
    "currency": "column_currency",
    "product": "column_product",
    "code_after": "column_code_after",
    "kind": "column_kind",
    "expiry": "column_expiry",
    "old_ticker": "column_old_ticker",
    "new_ticker": "column_new_ticker",
    "old_isin": "column_old_isin",
    "new_isin": "column_new_isin",
    "price_before": "column_price_before",
    "price_after": "column_price_after",
    "old_price": "column_old_price",
    "old_marker": "column_old_marker",
    "new_marker": "column_new_marker",
    "old_size": "column_old_size",
    "new_size": "column_new_size",
    "delivers_before": "column_delivers_before",
    "delivers_after": "column_delivers_after",
    "position_multiplier": "column_position_multiplier",
    "settlement_price": "column_settlement_price",
    "equalisation": "column_equalisation",
    "volatility": "column_volatility",
    "basis": "column_basis",
    "value": "column_value",
    "original_ticker": "column_original_ticker",
    "published_ticker": "column_published_ticker",
    "corrected_ticker": "column_corrected_ticker",
    "published_isin": "column_published_isin",
    "corrected_isin": "column_corrected_isin",
    "published_price": "column_published_price",
    "corrected_price": "column_corrected_price",
    "published_marker": "column_published_marker",
    "corrected_marker": "column_corrected_marker",
    "published_size": "column_published_size",
    "corrected_size": "column_corrected_size",
    "published_deliverable": "column_published_deliverable",
    "corrected_deliverable": "column_corrected_deliverable",
    "published_equalisation": "column_published_equalisation",
    "corrected_equalisation": "column_corrected_equalisation",
    "published_volatility": "column_published_volatility",
    "corrected_volatility": "column_corrected_volatility",
    "published_value": "column_published_value",
    "corrected_value": "column_corrected_value",
    "restored_ticker": "column_restored_ticker",
    "restored_isin": "column_restored_isin",
    "restored_price": "column_restored_price",
    "restored_marker": "column_restored_marker",
    "restored_size": "column_restored_size",
    "restored_deliverable": "column_restored_deliverable",
    "current_ticker": "column_current_ticker",
    "resulting_ticker": "column_resulting_ticker",
    "current_isin": "column_current_isin",
    "resulting_isin": "column_resulting_isin",
    "current_price": "column_current_price",
    "resulting_price": "column_resulting_price",
    "current_marker": "column_current_marker",
    "resulting_marker": "column_resulting_marker",
    "current_size": "column_current_size",
    "resulting_size": "column_resulting_size",
    "current_deliverable": "column_current_deliverable",
    "resulting_deliverable": "column_resulting_deliverable",
    "cash": "column_cash",
}
"""The usual heading of each column."""
_HEADINGS_IN_CORRECTIONS = {
    "old_isin": "column_old_isin_original",
    "price_before": "column_price_before_original",
    "old_marker": "column_old_marker_original",
}
"""In a correction, the terms from before the adjustment are the original ones."""
_HEADINGS_ALONE = {
    "old_ticker": ("column_old_ticker_alone", "new_ticker"),
    "old_isin": ("column_old_isin_alone", "new_isin"),
    "price_before": ("column_price_before_alone", "price_after"),
    "old_marker": ("column_old_marker_alone", "new_marker"),
    "old_size": ("column_old_size_alone", "new_size"),
    "new_size": ("column_new_size_alone", "old_size"),
    "delivers_before": ("column_delivers_before_alone", "delivers_after"),
    "resulting_ticker": ("column_old_ticker_alone", "current_ticker"),
    "resulting_isin": ("column_old_isin_alone", "current_isin"),
    "resulting_price": ("column_price_before_alone_of_options", "current_price"),
    "resulting_marker": ("column_old_marker_alone", "current_marker"),
    "resulting_size": ("column_new_size_alone", "current_size"),
    "resulting_deliverable": ("column_delivers_before_alone", "current_deliverable"),
}
"""The heading without "old" or "new", and the other column in whose absence it is used."""
HEADINGS_FOR_OPTIONS = {
    "column_price_before": "column_price_before_of_options",
    "column_price_before_alone": "column_price_before_alone_of_options",
    "column_price_before_original": "column_price_before_original_of_options",
    "column_price_after": "column_price_after_of_options",
}
"""In a table that has only options, a price is called a strike."""
HEADINGS_FOR_VERSIONS = {
    "column_old_marker": "column_old_marker_version",
    "column_old_marker_alone": "column_old_marker_alone_version",
    "column_old_marker_original": "column_old_marker_original_version",
    "column_new_marker": "column_new_marker_version",
    "column_published_marker": "column_published_marker_version",
    "column_corrected_marker": "column_corrected_marker_version",
    "column_restored_marker": "column_restored_marker_version",
    "column_current_marker": "column_current_marker_version",
    "column_resulting_marker": "column_resulting_marker_version",
}
"""On a venue that numbers its series, a marker is called a version."""


def heading(annex: AnnexView) -> Iterator[Sentence]:
    a = annex.section.first
    heading = choose(a, _ANNEX_HEADINGS[annex.kind])
    if annex.is_one_of_several:
        yield choose(a, "annex_for_products" if annex.section.is_shared else "annex_for_share", heading=heading)
    else:
        yield heading


def remarks(annex: AnnexView) -> Iterator[Sentence]:
    """Explain the columns that this annex has."""
    a, columns = annex.section.first, annex.columns
    if annex.kind == "unadjusted":
        yield choose(a, "annex_unheld")
        return
    if a.is_carried:
        yield choose(a, "annex_from_held")
    else:
        yield from _intermediate_baskets(a)
    if annex.count > _MAX_UNCOUNTED_ROWS:
        yield choose(a, "annex_count", count=annex.count)
    if columns & {"price_before", "old_price", "corrected_price", "restored_price", "resulting_price"}:
        listed = (view for view in annex.section.adjustments if view.listed.main and view.listed.main.printed_rows)
        yield choose(a, _PRICES[_priced_series(annex)], currencies=[view.underlying.currency for view in listed])
    if any("deliver" in column for column in columns):
        yield choose(a, "annex_deliverables")
    if any("equalisation" in column for column in columns):
        yield choose(a, "annex_equalisation")
    if "cash" in columns:
        yield choose(a, "annex_cash")
    if "basis" in columns:
        yield choose(a, "annex_basis")
    is_for_all = not (a.listed.is_withdrawn or a.is_carried or annex.section.is_shared)
    if a.multiplies and is_for_all and "position_multiplier" not in columns:
        yield for_ordinary(a, choose(a, "annex_multiplier"))
    if any(table.withdraws for table in annex.tables):
        yield choose(a, "annex_withdrawn")


def _intermediate_baskets(a: AdjustmentView) -> Iterator[Sentence]:
    """Lead the reader from one annex to the next, where a basket goes through two adjustments of the notice."""
    if not (a.new_deliverables or a.has_baskets):
        return
    baskets, lines = intermediate_baskets(a.result), a.outcome.series
    if arriving := [line.old.name for line in lines if line.old in baskets]:
        yield choose(a, "annex_basket_comes_from", baskets=arriving)
    if leaving := [line.new.name for line in lines if line.new and line.new in baskets]:
        yield choose(a, "annex_basket_goes_on", baskets=leaving)


def _priced_series(annex: AnnexView) -> str:
    """Return whether the prices in the annex are those of "options", of "futures" or of "both"."""
    if annex.kind in ("settled", "carried"):
        return "options"
    if annex.kind in ("corrected", "reversed") and annex.section.first.venue.tickers.encode_terms:
        return "futures"  # An option's strike is in its ticker.
    kinds = {table.series_kinds for table in annex.tables}
    return kinds.pop() if len(kinds) == 1 else "both"


def column_heading(column: str, annex: Annex, a: AdjustmentView) -> Sentence:
    name = _HEADINGS[column]
    if annex.kind == "corrected":
        name = _HEADINGS_IN_CORRECTIONS.get(column, name)
    elif column in _HEADINGS_ALONE:
        alone, other_column = _HEADINGS_ALONE[column]
        if other_column not in annex.columns and not _term_changes(column, annex, a):
            name = alone
    if annex.series_kinds == "options" and name in HEADINGS_FOR_OPTIONS:
        return choose(a, HEADINGS_FOR_OPTIONS[name], name)
    if a.marker_noun == "version" and name in HEADINGS_FOR_VERSIONS:
        return choose(a, HEADINGS_FOR_VERSIONS[name], name)
    return choose(a, name)


def _term_changes(column: str, annex: Annex, a: AdjustmentView) -> bool:
    """Return whether the term in this column changes, although the table shows only its old or its new value."""
    if column == "old_isin":
        return annex.kind == "adjusted" and (a.marks_series or "new_ticker" in annex.columns)
    return column == "new_size" and a.new_size is not None
