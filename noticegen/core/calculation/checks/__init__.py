"""Each check is a function that yields findings. None raises or prints.

These lists are in the order of the calculation: the notice, each adjustment, its terms, and its outcome.
`calculate` itself calls the few checks that take other arguments.
"""

from collections.abc import Callable, Iterator

from noticegen.core.calculation.checks import of_notice, of_series, plausibility, series_plausibility, unsure_rules
from noticegen.core.calculation.result import Outcome
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding

OF_NOTICE: tuple[Callable[[Notice], Iterator[Finding]], ...] = (
    of_notice.required_keys_are_given,
    of_notice.event_keys_have_an_event,
    of_notice.links_fit_the_kind,
    of_notice.notice_has_a_contact,
    plausibility.notice_is_not_late,
    plausibility.each_underlying_has_its_own_price,
    of_series.isins_are_distinct,
)
OF_ADJUSTMENT: tuple[Callable[[Notice, Adjustment], Iterator[Finding]], ...] = (
    of_notice.dates_are_trading_days,
    of_notice.calendar_is_known,
    of_notice.products_are_known,
    of_notice.payment_follows_the_record_date,
    of_notice.threshold_fits_the_dividend_class,
    of_notice.each_currency_has_a_rate,
    of_notice.new_marker_and_symbol_are_valid,
    plausibility.no_event_is_repeated,
    plausibility.adjustment_is_on_the_usual_day,
)
OF_TERMS: tuple[Callable[[Notice, Terms], Iterator[Finding]], ...] = (
    of_notice.terms_are_complete,
    of_notice.every_key_has_an_effect,
    plausibility.notice_is_not_before_its_price,
    plausibility.merger_is_mostly_shares,
    plausibility.payments_are_plausible,
    plausibility.london_price_is_in_its_unit,
    plausibility.payments_are_in_their_unit,
    plausibility.share_prices_are_in_their_unit,
    plausibility.offer_is_near_the_price,
)
OF_OUTCOME: tuple[Callable[[Notice, Outcome], Iterator[Finding]], ...] = (
    of_series.stated_results_agree,
    series_plausibility.price_is_near_the_series,
    series_plausibility.options_are_of_one_class,
    series_plausibility.none_has_expired,
    series_plausibility.lepos_are_marked,
    series_plausibility.product_codes_contain_no_strike,
    series_plausibility.method_has_no_warnings,
    series_plausibility.gross_return_is_reduced_by_cash,
    series_plausibility.series_are_of_the_named_products,
    series_plausibility.new_series_have_isins,
    unsure_rules.other_readings_agree,
    series_plausibility.new_marker_has_one_size,
)
