"""A share that names no market gets the venue's trading days. This module warns if it seems to trade elsewhere."""

from collections.abc import Iterator

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding
from noticegen.core.values.message import mention
from noticegen.core.values.money import major
from noticegen.reading.calendars import calendar_around

_BY_CURRENCY = {
    "AUD": "XASX", "BRL": "BVMF", "CAD": "XTSE", "CHF": "XSWX", "CZK": "XPRA", "DKK": "XCSE", "GBP": "XLON",
    "HKD": "XHKG", "HUF": "XBUD", "ILS": "XTAE", "ISK": "XICE", "JPY": "XTKS", "KRW": "XKRX", "MXN": "XMEX",
    "NOK": "XOSL", "NZD": "XNZE", "PLN": "XWAR", "RON": "XBSE", "RUB": "XMOS", "SEK": "XSTO", "SGD": "XSES",
    "TRY": "XIST", "TWD": "XTAI", "ZAR": "XJSE",
}  # fmt: skip
_BY_EURO_COUNTRY = {
    "AT": "XWBO", "BE": "XBRU", "DE": "XETR", "EE": "XTAL", "ES": "XMAD", "FI": "XHEL", "FR": "XPAR", "GR": "ASEX",
    "IE": "XDUB", "IT": "XMIL", "LT": "XLIT", "LU": "XLUX", "LV": "XRIS", "NL": "XAMS", "PT": "XLIS",
}  # fmt: skip
_EURO_MARKETS = {"XEUR", "XFRA", *_BY_EURO_COUNTRY.values()}
_NORDIC_MARKETS = {"XCSE", "XICE", "XOSL", "XSTO"}


def assumed_market_warnings(notice: Notice) -> Iterator[Finding]:
    if notice.kind.cancels:
        return
    for adjustment in notice.adjustments:
        underlying, venue = adjustment.underlying, adjustment.venue
        home = _home_market(underlying, venue.market)
        if "underlying.market" in adjustment.places.keys or home == venue.market:
            continue
        if major(underlying.currency) in _BY_CURRENCY and not venue.one_calendar:
            reason = f"a share in {underlying.currency} usually trades on {home}"
        elif day := _other_adjustment_date(adjustment, home):
            reason = f"this share seems to trade on {home}, where the last trading day before the ex-date is {day}"
        else:
            continue
        problem = f"none is stated, so the trading days and rules of {venue.market} are used, but {reason}. "
        remedy = "Set " + mention("underlying.market") + f" to the market whose days count, such as {home}."
        yield Finding.warning("market-assumed", adjustment.places["underlying.market"], problem + remedy)


def _home_market(share: Underlying, venue_market: str) -> str:
    """Return the share's likeliest market. The currency counts first, as many companies list abroad."""
    currency, country = major(share.currency), (share.isin or "")[:2]
    if currency == "EUR" and country in _BY_EURO_COUNTRY:
        return _BY_EURO_COUNTRY[country]
    if currency == "EUR" and venue_market not in _EURO_MARKETS:
        return "XHEL" if venue_market in _NORDIC_MARKETS else "XETR"
    # Depositary receipts have an American ISIN wherever they trade.
    if (currency, country) == ("USD", "US") and not share.shares_per_receipt:
        return "XNYS"
    return _BY_CURRENCY.get(currency, venue_market)


def _other_adjustment_date(adjustment: Adjustment, market: str) -> str | None:
    """Return the adjustment date by that market's calendar, if it is not the one in use and the file states none."""
    if not adjustment.ex_date or "adjustment_date" in adjustment.places.keys:
        return None
    calendar = calendar_around(market, adjustment.ex_date).corrected(adjustment.venue.closed, adjustment.venue.open)
    day = calendar.last_before(adjustment.ex_date)
    return None if calendar.unknown_years or day == adjustment.adjustment_date else str(day)
