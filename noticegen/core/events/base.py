"""What every event has: its terms, the setting it happens in, and its effect."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any, ClassVar, Literal

from noticegen.core.findings import Finding, Places
from noticegen.core.formula import Formula, Quantity, derived
from noticegen.core.money import PENCE, ExchangeRate, Money, converted
from noticegen.core.rounding import FINE_DECIMALS, Rounding

TermKind = Literal["amount", "amount_or_zero", "count", "portion", "share", "company", "text"]


@dataclass(frozen=True)
class Term:
    """One key of an event. The reader, the schema and the starter files are all made from these."""

    kind: TermKind
    help: str
    needed: Literal["always", "final", "never"]


def term(kind: TermKind, help: str, needed: Literal["always", "final", "never"] = "final") -> Any:
    return field(default=None, metadata={"term": Term(kind, help, needed)})


@dataclass(frozen=True)
class Company:
    name: str
    symbol: str | None = None


@dataclass(frozen=True)
class Underlying:
    name: str
    symbols: tuple[str, ...]
    currency: str
    market: str
    short_name: str | None = None
    isin: str | None = None
    dividend_class: str | None = None
    dividend_threshold: Decimal | None = None
    shares_per_receipt: Decimal | None = None


@dataclass(frozen=True)
class Setting:
    """What one event is applied to. `number` counts from 1 in a list of events."""

    underlying: Underlying
    price: Quantity
    fx: ExchangeRate | None
    rounding: Rounding
    method: str
    number: int

    def quantity(self, name: str, figure: Decimal | None, unit: str = "") -> Quantity:
        return Quantity(name, figure, unit, self.number)

    def declared(self, name: str, amount: Money | None) -> Quantity:
        currency = (amount and amount.currency) or self.underlying.currency
        return self.quantity(f"declared_{name}", amount.figure if amount else None, currency)

    def per_receipt(self, amount: Formula) -> Formula:
        shares = self.underlying.shares_per_receipt
        return amount if shares is None else amount * self.quantity("shares_per_receipt", shares)

    def in_contract_currency(self, name: str, declared: Quantity, *, per_share: bool = False) -> Quantity:
        currency = self.underlying.currency
        source = converted(self.per_receipt(declared) if per_share else declared, declared.unit, currency, self.fx)
        if source is declared or not declared.figure:
            return self.quantity(name, declared.figure, currency)
        least = 0 if currency == PENCE else 2
        return derived(name, source, FINE_DECIMALS, least=least, unit=currency, event=self.number)

    def amount(self, name: str, amount: Money | None, *, per_share: bool = False) -> Quantity:
        return self.in_contract_currency(name, self.declared(name, amount), per_share=per_share)


@dataclass(frozen=True)
class Effect:
    """What one event does to the share."""

    event: "Event"
    factor: Formula | None
    """None where this event is not adjusted for, or not by a factor."""
    price_after: Formula
    figures: Mapping[str, Quantity] = field(default_factory=dict)
    """The amounts of the JSON result, by their names there."""
    workings: tuple[Quantity, ...] = ()
    """Steps on the way to the figures, in order."""
    cash: Formula | None = None
    passed_over: str | None = None
    """Why there is no adjustment for this event: a word that its sentences pick up."""
    undecided: bool = False
    """Whether it depends on a figure still unknown if there is an adjustment."""

    @property
    def conversions(self) -> list[Quantity]:
        return [q for q in self.figures.values() if q.source and q not in self.workings]


@dataclass(frozen=True, kw_only=True)
class Event(ABC):
    type: ClassVar[str]
    methods: ClassVar[tuple[str, ...]] = ("ratio",)
    changes_share_count_only: ClassVar[bool] = False
    uses_price: ClassVar[bool] = True
    uses_dividend_class: ClassVar[bool] = False

    resolved_by: str | None = None
    description: str | None = None
    places: Places = field(default=Places(), compare=False)

    @abstractmethod
    def effect(self, setting: Setting) -> Effect: ...

    @classmethod
    def terms(cls) -> dict[str, Term]:
        return {f.name: f.metadata["term"] for f in fields(cls) if "term" in f.metadata}

    def amounts(self) -> dict[str, Money]:
        return {key: value for key in self.terms() if isinstance(value := getattr(self, key), Money)}

    def unset(self, method: str) -> list[str]:
        """The terms that a final notice needs and this event lacks."""
        return [key for key, t in self.terms().items() if t.needed != "never" and getattr(self, key) is None]

    def faults(self, underlying: Underlying, method: str) -> Iterator[Finding]:
        return iter(())
