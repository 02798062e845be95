"""The ways to adjust. A new one is a class in this list, and its sentences in templates/shared/methods."""

from noticegen.core.adjustment import Adjustment
from noticegen.core.events import Event
from noticegen.core.methods.base import Cancelled, Method
from noticegen.core.methods.basket import Basket
from noticegen.core.methods.close_out import CloseOutMethod
from noticegen.core.methods.ratio import Ratio, Replacement
from noticegen.core.methods.reduction import Reduction
from noticegen.core.methods.renaming import Renaming

__all__ = ["CANCELLED", "METHODS", "Method", "method_for", "methods_of"]

_USUAL = Ratio()
METHODS: dict[str, Method] = {
    method.name: method for method in (_USUAL, Reduction(), Basket(), CloseOutMethod(), Replacement(), Renaming())
}
CANCELLED = Cancelled()


def methods_of(event: type[Event]) -> list[Method]:
    """Those that a drafter can choose between, the usual one first."""
    fitting = [method for method in METHODS.values() if method.applies_to(event)]
    return [method for method in fitting if method.is_implied] or fitting


def method_for(adjustment: Adjustment) -> Method:
    for method in METHODS.values():
        if method.is_implied and any(method.applies_to(type(event)) for event in adjustment.events):
            return method
    stated = METHODS.get(adjustment.stated_method or "")
    return stated if stated and not stated.is_implied else _USUAL
