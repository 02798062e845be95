"""Dividing an adjustment whose contracts need different methods, as if the drafter had written them apart."""

from collections.abc import Sequence
from dataclasses import replace

from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Series
from noticegen.core.methods import Method, method_for
from noticegen.core.methods.terms import terms_of
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import NoticeError


def by_method(adjustment: Adjustment, series: Sequence[Series]) -> list[tuple[Adjustment, list[Series]]]:
    """Each part with its series: the ordinary products first, and the plain contracts before the baskets."""
    return [part for of_product in _by_product(adjustment, series) for part in _by_deliverable(*of_product)]


def _by_deliverable(adjustment: Adjustment, series: list[Series]) -> list[tuple[Adjustment, list[Series]]]:
    baskets = (
        [contract for contract in series if contract.deliverable] if adjustment.venue.baskets_by_deliverable else []
    )
    apart = replace(adjustment, is_for_baskets=True, rows=tuple(contract.row for contract in baskets))
    if not baskets or method_for(apart) is method_for(adjustment) or _is_passed_over(apart):
        return [(adjustment, series)]
    plain = [contract for contract in series if not contract.deliverable]
    parts = [(replace(adjustment, rows=tuple(contract.row for contract in plain)), plain), (apart, baskets)]
    return [(part, members) for part, members in parts if members]


def _is_passed_over(adjustment: Adjustment) -> bool:
    try:
        return not terms_of(adjustment, "final").method.adjusts
    except NoticeError:
        return False


def _by_product(adjustment: Adjustment, series: Sequence[Series]) -> list[tuple[Adjustment, list[Series]]]:
    named, listed = adjustment.venue.products, dict.fromkeys(contract.product for contract in series)
    methods = {product: method_for(adjustment, product) for product in (*named, *listed)}
    if len(set(methods.values())) == 1:
        return [(adjustment, list(series))]
    if listed and "products" not in adjustment.places.keys and not any(a.may_have(b) for a in named for b in listed):
        named = ()  # they are only the venue's usual ones, and the table has none of them
    unnamed = [product for product in listed if methods[product] not in (methods[other] for other in named)]
    groups: dict[Method, list[Product]] = {}
    for product in sorted((*named, *unnamed), key=lambda product: product.gross_return):
        is_label_divided = any(other.label == product.label and methods[other] != methods[product] for other in named)
        own = Product.usual(product.type, product.gross_return) if is_label_divided else product
        groups.setdefault(methods[product], []).append(own)
    parts = []
    for method, products in groups.items():
        members = [contract for contract in series if methods[contract.product] == method]
        venue = replace(adjustment.venue, products=tuple(products))
        parts.append((replace(adjustment, venue=venue, rows=tuple(contract.row for contract in members)), members))
    return parts
