"""This module splits an adjustment into parts when its contracts need different methods.

On a dividend, for example, options may be adjusted by ratio, and gross return futures by reduction.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.methods.choice import choose_method, terms_of
from noticegen.core.methods.terms import Method
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import FINAL
from noticegen.core.values.findings import Finding, NoticeError


@dataclass(frozen=True)
class AdjustmentPart:
    """The contracts of an adjustment that take one method. They are calculated as an adjustment of their own."""

    adjustment: Adjustment
    method: Method
    series: list[Series]


def split_by_method(adjustment: Adjustment, series: Sequence[Series], findings: list[Finding]) -> list[AdjustmentPart]:
    """Return the parts: the ordinary products before gross return ones, and the plain contracts before the baskets."""
    parts = []
    for of_products in _by_product(adjustment, series):
        for part in _by_deliverable(of_products):
            prepared, concerned = part.method.prepare(part.adjustment, part.series, findings)
            parts.append(AdjustmentPart(prepared, part.method, concerned))
    return parts


def _with_series(adjustment: Adjustment, method: Method, series: list[Series]) -> AdjustmentPart:
    return AdjustmentPart(replace(adjustment, rows=tuple(listed.row for listed in series)), method, series)


def _by_product(adjustment: Adjustment, series: Sequence[Series]) -> Iterator[AdjustmentPart]:
    """Yield a part for each group of products that have the same method and are exempt from the same events."""
    named = adjustment.venue.products
    listed = dict.fromkeys(each.contract.product for each in series)
    treatments = {each: (choose_method(adjustment, each), adjustment.exempt_events(each)) for each in (*named, *listed)}
    if len(set(treatments.values())) == 1:
        yield AdjustmentPart(adjustment, choose_method(adjustment), list(series))
        return
    are_defaults = "products" not in adjustment.places.keys
    if are_defaults and listed and not any(product.may_include(other) for product in named for other in listed):
        named = ()  # The table has none of the venue's default products, so they get no part.
    only_listed = [product for product in listed if treatments[product] not in (treatments[other] for other in named)]
    groups: dict[tuple[Method, tuple[Event, ...]], list[Product]] = {}
    for product in sorted((*named, *only_listed), key=lambda product: product.gross_return):
        # If "futures and forwards" take two methods, each part gets the usual label of its own type.
        is_label_split = any(
            other.label == product.label and treatments[other] != treatments[product] for other in named
        )
        own = Product.usual(product.type, product.gross_return) if is_label_split else product
        groups.setdefault(treatments[product], []).append(own)
    for treatment, products in groups.items():
        members = [each for each in series if treatments[each.contract.product] == treatment]
        venue = replace(adjustment.venue, products=tuple(products))
        yield _with_series(replace(adjustment, venue=venue), treatment[0], members)


def _by_deliverable(part: AdjustmentPart) -> list[AdjustmentPart]:
    """Give the baskets a part of their own, where the venue always adjusts those by their deliverable."""
    baskets = [each for each in part.series if each.contract.basket]
    if not (baskets and part.adjustment.venue.baskets_by_deliverable):
        return [part]
    for_baskets = replace(part.adjustment, is_for_baskets=True)
    of_baskets = _with_series(for_baskets, choose_method(for_baskets), baskets)
    if of_baskets.method is part.method or _needs_no_adjustment(of_baskets):
        return [part]
    plain = [each for each in part.series if not each.contract.basket]
    return [_with_series(part.adjustment, part.method, plain), of_baskets] if plain else [of_baskets]


def _needs_no_adjustment(part: AdjustmentPart) -> bool:
    try:
        return not terms_of(part.adjustment, part.method, FINAL).adjusts
    except NoticeError:
        return False
