"""Checks of a notice and its terms."""

from collections.abc import Iterator

from noticegen.core.contracts.products import TYPES, labels_of
from noticegen.core.methods import METHODS, method_for, methods_of
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, quoted
from noticegen.core.values.money import major
from noticegen.core.values.rounding import printed


def stage_has_what_it_needs(notice: Notice) -> Iterator[Finding]:
    places = notice.places
    if notice.kind.gives_figures and notice.ex_date is None:
        yield Finding.missing(places["ex_date"], "Only an anticipated notice or a cancellation can do without it.")
    if (notice.stage == "cancellation" or notice.corrects) and not notice.reason:
        yield Finding.missing(places["reason"], "Tell the members why the earlier notice no longer holds.")
    if notice.reason and notice.stage != "cancellation" and not {"corrects", "updates"} & {*places.keys}:
        message = (
            "is printed only in a correction, an update or a cancellation. Set corrects, or move the text to notes."
        )
        yield Finding.warning("unused-key", places["reason"], f"the reason {message}")
    if notice.stage == "new-series" and not any("series" in a.places.keys for a in notice.adjustments):
        yield Finding.missing(places["series"], "A new-series notice lists the series: name their table.")


def links_fit_the_stage(notice: Notice) -> Iterator[Finding]:
    def contradiction(key: str, message: str) -> Finding:
        return Finding.error("contradiction", notice.places[key], message)

    if notice.updates and notice.corrects:
        yield contradiction("updates", "a notice either corrects another or updates it. Keep one of the two keys.")
    elif notice.updates and {notice.stage, notice.updates.stage} != {"anticipated"}:
        yield contradiction("updates", "only an anticipated notice updates another. Use follows, or corrects.")
    if notice.reverses and notice.stage != "cancellation":
        yield contradiction("reverses", "only a cancellation reverses a notice. Set stage: cancellation.")
    elif notice.reverses and not notice.reverses.kind.gives_figures:
        yield contradiction(
            "reverses", f"that notice is at stage {notice.reverses.stage}, so it changed no series. Use follows."
        )
    if notice.effective_date and "reverses" not in notice.places.keys:
        yield contradiction("effective_date", "it says when a reversal takes effect. Set reverses, or remove it.")
    elif notice.effective_date and notice.reverses:
        earliest = max(notice.date, notice.reverses.ex_date or notice.date)
        if notice.effective_date < earliest:
            yield contradiction(
                "effective_date",
                f"{notice.effective_date} is before this notice or the ex-date. Give {earliest} or later.",
            )
    for link in ("updates", "reverses"):
        if (earlier := notice.linked.get(link)) and earlier.date > notice.date:
            yield contradiction(link, f"that notice is of {earlier.date}, after this one. Check both dates.")


def members_can_ask(notice: Notice) -> Iterator[Finding]:
    if not any(contact.phone or contact.email for contact in notice.contacts):
        message = "members have no phone number or e-mail address to turn to. Add contacts here or in the venue file."
        yield Finding.warning("no-contact", notice.places["contacts"], message)


def dates_are_trading_days(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    calendar, ex_date, date = adjustment.calendar, notice.ex_date, adjustment.adjustment_date
    for where, day in ((notice.places["ex_date"], ex_date), (adjustment.places["adjustment_date"], date)):
        if calendar and day and not calendar.is_open(day) and notice.stage != "cancellation":
            message = f"{calendar.market} is closed on {day}. Give a trading day, or check underlying.market."
            yield Finding.error("market-closed", where, message)
    if ex_date and date and date > ex_date:
        message = f"{date} is after the ex-date {ex_date}. Correct it, or leave it out to get the trading day before."
        yield Finding.error("contradiction", adjustment.places["adjustment_date"], message)


def calendar_is_known(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    calendar = adjustment.calendar
    if calendar and calendar.unknown_years and notice.stage != "cancellation":
        years = " or ".join(map(str, calendar.unknown_years))
        message = (
            f"there is no trading calendar of {calendar.market} for {years}, so every weekday counts. "
            "Check the market and the dates, and list any holiday near the ex-date under closed."
        )
        yield Finding.warning("calendar-unknown", adjustment.places["underlying.market"], message)


def products_are_known(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    for label in labels_of(product for product in adjustment.venue.products if not product.is_known):
        message = (
            f"{quoted(label)} names no type of product, so the notice words every type. "
            f"State it as {{type: future, label: ...}}, with one of: {', '.join(TYPES)}."
        )
        yield Finding.warning("unknown-product", adjustment.places["products"], message)


def payment_follows_the_record_date(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    record, payment = adjustment.record_date, adjustment.payment_date
    if record and payment and payment < record:
        message = f"{payment} is before the record date {record}. Correct one of the two."
        yield Finding.error("contradiction", adjustment.places["payment_date"], message)


def events_are_sound(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    underlying = adjustment.underlying
    for event in adjustment.events:
        for name, key in event.own_keys().items():
            if key.needed == "always" and name in event.needs(by_factor=True) and getattr(event, name) is None:
                yield Finding.missing(event.places[name], f"Add it: {key.help[0].lower()}{key.help[1:]}.")
        if notice.stage != "cancellation":
            yield from event.faults(underlying, method_for(adjustment).takes_factor(event))
    if underlying.dividend_class == "threshold" and underlying.dividend_threshold is None:
        yield Finding.missing(adjustment.places["underlying.dividend_threshold"], "Give the threshold, as 10%.")
    if underlying.dividend_class != "threshold" and underlying.dividend_threshold is not None:
        message = f"{printed(underlying.dividend_threshold)}% needs dividend_class: threshold. Set it, or remove this."
        where = adjustment.places["underlying.dividend_threshold"]
        yield Finding.error("contradiction", where, message, lacks="dividend_class")


def method_fits_the_events(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    events, stated = adjustment.events, METHODS.get(adjustment.stated_method or "")
    for index, event in enumerate(events):
        if problem := event.misplaced(is_first=index == 0, is_last=index == len(events) - 1):
            yield Finding.error("contradiction", event.places["type"], problem)
        elif (
            stated
            and event in adjustment.main_events
            and not stated.applies_to(type(event))
            and not (stated.is_implied and stated is method_for(adjustment))
        ):
            fitting = " or ".join(method.name for method in methods_of(type(event)))
            message = f"{quoted(stated.name)} does not apply to a {event.type}. Use {fitting}."
            yield Finding.error("contradiction", adjustment.places["method"], message)


def currencies_are_joined(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    own, fx = adjustment.underlying.currency, adjustment.fx
    for event in adjustment.events if notice.stage != "cancellation" else ():
        for key, amount in event.amounts().items():
            other = amount.currency or own
            if major(other) == major(own) or (fx and fx.joins(other, own)):
                continue
            remedy = f"fx: {{pair: {major(other)}/{major(own)}, rate: ...}}"
            have = f"fx.pair is {fx.pair}" if fx else "there is no fx"
            message = f"{other} {printed(amount.figure)} must be converted to {own}, but {have}. Write {remedy}."
            yield Finding.error("no-exchange-rate", event.places[key], message, lacks="fx")


def new_names_are_usable(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    markers, tickers, places = adjustment.venue.markers, adjustment.venue.tickers, adjustment.places
    if adjustment.new_marker and not markers.spelling(adjustment.new_marker):
        message = f"{quoted(adjustment.new_marker)} must be {markers.form}."
        yield Finding.error("bad-value", places["new_marker"], message)
    if (
        adjustment.successor
        and tickers.spells_series
        and notice.kind.gives_figures
        and not (adjustment.symbol_after or adjustment.share_symbol_after)
    ):
        where = adjustment.events[-1].places["company.symbol"]
        yield Finding.missing(where, "The new tickers start with the acquirer's symbol.")


def terms_are_complete(notice: Notice, terms: Terms) -> Iterator[Finding]:
    if not notice.kind.gives_figures:
        return
    adjustment = terms.adjustment
    remedy = "Add it, or set stage: anticipated until it is known."
    for event in adjustment.events:
        yield from (Finding.missing(event.places[key], remedy) for key in event.unset(method_for(adjustment).by_factor))
    if terms.needs_price and not terms.price.known and "price_trades" not in adjustment.places.keys:
        yield Finding.missing(adjustment.places["price"], f"The calculation needs the cum price. {remedy}")
    if adjustment.announcement_price is None and any(e.minimum and e.minimum.value() is None for e in terms.effects):
        yield Finding.missing(adjustment.places["announcement_price"], f"The venue's minimum depends on it. {remedy}")
    if terms.method.adjusts and terms.awaits_rate:
        yield Finding.missing(adjustment.places["fx.rate"], remedy)


def every_key_has_an_effect(notice: Notice, terms: Terms) -> Iterator[Finding]:
    adjustment, places = terms.adjustment, terms.adjustment.places
    if notice.stage == "anticipated" and (adjustment.price or adjustment.trades):
        message = "an anticipated notice does not use a price. Remove it, or set stage: final."
        yield Finding.warning("unused-key", places["price" if adjustment.price else "price_trades"], message)
    asked = "multiply_positions" in places.keys and adjustment.venue.multiply_positions
    if asked and terms.multiplier == 1 and terms.factor and terms.factor.known:
        message = "positions are multiplied only for a whole-number split or bonus issue alone, so sizes change."
        yield Finding.warning("unused-key", places["multiply_positions"], f"{message} Remove the key.")
    if adjustment.new_marker and not method_for(adjustment).marks_series:
        yield Finding.warning("unused-key", places["new_marker"], "markers stay as they are here. Remove the key.")
    baskets = [row for row in adjustment.rows if row.deliverable and row.deliverable.is_mixed]
    takes_one = terms.method.renames_baskets(adjustment.venue)
    if (
        adjustment.new_symbol
        and adjustment.new_symbol.only
        and not takes_one
        and 0 < len(baskets) == len(adjustment.rows)
    ):
        message = "an event on one share of a basket leaves the contract's symbol. Remove the key."
        yield Finding.warning("unused-key", places["new_symbol"], message)
    if adjustment.announcement_price and not any(rule.part for rule in adjustment.venue.minimum.values()):
        yield Finding.warning(
            "unused-key", places["announcement_price"], "the venue has no use for it. Remove the key."
        )
    amounts = [amount for event in adjustment.events for amount in event.amounts().values()]
    alone = len(notice.adjustments) == 1 and notice.stage != "cancellation"
    if adjustment.fx and alone and amounts and not terms.converts:
        message = f"no amount is converted at {adjustment.fx.pair}. Set the event's currency, or remove fx."
        yield Finding.warning("unused-key", places["fx"], message)
