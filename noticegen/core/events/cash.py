"""Events that pay cash to the shareholder."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.events.base import Effect, Event, Setting, Underlying, term
from noticegen.core.findings import Finding
from noticegen.core.formula import Formula, Quantity, at_least, derived, lesser
from noticegen.core.money import Money
from noticegen.core.rounding import SHARE_DECIMALS, decimals_of, printed

CASH_METHODS = ("ratio", "reduction")


def _threshold(setting: Setting) -> Formula:
    return Quantity("threshold", setting.underlying.dividend_threshold, "%") * setting.price


def _class_is_known(event: Event, underlying: Underlying, method: str) -> Iterator[Finding]:
    if underlying.dividend_class is None and method != "reduction":
        yield Finding.error(
            "missing-key",
            event.places.home,
            "an ordinary dividend needs underlying.dividend_class. Set it to full, extraordinary-only or threshold.",
            lacks="dividend_class",
        )


@dataclass(frozen=True, kw_only=True)
class Dividend(Event):
    type = "dividend"
    uses_dividend_class = True
    methods = CASH_METHODS

    amount: Money | None = term("amount_or_zero", "The dividend per share")

    def effect(self, setting: Setting) -> Effect:
        price, dividend = setting.price, setting.amount("dividend", self.amount, per_share=True)
        dividend_class = "full" if setting.method == "reduction" else setting.underlying.dividend_class
        factor: Formula | None = None
        passed_over, undecided = None, False
        if self.amount and not self.amount.figure:
            passed_over = "zero"
        elif dividend_class == "extraordinary-only":
            passed_over = "class"
        elif dividend_class != "threshold":
            factor = (price - dividend) / price
        elif within := at_least(_threshold(setting), dividend):
            passed_over = "threshold"
        else:
            factor, undecided = (price - dividend) / (price - _threshold(setting)), within is None
        return Effect(self, factor, price - dividend, {"dividend": dividend}, (), dividend, passed_over, undecided)

    def faults(self, underlying: Underlying, method: str) -> Iterator[Finding]:
        return _class_is_known(self, underlying, method)


@dataclass(frozen=True, kw_only=True)
class ExtraordinaryDividend(Event):
    type = "extraordinary-dividend"
    uses_dividend_class = True
    methods = CASH_METHODS

    amount: Money | None = term("amount", "The extraordinary dividend per share")
    ordinary: Money | None = term("amount_or_zero", "An ordinary dividend with the same ex-date", "never")
    total: Money | None = term("amount", "Instead of amount and ordinary: the whole dividend per share", "never")
    extraordinary_share: Formula | None = term("share", "The extraordinary part of total, as 0.54 or 1.5/2.78", "never")

    @property
    def from_total(self) -> bool:
        return self.total is not None or self.extraordinary_share is not None

    @property
    def has_ordinary(self) -> bool:
        return self.from_total or bool(self.ordinary and self.ordinary.figure)

    def effect(self, setting: Setting) -> Effect:
        workings: tuple[Quantity, ...] = ()
        if self.from_total:
            workings = share, declared, rest = self._parts_of_total(setting)
            ordinary = setting.in_contract_currency("ordinary", rest)
            extraordinary = setting.in_contract_currency("extraordinary", declared)
            figures = {"extraordinary_share": share, "declared_extraordinary": declared}
        else:
            ordinary = setting.amount("ordinary", self.ordinary or Money(Decimal(0)), per_share=True)
            extraordinary = setting.amount("extraordinary", self.amount, per_share=True)
            figures = {}
        figures = {"ordinary": ordinary, "extraordinary": extraordinary, **figures}
        price = setting.price
        if not self.has_ordinary:
            after = price - extraordinary
            return Effect(self, after / price, after, figures, cash=extraordinary)
        after = price - ordinary - extraordinary
        factor = after / self._price_less_unadjusted_part(setting, ordinary)
        return Effect(self, factor, after, figures, workings, ordinary + extraordinary)

    def _parts_of_total(self, setting: Setting) -> tuple[Quantity, Quantity, Quantity]:
        total = setting.declared("total", self.total)
        whole, unit, number = setting.per_receipt(total), total.unit, setting.number
        stated = self.extraordinary_share or Quantity("extraordinary_share")
        share = derived("extraordinary_share", stated, SHARE_DECIMALS, event=number)
        decimals = setting.rounding.amount
        extraordinary = derived("declared_extraordinary", share * whole, decimals, unit=unit, event=number)
        exact = max(decimals, sum(decimals_of(q.figure) for q in whole.quantities() if q.figure))
        rest = derived("declared_ordinary", whole - extraordinary, exact, least=decimals, unit=unit, event=number)
        return share, extraordinary, rest

    @staticmethod
    def _price_less_unadjusted_part(setting: Setting, ordinary: Quantity) -> Formula:
        price = setting.price
        if setting.underlying.dividend_class == "extraordinary-only":
            return price - ordinary
        if setting.underlying.dividend_class != "threshold":
            return price
        within = at_least(_threshold(setting), ordinary)
        if within is None:
            return price - lesser(ordinary, _threshold(setting))
        return price - (ordinary if within else _threshold(setting))

    def unset(self, method: str) -> list[str]:
        keys = ["total", "extraordinary_share"] if self.from_total else ["amount"]
        return [key for key in keys if getattr(self, key) is None]

    def faults(self, underlying: Underlying, method: str) -> Iterator[Finding]:
        if self.has_ordinary:
            yield from _class_is_known(self, underlying, method)
        for key in ("amount", "ordinary"):
            if self.from_total and (amount := getattr(self, key)):
                yield Finding.error(
                    "contradiction",
                    self.places[key],
                    f"{printed(amount.figure)} cannot stand beside total or extraordinary_share. "
                    "Give either amount and ordinary, or total and extraordinary_share.",
                )


@dataclass(frozen=True, kw_only=True)
class CapitalRepayment(Event):
    type = "capital-repayment"
    methods = CASH_METHODS

    amount: Money | None = term("amount", "The repayment or redemption amount per share")

    def effect(self, setting: Setting) -> Effect:
        price, repayment = setting.price, setting.amount("repayment", self.amount, per_share=True)
        return Effect(self, (price - repayment) / price, price - repayment, {"amount": repayment}, cash=repayment)
