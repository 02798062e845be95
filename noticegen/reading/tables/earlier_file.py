"""This module reads the table of the notices that a venue sent before it began to use noticegen's desk."""

import datetime
import re
from dataclasses import dataclass

from noticegen.core.values.findings import NoticeError, Where
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import TableSource, read_table
from noticegen.reading.values.codes import ISIN_FORM, parse_isin, parse_symbol, parse_text
from noticegen.reading.values.dates import parse_date, possible_days
from noticegen.reading.values.text import BadValue

_COLUMNS = (
    Column("number", ("notice number", "notice no"), ("no", "notice"), required=True),
    Column("date", ("notice date", "published"), required=True),
    Column("title", ("subject",), required=True),
    Column("file", ("pdf", "file name", "pdf file"), required=True),
    Column("underlying", ("symbol", "underlyings", "underlying symbol"), looks_like=r"underlying|symbol|ticker"),
    Column("ex_date", ("ex-day",), looks_like=r"\bex\b"),
    Column("event", ("event file",), looks_like=r"yaml"),
)
_MONTH = "(jan|feb|mar|apr|ma[yij]|jun|jul|aug|sep|o[ck]t|nov|de[cs])[a-z]*"
_DAY_OR_YEAR_WITH_MONTH = re.compile(rf"{_MONTH}[-./ ]+[0-9]+|[0-9]+[-./ ]+{_MONTH}", re.IGNORECASE)


@dataclass(frozen=True)
class EarlierRow:
    where: Where
    number: str
    date: datetime.date
    title: str
    file: str
    """The path of its PDF, from the table's folder."""
    underlyings: tuple[str, ...]
    """The symbols and ISINs of the shares that it is about."""
    ex_date: datetime.date | None
    event: str | None
    """The path of its event file, from the table's folder."""

    def cell(self, column: str, value: object) -> Where:
        return Where(self.where.file, self.where.line, column, str(value))


def read_earlier_rows(source: TableSource) -> list[EarlierRow]:
    """Return the rows, or raise NoticeError with all their mistakes.

    A misspelt header counts as a mistake, because the notices would be registered without that column.
    """
    table = read_table(source, _COLUMNS, is_data=lambda cell: cell.lower().endswith(".pdf"))
    parse_day, parse_ex_date = table.dates("date", parse_date), table.dates("ex_date", parse_date)
    notices = []
    for row in table.rows:
        number = table.get(row, "number", _parse_number, required=True)
        date = table.get(row, "date", parse_day, required=True)
        title = table.get(row, "title", parse_text, required=True)
        file = table.get(row, "file", parse_text, required=True)
        underlyings = table.get(row, "underlying", _parse_underlyings) or ()
        ex_date = table.get(row, "ex_date", parse_ex_date)
        event = table.get(row, "event", parse_text)
        if number and date and title and file:
            notices.append(EarlierRow(row.where, number, date, title, file, underlyings, ex_date, event))
    if table.findings:
        raise NoticeError(table.findings)
    return notices


def _parse_number(text: str) -> str:
    """Return a notice's number, unless a spreadsheet has made a date of it, as Excel makes Dec-24 of 12/24."""
    is_full_date = bool(possible_days(text)) and not text.isdecimal()
    if is_full_date or _DAY_OR_YEAR_WITH_MONTH.fullmatch(text):
        raise BadValue(text, "is a date, which a spreadsheet may have made of the number. Format the column as text.")
    return parse_text(text)


def _parse_underlyings(text: str) -> tuple[str, ...]:
    codes = []
    for part in filter(None, map(str.strip, re.split(r"[,;|]", text))):
        try:
            codes.append(parse_isin(part) if ISIN_FORM.fullmatch(part.upper()) else parse_symbol(part))
        except BadValue:
            remedy = "Write the symbol that the tickers start with, and put commas between several."
            raise BadValue(part, f"is neither a symbol nor a valid ISIN. {remedy}") from None
    return tuple(dict.fromkeys(codes))
