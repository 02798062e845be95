"""Noticing that a column of a member's book which is not read may hold something that changes a row's result."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

from noticegen.core.values.findings import Finding, Where, quoted, some_of
from noticegen.reading.tables.sides import is_side
from noticegen.reading.values import numbers
from noticegen.reading.values.dates import days_meant, without_time
from noticegen.reading.values.text import BadValue, one_line

_HOLDS = {"side": "sides", "trade_date": "dates"}
"""What a column must hold to be taken for one of ours. For any other of ours, it is numbers."""
_MAY_BE_A_FIGURE = re.compile(r"\W*(?:[^\W\d]{1,9}\W+){0,2}[0-9]|[A-Z]{3}[0-9]")
"""Most identifiers and descriptions fail this quick test."""


class UnreadColumns:
    def __init__(self, header: Sequence[str], unread: Sequence[int], texts_in: Callable[[int], Collection[str]]):
        """`texts_in` gives all the different texts of a column."""
        self._header, self._unread, self._texts_in = header, unread, texts_in
        self._has_mostly_sides = cache(self._count_sides)
        self._reported: set[str] = set()

    def faults(self, rows: Sequence[Sequence[str]], missing: str, where: Where) -> Iterator[Finding]:
        """Report, once for the book, the columns that may hold what these restated rows lack."""
        if missing in self._reported:
            return
        kind, found = _HOLDS.get(missing, "numbers"), {}
        for index in self._unread:
            texts = map(one_line, dict.fromkeys(cells[index] for cells in rows))
            if text := next((text for text in texts if self._holds(kind, index, text)), None):
                found[index] = text
        if found:
            self._reported.add(missing)
            columns = [f"{self._name(index)} (as {quoted(text)})" for index, text in found.items()]
            headed = quoted(f"{missing}={self._header[next(iter(found))] or 'HEADER'}") if len(found) == 1 else ""
            remedy = f"Name it with --column {headed or f'{missing}=HEADER'}, or say that there is none with "
            remedy += "--as-of DATE or " if kind == "dates" else ""
            problem = f"no {missing} was read for a row that is restated, but there are {kind} in {some_of(columns)}."
            yield Finding.error("unread-column", where, f"{problem} {remedy}--column {missing}=")

    def _name(self, index: int) -> str:
        return quoted(self._header[index]) if self._header[index] else f"column {index + 1}, which needs a header"

    def _holds(self, kind: str, index: int, text: str) -> bool:
        if kind == "sides":
            # A single letter may also be an account or a class of shares.
            return is_side(text) and (len(text) > 1 or self._has_mostly_sides(index))
        if not _MAY_BE_A_FIGURE.match(text):
            return False
        return _is_date(text) if kind == "dates" else _is_number(text)

    def _count_sides(self, index: int) -> bool:
        texts = [text for text in self._texts_in(index) if text.strip(" -")]
        return 2 * sum(map(is_side, texts)) >= len(texts)


def _is_date(text: str) -> bool:
    """This takes in forms that are too unclear to be read, such as 08.05.24 and 8MAY24."""
    day = without_time(text)
    parts = re.findall(r"[0-9]+|[^\W\d]+", day)
    return bool(days_meant(day) or (len(parts) == 3 and days_meant("-".join(parts))))


def _is_number(text: str) -> bool:
    try:
        numbers.parse_money(text.strip("-\u2212\u2013() "))
    except BadValue as error:
        return error.check in ("ambiguous", "negative")
    return True
