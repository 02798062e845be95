"""This module finds notices by a name, a ticker, an ISIN, a date or a number, however that is written."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from anyascii import anyascii

from noticegen.desk.records import notices
from noticegen.desk.records.notices import NoticeRow
from noticegen.desk.store.database import Desk
from noticegen.reading.values.codes import is_isin
from noticegen.reading.values.dates import possible_days

_MAX_QUERY_WORDS = 20
_ISIN_LENGTH = 12


def _plain(word: str) -> str:
    """Return a word in lower-case ASCII without punctuation, so that Møller-Mærsk becomes mollermaersk."""
    return re.sub(r"[^a-z0-9]", "", anyascii(word).lower())


def _number_words(text: str) -> Iterator[str]:
    """Yield the index's word for a notice number. It is `year24number12` for 12/24, 012/2024 and 2024-12."""
    if match := re.fullmatch(r"\D*([0-9]{1,9})\D+([0-9]{1,9})\D*", text):
        for year, count in (match.groups(), reversed(match.groups())):
            if re.fullmatch(r"(19|20)?[0-9]{2}", year):
                yield f"year{year[-2:]}number{int(count)}"


def index(
    desk: Desk, notice: NoticeRow, adjustments: list[dict[str, Any]], date: str | None, more: Sequence[str] = ()
) -> None:
    """Store the words that find a notice. `adjustments` are from its JSON result, and `more` is any further text."""
    names = [notice.number, *notice.company.split()]
    exact = [date, notice.ex_date, notice.venue, "notice", "no"]
    exact += " ".join([notice.title, *more]).split()
    exact += re.findall(r"[1-9][0-9]*", notice.number)
    for stated in adjustments:
        names += stated["underlying"]["symbols"]
        exact.append(stated["underlying"]["isin"])
        exact += (stated.get(key) for key in ("adjustment_date", "record_date", "payment_date", "basket_isin"))
        for line in (*stated["series"], *stated["unadjusted"]):
            exact += (line[key] for key in ("old_ticker", "new_ticker", "old_isin", "new_isin"))
    # A search goes by the start of a word, and a name is also found by its middle.
    words = {word[start:] for word in map(_plain, names) for start in range(len(word))}
    words.update(_plain(word) for word in exact if word)
    words.update(_number_words(notice.number))
    desk.run("DELETE FROM words WHERE rowid = ?", notice.id)
    desk.run("INSERT INTO words (rowid, text) VALUES (?, ?)", notice.id, " ".join(sorted(words)))


def _terms(query: str) -> Iterator[list[str]]:
    """Yield, for each term of the query, the FTS5 patterns of which a notice must match one."""
    words = re.sub(r"\s*/\s*", "/", query).split()[:_MAX_QUERY_WORDS]
    while words:
        length, patterns = _first_term(words)
        text, words = " ".join(words[:length]), words[length:]
        yield patterns + ([f'"{plain}" *'] if (plain := _plain(text)) else [])


def _first_term(words: list[str]) -> tuple[int, list[str]]:
    """Return how many words the first term has, and the patterns for it as a date, a month or a notice number."""
    for length in range(2, min(len(words), _ISIN_LENGTH) + 1):
        if is_isin("".join(words[:length]).upper()):
            return length, []
    if re.fullmatch(r"[^\W\d]+\.?,? [0-9]{4}", month := " ".join(words[:2])) and (days := possible_days(f"1 {month}")):
        return 2, [f'"{day:%Y%m}" *' for day in days]
    length = 3 if possible_days(" ".join(words[:3])) else 1
    text = " ".join(words[:length])
    dates = [f'"{day:%Y%m%d}"' for day in possible_days(text)]
    return length, dates + [f'"{word}"' for word in _number_words(text)]


@dataclass(frozen=True)
class IssuedFilter:
    """A filter for issued notices. It lets through only these ids or, with `excludes`, all the others."""

    ids: Collection[int]
    excludes: bool = False


def search(
    desk: Desk, query: str = "", state: str = "", most: int = -1, skip: int = 0, among: IssuedFilter | None = None
) -> list[NoticeRow]:
    """Return the notices that match every term of the query, newest first."""
    match = " AND ".join(f"({' OR '.join(patterns)})" for patterns in _terms(query) if patterns)
    wanted = "?1 IN ('', state)"
    if among:
        ids = ", ".join(map(str, among.ids))
        wanted += f" AND state IN ('sending', 'sent') AND id {'NOT ' * among.excludes}IN ({ids})"
    if not query.strip():
        return notices.where(desk, f"{wanted} ORDER BY id DESC LIMIT ? OFFSET ?", state, most, skip)
    if not match:
        return []
    found = (
        f"SELECT id FROM words CROSS JOIN notices ON id = words.rowid WHERE {wanted} AND words MATCH ? "
        "ORDER BY words.rowid DESC LIMIT ? OFFSET ?"
    )
    return notices.where(desk, f"id IN ({found}) ORDER BY id DESC", state, match, most, skip)
