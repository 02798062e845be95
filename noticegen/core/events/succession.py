"""After these events the share is replaced by another, has a new name, or no longer exists."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from noticegen.core.contracts.underlying import Company, NewIdentifiers, Underlying
from noticegen.core.events.base import Effect, Entitlement, Event, EventContext, event_key
from noticegen.core.events.shares import COMPANY, Allotment
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import ONE, ZERO
from noticegen.core.values.keys import Choice, key, section
from noticegen.core.values.message import mention
from noticegen.core.values.money import Money, is_minor, major
from noticegen.core.values.rounding import printed


@dataclass(frozen=True, kw_only=True)
class Merger(Allotment):
    type = "merger"
    asked_first = "cash"
    can_have_entitlement = True
    uses_price = False

    company: Company | None = event_key(COMPANY, "Company", "The acquirer", needed="always")
    cash: Money | None = event_key(
        "amount_or_zero", "Cash", "Cash for each old share, beside the new shares", symbol="C", needed="never"
    )
    value: Money | None = event_key(
        "amount", "Value", "With cash: the value of one of the acquirer's shares", symbol="V", needed="never"
    )
    offer: bool | None = event_key("flag", "Offer", "Whether it is a takeover offer", needed="never")
    is_all_cash: bool = False
    """Whether holders get no shares. Under the deliverable method, a merger with cash and no ratio means that.

    With `cash: 0` they get nothing at all, which takes a worthless share or a lapsed right out of the deliverable.
    """

    def as_delivered(self, is_named: bool) -> Self:
        has_shares = self.new or self.held or (self.company and (self.company.symbol or self.company.isin))
        return replace(self, is_all_cash=self.cash is not None and not has_shares)

    @property
    def has_cash(self) -> bool:
        return bool(self.cash and self.cash.figure)

    @property
    def variant(self) -> str | None:
        if self.is_all_cash and not self.has_cash:
            return "for_nothing"
        words = ["offer"] if self.offer else []
        if self.has_cash:
            words.append("for_cash" if self.is_all_cash else "with_cash")
        return "_".join(words) or None

    @property
    def has_exact_terms(self) -> bool:
        return not self.has_cash

    @property
    def successor(self) -> Company | None:
        return None if self.is_all_cash else self.company

    def effect(self, context: EventContext) -> Effect:
        new, held = self.new_and_held(context)
        if not context.by_factor:
            paid = {"cash": context.amount("cash", self.cash)} if self.has_cash else {}
            shares = None if self.is_all_cash else new / held
            entitlement = Entitlement(keeps=ZERO, company=self.successor, gives=shares, pays=paid.get("cash"))
            return Effect(self, None, context.price, paid, entitlement=entitlement)
        if not self.has_cash:
            return Effect(self, held / new, context.price * (held / new))
        cash, value = context.amount("cash", self.cash), context.amount("value", self.value)
        factor = ONE / (new / held + cash / value)
        return Effect(self, factor, context.price * factor, {"cash": cash, "value": value})

    def needs(self, by_factor: bool) -> list[str]:
        if self.is_all_cash:
            return ["company"] if self.has_cash else []
        return super().needs(by_factor) + (["value"] if self.has_cash and by_factor else [])

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        if self.value and self.cash is None:
            message = "the acquirer's value is used only with cash. Add " + mention("cash") + ", or remove this."
            yield Finding.warning("unused-key", self.places["value"], message)

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        return None if is_last else "a merger replaces the share. Make it the last event."


@dataclass(frozen=True, kw_only=True)
class CashTakeoverInBasket(Event):
    type = "cash-takeover-in-basket"
    only_in_baskets = True
    can_have_entitlement = True
    uses_price = False
    gives_factor = False

    company: Company | None = event_key(COMPANY, "Company", "The acquirer", needed="always")
    cash: Money | None = event_key("amount", "Cash", "The cash that is paid for each share", symbol="C")

    def effect(self, context: EventContext) -> Effect:
        cash = context.amount("cash", self.cash)
        entitlement = Entitlement(keeps=ZERO, pays=cash)
        return Effect(self, None, context.price, {"cash": cash}, entitlement=entitlement)

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        return None if is_first and is_last else "a cash takeover stands alone. Give the other events their own notice."


@dataclass(frozen=True, kw_only=True)
class IdentifierChange(Event):
    type = "identifier-change"
    only_renames = True
    uses_price = False
    gives_factor = False

    company: NewIdentifiers | None = event_key(
        section(NewIdentifiers, main_key="name"), "New identifiers", "Whichever of name, symbol and ISIN is new"
    )

    def effect(self, context: EventContext) -> Effect:
        return Effect(self, None, context.price)

    @property
    def variant(self) -> str | None:
        """The identifiers that it names, as name_and_symbol."""
        return "_and_".join(name for name, value in vars(self.company or NewIdentifiers()).items() if value) or None

    @property
    def renaming(self) -> NewIdentifiers | None:
        return self.company

    @property
    def new_symbol(self) -> str | None:
        return self.company.symbol if self.company else None

    def changed(self, underlying: Underlying) -> NewIdentifiers:
        """Return the identifiers that differ from the share's present ones."""
        new = self.company or NewIdentifiers()
        return NewIdentifiers(
            name=None if new.name == underlying.name else new.name,
            symbol=None if (new.symbol,) == underlying.symbols else new.symbol,
            isin=None if new.isin == underlying.isin else new.isin,
        )

    def unset(self, by_factor: bool) -> list[str]:
        return ["company"] if self.company in (None, NewIdentifiers()) else []

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        if not self.unset(by_factor) and self.changed(underlying) == NewIdentifiers():
            remedy = "Give the new identifiers here, and the old under " + mention("underlying") + "."
            message = "this is what the share is called now. " + remedy
            yield Finding.error("contradiction", self.places["company"], message)

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        return None if is_last else "the other events name the share as it was. Make this the last event."


@dataclass(frozen=True)
class ExpectedDividend:
    ex_date: datetime.date = key("date", "Ex-date", "Its ex-date", required=True)
    amount: Money = key("amount", "Amount", "The amount per share", required=True)


@dataclass(frozen=True)
class FairValue:
    rate: Decimal | None = key("interest_rate", "Interest rate", "Continuously compounded, as 3%", asked=True)
    volatility: Decimal | None = key("volatility", "Volatility", "Of series that have none of their own", asked=True)
    dividends: tuple[ExpectedDividend, ...] = key(
        section(ExpectedDividend),
        "Dividends",
        "Those that were expected before the last expiry",
        shape="list",
        most=100,
    )
    steps: int = key("steps", "Steps", "Of the binomial tree, if not 100", 100)
    style: str = key(Choice({"american": "American", "european": "European"}), "Style", "Of the options", "american")


@dataclass(frozen=True, kw_only=True)
class CloseOut(Event):
    type = "close-out"
    asked_first = "fair_value"
    uses_price = False
    gives_factor = False

    reason: str | None = event_key("text", "Reason", "Why the series end, as: a cash takeover", needed="always")
    fair_value: FairValue | None = event_key(
        section(FairValue),
        "Fair value",
        "To have the values calculated. Without it, the table of series must state them",
        needed="never",
    )

    def effect(self, context: EventContext) -> Effect:
        return Effect(self, None, context.price)

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        own, where = underlying.currency, self.places["fair_value.dividends"]
        dividends = self.fair_value.dividends if self.fair_value else ()
        for dividend in dividends:
            currency, figure = dividend.amount.currency, printed(dividend.amount.figure)
            if currency is None and is_minor(own):
                message = f"{figure} could be in {major(own)} or {own}. Write the currency before it."
                yield Finding.error("ambiguous", where, message)
            elif currency and major(currency) != major(own):
                message = f"{currency} {figure} is not in the share's currency. Give it in {own}."
                yield Finding.error("no-exchange-rate", where, message)
        if len(set(dividends)) < len(dividends):
            yield Finding.error("contradiction", where, "the same dividend is listed twice. Keep one.")

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        return None if is_first and is_last else "a close-out ends the series. Remove the other events."
