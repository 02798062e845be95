"""A reversal is a cancellation that undoes a published adjustment. This module gives each series its former terms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.products import Product, labels_of
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.methods.choice import choose_method, terms_of
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, quoted


def reversed_outcomes(notice: Notice, published: Result, findings: list[Finding]) -> Iterator[Outcome]:
    """Yield an outcome for each published adjustment that the reversal names."""
    earlier = published.notice
    undone: set[tuple[int, Product]] = set()  # Two adjustments may name one product, which is reversed only once.
    if notice.ex_date and notice.ex_date != earlier.ex_date:
        message = f"{notice.ex_date} is not the ex-date of the reversed notice. Write {earlier.ex_date}."
        findings.append(Finding.error("contradiction", notice.places["ex_date"], message))
    for number, reversing in enumerate(notice.adjustments):
        on_share = [
            (index, was) for index, was in enumerate(published.outcomes) if is_on_share(was, reversing.underlying)
        ]
        named = [(index, was, _named_products(was, reversing)) for index, was in on_share if was.adjusts]
        if not any(products for _, _, products in named):
            findings.append(_nothing_to_reverse(reversing, [was for _, was, _ in named]))
        for index, was, products in named:
            if products := [product for product in products if (index, product) not in undone]:
                undone |= {(index, product) for product in products}
                yield replace(_reversed_outcome(notice, reversing, was, products), adjustment_index=number)


def is_on_share(outcome: Outcome, share: Underlying) -> bool:
    """Return whether the outcome is on this share, by its ISIN if both have one, or else by a symbol."""
    own = outcome.adjustment.underlying
    if share.isin and own.isin:
        return share.isin == own.isin
    return not set(share.symbols).isdisjoint(own.symbols)


def _named_products(was: Outcome, reversing: Adjustment) -> list[Product]:
    """Return the published products that the reversal names, which are all of them if it names none."""
    if "products" not in reversing.places.keys or reversing.venue.products == was.adjustment.venue.products:
        return was.products
    return [product for product in was.products if product.is_among(reversing.venue.products)]


def _nothing_to_reverse(reversing: Adjustment, on_share: Sequence[Outcome]) -> Finding:
    if labels := labels_of(product for was in on_share for product in was.products):
        message = f"the reversed notice adjusts none of these. Name some of: {', '.join(labels)}."
        return Finding.error("contradiction", reversing.places["products"], message)
    problem = f"the reversed notice adjusts nothing on {quoted(reversing.underlying.name)}."
    return Finding.error("contradiction", reversing.places["underlying"], f"{problem} Check the share, or remove it.")


def _reversed_outcome(notice: Notice, reversing: Adjustment, was: Outcome, products: Sequence[Product]) -> Outcome:
    labelled = tuple(product for product in was.adjustment.venue.products if product in products) or tuple(products)
    adjustment = replace(reversing, venue=replace(reversing.venue, products=labelled))
    method = choose_method(adjustment)
    prepared, _ = method.prepare(adjustment, series=[], findings=[])
    terms = terms_of(prepared, method, notice.kind)
    changes = (change.reversed() for change in was.series if change.old.product in products)
    series = tuple(replace(change, holds_from=notice.effective_date) for change in changes)
    sizes = tuple(
        SizeChange(size.new_marker or "", size.new_size, size.old_marker, size.old_size, size.futures_only)
        for size in was.sizes
        if size.new_size and (not size.futures_only or any(product.is_future for product in products))
    )
    return Outcome(terms, tuple(Series(change.old, change.row) for change in series), sizes, series, undoes=was)


def left_standing(result: Result, outcome: Outcome) -> set[Product]:
    """Return the products on the outcome's share whose adjustment the reversal does not undo."""
    if not outcome.undoes:
        return set()
    adjusted = (was for was in result.linked["reverses"].outcomes if was.adjusts)
    published = {
        product for was in adjusted if is_on_share(was, outcome.adjustment.underlying) for product in was.products
    }
    reversed_here = (other for other in result.outcomes if is_on_share(other, outcome.adjustment.underlying))
    return published - {product for other in reversed_here for product in other.products}
