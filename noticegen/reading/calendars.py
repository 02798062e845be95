"""This module gets markets' trading days from the library exchange_calendars."""

import datetime
from collections.abc import Iterator
from functools import lru_cache
from importlib.metadata import version

from noticegen import cache
from noticegen.core.notices.adjustment import Calendar


def calendar_around(market: str, *dates: datetime.date) -> Calendar:
    """Return a market's trading days in the years of these dates. Weekdays stand in for a year that is unknown."""
    days = {year: _trading_days(market, year) for year in sorted({date.year for date in dates})}
    unknown = tuple(year for year, found in days.items() if not found)
    trading_days = frozenset(day for year, found in days.items() for day in found or _weekdays(year))
    return Calendar(market, trading_days, unknown)


def _weekdays(year: int) -> Iterator[datetime.date]:
    """Yield the weekdays of a year and of the December before it."""
    days = range(datetime.date(year - 1, 12, 1).toordinal(), datetime.date(year, 12, 31).toordinal() + 1)
    return (day for day in map(datetime.date.fromordinal, days) if day.weekday() < 5)


@lru_cache(maxsize=256)
def _trading_days(market: str, year: int) -> frozenset[datetime.date]:
    """Return the trading days of a year and of the December before it, which an ex-date in January may need.

    They are cached on disk, because asking the library takes longer than all the rest of `noticegen check`.
    """
    name = f"calendars/{market.encode().hex()}-{year}"
    versions = f"exchange_calendars {version('exchange_calendars')}, pandas {version('pandas')}"
    if days := cache.load(name, versions):
        return frozenset(map(datetime.date.fromisoformat, days.decode().split()))
    found = _from_library(market, year)
    cache.store(name, versions, " ".join(map(str, sorted(found))).encode())
    return found


def _from_library(market: str, year: int) -> frozenset[datetime.date]:
    """Return no days if the library has no calendar for that market or year."""
    import exchange_calendars  # it loads pandas

    mics = [name for name in exchange_calendars.get_calendar_names() if len(name) == 4]
    if market not in mics:
        return frozenset()
    # The range is stated, because the library's default one depends on today's date.
    for start in (f"{year - 1}-12-01", f"{year}-01-01"):
        try:
            sessions = exchange_calendars.get_calendar(market, start=start, end=f"{year}-12-31").sessions
        except (ValueError, exchange_calendars.errors.CalendarError):
            continue
        return frozenset(sessions.date)
    return frozenset()
