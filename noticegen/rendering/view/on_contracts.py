"""Which sentences say what the exchange does, and what that means for the contracts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from noticegen.core.values.money import Money, in_units
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.on_rounding import rounded_to
from noticegen.rendering.view.said import OPTIONAL, Said, said

_TO_WATCH = (
    *("orders_", "positions_multiplied", "equalisation", "settled", "values_in_annex", "annex_has_", "isins_"),
    *("series_url", "standard_series"),
)


def action(a: AdjustmentView) -> Iterator[Said]:
    if a.leaves_all:
        yield said(a, "action_none_held")
    elif a.undecided:
        yield said(a, "action_undecided")
    elif a.closes_out and a.subject_to and a.ahead:
        yield said(a, "action_ahead_conditional", "action_ahead")
    else:
        yield said(a, "action_ahead" if a.ahead else "action_done")
    if len(a.outcome.adjustment.main_events) > 1 and a.factor:
        yield said(a, "events_in_order")


def rule(a: AdjustmentView) -> Iterator[Said]:
    if a.rules:
        in_rulebook = a.venue.rulebook and not a.notice.rule
        cited = said(a, "rule_in_rulebook") if in_rulebook else said(a, "=rules")
        yield said(a, "rule_for_adjustment" if a.restates and not a.leaves_all else "rule_otherwise", cited=cited)


def effects(a: AdjustmentView, in_short: bool = False) -> Iterator[Said]:
    """What happens to prices, sizes and positions. `in_short` leaves out what the formulas beside it say."""
    if a.leaves_all or not a.adjusts:
        return
    if a.closes_out:
        yield said(a, "settled_at_fair_value" if a.fair_value else "settled")
        if a.annex_has_all:
            yield said(a, "values_in_annex")
        return
    if a.has_ordinary or (not a.by_factor and not a.new_price):
        yield said(a, "underlying_replaced", OPTIONAL)
        in_part = (
            ["prices_by_part"] if any(e.source.counted_cash not in (None, e.source.cash) for e in a.effects) else []
        )
        prices, sizes = said(a, *in_part, f"prices_{a.price_movement}", "prices"), _sizes(a)
        if in_short and not special_contracts(a):
            prices, sizes = _shortened(prices), _shortened(sizes)
        yield for_ordinary(a, prices) if a.new_price else prices
        yield for_ordinary(a, sizes) if a.factor or a.divisor else sizes
    yield from _special_contracts(a)
    if a.listed.unadjusted and not a.listed.unadjusted.as_published:
        yield said(a, "unheld_listed")
    elif a.outcome.unadjusted or (a.leaves_unheld and not a.lists_series):
        yield said(a, "unheld_left")


def _shortened(sentence: Said) -> Said:
    if sentence.names[0].startswith(_TO_WATCH):
        return sentence
    return replace(sentence, names=tuple(form for name in sentence.names for form in (f"{name}_in_short", name)))


def special_contracts(a: AdjustmentView) -> list[Said]:
    """Those in the annex that the formulas for prices, sizes and positions are not for."""
    return [said(a, name) for name, has in (("the_lepos", a.has_lepos), ("the_baskets", a.has_baskets)) if has]


def for_ordinary(a: AdjustmentView, sentence: Said) -> Said:
    special = special_contracts(a)
    return said(a, "except_for", sentence=sentence, contracts=special) if special else sentence


def _sizes(a: AdjustmentView) -> Said:
    if a.multiplier > 1:
        return said(a, "positions_multiplied")
    if a.may_multiply:
        return said(a, "positions_may_be_multiplied")
    if a.has_sizes_from_prices:
        return said(a, "sizes_from_prices")
    if a.keeps_sizes:
        return said(a, "sizes_kept")
    if a.theoretical_size:
        return said(a, "sizes_by_theoretical_size")
    # Once sizes are known they speak for themselves, and rounding may have undone the direction.
    return said(a, *([] if a.sizes else [f"sizes_as_prices_{a.direction}"]), "sizes", OPTIONAL)


def _special_contracts(a: AdjustmentView) -> Iterator[Said]:
    if a.has_lepos and a.lepo_size:
        yield said(a, "lepos", formula=a.lepo_size, ex_price=a.ex_price)
    if a.has_baskets:
        yield said(a, "baskets", formula=a.new_quantity or a.basket_price)
    if a.equalises:
        yield said(a, "equalisation_listed", formula=a.equalisation)
    elif a.equalisation and a.new_size and a.has_options and a.has_ordinary:
        yield said(a, "equalisation")


def exceptions(a: AdjustmentView) -> Iterator[Said]:
    """For a row of the table of terms."""
    if special := special_contracts(a):
        yield said(a, "not_for", contracts=special)


def basket(a: AdjustmentView, in_short: bool = False) -> Iterator[Said]:
    delivered = a.new_deliverables
    if a.basket_isin:
        yield said(a, "basket_isin")
    if a.changes_deliverable:
        if any(contract.has_fractions for contract in a.contracts):
            yield said(a, "open_fractions")
        return
    quantities = [holding.quantity for deliverable in delivered for holding in deliverable.holdings]
    quantities += [shares.figure for size in a.new_baskets for _, shares in size.basket if shares.figure]
    is_whole = in_short and a.lists_series and all(quantity % 1 == 0 for quantity in quantities)
    if a.restates and (delivered or a.new_baskets) and not (is_whole and a.venue.rounding.deliverable.places):
        if a.marks_series and not a.basket_price:
            yield said(a, "rounding_deliverable", rounded=rounded_to(a, a.venue.rounding.deliverable, of_shares=True))
        yield said(a, "fractions_as_the_venue_says" if a.venue.fractions else "fractions_in_cash")


def fair_value(a: AdjustmentView) -> Iterator[Said]:
    if not (model := a.fair_value) or not a.adjusts:
        return
    if a.has_futures:
        yield said(a, "model_futures")
    if a.values_gross_return and model.dividends:
        yield said(a, "model_gross_return")
    if a.has_options:
        yield said(a, f"model_{model.style}", steps=model.steps)
    yield said(a, "model_time")


def expected_dividends(a: AdjustmentView) -> Said:
    currency, dividends = a.underlying.currency, a.fair_value.dividends if a.fair_value else ()
    listed = [
        said(a, "expected_dividend", amount=Money(in_units(dividend.amount, currency), currency), day=dividend.ex_date)
        for dividend in dividends
    ]
    return said(a, "expected_dividends" if listed else "no_expected_dividends", dividends=listed)


def markers(a: AdjustmentView, in_general: bool = False) -> Iterator[Said]:
    """New markers, symbols and ISINs, and where the new series are. `in_general` names no marker but the first."""
    if not a.restates or a.leaves_all:
        return
    is_marked = a.gives_new_series
    if is_marked and a.marker_noun:
        yield _marker(a, [] if in_general else a.markers)
    if not a.contracts:
        yield from _new_symbols(a)
    if a.annex_has_all:
        yield said(a, "annex_has_series" if a.new_isins_listed == "none" else f"annex_has_{a.new_isins_listed}_isins")
    if a.new_isins_listed != "all" and is_marked:
        remaining = "_remaining" if a.new_isins_listed == "some" else ""
        yield said(a, f"isins_{a.venue.new_isins.replace('-', '_')}{remaining}", OPTIONAL)
    if a.series_url:
        yield said(a, "series_url_ahead" if a.ahead else "series_url")
    if a.venue.standard_series == "listed" and is_marked and a.multiplier == 1 and not (a.successor or a.basket_names):
        yield said(a, "standard_series")


def _new_symbols(a: AdjustmentView) -> Iterator[Said]:
    stated, noun = a.outcome.adjustment.new_symbol, a.venue.tickers.noun
    if stated and stated.by_old:
        changes = [said(a, "symbol_changes", old=old, new=new) for old, new in stated.by_old]
        yield said(a, "new_symbols", symbol_noun=noun, changes=changes)
    elif a.new_symbol and (a.has_ordinary or a.has_lepos):
        yield said(a, f"new_{noun.replace(' ', '_')}")


def orders(a: AdjustmentView) -> Iterator[Said]:
    if a.adjusts and a.venue.resting_orders and not a.leaves_all:
        yield said(a, "orders_cancelled" if a.closes_out else f"orders_{a.venue.resting_orders}")


def to_watch(a: AdjustmentView, sentences: Iterable[Said] = ()) -> Iterator[Said]:
    """What members must do or look out for, among these sentences or else among all on the adjustment."""
    every = list(sentences) or [*effects(a), *markers(a), *orders(a)]
    for start in _TO_WATCH:
        yield from (sentence for sentence in every if sentence.names[0].startswith(start))


def _marker(a: AdjustmentView, pairs: list[tuple[str, str | None]]) -> Said:
    if a.new_marker:
        return said(a, f"{a.marker_noun}_stated")
    if a.marker_noun == "version":
        return said(a, "version_raised")
    if not pairs:
        return said(a, "marker_in_general", new=a.first_marker)
    (old, new), *others = pairs
    if not others:
        return said(a, "marker_replaced" if old else "marker_added", old=old, new=new)
    if len(others) == 1 and not old:
        return said(a, "marker_added_or_replaced", new=new, old=others[0][0], next=others[0][1])
    each = [said(a, "marker_for_marked" if old else "marker_for_unmarked", old=old, new=new) for old, new in pairs]
    return said(a, "markers_several", markers=each)


def to_be_set(a: AdjustmentView) -> Iterator[Said]:
    if a.notice.stage != "anticipated" or not a.adjusts:
        return
    names = {name: a.price.name if name == "price" else name for name in a.to_be_set}
    if names:
        each = [
            said(a, f"open_{names[name]}", "open_other", label=label.lower()) for name, label in a.to_be_set.items()
        ]
        yield said(a, "still_open", terms=each)
    yield said(a, "further_notice_undecided" if a.undecided else "further_notice")
