"""A product is a type of contract, such as options or gross return futures, with the label that a notice gives it.

The holder of a gross return contract has the share's dividends, so a venue may adjust it by another method.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from noticegen.core.contracts.kind import ContractKind
from noticegen.core.values.keys import Choice, key

TYPES = {"option": "options", "forward": "forwards", "future": "futures", "dividend-future": "dividend futures"}
"""The usual label of each type, in the order in which a notice names them."""
GROSS_RETURN = "gross-return"


@dataclass(frozen=True)
class Product:
    """One type of contract. A label such as "futures and forwards" gives several products that share the label."""

    type: str = key(Choice({name: name.replace("-", " ").capitalize() for name in TYPES}), "Type", "What it is")
    label: str = key("text", "Label", "What the notice calls it")
    gross_return: bool = key("flag", "Gross return", "Whether its holder has the share's dividends", False)
    is_known: bool = True
    """Whether the label names its type. A label that names none stands for every type."""

    @staticmethod
    def usual(type: str, gross_return: bool = False) -> "Product":
        return _USUAL[type, gross_return]

    @staticmethod
    def of_kind(kind: ContractKind, gross_return: bool = False) -> "Product":
        return _USUAL[kind if kind.is_future else "option", gross_return]

    @property
    def is_future(self) -> bool:
        return self.type != "option"

    @property
    def rank(self) -> tuple[bool, int]:
        return self.gross_return, list(TYPES).index(self.type)

    @property
    def family(self) -> str:
        """The group of products that counts as one when notices are compared. The desk's log stores it."""
        if not self.is_known:
            return self.label.casefold()
        if self.gross_return:
            return "gross return"
        return "dividend" if self.type == "dividend-future" else TYPES[self.type]

    def is_among(self, others: Iterable["Product"]) -> bool:
        """Return whether one of the others is the same product, whatever its label."""
        return any((self.type, self.gross_return) == (other.type, other.gross_return) for other in others)

    def may_include(self, other: "Product") -> bool:
        """Return whether a series read as `other` may belong to this product. Forwards may be read as futures."""
        return self.gross_return == other.gross_return and self.is_future == other.is_future


_USUAL = {
    (name, gross_return): Product(name, f"gross return {label}" if gross_return else label, gross_return)
    for name, label in TYPES.items()
    for gross_return in (False, True)
}


def labels_of(products: Iterable[Product]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(product.label for product in products))


@lru_cache(maxsize=256)
def product_of(by_ticker: Product, in_row: tuple[Product, ...], in_notice: tuple[Product, ...]) -> Product:
    """Return a series' product, given the one that its ticker and kind imply.

    The row's own product cell wins, unless it contradicts the ticker. Next comes the notice's product that fits, if
    just one does. So a future's ticker in a notice on "options and forwards" is a forward.
    """
    row_labels = {product.label.casefold() for product in in_row}
    # The notice may state a type for the label that the row uses.
    declared = [product for product in in_notice if product.label.casefold() in row_labels and product.is_known]
    named = [product for product in declared or in_row if product.is_future == by_ticker.is_future]
    named = [product for product in named if product.gross_return or not by_ticker.gross_return]
    if named:
        return replace(min(named, key=lambda product: product.type != by_ticker.type), is_known=True)
    known = [product for product in in_notice if product.is_known and product.may_include(by_ticker)]
    fitting = [product for product in known if product.type == by_ticker.type]
    if by_ticker.type == "future":
        fitting = fitting or [product for product in known if product.type == "forward"]
    return fitting[0] if len(fitting) == 1 else by_ticker


@dataclass(frozen=True)
class ProductRules:
    """What a venue does differently for one type of product, or for gross return contracts."""

    methods: Mapping[str, str] = key("text", "Methods", "The method for each event type", shape="named")
    deducts_dividends: bool | None = key("flag", "Deducts dividends", "Whether a fair value deducts the dividends")
