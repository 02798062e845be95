"""This module chooses the sentences that say how the new series are named, and where members find them."""

from collections.abc import Iterator

from noticegen.rendering.sentences.sentence import Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView

_ANNEX_BY_ISINS = {"none": "annex_has_series", "some": "annex_has_some_isins", "all": "annex_has_all_isins"}
_UNLISTED_ISINS = {
    ("with-notice", "none"): "isins_with_notice",
    ("separate-notice", "none"): "isins_separate_notice",
    ("separate-notice", "some"): "isins_separate_notice_remaining",
}
"""The sentence on ISINs that the annex lacks, by how the venue makes them known and how many the annex lists."""
_NEW_SYMBOL = {"symbol": "new_symbol", "product code": "new_product_code", "root": "new_root"}
"""The sentence on a new symbol, by what the venue's ticker scheme calls a contract's name."""


def markers(a: AdjustmentView, in_general: bool = False) -> Iterator[Sentence]:
    """Give the new markers, symbols and ISINs, and say where the series are. `in_general` names one marker only."""
    if not a.restates or a.adjusts_no_series or a.is_carried:
        return
    table_has_letters = a.contracts and a.marker_noun == "marker"
    if a.gives_new_series and a.marker_noun and not table_has_letters:
        yield _marker(a, [] if in_general else a.markers)
    if not a.contracts:
        yield from _new_symbols(a)
    isins_listed = a.new_isins_listed
    if a.expires_on_ex_date and a.marks_series:
        yield choose(a, "expiring_on_ex_date")
    if a.annex_has_all:
        yield choose(a, _ANNEX_BY_ISINS[isins_listed])
    if a.gives_new_series and (name := _UNLISTED_ISINS.get((a.venue.new_isins, isins_listed))):
        yield choose(a, name)
    if a.series_url:
        yield choose(a, "series_url_ahead" if a.ahead else "series_url")
    loses_standard_series = a.gives_new_series and a.multiplier == 1 and not (a.successor or a.basket_names)
    if loses_standard_series and a.venue.standard_series == "listed":
        yield choose(a, "standard_series")


def _new_symbols(a: AdjustmentView) -> Iterator[Sentence]:
    stated, noun = a.outcome.adjustment.new_symbol, a.venue.tickers.noun
    if stated and stated.by_old:
        changes = [choose(a, "symbol_changes", old=old, new=new) for old, new in stated.by_old]
        yield choose(a, "new_symbols", symbol_noun=noun, changes=changes)
    elif a.new_symbol and (a.has_ordinary or a.has_lepos):
        yield choose(a, _NEW_SYMBOL[noun])


def _marker(a: AdjustmentView, pairs: list[tuple[str, str | None]]) -> Sentence:
    if a.marker_noun == "version":
        return choose(a, "version_stated" if a.new_marker else "version_raised")
    if a.new_marker:
        return choose(a, "marker_stated")
    if not pairs:
        return choose(a, "marker_in_general", new=a.venue.markers.after(a.venue.markers.standard))
    (old, new), *others = pairs
    if not others:
        return choose(a, "marker_replaced" if old else "marker_added", old=old, new=new)
    if len(others) == 1 and not old:
        return choose(a, "marker_added_or_replaced", new=new, old=others[0][0], next=others[0][1])
    each = [choose(a, "marker_for_marked" if old else "marker_for_unmarked", old=old, new=new) for old, new in pairs]
    return choose(a, "markers_several", markers=each)
