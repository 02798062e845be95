"""Keeping parts that were written for format 1 at work. Nothing else knows the names that they read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from noticegen.core.contracts.markers import Letters, Markers
from noticegen.core.findings import Finding, Where
from noticegen.core.methods import method_for
from noticegen.core.money import ExchangeRate
from noticegen.core.products import labels_of
from noticegen.core.rounding import Rounding
from noticegen.core.venue import Venue
from noticegen.rendering.view.adjustment import AdjustmentView, EffectView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.listing import Listing
from noticegen.rendering.view.on_rounding import has_dividend_futures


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
        method_for(a.outcome.adjustment).name,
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


def _rounds_otherwise(a: AdjustmentView) -> bool:
    return bool(a.new_price) and not all(one.is_plain for one in vars(a.venue.rounding).values() if one)


def _has_cash(a: AdjustmentView) -> bool:
    return any("cash" in effect.figures for effect in a.effects)


def _names_an_isin(a: AdjustmentView) -> bool:
    return any(getattr(getattr(effect.event, "company", None), "isin", None) for effect in a.effects)


def _has_new_tickers(a: AdjustmentView) -> bool:
    return a.restates and (a.marker_noun, a.spells_series) not in (("marker", True), ("version", False))


_FIGURES = ("effects", "facts", "conditions", "formulas", "rounding")
_LATER: Sequence[tuple[str, Callable[[AdjustmentView], object], Sequence[str]]] = (
    ("record and payment dates", lambda a: a.record_date or a.payment_date, ["decision"]),
    ("another company's ISIN", _names_an_isin, ["decision"]),
    ("a merger's cash", _has_cash, ["events/merger"]),
    ("a change of identifiers", lambda a: not a.outcome.terms.method.marks_series, ["action", "effects", "markers"]),
    ("a reduction beside a factor", lambda a: a.factor and a.outcome.terms.reduction, [*_FIGURES, "action"]),
    ("fair values", lambda a: a.fair_value, ["notice", "effects", "rounding", "annexes"]),
    ("contracts on a basket", lambda a: a.has_baskets, [*_FIGURES, "basket", "annexes"]),
    ("a basket's ISIN", lambda a: a.basket_isin, ["basket"]),
    ("fractions of a share", lambda a: a.venue.fractions and a.new_baskets, ["basket"]),
    ("low-exercise-price options", lambda a: a.has_lepos, [*_FIGURES, "annexes"]),
    ("dividend futures", lambda a: a.lists_series and has_dividend_futures(a), ["rounding"]),
    ("equalisation payments", lambda a: a.equalises, ["effects", "annexes"]),
    ("rounding to a step or downwards", _rounds_otherwise, ["rounding"]),
    ("the theoretical size", lambda a: a.theoretical_size or a.keeps_sizes, _FIGURES),
    ("these tickers and markers", _has_new_tickers, ["markers", "phrases", "annexes"]),
    ("resting orders", lambda a: a.venue.resting_orders and a.adjusts, ["markers"]),
)
"""What came after format 1, how to see that a notice has it, and the parts that would misstate it or leave it out."""


def outdated_parts(parts: Mapping[str, tuple[str, str]], adjustments: Sequence[AdjustmentView]) -> Iterator[Finding]:
    for name, (file, source) in parts.items():
        if any(sign in source for sign in ("tell(", "phrase(", "{% block", f"builtin/{name}")):
            continue
        for feature, is_used, concerned in _LATER:
            if name.removesuffix(".md.j2") in concerned and any(map(is_used, adjustments)):
                remedy = "Start it again from today's built-in part, or remove it."
                yield Finding.error("template", Where(file), f"this part was written before {feature}. {remedy}")
