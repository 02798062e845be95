"""A venue's rules as they stand on one date, for one market."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from noticegen.core.rounding import Rounding

DEFAULT_SYMBOLS = {
    "factor": "K",
    "close": "P_cum",
    "vwap": "P_cum^vwap",
    "theoretical": "P",
    "old_price": "X_cum",
    "new_price": "X_ex",
    "old_size": "N_cum",
    "new_size": "N_ex",
    "dividend": "D",
    "ordinary": "D_ord",
    "extraordinary": "D_ext",
    "threshold": "t",
    "repayment": "C",
    "before": "n_before",
    "after": "n_after",
    "new": "n_new",
    "held": "n_held",
    "subscription_price": "S",
    "dividend_disadvantage": "d",
    "portion": "f",
    "offer_price": "T",
    "value": "V",
    "stated_factor": "F",
}


@dataclass(frozen=True)
class Contact:
    name: str | None = None
    role: str | None = None
    phone: str | None = None
    email: str | None = None


@dataclass(frozen=True)
class Reference:
    """A rule or an earlier notice, with its address if it has one."""

    text: str
    url: str | None = None


@dataclass(frozen=True)
class Markers:
    """How adjusted series are told apart: by a letter in the ticker or, with no letters, by a version number."""

    letters: tuple[str, ...] = ()

    @property
    def in_ticker(self) -> bool:
        return bool(self.letters)

    @property
    def standard(self) -> str:
        return "" if self.letters else "0"

    def is_well_formed(self, marker: str) -> bool:
        if not marker.isascii():
            return False
        return len(marker) == 1 and marker.isalpha() if self.letters else marker.isdigit() and len(marker) < 5

    def rank(self, marker: str) -> int:
        if not self.letters:
            return int(marker)
        order = ("", *self.letters)
        return order.index(marker) if marker in order else len(order)

    def after(self, marker: str) -> str | None:
        rank = self.rank(marker)
        if not self.letters:
            return str(rank + 1)
        return self.letters[rank] if rank < len(self.letters) else None


@dataclass(frozen=True)
class Logo:
    media_type: str
    content: bytes


@dataclass(frozen=True)
class Layout:
    """A built-in layout, and the parts of it that the venue replaces: name to (file, source)."""

    base: str
    parts: Mapping[str, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Venue:
    id: str
    name: str
    layout: Layout
    market: str
    rounding: Rounding
    markers: Markers
    heading: str = "Notice"
    number_label: str | None = None
    number_format: str = "{YYYY}/{NNN}"
    date_format: str = "D Month YYYY"
    products: tuple[str, ...] = ("options", "futures")
    price_basis: str = "close"
    dividend_class: str | None = None
    full_class_name: str | None = None
    multiply_positions: bool = False
    equalisation_payment: bool = False
    adjustment_time: str | None = None
    new_isins: str = "unstated"
    futures_trade_by_trade: bool = False
    symbols: Mapping[str, str] = field(default_factory=dict)
    rulebook: Reference | None = None
    rules: Mapping[str, Reference] = field(default_factory=dict)
    contacts: tuple[Contact, ...] = ()
    signature: tuple[str, ...] = ()
    offices: tuple[str, ...] = ()
    website: str | None = None
    logo: Logo | None = None

    def rule_for(self, event_type: str) -> Reference | None:
        return self.rules.get(event_type) or self.rules.get("all")

    def symbol(self, name: str) -> str:
        return self.symbols.get(name) or DEFAULT_SYMBOLS[name]
