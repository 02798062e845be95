"""Warnings on a table of series that does not seem to go with its notice."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.products import labels_of
from noticegen.core.contracts.series import LEPO_STRIKE, Series
from noticegen.core.methods import method_for
from noticegen.core.methods.close_out import fair_value_of, keeps_from_model, model_value
from noticegen.core.methods.valuation import CannotValue
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, some_of
from noticegen.core.values.rounding import decimals_of, printed, shifted, without_trailing_zeros

FAR_FROM_THE_MODEL = Decimal("0.02")


def _priced_like_the_share(outcome: Outcome) -> list[Series]:
    return [contract for contract in outcome.listed if contract.is_ordinary and contract.kind != "dividend-future"]


def price_is_near_the_series(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    price, prices = (
        outcome.terms.price,
        [contract.price for contract in _priced_like_the_share(outcome) if contract.price],
    )
    if price.figure and prices and not shifted(min(prices), -1) <= price.figure <= shifted(max(prices), 1):
        message = (
            f"{price.unit} {printed(price.figure)} is far from the series, whose prices run "
            f"from {printed(min(prices))} to {printed(max(prices))}. Check that both are in {price.unit}."
        )
        where = outcome.adjustment.places["price_trades" if outcome.adjustment.trades else "price"]
        yield Finding.warning("price-far-from-series", where, message)


def options_are_of_one_class(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    classes: dict[str, Series] = {}
    for contract in _priced_like_the_share(outcome):
        if contract.is_spelt and not contract.is_future:
            classes.setdefault(contract.share_class, contract)
    if len(classes) > 1:
        first, second, *_ = classes.values()
        message = (
            f"{first.ticker} and {second.ticker} have different letters after the symbol, so they may be on different "
            "shares. Take the other share's series out, and give the symbol in full."
        )
        yield Finding.warning("mixed-classes", second.row.where.at("ticker"), message)


def none_has_expired(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    if ex_date := notice.ex_date:
        dated = ((contract, contract.expiry_near(ex_date.year)) for contract in outcome.listed)
        if expired := [(contract, expiry) for contract, expiry in dated if expiry and expiry.is_before(ex_date)]:
            names = some_of([f"{contract.label} ({expiry})" for contract, expiry in expired])
            message = f"expired before the ex-date {ex_date}: {names}. Take them out, or correct the expiry."
            yield Finding.warning("expired-series", expired[0][0].row.where.at("expiry"), message)


def lepos_are_marked(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    for line in outcome.series if outcome.terms.new_price else ():
        if line.old.strike == LEPO_STRIKE and line.old.is_ordinary and not line.old.is_spelt:
            message = (
                f"{line.old.label} looks like a low-exercise-price option, which keeps its strike. Write kind: lepo."
            )
            yield Finding.warning("possible-lepo", line.old.row.where.at("kind"), message)
            return


def product_codes_hold_no_strike(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    strikes = Counter(
        ticker
        for ticker, _ in {(contract.ticker, contract.strike) for contract in outcome.listed if not contract.is_spelt}
    )
    for line in outcome.series:
        old = line.old
        keeps_code = line.new and line.new.ticker == old.ticker and not old.row.new_ticker
        if keeps_code and old.strike and old.strike != line.new_price and strikes[old.ticker] == 1:
            code = old.ticker
            for symbol in outcome.adjustment.underlying.symbols:
                code = code.removeprefix(symbol)
            if _holds(code, old.strike):
                message = (
                    f"{old.ticker} holds the strike {printed(old.strike)}, which changes. Add a new_ticker column."
                )
                yield Finding.warning("strike-in-ticker", old.row.where.at("ticker"), message)
                return


def _holds(code: str, strike: Decimal) -> bool:
    """As 92.5, 925, 9250 or 00092500, by itself or after a date."""
    digits = printed(without_trailing_zeros(strike)).replace(".", r"\.?").lstrip("0\\.?")
    return len(code) > 2 and bool(re.search(rf"(?:^|[^0-9]|[0-9]{{6}})0*{digits}(?:\.?0{{1,4}})?(?![0-9])", code))


def stated_values_are_possible(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    price = outcome.terms.price.figure
    for old in (line.old for line in outcome.series if line.closed_out):
        value, strike, is_put = old.row.price, old.strike, old.kind == "put"
        if price is None or value is None or strike is None or old.kind == "option":
            continue
        intrinsic = max(strike - price if is_put else price - strike, Decimal(0))
        # A value may have been rounded to the decimals that it is given in.
        if value < intrinsic and intrinsic - value >= Decimal(1).scaleb(-max(2, decimals_of(value))):
            problem = f"less than its intrinsic value of {printed(intrinsic)}"
        elif value > (strike if is_put else price):
            problem = "more than its strike" if is_put else f"more than the share, at {printed(price)}"
        else:
            continue
        message = f"{old.label} is valued at {printed(value)}, {problem}. Check the value, and that it is per share."
        yield Finding.warning("implausible-value", old.row.where.at("price"), message)


def stated_values_are_near_the_model(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    price = outcome.terms.price.figure
    for line in outcome.series if price and fair_value_of(outcome.adjustment) else ():
        stated = line.old.row.price
        if price and stated is not None and not keeps_from_model(outcome.adjustment, line.old):
            try:
                value, _ = model_value(outcome.terms, line.old)
            except CannotValue:
                continue
            if abs(stated - value) > FAR_FROM_THE_MODEL * price:
                message = (
                    f"{line.old.label} is settled at its own price of {printed(stated)}, but the model gives "
                    f"{printed(value)}. If that price is an old one, empty the cell."
                )
                yield Finding.warning("stated-value", line.old.row.where.at("price"), message)


def gross_return_has_the_cash(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    terms, adjustment = outcome.terms, outcome.adjustment
    labels = " and ".join(labels_of(product for product in outcome.products if product.gross_return))
    for effect in terms.effects if labels and terms.method.calculates else ():
        if effect.cash and effect.cash.value() != 0 and method_for(adjustment).takes_factor(effect.event):
            what = "are not adjusted" if effect.passed_over else "are adjusted by a factor"
            message = (
                f"{labels} {what} for the {effect.event.type.replace('-', ' ')}, but their holders have the share's "
                "cash. Give them an adjustment with method: reduction, or the venue a rule under by_product."
            )
            yield Finding.warning("gross-return-by-ratio", effect.event.places["type"], message)


def products_name_the_series(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    named = outcome.adjustment.venue.products
    for product, series in {series.product: series for series in reversed(outcome.listed)}.items():
        if not any(
            other.is_future == product.is_future and other.gross_return <= product.gross_return for other in named
        ):
            what = "a future" if series.is_future else "an option"
            about = ", ".join(labels_of(named))
            message = f"{series.label} is {what}, but the notice is about {about}. Correct the products or the table."
            yield Finding.warning("products-disagree", outcome.adjustment.places["products"], message)


def new_series_have_isins(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    lacking = [line.old for line in outcome.series if line.new and not line.new.isin]
    if notice.stage == "new-series" and outcome.terms.method.marks_series and lacking:
        names = some_of([contract.label for contract in lacking])
        message = f"no new ISIN is given for {names}. Fill in the column new_isin."
        yield Finding.warning("missing-isins", lacking[0].row.where.at("new_isin"), message)
