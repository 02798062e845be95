"""The series end, and are settled in cash: at stated values, or at fair value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Event
from noticegen.core.events.succession import CloseOut, FairValue
from noticegen.core.methods.base import Method, Revised
from noticegen.core.methods.formulas import Formulas
from noticegen.core.methods.valuation import CannotValue, Market
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, refusal
from noticegen.core.values.formula import Quantity
from noticegen.core.values.money import Cash, in_units
from noticegen.core.values.rounding import shifted


class CloseOutMethod(Method):
    name = "close-out"
    is_implied = True
    closes_out = True

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, CloseOut)

    def formulas(self, adjustment: Adjustment, effects: Sequence[Effect], price: Quantity) -> Formulas:
        return Formulas(adjustment, price, needs_price=fair_value_of(adjustment) is not None)

    def faults(self, terms: Formulas) -> Iterator[Finding]:
        model = fair_value_of(terms.adjustment)
        if model and model.rate is None:
            where = terms.adjustment.events[0].places["fair_value.rate"]
            yield Finding.missing(where, "Add the interest rate, as 3%.")
        if model and terms.adjustment.adjustment_date is None:
            remedy = "Fair values are calculated as of that day."
            yield replace(Finding.missing(terms.adjustment.places["adjustment_date"], remedy), lacks="ex_date")

    def series_faults(self, terms: Formulas, series: Series) -> Iterator[Finding]:
        adjustment, where = terms.adjustment, series.row.where
        if series.deliverable and len(series.deliverable.holdings) > 1:
            message = (
                f"{series.label} delivers the basket {series.deliverable}, and a close-out of one share of a basket "
                "is not supported. Take the row out, and say in notes what happens to it."
            )
            yield Finding.error("basket-close-out", where.at("deliverable"), message)
        elif series.row.price is None and (lack := keeps_from_model(adjustment, series)):
            column, problem = lack
            yield Finding.error("no-settlement-value", where.at(column), f"{series.label} {problem}")

    def revise(self, terms: Formulas, series: Series) -> Revised:
        value, volatility = series.row.price, None
        if value is None:
            try:
                value, volatility = model_value(terms, series)
            except CannotValue as error:
                raise refusal("no-settlement-value", series.row.where, f"for {series.label}, {error}") from None
        paid = series.price if series.is_future else Decimal(0)
        cash = None
        if series.size and paid is not None:
            cash = Cash.of(
                (Fraction(value) - Fraction(paid)) * Fraction(series.size), terms.adjustment.underlying.currency
            )
        return Revised(None, None, cash=cash, settlement=value, volatility=volatility)

    def revise_basket(self, terms: Formulas, series: Series, basket: Deliverable) -> Revised:
        return self.revise(terms, series)


def fair_value_of(adjustment: Adjustment) -> FairValue | None:
    return next((event.fair_value for event in adjustment.events if isinstance(event, CloseOut)), None)


def keeps_from_model(adjustment: Adjustment, series: Series) -> tuple[str, str] | None:
    """The column that keeps the series from being valued, and why."""
    model, today = fair_value_of(adjustment), adjustment.adjustment_date
    expiry = series.expiry.date if series.expiry else None
    if model is None:
        if adjustment.places["series"] == adjustment.places["instruments"]:
            remedy = "Give the values in a table under series, or have them calculated with fair_value."
            return "price", f"has no settlement value: a price in the instrument list does not count. {remedy}"
        return "price", "has no settlement value. Give it in the price column; 0 if it is worthless."
    if series.kind == "dividend-future" or series.deliverable:
        return "price", "is no contract on just the share, so the model does not value it. State its price."
    if series.kind == "option":
        return "kind", "could be a call or a put. Say which."
    if expiry is None:
        return "expiry", "needs the day of its expiry for a fair value. Write it as 2024-12-20."
    if today and expiry < today:
        return "expiry", f"expired before {today}. Take it out."
    if not (series.is_future or series.row.volatility or model.volatility):
        return "volatility", "has no volatility. Give it in this column or under fair_value, as 28%."
    return None


def model_value(terms: Formulas, series: Series) -> tuple[Decimal, Decimal | None]:
    """The rounded fair value, and the volatility that it rests on."""
    adjustment, model = terms.adjustment, fair_value_of(terms.adjustment)
    today, currency = adjustment.adjustment_date, adjustment.underlying.currency
    assert model and today and terms.price.figure and model.rate is not None and series.expiry and series.expiry.date
    expected = model.dividends if adjustment.venue.deducts_dividends(series.product) else ()
    dividends = [((dividend.ex_date - today).days, in_units(dividend.amount, currency)) for dividend in expected]
    market, days = Market(terms.price.figure, shifted(model.rate, -2), dividends), (series.expiry.date - today).days
    volatility = None if series.is_future else series.row.volatility or model.volatility
    if series.strike is None or volatility is None:
        value = market.future(days)
    else:
        style = {"call": series.kind != "put", "american": model.style == "american"}
        value = market.option(series.strike, days, shifted(volatility, -2), steps=model.steps, **style)
    return adjustment.venue.rounding.of_value(series.kind)(Fraction(value)), volatility
