"""This module reads labels such as "gross return futures" into `Product`s, so that no other code has to."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from noticegen.core.contracts.products import TYPES, Product
from noticegen.core.values.message import instruction
from noticegen.reading.values.stated import StatedValues
from noticegen.reading.values.text import BadValue

ALL = "all"
_WORDS = {
    "dividend-future": r"dividend futures?\b",
    "option": r"options?\b|\b(lepo|call|put)s?\b",
    "forward": r"forwards?\b",
    "future": r"(?<!dividend )futures?\b",
}
_GROSS_RETURN = re.compile(r"gross ?return|\bgr\b")


def _words(label: str) -> str:
    return " ".join(re.findall(r"\w+", label.casefold()))


@lru_cache(maxsize=256)
def products_named(label: str) -> tuple[Product, ...]:
    """Return the products that a label names. A label that names no known type stands for every type."""
    found: list[Product] = []
    types, gross_return = list[str](), False
    for part in map(_words, re.split(r"(?i)[,;&/+]|\band\b", label)):
        # In "gross return futures and forwards", both are gross return.
        gross_return = bool(_GROSS_RETURN.search(part)) or (gross_return and part in ("futures", "forwards"))
        types = [name for name, words in _WORDS.items() if re.search(words, part)]
        types = types or (["future", "forward"] if gross_return else [])
        found += [Product(name, label, gross_return) for name in types]
    if not types:  # Only the last part must name a type, since "weekly and monthly options" is one product.
        return tuple(Product(name, label, is_known=False) for name in TYPES)
    return tuple(dict.fromkeys(found))


def products_in_cell(text: str) -> tuple[Product, ...]:
    """Return the products that a cell names. A bare "Future" or "call" gets the label that notices use."""
    named = products_named(text)
    usual = Product.usual(named[0].type, named[0].gross_return)
    return (usual,) if _singular(text) in ("call", "put", _singular(usual.label)) else named


def stated_products(entries: Iterable[StatedValues]) -> tuple[Product, ...]:
    """Return the products under the key `products`. Each entry is a label, or a type with further keys."""
    found: list[Product] = []
    for entry in entries:
        label, gross_return = entry.text("label"), entry.one("gross_return", bool)
        named = products_named(label) if "label" in entry else ()
        if "type" in entry:
            if gross_return is None:
                gross_return = any(product.gross_return for product in named)
            usual = Product.usual(entry.text("type"), gross_return)
            found.append(Product(usual.type, label or usual.label, gross_return))
        elif "gross_return" in entry or not named:
            example = instruction("{type: future, gross_return: true}", "words, such as gross return futures")
            raise BadValue(label, "has no type. Write it as " + example + ".")
        else:
            found += named
    return tuple(dict.fromkeys(found))


def asks_for_all(entries: Sequence[StatedValues]) -> bool:
    return len(entries) == 1 and entries[0].keys() == {"label"} and entries[0].text("label").casefold() == ALL


def _singular(label: str) -> str:
    return " ".join(word.removesuffix("s") for word in _words(label).split())


def matching_products(stated: Collection[Product], listed: Collection[Product]) -> set[Product]:
    """Return the products of an instrument list that the stated ones refer to.

    An exact label decides if the list has it. Otherwise a general label covers its type, so that "options" takes "stock
    options". Total return products are taken only by their exact label.
    """
    found = set()
    for product in stated:
        same = {other for other in listed if _singular(other.label) == _singular(product.label)}
        if same or not _is_general(product):
            found |= same
        else:
            alike = (other for other in listed if other.rank == product.rank)
            found |= {other for other in alike if "total return" not in _words(other.label)}
    return found


def _is_general(product: Product) -> bool:
    """Return whether a label covers its whole type. "Options" covers "stock options", but "weekly options" does not."""
    if product.gross_return or product.type == "dividend-future" or len(products_named(product.label)) > 1:
        return True
    return _singular(product.label) == _singular(TYPES[product.type])
