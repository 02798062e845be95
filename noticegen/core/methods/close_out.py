"""Under the close-out method, the series end and are settled in cash at stated values or at fair value.

A share with the price 0 needs no model. Its calls and futures are worth nothing, and its puts are worth their strike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.series import Series
from noticegen.core.events import Event
from noticegen.core.events.succession import CloseOut, FairValue
from noticegen.core.methods.terms import AppliedEvents, Terms
from noticegen.core.methods.valuation import CannotValue, Market
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.method_name import MethodName
from noticegen.core.values.findings import Finding, refusal
from noticegen.core.values.message import Text, mention
from noticegen.core.values.money import in_units
from noticegen.core.values.rounding import decimals_of, padded, printed, shifted

FAR_FROM_THE_MODEL = Decimal("0.02")
"""The part of the share's price by which a stated value may differ from the model's without a warning."""


def fair_value_of(adjustment: Adjustment) -> FairValue | None:
    return next((event.fair_value for event in adjustment.events if isinstance(event, CloseOut)), None)


def value_on_worthless_share(contract: Contract) -> Decimal:
    return contract.strike if contract.strike and contract.kind is ContractKind.PUT else Decimal(0)


class CloseOutTerms(Terms):
    name = MethodName.CLOSE_OUT
    restates = False

    @classmethod
    def applies_to(cls, event: type[Event]) -> bool:
        return issubclass(event, CloseOut)

    def __init__(self, events: AppliedEvents) -> None:
        super().__init__(events)
        self.model = fair_value_of(self.adjustment)

    @property
    def needs_price(self) -> bool:
        return self.model is not None

    def restate(self, series: Series) -> ContractChange:
        value, volatility = series.row.price, None
        if value is None:
            try:
                value, volatility = self._model_value(series)
            except CannotValue as error:
                message = f"for {series.contract.label}, {error}"
                raise refusal("no-settlement-value", series.row.where, message) from None
        change = replace(self.rule.unchanged(series), settlement=value, volatility=volatility)
        return replace(change, cash=change.cash_at(series.futures_price))

    def _model_value(self, series: Series) -> tuple[Decimal, Decimal | None]:
        """Return the rounded fair value, and the volatility that it rests on."""
        contract, model, venue = series.contract, self.model, self.adjustment.venue
        if model is None:
            return padded(value_on_worthless_share(contract), venue.rounding.of_value(contract.kind).places), None
        today, currency = self.adjustment.adjustment_date, self.adjustment.underlying.currency
        assert model.rate is not None and today and self.price.figure is not None
        assert contract.expiry and contract.expiry.date
        expected = model.dividends if venue.deducts_dividends(contract.product) else ()
        dividends = [((dividend.ex_date - today).days, in_units(dividend.amount, currency)) for dividend in expected]
        market = Market(self.price.figure, shifted(model.rate, -2), dividends)
        days = (contract.expiry.date - today).days
        volatility = None if contract.is_future else series.row.volatility or model.volatility
        if contract.strike is None or volatility is None:
            value = market.future(days)
        else:
            style = {"call": contract.kind is not ContractKind.PUT, "american": model.style == "american"}
            value = market.option(contract.strike, days, shifted(volatility, -2), steps=model.steps, **style)
        return venue.rounding.of_value(contract.kind)(Fraction(value)), volatility

    def _why_not_valued(self, series: Series) -> tuple[str, Text] | None:
        """Return the column that keeps the model from valuing the series, and the problem with it."""
        contract, places, today = series.contract, self.adjustment.places, self.adjustment.adjustment_date
        expiry = contract.expiry.date if contract.expiry else None
        can_value = self.model is not None or self.price.figure == 0
        if not can_value and places["series"] == places["instruments"]:
            problem = "has no settlement value: a price in the instrument list does not count. "
            in_table = "Give the values in a table under " + mention("series")
            return "price", problem + in_table + ", or have them calculated with " + mention("fair_value") + "."
        if not can_value:
            return "price", "has no settlement value. Give it in the price column; 0 if it is worthless."
        if contract.kind is ContractKind.DIVIDEND_FUTURE or contract.basket:
            return "price", "is not a contract on the share alone, so the model does not value it. State its price."
        if contract.kind is ContractKind.OPTION:
            return "kind", "could be a call or a put. Say which."
        if self.model is None:
            return None
        if expiry is None:
            return "expiry", "needs the day of its expiry for a fair value. Write it as 2024-12-20."
        if today and expiry < today:
            return "expiry", f"expired before {today}. Take it out."
        if not (contract.is_future or series.row.volatility or self.model.volatility):
            remedy = "Give it in this column or under " + mention("fair_value") + ", as 28%."
            return "volatility", "has no volatility. " + remedy
        return None

    def errors(self) -> Iterator[Finding]:
        adjustment = self.adjustment
        if self.model and self.model.rate is None:
            yield Finding.missing(adjustment.events[0].places["fair_value.rate"], "Add the interest rate, as 3%.")
        if self.model and adjustment.adjustment_date is None:
            remedy = "Fair values are calculated as of that day."
            yield replace(Finding.missing(adjustment.places["adjustment_date"], remedy), lacks="ex_date")

    def series_errors(self, series: Series) -> Iterator[Finding]:
        contract, where = series.contract, series.row.where
        if len(contract.deliverable.holdings) > 1:
            problem = (
                f"{contract.label} delivers the basket {contract.deliverable}, which does not end with one of its "
                "shares. Take the row out. If the share is bought for cash, use the event cash-takeover-in-basket."
            )
            yield Finding.error("basket-close-out", where.at("deliverable"), problem)
        elif series.row.price is None and (obstacle := self._why_not_valued(series)):
            column, message = obstacle
            yield Finding.error("no-settlement-value", where.at(column), f"{contract.label} " + message)

    def warnings(self, changes: Sequence[ContractChange]) -> Iterator[Finding]:
        is_european = self.model is not None and self.model.style == "european"
        price = self.price.figure
        for change in changes:
            if price is not None and (value := change.row.price) is not None:
                series = Series(change.old, change.row)
                yield from _impossible_value(series, value, price, is_european)
                yield from self._far_from_the_model(series, value, price)

    def _far_from_the_model(self, series: Series, stated: Decimal, price: Decimal) -> Iterator[Finding]:
        if self._why_not_valued(series):
            return
        try:
            value, _ = self._model_value(series)
        except CannotValue:
            return
        if abs(stated - value) > FAR_FROM_THE_MODEL * price:
            message = (
                f"{series.contract.label} is settled at its own price of {printed(stated)}, but the model gives "
                f"{printed(value)}. If that price is an old one, empty the cell."
            )
            yield Finding.warning("stated-value", series.row.where.at("price"), message)


def _impossible_value(series: Series, value: Decimal, price: Decimal, is_european: bool) -> Iterator[Finding]:
    option = series.contract
    if option.strike is None or option.kind is ContractKind.OPTION:
        return
    is_put = option.kind is ContractKind.PUT
    intrinsic = max(option.strike - price if is_put else price - option.strike, Decimal(0))
    # A value may have been rounded to the decimals that it is given in. A European option can be worth less.
    if not is_european and intrinsic - value >= Decimal(1).scaleb(-max(2, decimals_of(value))):
        problem = f"less than its intrinsic value of {printed(intrinsic)}"
    elif value > (option.strike if is_put else price):
        problem = "more than its strike" if is_put else f"more than the share, at {printed(price)}"
    else:
        return
    message = f"{option.label} is valued at {printed(value)}, {problem}. Check the value, and that it is per share."
    yield Finding.warning("implausible-value", series.row.where.at("price"), message)
