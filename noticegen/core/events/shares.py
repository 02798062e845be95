"""These events distribute shares or change their number. A factor that the exchange simply states is here too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.events.base import Effect, Entitlement, Event, EventContext, event_key
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import ONE, Formula, Number, at_least
from noticegen.core.values.keys import section
from noticegen.core.values.message import mention
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import printed

COMPANY = section(Company, main_key="name")
_WORTHLESS = {"worthless": "at the cum price, the offer is worth nothing to a shareholder"}


def _only_by_deliverable(event: Event, *names: str) -> Iterator[Finding]:
    for name in names:
        if getattr(event, name):
            remedy = "Set " + mention("method", "deliverable") + ", or remove this."
            yield Finding.warning(
                "unused-key",
                event.places[name],
                "this has no effect when the event is adjusted for by a factor. " + remedy,
            )


@dataclass(frozen=True, kw_only=True)
class Split(Event):
    type = "split"
    uses_price = False
    changes_share_count_only = True
    can_have_entitlement = True

    before: Decimal | None = event_key(
        "count", "Shares before", "This many shares before the split ...", symbol="n_before"
    )
    after: Decimal | None = event_key("count", "Shares after", "... become this many after it", symbol="n_after")
    round_up: bool | None = event_key(
        "flag", "Round up", "By deliverable: whether a fraction becomes a whole share, and not cash", needed="never"
    )

    def effect(self, context: EventContext) -> Effect:
        before, after = context.quantity("before", self.before), context.quantity("after", self.after)
        factor, rounds_up = before / after, bool(self.round_up) and not context.by_factor
        entitlement, treatment = Entitlement(after / before, rounds_up=rounds_up), "rounded_up" if rounds_up else None
        return Effect(self, factor, context.price * factor, treatment=treatment, entitlement=entitlement)

    @property
    def variant(self) -> str | None:
        return "reverse" if self.reverse else None

    @property
    def reverse(self) -> bool:
        return bool(self.before and self.after and self.before > self.after)

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        if self.after and self.before == self.after:
            message = f"{printed(self.after)} equals before, so nothing is split. Correct one of the two."
            yield Finding.error("contradiction", self.places["after"], message)
        if by_factor:
            yield from _only_by_deliverable(self, "round_up")


@dataclass(frozen=True, kw_only=True)
class Allotment(Event):
    """An event that gives `new` shares for every `held`."""

    new: Decimal | None = event_key("count", "New shares", "This many new shares ...", symbol="n_new")
    held: Decimal | None = event_key("count", "Shares held", "... for this many shares held", symbol="n_held")

    def new_and_held(self, context: EventContext) -> tuple[Formula, Formula]:
        return context.quantity("new", self.new), context.quantity("held", self.held)


@dataclass(frozen=True, kw_only=True)
class BonusIssue(Allotment):
    type = "bonus-issue"
    lowers_prices = True
    uses_price = False
    changes_share_count_only = True
    can_have_entitlement = True

    def effect(self, context: EventContext) -> Effect:
        new, held = self.new_and_held(context)
        factor = held / (held + new)
        return Effect(self, factor, context.price * factor, entitlement=Entitlement((held + new) / held))


@dataclass(frozen=True, kw_only=True)
class RightsIssue(Allotment):
    type = "rights-issue"
    can_have_entitlement = True
    lowers_prices = True
    reasons_to_pass_over = _WORTHLESS

    subscription_price: Money | None = event_key(
        "amount_or_zero", "Subscription price", "The price of one new share", symbol="S"
    )
    dividend_disadvantage: Money | None = event_key(
        "amount_or_zero", "Dividend disadvantage", "The dividend that a new share misses", symbol="d", needed="never"
    )
    rights: Company | None = event_key(
        COMPANY, "Rights", "By deliverable: the name and symbol under which the rights trade", needed="never"
    )
    rights_per_share: Decimal | None = event_key(
        "count", "Rights per share", "By deliverable: the rights that one share gets, if not 1", needed="never"
    )
    is_delivered: bool = False
    """Whether contracts deliver the rights. If not, the number of shares in a basket is divided by the factor."""

    @property
    def has_entitlement(self) -> bool:
        return self.is_delivered

    def as_delivered(self, is_named: bool) -> Self:
        return replace(self, is_delivered=is_named)

    @property
    def variant(self) -> str | None:
        return "with_disadvantage" if self.dividend_disadvantage and self.dividend_disadvantage.figure else None

    def effect(self, context: EventContext) -> Effect:
        price = context.price
        new, held = self.new_and_held(context)
        subscription = context.amount("subscription_price", self.subscription_price)
        disadvantage = context.amount("dividend_disadvantage", self.dividend_disadvantage or Money(Decimal(0)))
        figures = {"subscription_price": subscription, "dividend_disadvantage": disadvantage}
        if self.is_delivered:
            entitlement = Entitlement(ONE, self.rights, Number(self.rights_per_share or Decimal(1)))
            treatment = "delivered" if self.rights else "delivered_open"
            return Effect(self, None, price, figures, treatment=treatment, entitlement=entitlement)
        cost = subscription if disadvantage.figure == 0 else subscription + disadvantage
        if worthless := at_least(cost, price):
            return Effect(self, None, price, figures, passed_over="worthless")
        factor = (held * price + new * cost) / ((held + new) * price)
        return Effect(self, factor, (held * price + new * cost) / (held + new), figures, undecided=worthless is None)

    def needs(self, by_factor: bool) -> list[str]:
        return super().needs(by_factor) + (["rights"] if self.is_delivered else [])

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        return _only_by_deliverable(self, "rights", "rights_per_share") if by_factor else iter(())


@dataclass(frozen=True, kw_only=True)
class PartialTender(Event):
    type = "partial-tender"
    lowers_prices = True
    reasons_to_pass_over = _WORTHLESS

    portion: Decimal | None = event_key(
        "percentage", "Portion", "The part of all shares that the offer is for, as 20%", symbol="f"
    )
    offer_price: Money | None = event_key("amount", "Offer price", "The price offered for one share", symbol="T")

    def effect(self, context: EventContext) -> Effect:
        price, portion = context.price, context.quantity("portion", self.portion, "%")
        offer = context.amount("offer_price", self.offer_price)
        figures = {"offer_price": offer}
        if worthless := at_least(price, offer):
            return Effect(self, None, price, figures, passed_over="worthless")
        factor = (price - portion * offer) / ((ONE - portion) * price)
        return Effect(self, factor, (price - portion * offer) / (ONE - portion), figures, undecided=worthless is None)


@dataclass(frozen=True, kw_only=True)
class Demerger(Allotment):
    type = "demerger"
    asked_first = "method"
    can_have_entitlement = True
    lowers_prices = True

    company: Company | None = event_key(COMPANY, "Company", "The company whose shares are distributed", needed="always")
    value: Money | None = event_key(
        "amount", "Value", "The value of one new share; only the ratio method needs it", symbol="V"
    )

    @property
    def cases(self) -> tuple[str, ...]:
        return ("valued-demerger", self.type) if self.value else (self.type,)

    def effect(self, context: EventContext) -> Effect:
        new, held = self.new_and_held(context)
        if not context.by_factor:
            return Effect(self, None, context.price, entitlement=Entitlement(ONE, self.company, new / held))
        value = context.amount("value", self.value)
        after = context.price - value * (new / held)
        return Effect(self, after / context.price, after, {"value": value})

    def needs(self, by_factor: bool) -> list[str]:
        return [name for name in super().needs(by_factor) if by_factor or name != "value"]


@dataclass(frozen=True, kw_only=True)
class StatedFactor(Event):
    type = "stated-factor"
    uses_price = False

    factor: Decimal | None = event_key(
        "number", "Factor", "The factor, as decided", symbol="F", quantity="stated_factor"
    )
    reason: str | None = event_key("text", "Reason", "What it adjusts for, as: a rights issue", needed="always")

    def effect(self, context: EventContext) -> Effect:
        factor = context.quantity("stated_factor", self.factor)
        return Effect(self, factor, context.price * factor, treatment="by_decision")
