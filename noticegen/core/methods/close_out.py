"""The series end, and are settled in cash: at stated values, or at fair value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.adjustment import Adjustment
from noticegen.core.contracts.series import Restated, Series
from noticegen.core.events import Effect, Event
from noticegen.core.events.succession import CloseOut, FairValue
from noticegen.core.findings import Finding, refusal
from noticegen.core.formula import Quantity
from noticegen.core.methods.base import Method
from noticegen.core.methods.formulas import Formulas
from noticegen.core.money import in_units
from noticegen.core.rounding import shifted
from noticegen.core.valuation import CannotValue, Market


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
        elif series.row.price is None and (lack := _lack(adjustment, series)):
            column, problem = lack
            yield Finding.error("no-settlement-value", where.at(column), f"{series.label} {problem}")

    def restate(self, terms: Formulas, series: Series) -> Restated:
        model = fair_value_of(terms.adjustment)
        if series.row.price is not None or model is None:
            return Restated(series, None, series.row.price, closed_out=True)
        volatility = None if series.is_future else series.row.volatility or model.volatility
        try:
            value = _fair_value(terms, model, series, volatility)
        except CannotValue as error:
            raise refusal("no-settlement-value", series.row.where, f"for {series.label}, {error}") from None
        figure = terms.adjustment.venue.rounding.of_price(series.kind)(Fraction(value))
        return Restated(series, None, figure, closed_out=True, volatility=volatility)


def fair_value_of(adjustment: Adjustment) -> FairValue | None:
    return next((event.fair_value for event in adjustment.events if isinstance(event, CloseOut)), None)


def _lack(adjustment: Adjustment, series: Series) -> tuple[str, str] | None:
    """The column that keeps the series from being valued, and why."""
    model, today = fair_value_of(adjustment), adjustment.adjustment_date
    expiry = series.expiry.date if series.expiry else None
    if model is None:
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


def _fair_value(terms: Formulas, model: FairValue, series: Series, volatility: Decimal | None) -> Decimal:
    today, currency = terms.adjustment.adjustment_date, terms.adjustment.underlying.currency
    assert today and terms.price.figure and model.rate is not None and series.expiry and series.expiry.date
    dividends = [((one.ex_date - today).days, in_units(one.amount, currency)) for one in model.dividends]
    market, days = Market(terms.price.figure, shifted(model.rate, -2), dividends), (series.expiry.date - today).days
    if series.strike is None or volatility is None:
        return market.future(days)
    style = {"call": series.kind != "put", "american": model.style == "american"}
    return market.option(series.strike, days, shifted(volatility, -2), steps=model.steps, **style)
