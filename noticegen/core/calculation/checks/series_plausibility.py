"""These checks warn of a table of series that does not seem to go with its notice."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.contract import LEPO_STRIKE
from noticegen.core.contracts.products import labels_of
from noticegen.core.contracts.series import Series
from noticegen.core.methods.renaming import RenamingTerms
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, short_list
from noticegen.core.values.message import mention
from noticegen.core.values.rounding import printed, shifted, without_trailing_zeros


def price_is_near_the_series(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    price = outcome.terms.price
    figures = (series.restated_figure for series in outcome.listed if series.contract.is_priced_like_the_share)
    prices = list(filter(None, figures))
    if price.figure and prices and not shifted(min(prices), -1) <= price.figure <= shifted(max(prices), 1):
        message = (
            f"{price.unit} {printed(price.figure)} is far from the series, whose prices run "
            f"from {printed(min(prices))} to {printed(max(prices))}. Check that both are in {price.unit}."
        )
        yield Finding.warning("price-far-from-series", outcome.adjustment.price_place, message)


def options_are_of_one_class(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    classes: dict[str, Series] = {}
    for series in outcome.listed:
        contract = series.contract
        if contract.is_priced_like_the_share and contract.ticker_encodes_terms and not contract.is_future:
            classes.setdefault(contract.share_class, series)
    if len(classes) > 1:
        first, second, *_ = classes.values()
        message = (
            f"{first.contract.ticker} and {second.contract.ticker} have different letters after the symbol, so they "
            "may be on different shares. Take the other share's series out, and give the symbol in full."
        )
        yield Finding.warning("mixed-classes", second.row.where.at("ticker"), message)


def none_has_expired(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    if ex_date := notice.ex_date:
        dated = ((series, series.contract.expiry_near(ex_date.year)) for series in outcome.listed)
        if expired := [(series, expiry) for series, expiry in dated if expiry and expiry.is_before(ex_date)]:
            names = short_list([f"{series.contract.label} ({expiry})" for series, expiry in expired])
            message = f"expired before the ex-date {ex_date}: {names}. Take them out, or correct the expiry."
            yield Finding.warning("expired-series", expired[0][0].row.where.at("expiry"), message)


def lepos_are_marked(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    for line in outcome.series if outcome.terms.new_price else ():
        if line.old.strike == LEPO_STRIKE and line.old.is_ordinary and not line.old.ticker_encodes_terms:
            problem = f"{line.old.label} looks like a low-exercise-price option, which keeps its strike."
            yield Finding.warning("possible-lepo", line.row.where.at("kind"), f"{problem} Write kind: lepo.")
            return


def product_codes_contain_no_strike(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    coded = {(each.ticker, each.strike) for each in outcome.contracts if not each.ticker_encodes_terms}
    strikes = Counter(ticker for ticker, _ in coded)
    for line in outcome.series:
        old = line.old
        keeps_code = line.new and line.new.ticker == old.ticker and not line.row.new_ticker
        if keeps_code and old.strike and old.strike != line.new_price and strikes[old.ticker] == 1:
            code = old.ticker
            for symbol in outcome.adjustment.underlying.symbols:
                code = code.removeprefix(symbol)
            if _contains_strike(code, old.strike):
                message = (
                    f"{old.ticker} contains the strike {printed(old.strike)}, which changes. Add a new_ticker column."
                )
                yield Finding.warning("strike-in-ticker", line.row.where.at("ticker"), message)
                return


def _contains_strike(code: str, strike: Decimal) -> bool:
    """Return whether the code has the strike, written as 92.5, 925, 9250 or 00092500, alone or after a date."""
    digits = printed(without_trailing_zeros(strike)).replace(".", r"\.?").lstrip("0\\.?")
    return len(code) > 2 and bool(re.search(rf"(?:^|[^0-9]|[0-9]{{6}})0*{digits}(?:\.?0{{1,4}})?(?![0-9])", code))


def method_has_no_warnings(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    return outcome.terms.warnings(outcome.series)


def gross_return_is_reduced_by_cash(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    terms = outcome.terms
    labels = " and ".join(labels_of(product for product in outcome.products if product.gross_return))
    for effect in terms.effects if labels and not notice.kind.cancels else ():
        if effect.cash and effect.cash.value() != 0 and terms.chosen_method.takes_factor(effect.event):
            what = "are not adjusted" if effect.passed_over else "are adjusted by a factor"
            event = effect.event.type.replace("-", " ")
            problem = f"{labels} {what} for the {event}, but their holders have the share's cash. "
            method = mention("method", "reduction")
            message = problem + "Give them an adjustment with " + method + ", or the venue a rule under by_product."
            yield Finding.warning("gross-return-by-ratio", effect.event.places["type"], message)


def series_are_of_the_named_products(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    named = outcome.adjustment.venue.products
    first_of_each = {contract.product: contract for contract in reversed(outcome.contracts)}
    for product, series in first_of_each.items():
        alike = [other for other in named if other.is_future == product.is_future]
        if not any(product.gross_return or not other.gross_return for other in alike):
            what = "a future" if series.is_future else "an option"
            about = ", ".join(labels_of(named))
            message = f"{series.label} is {what}, but the notice is about {about}. Correct the products or the table."
            yield Finding.warning("products-disagree", outcome.adjustment.places["products"], message)


def new_series_have_isins(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    lacking = [line for line in outcome.series if line.new and not line.new.isin]
    isin_file = outcome.adjustment.isin_file
    if (notice.kind.lists_new_series or isin_file) and lacking and not isinstance(outcome.terms, RenamingTerms):
        problem = f"no new ISIN is given for {short_list([line.old.label for line in lacking])}."
        if isin_file:
            where, remedy = outcome.adjustment.places["isins"], "Add what they become to the table of new ISINs."
        else:
            where, remedy = lacking[0].row.where.at("new_isin"), "Fill in the column new_isin."
        yield Finding.warning("missing-isins", where, f"{problem} {remedy}")


def new_marker_has_one_size(notice: Notice, outcome: Outcome) -> Iterator[Finding]:
    """Warn if a stated `new_marker` would stand for several sizes, since members tell the size by the marker."""
    marker, markers = outcome.adjustment.new_marker, outcome.adjustment.venue.markers
    for futures_only in (False, True) if marker else ():
        joined = [size for size in outcome.sizes if size.futures_only == futures_only and size.new_marker == marker]
        sizes = {size.new_size for size in joined if size.new_size}
        if len(sizes) > 1 and len({size.old_marker for size in joined}) > 1:
            message = (
                f"{markers.noun} {marker} would stand for the sizes {short_list(list(map(printed, sorted(sizes))))}. "
                f"Leave it out, so that each gets its own next {markers.noun}."
            )
            yield Finding.warning("shared-marker", outcome.adjustment.places["new_marker"], message)
            return
