"""These checks are about a notice and its terms."""

from collections.abc import Iterator

from noticegen.core.calculation.adjustment_parts import AdjustmentPart
from noticegen.core.contracts.products import TYPES, labels_of
from noticegen.core.methods.choice import IMPLIED, METHODS, methods_of
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import EVENT_KEYS, Notice
from noticegen.core.values.findings import Finding, quoted
from noticegen.core.values.message import REMOVE_THE_KEY, Text, instruction, mention
from noticegen.core.values.money import major
from noticegen.core.values.rounding import printed

_WHY_IT_IS_NEEDED = {
    "ex_date": "Only an anticipated notice or a cancellation can do without it.",
    "reason": "Tell the members why the earlier notice no longer holds.",
    "series": "A new-series notice lists the series: name their table.",
    "title": "Say what the notice is about, as: Suspension of trading.",
    "notes": "Write the text of the notice.",
}


def required_keys_are_given(notice: Notice) -> Iterator[Finding]:
    for key in notice.kind.needs:
        in_an_adjustment = any(key in adjustment.places.keys for adjustment in notice.adjustments)
        if not (getattr(notice, key, None) or in_an_adjustment):
            yield Finding.missing(notice.places[key], _WHY_IT_IS_NEEDED.get(key, "Add it."))
    names_a_notice = "corrects" in notice.places.keys or "updates" in notice.places.keys
    if notice.reason and not (notice.kind.has_reason or names_a_notice):
        problem = "the reason is printed only in a correction, an update or a cancellation."
        remedy = instruction(" Set corrects, or move", " Move") + " the text to " + mention("notes") + "."
        yield Finding.warning("unused-key", notice.places["reason"], problem + remedy)


def event_keys_have_an_event(notice: Notice) -> Iterator[Finding]:
    if notice.kind.has_event:
        return
    for key in EVENT_KEYS:
        if key in notice.places.keys:
            problem = f"a notice at stage {notice.stage} has no event and changes no contract. "
            remedy = "Remove this, or choose another " + mention("stage") + "."
            yield Finding.error("contradiction", notice.places[key], problem + remedy)


def links_fit_the_kind(notice: Notice) -> Iterator[Finding]:
    def contradiction(key: str, message: Text) -> Finding:
        return Finding.error("contradiction", notice.places[key], message)

    use_follows = " Use " + mention("follows")
    if notice.updates and notice.corrects:
        yield contradiction("updates", "a notice either corrects another or updates it. Keep one of the two keys.")
    elif notice.updates and not (notice.kind.is_anticipated and notice.updates.kind.is_anticipated):
        yield contradiction("updates", "only an anticipated notice updates another." + use_follows + ", or corrects.")
    if notice.corrects and notice.kind.has_event and not notice.corrects.kind.has_event:
        yield contradiction("corrects", "that notice has no event whose terms could be corrected." + use_follows + ".")
    if notice.reverses and not notice.kind.cancels:
        remedy = "Set " + mention("stage", "cancellation") + "."
        yield contradiction("reverses", "only a cancellation reverses a notice. " + remedy)
    elif notice.reverses and not notice.reverses.kind.gives_figures:
        problem = f"that notice is at stage {notice.reverses.stage}, so it changed no series."
        yield contradiction("reverses", problem + use_follows + ".")
    has_broken_link = any(key in notice.places.keys and key not in notice.linked for key in ("corrects", "reverses"))
    amends = notice.kind.amends_contracts or has_broken_link
    if "since" in notice.places.keys and not amends:
        problem = "only a reversal, or a correction of figures, is carried through later notices."
        yield contradiction("since", f"{problem} Set corrects or reverses, or remove it.")
    if notice.effective_date and not amends:
        problem = "it says when a reversal, or a correction of figures, takes effect."
        remedy = instruction(" Set reverses or corrects, or remove it.", " Leave it empty.")
        yield contradiction("effective_date", problem + remedy)
    elif notice.effective_date:
        earliest = max(notice.date, (notice.reverses or notice).ex_date or notice.date)
        if notice.effective_date < earliest:
            problem = f"{notice.effective_date} is before this notice or the ex-date."
            yield contradiction("effective_date", f"{problem} Give {earliest} or later.")
    for link in ("updates", "reverses"):
        if (earlier := notice.linked.get(link)) and earlier.date > notice.date:
            yield contradiction(link, f"that notice is of {earlier.date}, after this one. Check both dates.")


def notice_has_a_contact(notice: Notice) -> Iterator[Finding]:
    if not any(contact.phone or contact.email for contact in notice.contacts):
        remedy = "Add " + mention("contacts") + " here or in the venue file."
        message = "members have no phone number or e-mail address to turn to. " + remedy
        yield Finding.warning("no-contact", notice.places["contacts"], message)


def dates_are_trading_days(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    calendar, ex_date, date = adjustment.calendar, notice.ex_date, adjustment.adjustment_date
    for where, day in ((notice.places["ex_date"], ex_date), (adjustment.places["adjustment_date"], date)):
        if calendar and day and not calendar.is_open(day) and not notice.kind.cancels:
            remedy = "Give a trading day, or check " + mention("underlying.market") + "."
            message = f"{calendar.market} is closed on {day}. " + remedy
            yield Finding.error("market-closed", where, message)
    if ex_date and date and date > ex_date:
        problem = f"{date} is after the ex-date {ex_date}. Correct it, or leave it out to get the trading day before."
        yield Finding.error("contradiction", adjustment.places["adjustment_date"], problem)


def calendar_is_known(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    calendar = adjustment.calendar
    if not calendar or notice.kind.cancels or "adjustment_date" in adjustment.places.keys:
        return
    if unknown := sorted(set(calendar.unknown_years) - {day.year for day in adjustment.venue.closed}):
        problem = f"there is no trading calendar of {calendar.market} for {unknown[0]}, so every weekday counts. "
        remedy = "list that year's holidays under " + mention("closed") + ", or state " + mention("adjustment_date")
        message = problem + "Check the market and the dates. Then " + remedy + "."
        yield Finding.warning("calendar-unknown", adjustment.places["underlying.market"], message)


def products_are_known(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    for label in labels_of(product for product in adjustment.venue.products if not product.is_known):
        remedy = instruction(
            f"State it as {{type: future, label: ...}}, with one of: {', '.join(TYPES)}.",
            f"Use a name that has one of these in it: {', '.join(TYPES).replace('-', ' ')}.",
        )
        message = f"{quoted(label)} names no type of product, so the notice is worded for every type. " + remedy
        yield Finding.warning("unknown-product", adjustment.places["products"], message)


def payment_follows_the_record_date(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    record, payment = adjustment.record_date, adjustment.payment_date
    if record and payment and payment < record:
        message = f"{payment} is before the record date {record}. Correct one of the two."
        yield Finding.error("contradiction", adjustment.places["payment_date"], message)


def events_are_valid(notice: Notice, part: AdjustmentPart) -> Iterator[Finding]:
    for event in part.adjustment.events:
        for name, key in event.own_keys().items():
            if key.needed == "always" and name in event.needs(by_factor=True) and getattr(event, name) is None:
                yield Finding.missing(event.places[name], f"Add it: {key.help[0].lower()}{key.help[1:]}.")
        if not notice.kind.cancels:
            yield from event.findings(part.adjustment.underlying, part.method.takes_factor(event))


def threshold_fits_the_dividend_class(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    underlying, where = adjustment.underlying, adjustment.places["underlying.dividend_threshold"]
    if underlying.dividend_class == "threshold" and underlying.dividend_threshold is None:
        yield Finding.missing(where, "Give the threshold, as 10%.")
    if underlying.dividend_class != "threshold" and underlying.dividend_threshold is not None:
        needed = mention("dividend_class", "threshold")
        message = f"{printed(underlying.dividend_threshold)}% needs " + needed + ". Set it, or remove this."
        yield Finding.error("contradiction", where, message, lacks="dividend_class")


def method_fits_the_events(part: AdjustmentPart) -> Iterator[Finding]:
    adjustment = part.adjustment
    events, stated = adjustment.events, METHODS.get(adjustment.stated_method or "")
    is_implied = stated in IMPLIED and stated is part.method  # A merger's method also covers the events before it.
    for index, event in enumerate(events):
        if problem := event.order_problem(is_first=index == 0, is_last=index == len(events) - 1):
            yield Finding.error("contradiction", event.places["type"], problem)
        elif stated and not is_implied and event in adjustment.main_events and not stated.applies_to(type(event)):
            fitting = " or ".join(method.name for method in methods_of(type(event)))
            message = f"{quoted(stated.name)} does not apply to the event {event.type}. Use {fitting}."
            yield Finding.error("contradiction", adjustment.places["method"], message)


def each_currency_has_a_rate(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    own, fx = adjustment.underlying.currency, adjustment.fx
    if notice.kind.cancels:
        return
    for event in adjustment.events:
        for key, amount in event.amounts().items():
            other = amount.currency or own
            if major(other) == major(own) or (fx and fx.is_between(other, own)):
                continue
            pair = f"{major(other)}/{major(own)}"
            have = mention("fx.pair") + f" is {fx.pair}" if fx else instruction("there is no fx", "no rate is given")
            remedy = instruction(f"Write fx: {{pair: {pair}, rate: ...}}.", f"Write {pair} here, and give its rate.")
            message = f"{other} {printed(amount.figure)} must be converted to {own}, but " + have + ". " + remedy
            yield Finding.error("no-exchange-rate", event.places[key], message, lacks="fx")


def new_marker_and_symbol_are_valid(notice: Notice, adjustment: Adjustment) -> Iterator[Finding]:
    rules, markers = adjustment.contract_rules, adjustment.venue.markers
    if adjustment.new_marker and not markers.spelling(adjustment.new_marker):
        message = f"{quoted(adjustment.new_marker)} must be {markers.form}."
        yield Finding.error("bad-value", adjustment.places["new_marker"], message)
    needs_symbol = rules.successor and rules.tickers.encode_terms and notice.kind.gives_figures
    if needs_symbol and not (rules.symbol_after or rules.share_symbol_after):
        where = adjustment.events[-1].places["company.symbol"]
        yield Finding.missing(where, "The new tickers start with the acquirer's symbol.")


def terms_are_complete(notice: Notice, terms: Terms) -> Iterator[Finding]:
    if not notice.kind.gives_figures:
        return
    adjustment = terms.adjustment
    remedy = "Add it, or set " + mention("stage", "anticipated") + " until it is known."
    for event in adjustment.events:
        yield from (Finding.missing(event.places[key], remedy) for key in terms.unset_keys(event))
    if terms.needs_price and not terms.price.known and "price_trades" not in adjustment.places.keys:
        yield Finding.missing(adjustment.places["price"], "The calculation needs the cum price. " + remedy)
    if adjustment.announcement_price is None and any(e.minimum and e.minimum.value() is None for e in terms.effects):
        yield Finding.missing(adjustment.places["announcement_price"], "The venue's minimum depends on it. " + remedy)
    if terms.adjusts and terms.awaits_rate:
        yield Finding.missing(adjustment.places["fx.rate"], remedy)


def every_key_has_an_effect(notice: Notice, terms: Terms) -> Iterator[Finding]:
    def unused(key: str, message: Text) -> Finding:
        return Finding.warning("unused-key", adjustment.places[key], message)

    def is_own(key: str) -> bool:
        """Return whether only this adjustment has the key. One at the top level may be meant for another."""
        where = adjustment.places.keys.get(key)
        return where is not None and sum(other.places.keys.get(key) == where for other in notice.adjustments) == 1

    adjustment, venue = terms.adjustment, terms.adjustment.venue
    if notice.kind.is_anticipated and (adjustment.price is not None or adjustment.trades):
        message = "an anticipated notice does not use a price. Remove it, or set " + mention("stage", "final") + "."
        yield unused("price_trades" if adjustment.trades else "price", message)
    asks_to_multiply = is_own("multiply_positions") and venue.multiply_positions
    if asks_to_multiply and terms.multiplier == 1 and terms.factor and terms.factor.known:
        problem = "positions are multiplied only for a whole-number split or bonus issue alone, so sizes change. "
        yield unused("multiply_positions", problem + REMOVE_THE_KEY)
    if is_own("new_marker") and terms.chosen_method is RenamingTerms:
        yield unused("new_marker", "markers stay as they are here. " + REMOVE_THE_KEY)
    if adjustment.new_symbol and adjustment.new_symbol.only and not terms.renames_baskets(venue):
        are_baskets = [bool(row.deliverable and row.deliverable.is_mixed) for row in adjustment.rows]
        if are_baskets and all(are_baskets):
            problem = "an event on one share of a basket leaves the contract's symbol. "
            yield unused("new_symbol", problem + REMOVE_THE_KEY)
    if adjustment.announcement_price and not any(rule.part for rule in venue.minimum.values()):
        yield unused("announcement_price", "the venue has no use for it. " + REMOVE_THE_KEY)
    has_amounts = any(event.amounts() for event in adjustment.events)
    is_alone = len(notice.adjustments) == 1 and not notice.kind.cancels
    if adjustment.fx and is_alone and has_amounts and not terms.converts:
        problem = f"no amount is converted at {adjustment.fx.pair}."
        yield unused("fx", f"{problem} Set the event's currency, or remove " + mention("fx") + ".")
