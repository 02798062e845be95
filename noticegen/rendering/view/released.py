"""Keeping parts that were written for earlier releases at work. Nothing else knows the names that they read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from types import SimpleNamespace
from typing import Any

from noticegen.core.contracts.markers import Letters, Markers
from noticegen.core.contracts.products import labels_of
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, Where
from noticegen.core.values.keys import keys_of
from noticegen.core.values.money import ExchangeRate
from noticegen.core.values.rounding import Rounding
from noticegen.rendering.view.adjustment import AdjustmentView, EffectView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.listing import Listing

RETIRED_SENTENCES = ("rounding_differs",)
"""A venue's part may still have it, although no notice says such a thing any more."""


class _Renamed:
    """An object of the core, with some names as they were."""

    def __init__(self, source: object, **as_released: object) -> None:
        self._source = source
        vars(self).update(as_released)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)


def _terms(a: AdjustmentView) -> _Renamed:
    return _Renamed(a.outcome.terms, method=a.method or None, restates=a.restates, effects=a.effects)


def _given(a: AdjustmentView) -> _Renamed:
    method, merger = (
        a.chosen_method,
        SimpleNamespace(company=a.successor) if a.successor else None,
    )
    return _Renamed(a.outcome.adjustment, method=method, merger=merger, leave_without_open_interest=a.leaves_unheld)


def _annex(listing: Listing | None) -> Annex | None:
    if listing is None:
        return None
    columns = ["old_ticker"] if listing.spelt else ["product", "kind", "expiry", "old_price", "old_marker"]
    if listing.kind == "corrected":
        columns = ["original_ticker"] if listing.spelt else columns
        for name in ("ticker", "isin", "price", *([] if listing.spelt else ["marker"]), "size", "value"):
            differs = any(row[f"published_{name}"] != row[f"corrected_{name}"] for row in listing.rows.values())
            columns += [f"old_{name}"] if name == "isin" or (name == "price" and listing.spelt) else []
            columns += [f"published_{name}"] if name == "ticker" or differs else []
            columns.append(f"corrected_{name}")
    elif listing.kind != "adjusted":
        columns += ["old_isin", "old_size", "value"]
    elif listing.spelt:
        columns += ["new_ticker", "old_isin", "new_isin", "old_price", "new_price", "new_size"]
    else:
        columns = ["product", "new_ticker", "kind", "expiry", "old_isin", "new_isin", "old_price", "new_price"]
        columns += ["old_marker", "new_marker", "old_size", "new_size"]
    return Annex.of(columns, listing.rows, listing)


def _decimals(of: Callable[[str], Any]) -> Callable[[bool], int]:
    return lambda is_future: of("future" if is_future else "option").places


_NAMES: dict[type, dict[str, Callable[[Any], object]]] = {
    AdjustmentView: {
        "terms": _terms,
        "given": _given,
        "annex": lambda a: _annex(a.listed.main),
        "unadjusted": lambda a: _annex(a.listed.unadjusted),
    },
    EffectView: {"cash": lambda effect: effect.source.cash, "factor": lambda effect: effect.source.factor},
    Venue: {"products": lambda venue: labels_of(venue.products)},
    Markers: {
        "in_ticker": lambda markers: isinstance(markers, Letters),
        "letters": lambda markers: markers.letters if isinstance(markers, Letters) else (),
    },
    ExchangeRate: {"pair": lambda fx: str(fx.pair), "base": lambda fx: fx.pair.base, "quote": lambda fx: fx.pair.quote},
    Rounding: {
        "factor": lambda rounding: rounding.factor.places,
        "price": lambda rounding: rounding.price.places,
        "size": lambda rounding: rounding.size.places,
        "amount": lambda rounding: rounding.amount.places,
        "of_price": lambda rounding: _decimals(rounding.of_price),
        "of_size": lambda rounding: _decimals(rounding.of_size),
    },
}


def released_name(holder: object, name: str) -> Callable[[Any], object] | None:
    """What gives the value that `holder.name` had, if it is one of these."""
    return next((names[name] for kind, names in _NAMES.items() if name in names and isinstance(holder, kind)), None)


_HOLDERS: dict[str, type] = {
    **{"notice": Notice, "venue": Venue},
    **{"a": AdjustmentView, "a.venue": Venue, "a.underlying": Underlying},
}


@cache
def attributes_of(path: str) -> set[str]:
    """Today's and the released ones, if we know what a part holds under this name."""
    if not (kind := _HOLDERS.get(path)):
        return set()
    if kind is AdjustmentView:  # which has the adjustment's keys, and sets most of its own names as it is made
        return {*dir(kind), *keys_of(Adjustment), *AdjustmentView.__init__.__code__.co_names, *_NAMES[kind]}
    return {*dir(kind), *(field.name for field in fields(kind)), *_NAMES.get(kind, ())}


def _rounds_otherwise(a: AdjustmentView) -> bool:
    return bool(a.new_price) and not all(rule.is_plain for rule in vars(a.venue.rounding).values() if rule)


def _has_cash(a: AdjustmentView) -> bool:
    return any("cash" in effect.figures for effect in a.effects)


def _names_an_isin(a: AdjustmentView) -> bool:
    return any(getattr(getattr(effect.event, "company", None), "isin", None) for effect in a.effects)


def _multiplies_some(a: AdjustmentView) -> bool:
    return a.multiplies and (a.has_lepos or a.has_baskets)


def _has_new_tickers(a: AdjustmentView) -> bool:
    return a.restates and (a.marker_noun, a.spells_series) not in (("marker", True), ("version", False))


@dataclass(frozen=True)
class _Feature:
    name: str
    is_used: Callable[[AdjustmentView], object]
    parts: Sequence[str]
    """Those that could misstate it or leave it out."""
    attribute: str = ""
    """A part that reads this deals with it in its own words."""
    needs: str = ""
    """What else does, if not the part's usual paragraph."""


_PARAGRAPHS = {
    "decision": 'tell("circumstances", a)',
    "notice": "adjustment.md.j2",
    "events/merger": "builtin/events/merger.md.j2",
    **{topic: f'tell("{topic}", a)' for topic in ("action", "effects", "markers", "rounding", "basket")},
}
"""Through these, a part says what came after it was written. The other parts are old if they read names of format 1."""
_OF_FORMAT_1 = {"a.terms", "a.given", "a.annex", "a.venue.markers.in_ticker"}
_FIGURES = ("effects", "facts", "conditions", "formulas", "rounding")
_FEATURES = (
    _Feature("what has moved", lambda a: a.notice.updates, ["notice"], "updates", "opening.md.j2"),
    _Feature("what has moved", lambda a: a.notice.updates, ["opening"], "updates", "update.md.j2"),
    _Feature("the way back", lambda a: a.outcome.undoes, ["cancellation"], needs="way_back.md.j2"),
    _Feature(
        "an offer",
        lambda a: any(getattr(effect.event, "offer", None) for effect in a.effects),
        ["events/merger"],
        "offer",
    ),
    _Feature(
        "a merger for cash",
        lambda a: any(getattr(effect.event, "is_all_cash", None) for effect in a.effects),
        ["events/merger"],
    ),
    _Feature("the disclaimer", lambda a: a.venue.disclaimer, ["notice"], "disclaimer", "disclaimer.md.j2"),
    _Feature("the standard series", lambda a: a.venue.standard_series == "listed", ["markers"], "standard_series"),
    _Feature("the record date", lambda a: a.record_date, ["decision"], "record_date"),
    _Feature("the payment date", lambda a: a.payment_date, ["decision"], "payment_date"),
    _Feature("another company's ISIN", _names_an_isin, ["decision"], "isin"),
    _Feature("a merger's cash", _has_cash, ["events/merger"], "cash"),
    _Feature("a change of identifiers", lambda a: not a.marks_series, ["action", "effects", "markers"]),
    _Feature("a reduction beside a factor", lambda a: a.method == "reduction-and-ratio", [*_FIGURES, "action"]),
    _Feature("fair values", lambda a: a.fair_value, ["notice", "effects", "rounding", "annexes"], "fair_value"),
    _Feature("contracts on a basket", lambda a: a.has_baskets, [*_FIGURES, "basket", "annexes"], "has_baskets"),
    _Feature("each contract's terms", lambda a: a.states_contracts, ["facts", "conditions"], needs="contracts.md.j2"),
    _Feature("a divisor", lambda a: a.divisor, ["formulas"], "divisor", "builtin/formulas.md.j2"),
    _Feature(
        "this method",
        lambda a: a.divisor or a.has_sizes_from_prices or a.method == "deliverable",
        [*_FIGURES, "action", "basket"],
    ),
    _Feature("a basket's ISIN", lambda a: a.basket_isin, ["basket"], "basket_isin"),
    _Feature("fractions of a share", lambda a: a.venue.fractions and a.new_baskets, ["basket"], "fractions"),
    _Feature("low-exercise-price options", lambda a: a.has_lepos, [*_FIGURES, "annexes"], "has_lepos"),
    _Feature("dividend futures", lambda a: a.lists_series and a.has_dividend_futures, ["rounding"]),
    _Feature("equalisation payments", lambda a: a.equalises, ["effects", "annexes"], "equalises"),
    _Feature("rounding to a step or downwards", _rounds_otherwise, ["rounding"]),
    _Feature("the theoretical size", lambda a: a.theoretical_size or a.keeps_sizes, _FIGURES, "theoretical_size"),
    _Feature("these tickers and markers", _has_new_tickers, ["markers", "phrases", "annexes"], "marker_noun"),
    _Feature(
        "resting orders",
        lambda a: a.venue.resting_orders and a.adjusts,
        ["markers"],
        "resting_orders",
        'tell("orders", a)',
    ),
    _Feature(
        "the contracts whose positions are not multiplied",
        _multiplies_some,
        ["facts", "conditions"],
        needs='tell("exceptions", a)',
    ),
)


def outdated_parts(
    parts: Mapping[str, tuple[str, str]], reach: Callable[[str], set[str]], adjustments: Sequence[AdjustmentView]
) -> Iterator[Finding]:
    for name, (file, _) in parts.items():
        stem, uses = name.removesuffix(".md.j2"), reach(name)
        attributes = {path.rpartition(".")[2] for path in uses}
        for feature in (feature for feature in _FEATURES if stem in feature.parts):
            needed = feature.needs or _PARAGRAPHS.get(stem)
            is_current = needed in uses if needed else not uses & _OF_FORMAT_1
            if is_current or feature.attribute in attributes or f"builtin/{name}" in uses:
                continue
            if any(map(feature.is_used, adjustments)):
                remedy = _remedy(needed)
                message = f"this part passes over {feature.name}, which this notice has. {remedy}, or remove the part."
                yield Finding.error("template", Where(file), message)


def _remedy(needed: str | None) -> str:
    if not needed or needed.startswith("builtin/"):
        return "Start it again from today's built-in part"
    tag = f"{{{{ {needed} }}}}" if needed.startswith("tell(") else f'{{% include "{needed}" %}}'
    return f"Add {tag} as today's built-in part has it"
