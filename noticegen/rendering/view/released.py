"""The names that parts written for format 1 read, and that the view has no longer. Nothing else knows them."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from noticegen.core.contracts.markers import Letters, Markers
from noticegen.core.money import ExchangeRate
from noticegen.rendering.view.adjustment import AdjustmentView, EffectView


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
    adjustment = a.outcome.adjustment
    return _Renamed(
        adjustment,
        method=adjustment.method.name,
        merger=SimpleNamespace(company=a.successor) if a.successor else None,
        leave_without_open_interest=a.leaves_unheld,
    )


_NAMES: dict[str, tuple[type, Callable[[Any], object]]] = {
    "terms": (AdjustmentView, _terms),
    "given": (AdjustmentView, _given),
    "cash": (EffectView, lambda effect: effect.source.cash),
    "factor": (EffectView, lambda effect: effect.source.factor),
    "in_ticker": (Markers, lambda markers: isinstance(markers, Letters)),
    "pair": (ExchangeRate, lambda fx: str(fx.pair)),
    "base": (ExchangeRate, lambda fx: fx.pair.base),
    "quote": (ExchangeRate, lambda fx: fx.pair.quote),
}


def released_name(holder: object, name: str) -> Callable[[Any], object] | None:
    """What gives the value that `holder.name` had, if it is one of these."""
    kind, read = _NAMES.get(name, (None, None))
    return read if kind and isinstance(holder, kind) else None
