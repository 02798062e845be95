"""Under the deliverable method, prices, sizes and positions stay, and a contract delivers what its shares become.

If each share becomes 2.1416 DM and USD 8.50, then 100 shares become `214 DM + 850.00 USD + cash for 0.16 DM`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import ClassVar

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.deliverable import Deliverable, Holding
from noticegen.core.contracts.series import Series
from noticegen.core.events import Entitlement, Event
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.terms import AppliedEvents, Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import ONE, Formula
from noticegen.core.values.money import Cash, Money, in_units, usual_decimals
from noticegen.core.values.rounding import rounded, trimmed, without_trailing_zeros

FRACTION_DECIMALS = 4


@dataclass(frozen=True, kw_only=True)
class DeliverableRule(Restatement):
    name = "deliverable"
    adjusts_open_fractions = True

    entitlements: tuple[Entitlement, ...]

    def symbol_for(self, series: Series) -> str | None:
        return self.contracts.symbol_for(series, also_baskets=True)

    def restate(self, series: Series) -> ContractChange:
        rules, old = self.contracts, series.contract
        assert old.size
        exact = ExactDeliverable(rules.with_new_names(old.deliverable), rules.share.currency)
        own = old.deliverable.holdings_of(rules.share) or old.deliverable.fractions_of(rules.share)
        self._apply_entitlements(exact, rules.new_name_of(own[0].share))
        change = self._change(series, old.size, exact.deliverable())
        return replace(change, pricing=exact.per_unit_of(Fraction(old.size)))

    def _apply_entitlements(self, deliverable: "ExactDeliverable", share: str) -> None:
        deliverable.receive(share, self.entitlements)


class DeliverableTerms(Terms):
    name = MethodName.DELIVERABLE
    rule_type: ClassVar[type[DeliverableRule]] = DeliverableRule

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return event.can_have_entitlement

    @classmethod
    def takes_factor(cls, event: Event) -> bool:
        """Return True for an event without an entitlement, such as a tender. Its exact factor scales the shares."""
        return not event.has_entitlement

    @classmethod
    def applies_dividend_class(cls, adjustment: Adjustment) -> bool:
        return True

    @classmethod
    def renames_baskets(cls, venue: Venue) -> bool:
        return True

    @classmethod
    def prepare(
        cls, adjustment: Adjustment, series: list[Series], findings: list[Finding]
    ) -> tuple[Adjustment, list[Series]]:
        events = (event.as_delivered(adjustment.method_named_for(event) == cls.name) for event in adjustment.events)
        return replace(adjustment, events=tuple(events)), series

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        self.entitlements: list[Entitlement] = []
        """What one share becomes in each event that is adjusted for."""
        for effect in self.effects:
            if effect.entitlement and not effect.passed_over:
                self.entitlements.append(effect.entitlement)
            elif effect.factor and not effect.passed_over:
                self.entitlements.append(Entitlement(keeps=ONE / effect.factor))
        self._formulas = [formula for entitlement in self.entitlements for formula in entitlement.formulas]

    @property
    def needs_price(self) -> bool:
        return any(self.price in formula.quantities() for formula in self._formulas)

    @property
    def complete(self) -> bool:
        return super().complete and all(formula.value() is not None for formula in self._formulas)

    def errors(self) -> Iterator[Finding]:
        return name_clashes(self)

    @cached_property
    def rule(self) -> DeliverableRule:
        return self.rule_type(contracts=self.adjustment.contract_rules, entitlements=tuple(self.entitlements))


def name_clashes(terms: Terms) -> Iterator[Finding]:
    """Report a company whose new shares have the name of another's, since a deliverable would add the two up."""
    rules = terms.adjustment.contract_rules
    entitled = [(effect.event, effect.entitlement) for effect in terms.effects if effect.entitlement]
    owners: dict[str, str | None] = {}
    if all(entitlement.keeps.value() != 0 for _, entitlement in entitled):
        owners = dict.fromkeys(rules.new_name_of(name).casefold() for name in rules.share.identifiers)
    for event, entitlement in entitled:
        if company := entitlement.company:
            code = company.code(rules.share.currency)
            if owners.setdefault(code.casefold(), company.name) != company.name:
                problem = f"{code} would stand for both {company.name} and another share in the deliverable."
                remedy = "Check the symbols. If it takes the share's old one, end the events with an identifier-change."
                yield Finding.error("contradiction", event.places["type"], f"{problem} {remedy}")


def _value(formula: Formula | None) -> Fraction:
    return (formula.value() if formula else None) or Fraction()


class ExactDeliverable:
    """A deliverable in exact quantities. An open fraction counts as shares until it is settled."""

    def __init__(self, basket: Deliverable, currency: str) -> None:
        self._currency = currency
        cash = basket.cash or Cash(Decimal(0), currency)
        self.cash = Fraction(in_units(Money(cash.amount, cash.currency), currency))
        self.shares: dict[str, Fraction] = {}
        self._open_fractions = {fraction.share.casefold(): Fraction(fraction.quantity) for fraction in basket.fractions}
        for holding in (*basket.holdings, *basket.fractions):
            self._add(holding.share, Fraction(holding.quantity))

    def _add(self, share: str, quantity: Fraction) -> None:
        name = next((name for name in self.shares if name.casefold() == share.casefold()), share)
        self.shares[name] = self.shares.get(name, Fraction()) + quantity

    def receive(self, own: str, entitlements: Iterable[Entitlement]) -> None:
        """Apply the entitlements to one share in order. Later ones do not apply to what earlier ones distribute."""
        count, received = self.shares[own], []
        for entitlement in entitlements:
            self.cash += count * _value(entitlement.pays)
            if entitlement.company:
                received.append((entitlement.company.code(self._currency), count * _value(entitlement.gives)))
            count *= _value(entitlement.keeps)
            if entitlement.rounds_up:
                count = Fraction(ceil(count))
        self.shares[own] = count
        for share, quantity in received:
            self._add(share, quantity)

    def settle(self, own: str, price: Formula | None) -> None:
        """Replace the share's open fraction with cash at this price."""
        self.shares[own] -= self._open_fractions[own.casefold()]
        self.cash += self._open_fractions[own.casefold()] * _value(price)

    def _rounded_cash(self) -> Fraction:
        return Fraction(rounded(self.cash, usual_decimals(self._currency)))

    def deliverable(self) -> Deliverable:
        whole, fractions = [], []
        for share, quantity in self.shares.items():
            count, rest = divmod(rounded(quantity, FRACTION_DECIMALS), 1)
            if count:
                whole.append(Holding(count, share))
            if rest:
                fractions.append(Holding(without_trailing_zeros(rest), share))
        cash = self._rounded_cash()
        return Deliverable.of(*whole, cash=Cash.of(cash, self._currency) if cash else None, fractions=fractions)

    def per_unit_of(self, size: Fraction) -> Deliverable:
        holdings = (Holding(trimmed(quantity / size), share) for share, quantity in self.shares.items() if quantity)
        cash = Cash(trimmed(self._rounded_cash() / size, least=usual_decimals(self._currency)), self._currency)
        return Deliverable(tuple(holdings), cash if cash.amount else None)
