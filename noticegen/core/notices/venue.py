"""A venue is an exchange, with its rules as they stand on one date and for one market."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from noticegen.core.contracts.markers import Markers
from noticegen.core.contracts.products import GROSS_RETURN, Product, ProductRules
from noticegen.core.contracts.schemes import SCHEMES, TickerScheme
from noticegen.core.contracts.underlying import DIVIDEND_CLASSES
from noticegen.core.events import EVENT_SYMBOLS, Event
from noticegen.core.notices.colour import Colour
from noticegen.core.values.keys import Choice, Section, key, keys_of, partial_section, section
from noticegen.core.values.message import THIS_KEY, instruction
from noticegen.core.values.rounding import Rounding

DEFAULT_SYMBOLS = {
    "factor": "K",
    "divisor": "R_div",
    "announcement_price": "P_ann",
    "close": "P_cum",
    "vwap": "P_cum^vwap",
    "theoretical": "P",
    "old_price": "X_cum",
    "new_price": "X_ex",
    "old_size": "N_cum",
    "new_size": "N_ex",
    "threshold": "t",
    "theoretical_size": "N_theo",
    "ex_price": "P_ex",
    "old_quantity": "Q_cum",
    "new_quantity": "Q_ex",
    "settlement_price": "S_opt",
    "equalisation": "EP",
    **EVENT_SYMBOLS,
}


@dataclass(frozen=True)
class Contact:
    name: str | None = key("text", "Contact", "A person or a team", asked=True)
    role: str | None = key("text", "Role", "Their role")
    phone: str | None = key("text", "Phone", "Their phone number", asked=True)
    email: str | None = key("email", "E-mail", "Their e-mail address", asked=True)

    @property
    def is_team(self) -> bool:
        """Whether "the" goes before its name."""
        words = (self.name or self.role or "").casefold().split()
        return len(words) > 1 and words[0] != "the" and words[-1] in ("desk", "team", "department", "office", "unit")


@dataclass(frozen=True)
class Reference:
    """A rule or an earlier notice, with its address if it has one."""

    text: str = key("text", "Text", "The reference as it is printed, as: rule 2.6", required=True)
    url: str | None = key("url", "Link", "Where it can be read", asked=True)


CONTACT, REFERENCE = section(Contact), section(Reference, main_key="text")
PRODUCT = Section("Product", keys_of(Product), main_key="label")


def named_contacts(entries: Iterable[Contact]) -> tuple[Contact, ...]:
    """Return the contacts without the entries that a starter file leaves blank."""
    return tuple(contact for contact in entries if contact != Contact())


@dataclass(frozen=True)
class Logo:
    media_type: str
    content: bytes


@dataclass(frozen=True)
class Font:
    content: bytes
    characters: frozenset[str]


@dataclass(frozen=True)
class Layout:
    """A built-in layout, with the file name and source of each part that the venue replaces."""

    base: str
    parts: Mapping[str, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """The rules that an event file may set aside for one adjustment."""

    products: tuple[Product, ...] = key(
        PRODUCT, "Products", "What is adjusted, in words; all for every product on the instrument list",
        (Product.usual("option"), Product.usual("future")), shape="list", least=1,
    )  # fmt: skip
    price_basis: str = key(Choice({"vwap": "VWAP", "close": "Close"}), "Price basis", "What the cum price is", "close")
    rounding: Rounding = key(partial_section(Rounding), "Rounding", "How figures are rounded")
    multiply_positions: bool = key(
        "flag", "Multiply positions", "Whether a whole-number split multiplies positions", False
    )
    closed: tuple[datetime.date, ...] = key(
        "date", "Closed", "Days that the calendar wrongly has as open", shape="list"
    )
    open: tuple[datetime.date, ...] = key("date", "Open", "Days that the calendar wrongly has as closed", shape="list")


@dataclass(frozen=True)
class Minimum:
    """The least payment that is adjusted for."""

    amount: Decimal | None = key("number_or_zero", "Amount", "Per share, in the contract's currency; 0 for no minimum")
    part: Decimal | None = key("percentage", "Part", "Instead of amount: a part of the announcement_price, as 2%")

    def __post_init__(self) -> None:
        if (self.amount is None) == (self.part is None):
            remedy = instruction(", as 0.125 or {part: 2%}.", ". Fill in exactly one of them.")
            raise ValueError(THIS_KEY + "needs either an amount or a part" + remedy)

    def __str__(self) -> str:
        return f"{self.amount:f}" if self.part is None else f"{self.part:f}% of the announcement_price"


RULE_CASES = {"reverse-split": "split", "valued-demerger": "demerger"}
"""The special cases that a venue's `methods` may name, each with the type of event that it belongs to."""
_PAPERS = Choice({"a4": "A4", "letter": "Letter"})
_SCHEMES = Choice({name: name.replace("-", " ").capitalize() for name in SCHEMES})
_ORDERS = Choice({"cancelled": "Cancelled", "adjusted": "Adjusted"})
_STANDARD = Choice({"listed": "Listed again", "unstated": "Unstated"})
_NEW_ISINS = Choice({"with-notice": "With the notice", "separate-notice": "In a notice apart", "unstated": "Unstated"})


@dataclass(frozen=True, kw_only=True)
class Venue(Conventions):
    id: str
    layout: Layout
    market: str

    name: str = key("text", "Name", "The exchange's name")
    heading: str = key("text", "Heading", "What it calls a notice", "Notice")
    number_label: str | None = key("text", "Number label", "The words before the number, in the nasdaq layout")
    number_format: str = key("number_format", "Number format", "How the desk numbers notices", "{YYYY}/{NNN}")
    date_format: str = key("date_format", "Date format", "How dates are written", "D Month YYYY")
    tickers: TickerScheme = key(_SCHEMES, "Tickers", "Whether a ticker spells out its series or names a product")
    markers: Markers = key("marker", "Markers", "Letters in order, version, or none", shape="list", least=1)
    by_product: Mapping[str, ProductRules] = key(
        section(ProductRules), "By product", "Rules for a type of product, or under gross-return", shape="named"
    )
    methods: Mapping[str, str] = key("text", "Methods", "The method for each event type, if not ratio", shape="named")
    baskets_by_deliverable: bool = key(
        "flag", "Baskets by deliverable", "Whether a contract that has a deliverable always takes that method", False
    )
    minimum: Mapping[str, Minimum] = key(
        section(Minimum, main_key="amount"), "Minimum", "The least payment that counts, by event type", shape="named"
    )
    exact_divisor: bool = key("flag", "Exact divisor", "Whether a split divides prices by its exact ratio", False)
    sizes_from_prices: bool = key(
        "flag", "Sizes from prices", "Whether a series' new size is old price × old size / new price", False
    )
    standard_size: Decimal | None = key("size", "Standard size", "Of a standard series whose table gives none")
    needs_new_symbol: bool = key(
        "flag", "Needs a new symbol", "Whether a contract whose size or deliverable changes must be given one", False
    )
    states_contracts: bool = key(
        "flag", "States contracts", "Whether the table of terms leads with each contract's new terms", False
    )
    paper: str = key(_PAPERS, "Paper", "The size of a PDF's pages", "a4")
    segments: tuple[str, ...] = key("market", "Segments", "The MICs under which FIRDS has its series", shape="list")
    one_calendar: bool = key("flag", "One calendar", "Whether the venue's trading days apply to every share", False)
    keep_size_below: Decimal | None = key("percentage", "Keep size below", "A size that would grow by less stays")
    fractions: str | None = key("text", "Fractions", "A sentence on fractions of a share, if not settled in cash")
    dividend_class: str | None = key(DIVIDEND_CLASSES, "Dividend class", "The class of an underlying that states none")
    full_class_name: str | None = key("text", "Name of class full", "What the venue calls the class full")
    equalisation_payment: bool = key(
        "flag", "Equalisation payment", "Whether a payment settles what rounding takes from an option's size", False
    )
    adjustment_time: str | None = key("text", "Time", "The time after which series are adjusted, if not the close")
    resting_orders: str | None = key(_ORDERS, "Resting orders", "What happens to orders in the adjusted series")
    new_isins: str = key(_NEW_ISINS, "New ISINs", "How new ISINs are made known", "unstated")
    standard_series: str = key(_STANDARD, "Standard series", "Whether they are listed again", "unstated")
    futures_trade_by_trade: bool = key(
        "flag", "Trade by trade", "Whether futures prices are rounded for each trade", False
    )
    symbols: Mapping[str, str] = key("notation", "Symbols", "The symbols of the formulas", shape="named")
    rulebook: Reference | None = key(REFERENCE, "Rulebook", "The document that rule references point into")
    rules: Mapping[str, Reference] = key(REFERENCE, "Rules", "References by event type, or under all", shape="named")
    contacts: tuple[Contact, ...] = key(CONTACT, "Contacts", "Whom members can ask", shape="list")
    signature: tuple[str, ...] = key("text", "Signature", "The lines that sign a notice", shape="list")
    offices: tuple[str, ...] = key("text", "Offices", "Postal addresses", shape="list")
    disclaimer: str | None = key("text", "Disclaimer", "A paragraph in small print at the end of every notice")
    website: str | None = key("website", "Website", "The exchange's website")
    logo: Logo | None = key("path", "Logo", "A PNG, JPEG or SVG file")
    colour: Colour | None = key("colour", "Colour", 'The colour of headings and lines, in quotes, as "#7a1f2b"')
    font: Font | None = key("path", "Font", "A TrueType or OpenType file, for characters that the bundled font lacks")

    @property
    def first_product(self) -> Product:
        return next(iter(self.products), Product.usual("option"))

    def rule_for(self, event: Event) -> Reference | None:
        return event.entry_in(self.rules) or self.rules.get("all")

    def _rules_of(self, product: Product) -> list[ProductRules]:
        names = (GROSS_RETURN, product.type) if product.gross_return else (product.type,)
        return [self.by_product[name] for name in names if name in self.by_product]

    def method_for(self, product: Product, cases: Sequence[str]) -> str | None:
        """Return the method that the venue names for an event's `cases`. The product's own rules come first."""
        tables = (*(rules.methods for rules in self._rules_of(product)), self.methods)
        return next((methods[case] for methods in tables for case in cases if case in methods), None)

    def deducts_dividends(self, product: Product) -> bool:
        stated = (rules.deducts_dividends for rules in self._rules_of(product))
        return next((deducts for deducts in stated if deducts is not None), True)

    def symbol(self, name: str) -> str:
        """Return the symbol that stands for a quantity in formulas, as K does for the factor."""
        if name == "calculated_factor":
            return re.split(r"[_^]", self.symbol("factor"))[0] + "_calc"
        return self.symbols.get(name) or DEFAULT_SYMBOLS[name]


@dataclass(frozen=True)
class OtherReading:
    """The venue's rules as they would be if one entry of its `unsure` were right."""

    keys: tuple[str, ...]
    """The keys that the entry states, as `rounding.price`."""
    venue: Venue
