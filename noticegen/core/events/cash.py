"""These events pay cash to the shareholder."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events.base import Effect, Entitlement, Event, EventContext, event_key
from noticegen.core.values.findings import Finding
from noticegen.core.values.formula import Formula, Quantity, at_least, derived, minimum_of
from noticegen.core.values.message import mention
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import Precision, decimals_of, printed

_EXTRAORDINARY_SHARE_PRECISION = Precision(6)
_TREATMENT_BY_CLASS = {
    "full": "both_in_full",
    "extraordinary-only": "extraordinary_only",
    "threshold": "ordinary_excess",
}
_NOT_ADJUSTED = {
    "class": "this dividend class is not adjusted for ordinary dividends",
    "threshold": "the dividend is within the threshold",
    "zero": "the amount is zero",
}


@dataclass(frozen=True, kw_only=True)
class Payment(Event):
    pays_cash = True
    lowers_prices = True
    can_have_entitlement = True

    def _effect_in_full(
        self, context: EventContext, cash: Formula, figures: dict[str, Quantity], treatment: str | None = None
    ) -> Effect:
        """Return the effect of a payment that is adjusted for in full. Paying 5 on 100 gives the factor 95 / 100."""
        after, entitlement = context.price - cash, Entitlement(pays=cash)
        return Effect(
            self, after / context.price, after, figures, cash=cash, treatment=treatment, entitlement=entitlement
        )


def _threshold(context: EventContext) -> Formula:
    return Quantity("threshold", context.underlying.dividend_threshold, "%") * context.price


def _class_is_known(event: Event, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
    if underlying.dividend_class is None and by_factor:
        yield Finding.error(
            "missing-key",
            event.places.home,
            "an ordinary dividend needs "
            + mention("underlying.dividend_class")
            + ". Set it to full, extraordinary-only or threshold.",
            lacks="dividend_class",
        )


@dataclass(frozen=True, kw_only=True)
class Dividend(Payment):
    """An ordinary dividend. The share's dividend class decides how much of it is adjusted for.

    For a dividend of 12 on a share at 100, class full gives the factor 88 / 100, and a threshold of 10% gives 88 / 90.
    Class extraordinary-only gives no adjustment.
    """

    type = "dividend"
    uses_dividend_class = "always"
    reasons_to_pass_over = _NOT_ADJUSTED

    amount: Money | None = event_key(
        "amount_or_zero", "Amount", "The dividend per share", symbol="D", quantity="dividend"
    )

    def effect(self, context: EventContext) -> Effect:
        price, dividend = context.price, context.amount("dividend", self.amount, per_share=True)
        dividend_class = context.underlying.dividend_class if context.by_class else "full"
        figures = {"dividend": dividend}
        unadjusted = Effect(self, None, price - dividend, figures, cash=dividend)
        if self.amount and not self.amount.figure:
            return replace(unadjusted, passed_over="zero", entitlement=Entitlement(pays=dividend))
        if dividend_class == "extraordinary-only":
            return replace(unadjusted, passed_over="class")
        if dividend_class != "threshold":
            return self._effect_in_full(context, dividend, figures, "in_full" if context.by_class else None)
        if within := at_least(_threshold(context), dividend):
            return replace(unadjusted, passed_over="threshold")
        factor = (price - dividend) / (price - _threshold(context))
        excess = Entitlement(pays=dividend - _threshold(context))
        return replace(unadjusted, factor=factor, undecided=within is None, treatment="excess", entitlement=excess)

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        return _class_is_known(self, underlying, by_factor)


@dataclass(frozen=True, kw_only=True)
class ExtraordinaryDividend(Payment):
    type = "extraordinary-dividend"
    uses_dividend_class = "sometimes"

    amount: Money | None = event_key(
        "amount",
        "Extraordinary dividend",
        "The extraordinary dividend per share",
        symbol="D_ext",
        quantity="extraordinary",
    )
    ordinary: Money | None = event_key(
        "amount_or_zero",
        "Ordinary dividend",
        "An ordinary dividend with the same ex-date",
        symbol="D_ord",
        needed="never",
        asked=True,
    )
    total: Money | None = event_key(
        "amount", "Total", "Instead of amount and ordinary: the whole dividend per share", needed="never"
    )
    extraordinary_share: Formula | None = event_key(
        "share", "Extraordinary share", "The extraordinary part of total, as 0.54 or 1.5/2.78", needed="never"
    )

    @property
    def from_total(self) -> bool:
        return self.total is not None or self.extraordinary_share is not None

    @property
    def variant(self) -> str | None:
        if self.from_total:
            return "from_total"
        return "with_ordinary" if self.has_ordinary else None

    @property
    def has_ordinary(self) -> bool:
        return self.from_total or bool(self.ordinary and self.ordinary.figure)

    def effect(self, context: EventContext) -> Effect:
        workings: tuple[Quantity, ...] = ()
        if self.from_total:
            share, declared, rest = self._parts_of_total(context)
            workings = (share, declared, rest)
            ordinary = context.in_contract_currency("ordinary", rest)
            extraordinary = context.in_contract_currency("extraordinary", declared)
            figures = {"extraordinary_share": share, "declared_extraordinary": declared}
        else:
            ordinary = context.amount("ordinary", self.ordinary or Money(Decimal(0)), per_share=True)
            extraordinary = context.amount("extraordinary", self.amount, per_share=True)
            figures = {}
        figures = {"ordinary": ordinary, "extraordinary": extraordinary, **figures}
        if not self.has_ordinary:
            return self._effect_in_full(context, extraordinary, figures)
        after = context.price - ordinary - extraordinary
        factor = after / self._price_less_unadjusted_part(context, ordinary)
        dividend_class = context.underlying.dividend_class if context.by_class else None
        both, treatment = ordinary + extraordinary, _TREATMENT_BY_CLASS.get(dividend_class or "")
        by_class = {"extraordinary-only": extraordinary, "threshold": both - minimum_of(ordinary, _threshold(context))}
        entitlement = Entitlement(pays=by_class.get(dividend_class or "", both))
        return Effect(self, factor, after, figures, workings, cash=both, treatment=treatment, entitlement=entitlement)

    def _parts_of_total(self, context: EventContext) -> tuple[Quantity, Quantity, Quantity]:
        """Return the extraordinary share of the total, the extraordinary amount, and the ordinary remainder."""
        total = context.declared("total", self.total)
        whole, unit, number = context.per_receipt(total), total.unit, context.number
        stated = self.extraordinary_share or Quantity("extraordinary_share")
        share = derived("extraordinary_share", stated, _EXTRAORDINARY_SHARE_PRECISION, event=number)
        precision = context.amount_precision
        extraordinary = derived("declared_extraordinary", share * whole, precision, unit=unit, event=number)
        least = precision.places
        exact = Precision(max(least, sum(decimals_of(q.figure) for q in whole.quantities() if q.figure)))
        rest = derived("declared_ordinary", whole - extraordinary, exact, least=least, unit=unit, event=number)
        return share, extraordinary, rest

    @staticmethod
    def _price_less_unadjusted_part(context: EventContext, ordinary: Quantity) -> Formula:
        price = context.price
        if context.underlying.dividend_class == "extraordinary-only":
            return price - ordinary
        if context.underlying.dividend_class != "threshold":
            return price
        within = at_least(_threshold(context), ordinary)
        if within is None:
            return price - minimum_of(ordinary, _threshold(context))
        return price - (ordinary if within else _threshold(context))

    def needs(self, by_factor: bool) -> list[str]:
        return ["total", "extraordinary_share"] if self.from_total else ["amount"]

    def findings(self, underlying: Underlying, by_factor: bool) -> Iterator[Finding]:
        if self.has_ordinary:
            yield from _class_is_known(self, underlying, by_factor)
        for key in ("amount", "ordinary"):
            if self.from_total and (amount := getattr(self, key)):
                share = mention("extraordinary_share")
                problem = f"{printed(amount.figure)} cannot be given together with total or " + share
                remedy = ". Give either amount and ordinary, or total and " + share + "."
                yield Finding.error("contradiction", self.places[key], problem + remedy)


@dataclass(frozen=True, kw_only=True)
class CapitalRepayment(Payment):
    type = "capital-repayment"

    amount: Money | None = event_key("amount", "Amount", "The repayment per share", symbol="C", quantity="repayment")

    def effect(self, context: EventContext) -> Effect:
        repayment = context.amount("repayment", self.amount, per_share=True)
        return self._effect_in_full(context, repayment, {"amount": repayment})


@dataclass(frozen=True, kw_only=True)
class Redemption(CapitalRepayment):
    """A split with mandatory redemption. The extra shares are redeemed at once, so it amounts to a repayment."""

    type = "redemption"

    amount: Money | None = event_key(
        "amount", "Amount", "What is paid for each redemption share", symbol="C", quantity="repayment"
    )
    new: Decimal = event_key(
        "count", "Redemption shares", "If not 1: this many redemption shares ...", Decimal(1),
        symbol="n_new", needed="never", asked=True,
    )  # fmt: skip
    held: Decimal = event_key(
        "count", "Shares held", "... for this many shares held, if not 1", Decimal(1),
        symbol="n_held", needed="never", asked=True,
    )  # fmt: skip

    @property
    def variant(self) -> str | None:
        return None if self.new == self.held else "with_ratio"

    def effect(self, context: EventContext) -> Effect:
        amount = context.amount("repayment", self.amount, per_share=True)
        cash: Formula = amount
        if self.new != self.held:
            cash = amount * context.quantity("new", self.new) / context.quantity("held", self.held)
        return self._effect_in_full(context, cash, {"amount": amount}, treatment="not_delivered")


@dataclass(frozen=True, kw_only=True)
class CashInLieu(Event):
    """This event sets the price at which cash is paid for the fractions of a share that an earlier event left."""

    type = "cash-in-lieu"
    uses_price = False
    gives_factor = False
    can_have_entitlement = True
    settles_fractions = True

    amount: Money | None = event_key(
        "amount", "Amount", "The price of a whole share at which fractions are paid", symbol="C", quantity="in_lieu"
    )

    def effect(self, context: EventContext) -> Effect:
        amount = context.amount("in_lieu", self.amount)
        return Effect(self, None, context.price, {"amount": amount}, entitlement=Entitlement(pays=amount))

    def order_problem(self, is_first: bool, is_last: bool) -> str | None:
        return None if is_first and is_last else "cash in lieu stands alone. Give the other events their own notice."
