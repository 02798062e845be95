"""Finding notices by a name, a ticker, an ISIN, a date or a number, however it is written."""

import re
from collections.abc import Iterator
from typing import Any

from anyascii import anyascii

from noticegen.desk.records import notices
from noticegen.desk.records.notices import Registered
from noticegen.desk.store.database import Desk
from noticegen.reading.values.dates import days_meant

_MOST_WORDS = 10


def _plain(word: str) -> str:
    return re.sub(r"[^a-z0-9]", "", anyascii(word).lower())


def _number_words(text: str) -> Iterator[str]:
    """The same for 12/24, 012/2024 and 2024-12."""
    if match := re.fullmatch(r"\D*([0-9]{1,9})\D+([0-9]{1,9})\D*", text):
        for year, count in (match.groups(), reversed(match.groups())):
            if re.fullmatch(r"(19|20)?[0-9]{2}", year):
                yield f"year{year[-2:]}number{int(count)}"


def index(desk: Desk, notice: Registered, adjustments: list[dict[str, Any]], date: str | None) -> None:
    """`adjustments` are those of the JSON result."""
    names, exact = [notice.number, *notice.company.split()], [date, notice.ex_date, *notice.title.split()]
    exact += re.findall(r"[1-9][0-9]*", notice.number)
    for stated in adjustments:
        names += stated["underlying"]["symbols"]
        exact.append(stated["underlying"]["isin"])
        exact += (stated.get(key) for key in ("adjustment_date", "record_date", "payment_date", "basket_isin"))
        for line in (*stated["series"], *stated["unadjusted"]):
            exact += (line[key] for key in ("old_ticker", "new_ticker", "old_isin", "new_isin"))
    # A search goes by the start of a word, and a name is also found by its middle.
    words = {word[start:] for word in map(_plain, names) for start in range(len(word))}
    words |= {*(_plain(word) for word in exact if word), *_number_words(notice.number)}
    desk.run("DELETE FROM words WHERE rowid = ?", notice.id)
    desk.run("INSERT INTO words (rowid, text) VALUES (?, ?)", notice.id, " ".join(sorted(words)))


def _terms(query: str) -> Iterator[list[str]]:
    """For each part of the query, the ways in which a notice can have it."""
    words = re.sub(r"\s*/\s*", "/", query).split()[:_MOST_WORDS]
    while words:
        length = 3 if days_meant(" ".join(words[:3])) else 1
        text, words = " ".join(words[:length]), words[length:]
        ways = [*(f"{day:%Y%m%d}" for day in days_meant(text)), *_number_words(text)]
        yield [f'"{way}"' for way in ways] + ([f'"{plain}" *'] if (plain := _plain(text)) else [])


def search(desk: Desk, query: str = "", state: str = "", most: int = -1, skip: int = 0) -> list[Registered]:
    """The newest notices that have every part of the query."""
    match = " AND ".join(f"({' OR '.join(ways)})" for ways in _terms(query) if ways)
    if not match:
        sql = "? IN ('', state) ORDER BY id DESC LIMIT ? OFFSET ?"
        return [] if query.strip() else notices.where(desk, sql, state, most, skip)
    found = (
        "SELECT id FROM words CROSS JOIN notices ON id = words.rowid WHERE words MATCH ? AND ? IN ('', state) "
        "ORDER BY words.rowid DESC LIMIT ? OFFSET ?"
    )
    return notices.where(desk, f"id IN ({found}) ORDER BY id DESC", match, state, most, skip)
