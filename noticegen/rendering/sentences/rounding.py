"""This module chooses the sentences that say how figures are rounded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from noticegen.core.values.rounding import Precision
from noticegen.rendering.sentences.sentence import Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView

_RULES = {
    ("factor", "prices", "sizes"): "rounding_factor_prices_sizes",
    ("factor", "prices"): "rounding_factor_prices",
    ("factor", "sizes"): "rounding_factor_sizes",
    ("prices", "sizes"): "rounding_prices_sizes",
    ("factor",): "rounding_factor",
    ("prices",): "rounding_prices",
    ("sizes",): "rounding_sizes",
}
"""The sentence that states the rounding of each combination of figures."""
_RULES_FOR_FUTURES = {
    ("prices", "sizes"): "rounding_futures_prices_sizes",
    ("prices",): "rounding_futures_prices",
    ("sizes",): "rounding_futures_sizes",
}


def rounded_to(a: AdjustmentView, precision: Precision, of_shares: bool = False) -> Sentence:
    """Return the words for a precision, such as "to two decimals" or "down to a whole share"."""
    is_down = precision.mode == "down"
    if precision.step:
        name = "down_step" if is_down else "nearest_step"
    elif precision.places:
        name = "down_decimals" if is_down else "nearest_decimals"
    elif of_shares:
        name = "down_whole_share" if is_down else "nearest_whole_share"
    else:
        name = "down_whole_number" if is_down else "nearest_whole_number"
    return choose(a, name, step=precision.step, places=precision.places)


def rounding(a: AdjustmentView, in_short: bool = False) -> Iterator[Sentence]:
    """Say how the factor, prices and sizes are rounded. `in_short` leaves out a factor that is exact."""
    rules = a.venue.rounding
    if a.adjusts_no_series or not (a.new_price or (a.fair_value and a.adjusts)):
        return
    if rules.theoretical_size and a.theoretical_size:
        yield choose(a, "rounding_theoretical", rounded=rounded_to(a, rules.theoretical_size))
    main_kind = "option" if a.has_options else "future"
    rounds_prices = a.shows_prices or a.closes_out or (a.has_baskets and a.basket_price)
    sizes_are_whole = a.divisor and a.contracts and not any(each.size and each.size % 1 for each in a.contracts)
    rounds_sizes = (a.shows_sizes and not sizes_are_whole) or a.has_lepos
    omits_factor = in_short and a.factor and a.factor.known and not a.factor.was_rounded
    main_rules = {"factor": rounded_to(a, rules.factor)} if a.steps and not omits_factor else {}
    futures_rules = {}
    if rounds_prices:
        precision = rules.of_value(main_kind) if a.closes_out else rules.of_price(main_kind)
        main_rules["prices"] = rounded_to(a, precision)
        if a.has_futures and rules.of_price("future") != precision:
            futures_rules["prices"] = rounded_to(a, rules.of_price("future"))
    if rounds_sizes:
        main_rules["sizes"] = rounded_to(a, rules.of_size(main_kind), of_shares=True)
        if a.has_futures and a.shows_sizes and rules.of_size("future") != rules.of_size(main_kind):
            futures_rules["sizes"] = rounded_to(a, rules.of_size("future"), of_shares=True)
    for names, figures in ((_RULES, main_rules), (_RULES_FOR_FUTURES, futures_rules)):
        if figures:
            values = {f"for_{figure}": words for figure, words in figures.items()}
            yield Sentence((names[tuple(figures)],), a, values=values)
    if rounds_prices and a.has_dividend_futures and rules.of_price("dividend-future") != rules.of_price("future"):
        yield choose(a, "rounding_dividend_futures", rounded=rounded_to(a, rules.of_price("dividend-future")))
    if a.shows_prices and a.has_futures and a.venue.futures_trade_by_trade:
        yield choose(a, "trade_by_trade")


def shared_rounding(adjustments: Sequence[AdjustmentView]) -> Iterator[Sentence]:
    """Give the rounding rules that most of these adjustments have, each with its exceptions.

    If prices have two decimals for most shares but three for those in EUR, there is still one sentence on prices, and
    it names the contracts in EUR as an exception.
    """
    by_rule: dict[object, list[AdjustmentView]] = {}
    for a in adjustments:
        by_rule.setdefault((a.venue.rounding, a.has_dividend_futures), []).append(a)
    usual, *others = sorted(by_rule.values(), key=len, reverse=True)
    usual_sentences = {sentence.names: sentence for sentence in rounding(usual[0])}
    sentences, only_for_some = dict(usual_sentences), []
    for group in others:
        which = _group_name(group, adjustments)
        for other in rounding(group[0]):
            if not (merged := sentences.get(other.names)):
                only_for_some.append(choose(group[0], "rounding_only_for", sentence=other, which=which))
                continue
            original = usual_sentences[other.names]
            exceptions = {
                name: choose(merged.a, "rounded_or", usual=merged.values[name], rounded=rule, which=which)
                for name, rule in other.values.items()
                if isinstance(rule, Sentence) and replace(rule, a=original.a) != original.values[name]
            }
            sentences[merged.names] = replace(merged, values={**merged.values, **exceptions})
    yield from sentences.values()
    yield from only_for_some


def _group_name(group: Sequence[AdjustmentView], adjustments: Sequence[AdjustmentView]) -> Sentence:
    """Name a group of adjustments by their currencies if that tells them from the rest, or else by their shares."""
    currencies = list(dict.fromkeys(a.underlying.currency for a in group))
    if all(a in group for a in adjustments if a.underlying.currency in currencies):
        return choose(group[0], "contracts_in", currencies=currencies)
    return choose(group[0], "contracts_on", shares=[a.underlying.symbols[0] for a in group])
