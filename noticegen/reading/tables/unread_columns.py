"""A member's book may have its sides, dates or quantities under headers that we do not know.

This module notices that, since ignoring such a column would give a wrong result.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from operator import itemgetter

from noticegen.core.values.findings import Finding, Where, quoted, short_list
from noticegen.reading.tables.sides import is_side
from noticegen.reading.values import numbers
from noticegen.reading.values.dates import possible_days, without_time
from noticegen.reading.values.text import BadValue

_HOLDS = {"side": "sides", "trade_date": "dates"}
"""What an unknown column must hold to be suspected of being one of these. For all others, it is numbers."""
_FIRST_WORD = re.compile(r"[^\W\d_]{2,}(?![^\W_])")
_MAY_BE_A_FIGURE = re.compile(r"\W*(?:[^\W\d]{1,9}\W+){0,2}[0-9]|[A-Z]{3}[0-9]")
"""Most identifiers and descriptions fail this quick test."""


class UnreadColumns:
    def __init__(self, header: Sequence[str], unread: Sequence[int], texts_in: Callable[[int], Collection[str]]):
        """`texts_in` gives all the different texts of a column."""
        self._header, self._unread, self._texts_in = header, unread, texts_in
        self._has_mostly_sides = cache(self._count_sides)
        self._reported: set[str] = set()

    def errors(self, rows: Sequence[Sequence[str]], missing: str, where: Where) -> Iterator[Finding]:
        """Report, once for the book, the columns that may hold what these restated rows lack."""
        if missing in self._reported:
            return
        kind, found = _HOLDS.get(missing, "numbers"), {}
        for index in self._unread:
            texts = map(str.strip, dict.fromkeys(map(itemgetter(index), rows)))
            if text := next((text for text in texts if self._holds(kind, index, text)), None):
                found[index] = text
        if found:
            self._reported.add(missing)
            columns = short_list([f"{self._name(index)} ({quoted(text)})" for index, text in found.items()])
            problem = f"a row is restated without its {missing}, but there are {kind} in {columns}."
            headers = [self._header[index] for index in found]
            yield Finding.error("unread-column", where, f"{problem} {_remedy(missing, headers)}")

    def _name(self, index: int) -> str:
        return quoted(self._header[index]) if self._header[index] else f"column {index + 1}, which needs a header"

    def _holds(self, kind: str, index: int, text: str) -> bool:
        if kind == "sides":
            if len(text) == 1:  # A single letter may also be an account or a class of shares.
                return is_side(text) and self._has_mostly_sides(index)
            return bool((word := _FIRST_WORD.match(text)) and is_side(word[0]))
        if not _MAY_BE_A_FIGURE.match(text):
            return False
        return _is_date(text) if kind == "dates" else _is_number(text)

    def _count_sides(self, index: int) -> bool:
        texts = [text for text in self._texts_in(index) if text.strip(" -")]
        return 2 * sum(map(is_side, texts)) >= len(texts)


def _remedy(missing: str, headers: Sequence[str]) -> str:
    naming = f'--column "{missing}={headers[0]}"' if len(headers) == 1 and headers[0] else f"--column {missing}=HEADER"
    if missing == "quantity" and len(headers) > 1:
        naming += ", or two of them as long and short"
    as_of = "the day whose terms the book has with --as-of, or " if missing == "trade_date" else ""
    return f"Name the right one with {naming}. If there is none, give {as_of}--column {missing}="


def _is_date(text: str) -> bool:
    """Return whether the text looks like a date, even one too unclear to be read, such as 08.05.24 or 8MAY24."""
    day = without_time(text)
    parts = re.findall(r"[0-9]+|[^\W\d]+", day)
    return bool(possible_days(day) or (len(parts) == 3 and possible_days("-".join(parts))))


def _is_number(text: str) -> bool:
    try:
        numbers.parse_money(text.strip("-\u2212\u2013() "))
    except BadValue as error:
        return error.check in ("ambiguous", "negative")
    return True
