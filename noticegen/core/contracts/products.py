"""What a contract is: its type, whether it is gross return, and what the page calls it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from noticegen.core.values.keys import Choice, key

TYPES = {"option": "options", "forward": "forwards", "future": "futures", "dividend-future": "dividend futures"}
"""Each with its usual label, in the order in which a notice names them."""
GROSS_RETURN = "gross-return"


@dataclass(frozen=True)
class Product:
    """A label such as "futures and forwards" is that of several."""

    type: str = key(Choice({name: name.replace("-", " ").capitalize() for name in TYPES}), "Type", "What it is")
    label: str = key("text", "Label", "What the notice calls it")
    gross_return: bool = key("flag", "Gross return", "Whether its holder has the share's dividends", False)
    is_known: bool = True
    """False where the label names no type, and so stands for each."""

    @staticmethod
    def usual(type: str, gross_return: bool = False) -> "Product":
        return _USUAL[type, gross_return]

    @property
    def is_future(self) -> bool:
        return self.type != "option"

    @property
    def rank(self) -> tuple[bool, int]:
        return self.gross_return, list(TYPES).index(self.type)

    @property
    def family(self) -> str:
        """Two notices are about the same contracts if their products share this. The desk's log stores it."""
        if not self.is_known:
            return self.label.casefold()
        if self.gross_return:
            return "gross return"
        return "dividend" if self.type == "dividend-future" else TYPES[self.type]

    def is_among(self, others: Iterable["Product"]) -> bool:
        """Whatever their labels."""
        return any((self.type, self.gross_return) == (other.type, other.gross_return) for other in others)

    def may_have(self, other: "Product") -> bool:
        """Whether a series of `other` may be among its own. A table need not tell forwards from futures."""
        return self.gross_return == other.gross_return and self.is_future == other.is_future


_USUAL = {
    (name, gross_return): Product(name, f"gross return {label}" if gross_return else label, gross_return)
    for name, label in TYPES.items()
    for gross_return in (False, True)
}


def labels_of(products: Iterable[Product]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(product.label for product in products))


@lru_cache(maxsize=256)
def product_of(evident: Product, own: tuple[Product, ...], offered: tuple[Product, ...]) -> Product:
    """A series' product, from what its ticker and kind make `evident`, its `own` cell, and what is `offered` for it."""
    own_labels = {product.label.casefold() for product in own}
    typed = [product for product in offered if product.label.casefold() in own_labels and product.is_known]
    named = [product for product in typed or own if product.is_future == evident.is_future]
    named = [product for product in named if product.gross_return >= evident.gross_return]
    if named:
        return replace(min(named, key=lambda product: product.type != evident.type), is_known=True)
    known = [product for product in offered if product.is_known and product.may_have(evident)]
    fitting = [product for product in known if product.type == evident.type]
    if evident.type == "future":
        fitting = fitting or [product for product in known if product.type == "forward"]
    return fitting[0] if len(fitting) == 1 else evident


@dataclass(frozen=True)
class ProductRules:
    """What a venue does differently for one type of product, or for gross return contracts."""

    methods: Mapping[str, str] = key("text", "Methods", "The method for each event type", shape="named")
    deducts_dividends: bool | None = key("flag", "Deducts dividends", "Whether a fair value deducts the dividends")
