"""This module chooses the sentences on what the exchange does, and what that means for prices, sizes and positions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from noticegen.core.methods.close_out import value_on_worthless_share
from noticegen.core.values.money import Money, in_units
from noticegen.rendering.sentences.new_series import markers
from noticegen.rendering.sentences.rounding import rounded_to
from noticegen.rendering.sentences.sentence import Placeholder, Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView

_PRICES_BY_DIRECTION = {"fall": "prices_fall", "rise": "prices_rise"}
_SIZES_BY_DIRECTION = {"fall": "sizes_as_prices_fall", "rise": "sizes_as_prices_rise"}
IN_SHORT = {
    "prices": "prices_in_short",
    "prices_fall": "prices_fall_in_short",
    "prices_rise": "prices_rise_in_short",
    "sizes": "sizes_in_short",
    "sizes_decided": "sizes_decided_in_short",
    "sizes_as_prices_fall": "sizes_as_prices_fall_in_short",
    "sizes_as_prices_rise": "sizes_as_prices_rise_in_short",
}
"""The short form of each sentence, which leaves out what the formulas beside it say."""
_MODELS = {"american": "model_american", "european": "model_european"}
ORDERS = {"cancelled": "orders_cancelled", "adjusted": "orders_adjusted"}
_OPEN_TERMS = {
    "vwap": "open_vwap",
    "close": "open_close",
    "before": "open_before",
    "after": "open_after",
    "new": "open_new",
    "held": "open_held",
    "value": "open_value",
    "total": "open_total",
    "rights": "open_rights",
}
"""The sentence that names a key which is still to be set. Any other key is called by its label."""
_TO_WATCH = (
    "orders_cancelled",
    "orders_adjusted",
    "positions_multiplied",
    "equalisation",
    "equalisation_listed",
    "expiring_on_ex_date",
    "settled",
    "settled_at_fair_value",
    "worthless",
    "worthless_with_values",
    "values_in_annex",
    "annex_has_series",
    "annex_has_some_isins",
    "annex_has_all_isins",
    "isins_with_notice",
    "isins_separate_notice",
    "isins_separate_notice_remaining",
    "series_url",
    "series_url_ahead",
    "standard_series",
)
"""The sentences that members must act on or look out for, in the order in which a notice lists them."""


def action(a: AdjustmentView) -> Iterator[Sentence]:
    """Say what the exchange will do, or has done, to the contracts."""
    if a.adjusts_no_series:
        yield choose(a, "action_none_held")
    elif a.undecided:
        yield choose(a, "action_undecided")
    elif a.closes_out and a.subject_to and a.ahead:
        yield choose(a, "action_ahead_conditional", "action_ahead")
    elif a.restates and a.subject_to and a.ahead:
        yield choose(a, "on_condition", sentence=choose(a, "action_ahead"))
    else:
        yield choose(a, "action_ahead" if a.ahead else "action_done")
    if len(a.outcome.adjustment.main_events) > 1 and a.factor:
        yield choose(a, "events_in_order")
    if any(effect.event.only_in_baskets for effect in a.effects):
        yield from _new_deliverables(a)


def _new_deliverables(a: AdjustmentView) -> Iterator[Sentence]:
    """Say in words what each basket delivers, unless that has changed since or differs within one basket."""
    names = {contract.name for contract in a.contracts}
    if a.is_carried or a.result.amendment.since or len(names) < len(a.contracts):
        return
    for contract in a.contracts:
        contents = contract.contents
        items = [choose(a, "delivered_shares", count=each.quantity, symbol=each.share) for each in contents.holdings]
        if contents.cash:
            items.append(choose(a, "delivered_cash", amount=Money(contents.cash.amount, contents.cash.currency)))
        for fraction in contents.fractions:
            items.append(choose(a, "delivered_fraction", count=fraction.quantity, symbol=fraction.share))
        if items:
            name = "basket_delivers_ahead" if a.ahead else "basket_delivers"
            yield choose(a, name, basket=contract.name, delivered=items)


def override(a: AdjustmentView) -> Iterator[Sentence]:
    """Give the calculated figures and the decided ones, and say who decided and why."""
    if not a.override:
        return
    decided = [choose(a, "size_decided", size=size) for size in a.decided_sizes]
    calculated = [choose(a, "size_calculated", size=size) for size in a.decided_sizes]
    if not a.calculated_factor:
        yield choose(a, "override_sizes", decided=decided, calculated=calculated)
    elif decided:
        yield choose(a, "override_factor_and_sizes", decided=decided, calculated=calculated)
    else:
        yield choose(a, "override_factor")


def rule(a: AdjustmentView) -> Iterator[Sentence]:
    """Cite the rule under which the exchange acts."""
    if a.rules:
        in_rulebook = a.venue.rulebook and not a.notice.rule
        cited = choose(a, "rule_in_rulebook") if in_rulebook else Placeholder("rules", a)
        name = "rule_for_adjustment" if a.restates and not a.adjusts_no_series else "rule_otherwise"
        yield choose(a, name, cited=cited)


def effects(a: AdjustmentView, in_short: bool = False) -> Iterator[Sentence]:
    """Say what happens to prices, sizes and positions. `in_short` leaves out what the formulas beside it say."""
    if a.adjusts_no_series or not a.adjusts:
        return
    if a.closes_out:
        yield choose(a, "settled_at_fair_value" if a.fair_value else "settled")
        if a.price.figure == 0:
            are_intrinsic = all(line.settlement == value_on_worthless_share(line.old) for line in a.outcome.series)
            yield choose(a, "worthless_with_values" if are_intrinsic and a.lists_series else "worthless")
        if a.annex_has_all:
            yield choose(a, "values_in_annex")
        return
    if a.has_ordinary or (not a.by_factor and not a.new_price):
        if a.successor:
            yield choose(a, "underlying_replaced", optional=True)
        prices, sizes = _prices(a), _sizes(a)
        if in_short and not special_contracts(a):
            prices, sizes = _shortened(prices), _shortened(sizes)
        yield for_ordinary(a, prices) if a.new_price else prices
        yield for_ordinary(a, sizes) if a.factor or a.divisor else sizes
    yield from _effects_on_special_contracts(a)
    if a.listed.unadjusted and not a.listed.unadjusted.unchanged_rows:
        yield choose(a, "unheld_listed")
    elif a.outcome.unadjusted or (a.leaves_unheld and not a.lists_series):
        yield choose(a, "unheld_left")


def conditional_effects(a: AdjustmentView, in_short: bool = False) -> list[Sentence]:
    return on_any_condition(a, effects(a, in_short))


def on_any_condition(a: AdjustmentView, sentences: Iterable[Sentence]) -> list[Sentence]:
    """Open a paragraph on the effects with "If an adjustment is made", where that is not yet certain."""
    chosen = list(sentences)
    if a.is_conditional and chosen:
        chosen[0] = choose(a, "if_adjusted", sentence=chosen[0])
    return chosen


def _shortened(sentence: Sentence) -> Sentence:
    names: list[str] = []
    for name in sentence.names:
        names += [IN_SHORT[name], name] if name in IN_SHORT else [name]
    return replace(sentence, names=tuple(names))


def special_contracts(a: AdjustmentView) -> list[Sentence]:
    """Name the contracts in the annex to which the formulas for prices, sizes and positions do not apply."""
    is_listed = {"the_lepos": a.has_lepos, "the_baskets": a.has_baskets}
    return [choose(a, name) for name in is_listed if is_listed[name]]


def for_ordinary(a: AdjustmentView, sentence: Sentence) -> Sentence:
    """Return the sentence with an exception for the special contracts, if the annex has any."""
    special = special_contracts(a)
    return choose(a, "except_for", sentence=sentence, contracts=special) if special else sentence


def _prices(a: AdjustmentView) -> Sentence:
    names = []
    if any(effect.counted_cash not in (None, effect.cash) for effect in a.effects):
        names.append("prices_by_part")
    if movement := a.price_movement:
        names.append(_PRICES_BY_DIRECTION[movement])
    return choose(a, *names, "prices")


def _sizes(a: AdjustmentView) -> Sentence:
    if a.decided_sizes:
        return choose(a, "sizes_decided")
    if a.multiplier > 1:
        return choose(a, "positions_multiplied")
    if a.may_multiply:
        return choose(a, "positions_may_be_multiplied")
    if a.has_sizes_from_prices:
        return choose(a, "sizes_from_prices")
    if a.keeps_sizes:
        return choose(a, "sizes_kept")
    if a.theoretical_size and not a.calculated_factor:
        return choose(a, "sizes_by_theoretical_size")
    # Once sizes are known they speak for themselves, and rounding may have undone the direction.
    if a.direction and not a.sizes:
        return choose(a, _SIZES_BY_DIRECTION[a.direction], "sizes", optional=True)
    return choose(a, "sizes", optional=True)


def _effects_on_special_contracts(a: AdjustmentView) -> Iterator[Sentence]:
    if a.has_lepos and a.lepo_size:
        yield choose(a, "lepos", formula=a.lepo_size, ex_price=a.ex_price)
    if a.has_baskets:
        yield choose(a, "baskets", formula=a.new_quantity or a.basket_price)
    if a.equalises and not a.is_carried:
        yield choose(a, "equalisation_listed", formula=a.equalisation)
    elif a.equalisation and a.new_size and a.has_options and a.has_ordinary:
        yield choose(a, "equalisation")


def exceptions(a: AdjustmentView) -> Iterator[Sentence]:
    """Name the special contracts to which a row of the table of terms does not apply."""
    if special := special_contracts(a):
        yield choose(a, "not_for", contracts=special)


def basket(a: AdjustmentView, in_short: bool = False) -> Iterator[Sentence]:
    """Say how a basket's shares are rounded and delivered. `in_short` omits that if they are all whole numbers."""
    delivered = a.new_deliverables
    if a.basket_isin:
        yield choose(a, "basket_isin")
    if a.changes_deliverable:
        if any(contract.contents.fractions for contract in a.contracts):
            yield choose(a, "open_fractions")
        return
    quantities = [holding.quantity for deliverable in delivered for holding in deliverable.holdings]
    quantities += [shares.figure for size in a.new_baskets for _, shares in size.basket if shares.figure]
    are_whole = a.lists_series and all(quantity % 1 == 0 for quantity in quantities)
    if in_short and are_whole and a.venue.rounding.deliverable.places:
        return  # Nothing was rounded, and there is no fraction to deliver.
    if a.restates and (delivered or a.new_baskets):
        if a.marks_series and not a.basket_price:
            yield choose(a, "rounding_deliverable", rounded=rounded_to(a, a.venue.rounding.deliverable, of_shares=True))
        yield choose(a, "fractions_as_the_venue_says" if a.venue.fractions else "fractions_in_cash")


def fair_value(a: AdjustmentView) -> Iterator[Sentence]:
    """Describe the model that gives the fair values of a close-out."""
    if not (model := a.fair_value) or not a.adjusts:
        return
    if a.has_futures:
        yield choose(a, "model_futures")
    if a.values_gross_return and model.dividends:
        yield choose(a, "model_gross_return")
    if a.has_options:
        yield choose(a, _MODELS[model.style], steps=model.steps)
    yield choose(a, "model_time")


def expected_dividends(a: AdjustmentView) -> Sentence:
    currency, dividends = a.underlying.currency, a.fair_value.dividends if a.fair_value else ()
    listed = []
    for dividend in dividends:
        amount = Money(in_units(dividend.amount, currency), currency)
        listed.append(choose(a, "expected_dividend", amount=amount, day=dividend.ex_date))
    return choose(a, "expected_dividends" if listed else "no_expected_dividends", dividends=listed)


def orders(a: AdjustmentView) -> Iterator[Sentence]:
    """Say what happens to resting orders."""
    if a.adjusts and a.venue.resting_orders and not (a.adjusts_no_series or a.is_carried):
        yield choose(a, "orders_cancelled" if a.closes_out else ORDERS[a.venue.resting_orders])


def to_watch(a: AdjustmentView) -> list[Sentence]:
    """Return the sentences about an adjustment that members must act on or look out for."""
    if a.is_carried:
        return []  # The correction has opened with what members must do now.
    if a.is_conditional:
        return []  # These sentences stay in the paragraph that opens with the condition.
    return to_watch_among([*effects(a), *markers(a), *orders(a)])


def to_watch_among(sentences: Iterable[Sentence]) -> list[Sentence]:
    watched = [sentence for sentence in sentences if sentence.names[0] in _TO_WATCH]
    return sorted(watched, key=lambda sentence: _TO_WATCH.index(sentence.names[0]))


def to_be_set(a: AdjustmentView) -> Iterator[Sentence]:
    """Say which terms an anticipated notice leaves open, and that a further notice will follow."""
    if not (a.notice.kind.is_anticipated and a.adjusts):
        return
    open_terms = []
    for key, label in a.to_be_set.items():
        name = _OPEN_TERMS.get(a.price.name if key == "price" else key, "open_other")
        open_terms.append(choose(a, name, label=label.lower()))
    if open_terms:
        yield choose(a, "still_open", terms=open_terms)
    if a.undecided:
        yield choose(a, "further_notice_undecided")
    elif a.is_conditional:
        yield choose(a, "further_notice_conditional", "further_notice")
    else:
        yield choose(a, "further_notice")
