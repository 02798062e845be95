"""Which products a notice's words for them mean."""

import re
from collections.abc import Collection, Iterable

_NAMED_FIRST = ("gross return", "total return", "dividend")
_PLAIN = {"options": "option|lepo", "futures": "future", "forwards": "forward"}


def product_kinds(products: Iterable[str]) -> list[str]:
    """So that "stock options" are "options", and "gross return futures" are not "futures"."""
    kinds = set()
    for product in (" ".join(re.findall(r"\w+", product.casefold())) for product in products):
        special = [kind for kind in _NAMED_FIRST if kind in product]
        kinds.update(special or [kind for kind, words in _PLAIN.items() if re.search(words, product)] or [product])
    return sorted(kinds)


def products_meant(stated: Iterable[str], listed: Collection[str]) -> set[str]:
    """Those of an instrument list's products that are meant: by their very name, or else by their kind."""

    def plain(product: str) -> str:
        return " ".join(word.removesuffix("s") for word in re.findall(r"\w+", product.casefold()))

    found = set()
    for product in stated:
        kinds, same = product_kinds([product]), {one for one in listed if plain(one) == plain(product)}
        # "Options" are also "stock options", but "weekly options" are not all options.
        is_general = " and " in product or plain(product) == plain(kinds[0]) or kinds[0] in _NAMED_FIRST
        found |= same or {one for one in listed if is_general and set(product_kinds([one])) <= set(kinds)}
    return found
