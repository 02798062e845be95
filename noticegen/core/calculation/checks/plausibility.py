"""These checks warn of terms that are possible but more likely a mistake. None may fire on an ordinary notice."""

from collections.abc import Iterator
from fractions import Fraction

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events.succession import Merger
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, Where
from noticegen.core.values.message import THIS_KEY
from noticegen.core.values.money import POUNDS, both_units, is_minor
from noticegen.core.values.rounding import printed, trimmed

MOST_CASH_IN_A_MERGER = Fraction(67, 100)
LARGE_PAYMENT = Fraction(1, 4)
TINY_ADJUSTMENT = Fraction(5, 10_000)
HIGH_PRICE_IN_POUNDS = 100
SMALL_IN_MINOR_UNITS = Fraction(2, 1000)
"""On a share in pence, a payment under this part of the price may have been typed in pounds."""
FAR_IN_MINOR_UNITS = 50
"""On a share in pence, another price that is this many times higher or lower may be in the wrong unit."""
LOW_OFFER = Fraction(1, 2)


def notice_is_not_late(notice: Notice) -> Iterator[Finding]:
    if notice.ex_date and notice.date > notice.ex_date and not (notice.kind.cancels or notice.kind.is_correction):
        message = f"the notice is dated {notice.date}, after the ex-date {notice.ex_date}. Check both dates."
        yield Finding.warning("late-notice", notice.places["date"], message)


def each_underlying_has_its_own_price(notice: Notice) -> Iterator[Finding]:
    first_with_price: dict[Where, Underlying] = {}
    for adjustment in notice.adjustments if notice.kind.gives_figures else ():
        if adjustment.price or adjustment.trades:
            where = adjustment.places["price" if adjustment.price else "price_trades"]
            underlying = adjustment.underlying
            first = first_with_price.setdefault(where, underlying)
            if not set(first.symbols) & set(underlying.symbols):
                message = f"is used for both {first.name} and {underlying.name}. Give each adjustment its own."
                yield Finding.warning("shared-price", where, THIS_KEY + message)


def no_event_is_repeated(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    seen = []
    for event in adjustment.events:
        terms = (event.type, [getattr(event, name) for name in event.own_keys()])
        if terms in seen:
            message = f"the same {event.type} is listed twice, and would be applied twice. Remove one."
            yield Finding.warning("repeated-event", event.places["type"], message)
        seen.append(terms)


def adjustment_is_on_the_usual_day(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    date, calendar = adjustment.adjustment_date, adjustment.calendar
    usual = calendar.last_before(notice.ex_date) if calendar and notice.ex_date else None
    if date and usual and date != usual and not notice.kind.cancels:
        message = f"{date} is not the last trading day before the ex-date, which is {usual}. Check it, or leave it out."
        yield Finding.warning("unusual-adjustment-date", adjustment.places["adjustment_date"], message)


def notice_is_not_before_its_price(notice: Notice, terms: Terms) -> Iterator[Finding]:
    if not notice.kind.gives_figures or notice.kind.lists_new_series:
        return
    day = terms.adjustment.adjustment_date
    uses_price = terms.needs_price or any(effect.passed_over in ("threshold", "worthless") for effect in terms.effects)
    if uses_price and terms.price.known and day and notice.date < day:
        message = f"the notice is dated {notice.date}, but uses the cum price of {day}. Check both dates and the price."
        yield Finding.warning("early-notice", notice.places["date"], message)


def merger_is_mostly_shares(notice: Notice, terms: Terms) -> Iterator[Finding]:
    for effect in terms.effects:
        if isinstance(effect.event, Merger) and effect.factor and "cash" in effect.figures:
            # The factor is the acquirer's value over the whole offer's.
            part = (effect.figures["cash"] * effect.factor / effect.figures["value"]).value()
            if part is not None and part > MOST_CASH_IN_A_MERGER:
                message = f"cash is {printed(trimmed(part * 100, 1))}% of the offer, where exchanges close out instead."
                yield Finding.warning("mostly-cash", effect.event.places["cash"], f"{message} Check the rulebook.")


def payments_are_plausible(notice: Notice, terms: Terms) -> Iterator[Finding]:
    for effect, price in zip(terms.effects, terms.prices, strict=True):
        part = (effect.cash / price).value() if effect.cash else None
        if not part:
            continue
        factor = effect.factor.value() if effect.factor and terms.factor else None
        # A dividend just over its threshold rightly adjusts by very little.
        adjusted = part if factor is None or effect.treatment == "excess" else 1 - factor
        if part > LARGE_PAYMENT:
            message = f"the payment takes {printed(trimmed(part * 100, 2))}% of the price."
            where, remedy = terms.adjustment.likely_cause_of_large_payment(effect.event.amount_place)
            yield Finding.warning("large-adjustment", where, f"{message} {remedy}")
        elif adjusted < TINY_ADJUSTMENT and not effect.passed_over:
            percent = printed(trimmed(adjusted * 100, 6))
            message = f"the adjustment is only {percent}% of the price. Check the amount and its currency."
            yield Finding.warning("tiny-adjustment", effect.event.amount_place, message)


def london_price_is_in_its_unit(notice: Notice, terms: Terms) -> Iterator[Finding]:
    adjustment, price = terms.adjustment, terms.price.figure
    is_in_pounds = (adjustment.underlying.market, adjustment.underlying.currency) == ("XLON", POUNDS)
    if is_in_pounds and price and price > HIGH_PRICE_IN_POUNDS:
        message = f"{POUNDS} {printed(price)} is very high for a London share. If it is pence, set the currency to GBX."
        yield Finding.warning("pounds-or-pence", adjustment.price_place, message)


def payments_are_in_their_unit(notice: Notice, terms: Terms) -> Iterator[Finding]:
    price, currency = terms.price.figure, terms.adjustment.underlying.currency
    if not (price and is_minor(currency)):
        return
    for effect in terms.effects:
        if not effect.cash:
            continue
        payments = [each.value() for each in effect.cash.quantities() if each.unit == currency]
        if effect.workings:  # A total is one payment, however small a part of it is ordinary.
            payments = [effect.cash.value()]
        for value in payments:
            if value and value < SMALL_IN_MINOR_UNITS * Fraction(price):
                message = (
                    f"a payment of {currency} {printed(trimmed(value))} is very small beside the price of "
                    f"{currency} {printed(price)}. Check whether it is {both_units(currency)}."
                )
                yield Finding.warning("pounds-or-pence", effect.event.amount_place, message)


def share_prices_are_in_their_unit(notice: Notice, terms: Terms) -> Iterator[Finding]:
    currency = terms.adjustment.underlying.currency
    for key in ("subscription_price", "offer_price", "value") if is_minor(currency) else ():
        for where, amount, price in _amounts_and_prices(terms, key):
            if not price / FAR_IN_MINOR_UNITS <= amount <= price * FAR_IN_MINOR_UNITS:
                message = (
                    f"{currency} {printed(trimmed(amount, 6))} is far from the share's price of "
                    f"{currency} {printed(trimmed(price, 6))}. Check whether each is {both_units(currency)}."
                )
                yield Finding.warning("pounds-or-pence", where, message)


def offer_is_near_the_price(notice: Notice, terms: Terms) -> Iterator[Finding]:
    for where, offer, price in _amounts_and_prices(terms, "offer_price"):
        if offer < LOW_OFFER * price:
            message = (
                f"{printed(trimmed(offer, 6))} is under half of the share's price of {printed(trimmed(price, 6))}, "
                "so nobody would tender. Check it. If every holder is paid for a redemption share, "
                "give the event the type redemption."
            )
            yield Finding.warning("low-offer", where, message)


def _amounts_and_prices(terms: Terms, key: str) -> Iterator[tuple[Where, Fraction, Fraction]]:
    """Yield each event's amount of that name, in the share's currency, and the price that the event is applied to."""
    for effect, price in zip(terms.effects, terms.prices, strict=True):
        if key in effect.figures and (amount := effect.figures[key].value()) and (known := price.value()):
            yield effect.event.places[key], amount, known
