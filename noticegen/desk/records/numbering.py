"""Notice numbers: telling them apart, and finding the next."""

import re

from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Venue
from noticegen.desk.store.database import Desk

_FIELD = re.compile(r"\{(N+|YYYY|YY)\}")


def key_of(number: str, venue: Venue) -> str:
    """The same for every way to write one number, such as 2016/90 and 2016/090."""
    parts = _FIELD.split(venue.number_format)
    pattern = "".join(
        (rf"(?P<{part[0]}>[0-9]{{1,9}})" if index % 2 else re.escape("".join(part.split())))
        for index, part in enumerate(parts)
    )
    compact = "".join(number.split())
    # Where nothing separates the year from the count, only the year's length tells them apart.
    exact = pattern.replace("<Y>[0-9]{1,9}", f"<Y>[0-9]{{{4 if 'YYYY' in parts else 2}}}")
    if match := re.fullmatch(exact, compact, re.I) or re.fullmatch(pattern, compact, re.I):
        return f"{match.groupdict().get('Y', '')[-2:]}#{int(match['N'])}"
    return f"={compact.casefold()}"


def holder_of(desk: Desk, number: str, venue: Venue) -> int | None:
    """The id of the notice that has this number, or once had it."""
    sql = "SELECT notice FROM numbers WHERE venue = ? AND key = ?"
    holder: int | None = desk.value(sql, venue.id, key_of(number, venue))
    return holder


def _written(notice: Notice, count: int) -> str:
    fields = {"YYYY": str(notice.date.year), "YY": f"{notice.date.year % 100:02}"}
    return _FIELD.sub(lambda match: fields.get(match[1], str(count).zfill(len(match[1]))), notice.venue.number_format)


def next_number(desk: Desk, notice: Notice, present: str | None) -> str:
    """One past the year's highest. A revision keeps its `present` number, if that is of the same year."""
    venue = notice.venue
    year = key_of(_written(notice, 1), venue).removesuffix("1")
    if present and key_of(present, venue).startswith((year, "=")):
        return present
    keys = [row[0] for row in desk.rows("SELECT key FROM numbers WHERE venue = ? AND key GLOB ?", venue.id, f"{year}*")]
    # The notices that this one names have their numbers too, even if they never went through the desk.
    earlier = [reference.text for reference in notice.follows] + [notice.corrects.number if notice.corrects else None]
    keys += [key_of(number, venue) for number in earlier if number]
    return _written(notice, 1 + max((int(key.removeprefix(year)) for key in keys if key.startswith(year)), default=0))
