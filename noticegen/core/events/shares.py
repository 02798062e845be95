"""Events that change the number or the nature of the shares."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.events.base import Company, Effect, Event, Setting, Underlying, term
from noticegen.core.findings import Finding
from noticegen.core.formula import ONE, Formula, at_least
from noticegen.core.money import Money
from noticegen.core.rounding import printed


@dataclass(frozen=True, kw_only=True)
class Split(Event):
    type = "split"
    uses_price = False
    changes_share_count_only = True

    before: Decimal | None = term("count", "This many shares before the split ...")
    after: Decimal | None = term("count", "... become this many after it")

    def effect(self, setting: Setting) -> Effect:
        factor = setting.quantity("before", self.before) / setting.quantity("after", self.after)
        return Effect(self, factor, setting.price * factor)

    @property
    def reverse(self) -> bool:
        return bool(self.before and self.after and self.before > self.after)

    def faults(self, underlying: Underlying, method: str) -> Iterator[Finding]:
        if self.after and self.before == self.after:
            message = f"{printed(self.after)} equals before, so nothing is split. Correct one of the two."
            yield Finding.error("contradiction", self.places["after"], message)


@dataclass(frozen=True, kw_only=True)
class Allotment(Event):
    """An event that gives `new` shares for every `held`."""

    new: Decimal | None = term("count", "This many new shares ...")
    held: Decimal | None = term("count", "... for this many shares held")

    def counts(self, setting: Setting) -> tuple[Formula, Formula]:
        return setting.quantity("new", self.new), setting.quantity("held", self.held)


@dataclass(frozen=True, kw_only=True)
class BonusIssue(Allotment):
    type = "bonus-issue"
    uses_price = False
    changes_share_count_only = True

    def effect(self, setting: Setting) -> Effect:
        new, held = self.counts(setting)
        factor = held / (held + new)
        return Effect(self, factor, setting.price * factor)


@dataclass(frozen=True, kw_only=True)
class RightsIssue(Allotment):
    type = "rights-issue"

    subscription_price: Money | None = term("amount_or_zero", "The price of one new share")
    dividend_disadvantage: Money | None = term("amount_or_zero", "The dividend that a new share misses", "never")

    def effect(self, setting: Setting) -> Effect:
        price, (new, held) = setting.price, self.counts(setting)
        subscription = setting.amount("subscription_price", self.subscription_price)
        disadvantage = setting.amount("dividend_disadvantage", self.dividend_disadvantage or Money(Decimal(0)))
        figures = {"subscription_price": subscription, "dividend_disadvantage": disadvantage}
        cost = subscription if disadvantage.figure == 0 else subscription + disadvantage
        if worthless := at_least(cost, price):
            return Effect(self, None, price, figures, passed_over="worthless")
        factor = (held * price + new * cost) / ((held + new) * price)
        return Effect(self, factor, (held * price + new * cost) / (held + new), figures, undecided=worthless is None)


@dataclass(frozen=True, kw_only=True)
class PartialTender(Event):
    type = "partial-tender"

    portion: Decimal | None = term("portion", "The part of all shares that the offer is for, as 20%")
    offer_price: Money | None = term("amount", "The price offered for one share")

    def effect(self, setting: Setting) -> Effect:
        price, portion = setting.price, setting.quantity("portion", self.portion, "%")
        offer = setting.amount("offer_price", self.offer_price)
        figures = {"offer_price": offer}
        if worthless := at_least(price, offer):
            return Effect(self, None, price, figures, passed_over="worthless")
        factor = (price - portion * offer) / ((ONE - portion) * price)
        return Effect(self, factor, (price - portion * offer) / (ONE - portion), figures, undecided=worthless is None)


@dataclass(frozen=True, kw_only=True)
class Demerger(Allotment):
    type = "demerger"
    methods = ("ratio", "basket")

    company: Company | None = term("company", "The company whose shares are distributed", "always")
    value: Money | None = term("amount", "The value of one new share; not needed with method: basket")

    def effect(self, setting: Setting) -> Effect:
        if setting.method == "basket":
            return Effect(self, None, setting.price)
        (new, held), value = self.counts(setting), setting.amount("value", self.value)
        after = setting.price - value * (new / held)
        return Effect(self, after / setting.price, after, {"value": value})

    def unset(self, method: str) -> list[str]:
        return [key for key in super().unset(method) if (key, method) != ("value", "basket")]


@dataclass(frozen=True, kw_only=True)
class Merger(Allotment):
    type = "merger"
    uses_price = False
    methods = ("replacement",)

    company: Company | None = term("company", "The acquirer", "always")

    def effect(self, setting: Setting) -> Effect:
        new, held = self.counts(setting)
        return Effect(self, held / new, setting.price * (held / new))


@dataclass(frozen=True, kw_only=True)
class CloseOut(Event):
    type = "close-out"
    uses_price = False
    methods = ("close-out",)

    reason: str | None = term("text", "Why the series end, as: a cash takeover", "always")

    def effect(self, setting: Setting) -> Effect:
        return Effect(self, None, setting.price)


@dataclass(frozen=True, kw_only=True)
class StatedFactor(Event):
    type = "stated-factor"
    uses_price = False

    factor: Decimal | None = term("count", "The factor, as decided")
    reason: str | None = term("text", "What it adjusts for, as: a rights issue", "always")

    def effect(self, setting: Setting) -> Effect:
        factor = setting.quantity("stated_factor", self.factor)
        return Effect(self, factor, setting.price * factor)
