"""Trading days, from the exchange_calendars library."""

import datetime
from functools import lru_cache
from importlib.metadata import version

from noticegen import cache
from noticegen.core.adjustment import Calendar
from noticegen.reading.values.text import BadValue


def calendar_around(market: str, *dates: datetime.date) -> Calendar:
    return Calendar(market, frozenset().union(*(_trading_days(market, date.year) for date in dates)))


@lru_cache(maxsize=256)
def _trading_days(market: str, year: int) -> frozenset[datetime.date]:
    """Asking the library takes longer than all the rest of a check, so its answers are kept."""
    name = f"calendars/{market.encode().hex()}-{year}"
    versions = f"exchange_calendars {version('exchange_calendars')}, pandas {version('pandas')}"
    if days := cache.kept(name, versions):
        return frozenset(map(datetime.date.fromisoformat, days.decode().split()))
    found = _from_library(market, year)
    cache.keep(name, versions, " ".join(map(str, sorted(found))).encode())
    return found


def _from_library(market: str, year: int) -> frozenset[datetime.date]:
    import exchange_calendars  # it loads pandas

    names = [name for name in exchange_calendars.get_calendar_names() if len(name) == 4]
    if market not in names:
        # A MIC that is one letter away is another market, so nothing is suggested.
        raise BadValue(market, "has no trading calendar. Give the MIC of the exchange whose trading days it keeps.")
    # The library's default range moves with the clock. December is there for an ex-date early in January.
    for start in (f"{year - 1}-12-01", f"{year}-01-01"):
        try:
            sessions = exchange_calendars.get_calendar(market, start=start, end=f"{year}-12-31").sessions
        except (ValueError, exchange_calendars.errors.CalendarError):
            continue
        return frozenset(sessions.date)
    raise BadValue(market, f"has no trading calendar for {year}. Check the dates, or upgrade exchange_calendars.")
