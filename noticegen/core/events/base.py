"""Every event has keys, is applied to an `EventContext`, and gives an `Effect`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar, Literal, Self, TypeVar

from noticegen.core.contracts.underlying import Company, NewIdentifiers, Underlying
from noticegen.core.values.findings import Finding, Places, Where
from noticegen.core.values.formula import ONE, Formula, Quantity, derived
from noticegen.core.values.keys import Key, Kind, declared, key, keys_of
from noticegen.core.values.money import ExchangeRate, Money, converted, is_minor
from noticegen.core.values.rounding import FINE_DECIMALS, Precision

Entry = TypeVar("Entry")

EVENT_TYPES: dict[str, type["Event"]] = {}
"""Every subclass of Event that sets `type`, in the order of their definition."""


@dataclass(frozen=True)
class EventKey(Key):
    needed: Literal["always", "final", "never"] = "final"
    """Which notices must have it: all, those that give figures, or none."""
    symbol: str = ""
    """What stands for it in a formula, unless the venue has a symbol of its own."""
    quantity: str = ""
    """The name of the quantity that it gives, if that is not the key's own."""


def event_key(kind: Kind, label: str, help: str, default: Any = None, **options: Any) -> Any:
    """Declare a key of an event. `options` are the further fields of EventKey."""
    options.setdefault("asked", options.get("needed") != "never")
    return declared(EventKey(kind, label, help, **options), default)


@dataclass(frozen=True)
class EventContext:
    """What one event is applied to. `number` counts from 1 in a list of events."""

    underlying: Underlying
    price: Quantity
    fx: ExchangeRate | None
    amount_precision: Precision
    by_factor: bool
    """Whether the method wants a factor. If not, it works from the cash or the shares that holders get."""
    number: int
    by_class: bool
    """Whether the dividend class counts. If not, a dividend is adjusted for in full."""

    def quantity(self, name: str, figure: Decimal | None, unit: str = "") -> Quantity:
        return Quantity(name, figure, unit, self.number)

    def declared(self, name: str, amount: Money | None) -> Quantity:
        """Return an amount in the currency in which the company declared it."""
        currency = (amount and amount.currency) or self.underlying.currency
        return self.quantity(f"declared_{name}", amount.figure if amount else None, currency)

    def per_receipt(self, amount: Formula) -> Formula:
        shares = self.underlying.shares_per_receipt
        return amount if shares is None else amount * self.quantity("shares_per_receipt", shares)

    def in_contract_currency(self, name: str, stated: Quantity, *, per_share: bool = False) -> Quantity:
        currency = self.underlying.currency
        per_unit = self.per_receipt(stated) if per_share else stated
        source = converted(per_unit, stated.unit, currency, self.fx)
        if source is stated or not stated.figure:
            return self.quantity(name, stated.figure, currency)
        least = 0 if is_minor(currency) else 2
        return derived(name, source, Precision(FINE_DECIMALS), least=least, unit=currency, event=self.number)

    def amount(self, name: str, amount: Money | None, *, per_share: bool = False) -> Quantity:
        """Return an amount in the contract's currency. With `per_share`, it is scaled to one depositary receipt."""
        return self.in_contract_currency(name, self.declared(name, amount), per_share=per_share)


@dataclass(frozen=True)
class Entitlement:
    """What the holder of one share has afterwards: `keeps` of that share, `gives` of `company`, and `pays` in cash."""

    keeps: Formula = ONE
    company: Company | None = None
    gives: Formula | None = None
    pays: Formula | None = None
    rounds_up: bool = False
    """Whether a holding that `keeps` leaves with a fraction becomes the next whole share."""

    @property
    def formulas(self) -> list[Formula]:
        return [formula for formula in (self.keeps, self.gives, self.pays) if formula]


@dataclass(frozen=True)
class Effect:
    """What one event does to the share."""

    event: "Event"
    factor: Formula | None
    """The unrounded factor, or None if the event is not adjusted for by a factor."""
    price_after: Formula
    """The share's theoretical price after the event, whether or not the event is adjusted for."""
    figures: Mapping[str, Quantity] = field(default_factory=dict)
    """The amounts of the JSON result, by their names there."""
    workings: tuple[Quantity, ...] = ()
    """The intermediate steps that lead to the figures, in order."""
    cash: Formula | None = None
    """All the cash that is paid for one share, including any that is not adjusted for."""
    passed_over: str | None = None
    """Why there is no adjustment for this event: "minimum", "rule", or one of its `reasons_to_pass_over`."""
    undecided: bool = False
    """Whether a figure that is still unknown will decide if there is an adjustment at all."""
    treatment: str | None = None
    """The name of the sentence that says how the event is adjusted for, if the notice needs one."""
    entitlement: Entitlement | None = None
    minimum: Formula | None = None
    """The least payment that the venue adjusts for."""

    @property
    def counted_cash(self) -> Formula | None:
        """The part of `cash` that is adjusted for."""
        if self.entitlement and self.cash:
            return self.entitlement.pays
        return None if self.passed_over else self.cash

    @property
    def conversions(self) -> list[Quantity]:
        return [q for q in self.figures.values() if q.source and q not in self.workings]


@dataclass(frozen=True, kw_only=True)
class Event(ABC):
    type: ClassVar[str]
    types: ClassVar[tuple[str, ...]] = ()
    """Its own type, and then those of its base classes. A venue's rules for those apply to it too."""
    gives_factor: ClassVar[bool] = True
    pays_cash: ClassVar[bool] = False
    lowers_prices: ClassVar[bool] = False
    """Whether its factor is below one whatever its terms, so that a notice may say so before they are known."""
    changes_share_count_only: ClassVar[bool] = False
    can_have_entitlement: ClassVar[bool] = False
    """Whether this type of event can give the holder shares or cash."""
    settles_fractions: ClassVar[bool] = False
    """Whether it is only about contracts that have an open fraction of the share."""
    only_in_baskets: ClassVar[bool] = False
    """Whether it is only about contracts that deliver something else beside the share."""
    only_renames: ClassVar[bool] = False
    """Whether it leaves the figures to the events before it, whatever their method."""
    asked_first: ClassVar[str | None] = None
    """The key that a form asks for first, because it decides which other terms are needed."""
    uses_price: ClassVar[bool] = True
    uses_dividend_class: ClassVar[Literal["always", "sometimes"] | None] = None
    reasons_to_pass_over: ClassVar[Mapping[str, str]] = {}
    """The worksheet's words for each of this event's own values of `Effect.passed_over`."""

    resolved_by: str | None = key("text", "Resolved by", "Who decided, as: the board")
    description: str | None = key("text", "Description", "What the company calls it, as: quarterly dividend")
    places: Places = field(default=Places(), compare=False)

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            cls.types = (cls.type, *cls.types)
            EVENT_TYPES[cls.type] = cls

    @classmethod
    def entry_in(cls, by_type: Mapping[str, Entry]) -> Entry | None:
        """Return what a table such as a venue's `minimum` has for this event, under the nearest of its types."""
        return next((by_type[name] for name in cls.types if name in by_type), None)

    @abstractmethod
    def effect(self, context: EventContext) -> Effect: ...

    @classmethod
    def own_keys(cls) -> dict[str, EventKey]:
        """Return the keys of this type of event, without those that every event has."""
        return {name: key for name, key in keys_of(cls).items() if isinstance(key, EventKey)}

    @classmethod
    def has_amounts(cls) -> bool:
        return any(key.is_amount for key in cls.own_keys().values())

    @property
    def variant(self) -> str | None:
        """A word for the case that it is, where the event's sentences differ by case."""
        return None

    @property
    def cases(self) -> tuple[str, ...]:
        """The names by which a venue's rules may refer to it, most specific first, as reverse-split and then split."""
        return (f"{self.variant}-{self.type}", *self.types)

    @property
    def has_exact_terms(self) -> bool:
        """Whether it only exchanges shares for shares, so that a basket can follow it without a rounded factor."""
        return self.changes_share_count_only

    @property
    def has_entitlement(self) -> bool:
        """Whether a deliverable changes by its entitlement. Otherwise the shares in it are divided by the factor."""
        return self.can_have_entitlement

    def as_delivered(self, is_named: bool) -> Self:
        """Return the event as the deliverable method understands it.

        `is_named` is true if the drafter or the venue names that method for this event. It is false if the method
        is used only because the contract is a basket, or because another event needs it.
        """
        return self

    @property
    def renaming(self) -> NewIdentifiers | None:
        return None

    @property
    def successor(self) -> Company | None:
        """The company whose shares take the place of this one's."""
        return None

    @property
    def new_symbol(self) -> str | None:
        return self.successor.symbol if self.successor else None

    @property
    def other_names(self) -> list[str]:
        """The names and codes of the other company that takes part, or those that this one gets."""
        companies = (value for value in vars(self).values() if isinstance(value, Company | NewIdentifiers))
        return [name for company in companies for name in (company.name, company.symbol, company.isin) if name]

    def amounts(self) -> dict[str, Money]:
        return {name: value for name in self.own_keys() if isinstance(value := getattr(self, name), Money)}

    @property
    def amount_place(self) -> Where:
        """Where the event file gives its first amount or, if it has none, its type."""
        return self.places[next(iter(self.amounts()), "type")]

    def needs(self, by_factor: bool) -> list[str]:
        """Return the keys that a final notice must have."""
        return [name for name, key in self.own_keys().items() if key.needed != "never"]

    def unset(self, by_factor: bool) -> list[str]:
        return [name for name in self.needs(by_factor) if getattr(self, name) is None]

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        """Report terms that contradict each other, or that have no effect."""
        return iter(())

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        """Return why the event cannot have this place in a list of events, or None if it can."""
        return None
