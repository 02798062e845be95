"""This module compares notice numbers, however they are written, and finds the next one."""

import re

from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import refusal
from noticegen.desk.store.database import Desk

_FIELD = re.compile(r"\{(N+|YYYY|YY)\}")


def key_of(number: str, venue: Venue) -> str:
    """Return a key that is the same for every way to write one number.

    With the format {YYYY}/{NNN}, both 2016/90 and 2016/090 have the key `16#90`. A number that does not fit the venue's
    format, such as Memo A, has the key `=memoa`.
    """
    parts = _FIELD.split(venue.number_format)
    pattern = ""
    for index, part in enumerate(parts):  # literal text and fields take turns
        pattern += rf"(?P<{part[0]}>[0-9]{{1,9}})" if index % 2 else re.escape("".join(part.split()))
    compact = "".join(number.split())
    # Where nothing separates the year from the count, only the year's length tells them apart.
    exact = pattern.replace("<Y>[0-9]{1,9}", f"<Y>[0-9]{{{4 if 'YYYY' in parts else 2}}}")
    if match := re.fullmatch(exact, compact, re.I) or re.fullmatch(pattern, compact, re.I):
        return f"{match.groupdict().get('Y', '')[-2:]}#{int(match['N'])}"
    return f"={compact.casefold()}"


def is_in_sequence(key: str) -> bool:
    """Return whether this is the key of a number that fits the venue's format."""
    return not key.startswith("=")


def id_with_number(desk: Desk, number: str, venue: Venue) -> int | None:
    """Return the id of the notice that has this number, or once had it."""
    sql = "SELECT notice FROM numbers WHERE venue = ? AND key = ?"
    notice_id: int | None = desk.value(sql, venue.id, key_of(number, venue))
    return notice_id


def stored_id_of(desk: Desk, notice: Notice | None) -> int | None:
    """Return the id of the stored notice that has the same venue and number as this one, which was read from a file."""
    return id_with_number(desk, notice.number, notice.venue) if notice and notice.number else None


def _formatted(notice: Notice, count: int) -> str:
    fields = {"YYYY": str(notice.date.year), "YY": f"{notice.date.year % 100:02}"}
    return _FIELD.sub(lambda match: fields.get(match[1], str(count).zfill(len(match[1]))), notice.venue.number_format)


def next_number(desk: Desk, notice: Notice, present: str | None) -> str:
    """Return one past the year's highest number. A revision keeps its `present` number, if that is of the same year."""
    year_prefix = key_of(_formatted(notice, 1), notice.venue).removesuffix("1")
    if present and key_of(present, notice.venue).startswith((year_prefix, "=")):
        return present
    _require_none_missing(desk, notice, year_prefix)
    return _formatted(notice, 1 + _highest_count(desk, notice.venue, year_prefix))


def _highest_count(desk: Desk, venue: Venue, year_prefix: str) -> int:
    """Return the highest count among the keys that begin with `year_prefix`, such as `16#`."""
    keys = desk.column("SELECT key FROM numbers WHERE venue = ? AND key GLOB ?", venue.id, f"{year_prefix}*")
    return max((int(key.removeprefix(year_prefix)) for key in keys), default=0)


def _require_none_missing(desk: Desk, notice: Notice, year_prefix: str) -> None:
    """Refuse to count on where the notice names a higher number than the desk has, since still higher ones may exist.

    A number of another year says nothing about this year's, once the desk has one of these.
    """
    named = [reference.text for reference in notice.follows]
    if notice.corrects and notice.corrects.number:
        named.append(notice.corrects.number)
    for number in named:
        key = key_of(number, notice.venue)
        is_of_other_year = not key.startswith(year_prefix)
        if not is_in_sequence(key) or (is_of_other_year and _highest_count(desk, notice.venue, year_prefix)):
            continue
        its_year, count = key.split("#")
        if int(count) > _highest_count(desk, notice.venue, f"{its_year}#"):
            problem = f"this notice follows {number}, but the desk has no number that high, so it cannot tell the next."
            remedy = "Give the number yourself, or have the earlier notices registered (desk earlier)."
            raise refusal("unknown-number", notice.places["number"], f"{problem} {remedy}")
