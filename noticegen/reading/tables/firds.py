"""This module makes an instrument list from ESMA's FIRDS files, which are full (auth.017) or deltas (auth.036)."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import IO, NamedTuple

from noticegen.core.contracts.contract import LEPO_STRIKE
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Where, refusal
from noticegen.core.values.rounding import size_for_table
from noticegen.reading.limits import TABLE_ROWS
from noticegen.reading.tables.firds_files import files_in_order
from noticegen.reading.tables.grids import as_csv, too_many_rows
from noticegen.reading.tables.instrument_list import ONLY_DELTAS, stem_of
from noticegen.reading.values.codes import is_isin
from noticegen.reading.xml_parser import Element

_ON_ONE_SHARE = re.compile(r"O..S|FFS|FFV")
"""The start of the CFI code of an option or a future on a single share, or of a dividend future."""
_KINDS = {"CALL": "call", "PUTO": "put"}
_Key = tuple[str, str]
"""A series' ISIN, and a segment on which it trades."""


class _Row(NamedTuple):
    """One series. The names of the fields become the table's columns."""

    ticker: str
    version: str
    kind: str
    expiry: str
    strike: str
    size: str
    isin: str
    underlying: str
    notional_currency: str
    termination_date: str
    first_trade_date: str

    @property
    def category(self) -> str:
        """The first letter of its CFI code."""
        return "F" if self.kind.endswith("future") else "O"


def as_table(source: IO[bytes], label: str, venue: Venue, codes: Collection[str] | None = None) -> bytes:
    """Return the venue's series as CSV. With `codes`, keep only those that could be on these ISINs or symbols."""
    if not venue.segments:
        message = f"FIRDS has every exchange's series, and the venue {venue.id} does not say which are its own."
        raise refusal("missing-key", Where(label), f"{message} List its MICs under segments in the venue file.")
    wanted = None if codes is None else {code if is_isin(code) else stem_of(code) for code in codes}
    files, rows = files_in_order(source, label), dict[_Key, _Row]()
    for file in files:
        if file.part == 1:
            # A full file has every live series of its category, so what it lacks has ended.
            rows = {key: row for key, row in rows.items() if row.category != file.category}
        for record in file.records(label):
            _apply_record(record, venue, wanted, rows)
            if len(rows) > TABLE_ROWS:
                raise too_many_rows(label)
    if not rows:
        what = f"options or futures on {' or '.join(codes) if codes else 'shares'}"
        message = f"the file has no {what} under {', '.join(venue.segments)}. Check the file, and the share's ISIN."
        raise refusal("no-series", Where(label), message)
    # The table itself must say that it is partial, because a desk keeps that and not the files.
    extra_column = {ONLY_DELTAS: "yes"} if all(file.is_delta for file in files) else {}
    table = [[*row, *extra_column.values()] for row in _one_for_each_series(rows)]
    return as_csv([[*_Row._fields, *extra_column], *table]).encode()


def _one_for_each_series(rows: dict[_Key, _Row]) -> Iterator[_Row]:
    """Join a series' rows for several segments into one, with the terms that end last and the earliest first day."""
    by_isin: dict[str, list[_Row]] = {}
    for row in rows.values():
        by_isin.setdefault(row.isin, []).append(row)
    for listings in by_isin.values():
        latest = max(reversed(listings), key=lambda row: row.termination_date or "9")
        yield latest._replace(first_trade_date=min(row.first_trade_date for row in listings))


def _text(element: Element, name: str) -> str:
    found = next(element.iter(f"{{*}}{name}"), None)
    return "" if found is None else (found.text or "").strip()


def _apply_record(record: Element, venue: Venue, wanted: Collection[str] | None, rows: dict[_Key, _Row]) -> None:
    """Replace a series in `rows` by this record, or remove it. A cancellation may have nothing but the ISIN."""
    change = record[0].tag if len(record) else ""
    cfi, is_cancelled = _text(record, "ClssfctnTp"), change.endswith("CancRcrd")
    if not (is_cancelled or _ON_ONE_SHARE.match(cfi)):
        return
    for listing in record.iter("{*}TradgVnRltdAttrbts"):
        if (segment := _text(listing, "Id")) not in venue.segments:
            continue
        isin, underlying, last_day = _text(record, "Id"), _text(record, "ISIN"), _text(listing, "TermntnDt")[:10]
        rows.pop((isin, segment), None)
        ticker, version = venue.tickers.from_full_name(_text(record, "FullNm"), cfi.startswith("O"))
        is_wanted = wanted is None or underlying in wanted or stem_of(ticker) in wanted
        is_gone = is_cancelled or (change.endswith("TermntdRcrd") and not last_day)
        if is_wanted and not is_gone and next(record.iter("{*}Bskt", "{*}Indx"), None) is None:
            kind, expiry, strike, size = _terms(record, cfi, venue)
            currency, first_day = _text(record, "NtnlCcy"), _text(listing, "FrstTradDt")[:10]
            row = _Row(ticker, version, kind, expiry, strike, size, isin, underlying, currency, last_day, first_day)
            rows[isin, segment] = row


def _terms(record: Element, cfi: str, venue: Venue) -> list[str]:
    """Return the kind, expiry, strike and size. An invalid one stays as it is, for the table's reader to refuse."""
    kind, strike = "dividend-future" if cfi.startswith("FFV") else "future", ""
    if cfi.startswith("O"):
        kind, amount = _KINDS.get(_text(record, "OptnTp"), "option"), next(record.iter("{*}Amt"), None)
        figure = _number(_text(record, "Amt"))
        strike = "" if amount is None else f"{amount.get('Ccy', '')} {figure}".strip()
        if kind == "call" and figure.rstrip("0") == str(LEPO_STRIKE) and not venue.tickers.encode_terms:
            kind = "lepo"
    return [kind, _text(record, "XpryDt")[:10], strike, _number(_text(record, "PricMltplr"))]


def _number(text: str) -> str:
    """Write a number such as 1.250 so that the table reader cannot take its point for a thousands separator."""
    has_three_decimals = re.fullmatch(r"[0-9]{0,18}\.[0-9]{3}", text)
    return (size_for_table(Decimal(text)) or "") if has_three_decimals else text
