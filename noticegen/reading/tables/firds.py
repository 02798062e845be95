"""ESMA's FIRDS files, full (auth.017) or delta (auth.036), as an instrument list. They are read as a stream."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import IO, Any

from noticegen.core.contracts.contract import LEPO_STRIKE
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.core.values.rounding import unmistakable
from noticegen.reading.limits import FIRDS_BYTES, MEGABYTE, TABLE_ROWS
from noticegen.reading.tables.grids import too_many_rows
from noticegen.reading.tables.instrument_list import stem_of
from noticegen.reading.values.codes import is_isin
from noticegen.reading.xml_parser import CHUNK_BYTES, DoctypeError, XmlError, parse_in_chunks

_HEADER = (
    *("ticker", "version", "kind", "expiry", "strike", "size", "isin"),
    *("underlying", "notional_currency", "termination_date"),
)
_ON_ONE_SHARE = re.compile(r"O..S|FFS")
"""The start of the CFI code of an option or a future on a single share."""
_KINDS = {"CALL": "call", "PUTO": "put"}
_LONGEST_GAP = 5 * MEGABYTE
"""Between two records. What is no record stays in memory, so another kind of XML must be noticed early."""
_DOWNLOAD = "Download it again."


def is_firds(file: IO[bytes]) -> bool:
    """Whether it is XML, or a zip of XML files that is no workbook."""
    start = file.read(200)
    try:
        if not start.startswith(b"PK"):
            return start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
        names = zipfile.ZipFile(file).namelist()
        return "[Content_Types].xml" not in names and "content.xml" not in names
    except zipfile.BadZipFile:
        return bool(re.search(rb"FULINS|DLTINS", start))  # its directory is at the end, so it was cut off
    finally:
        file.seek(0)


def as_table(file: IO[bytes], label: str, venue: Venue, codes: Collection[str] | None = None) -> bytes:
    """The venue's series as CSV. With `codes`, only those that could be on the shares with these ISINs and symbols."""
    if not venue.segments:
        message = f"FIRDS has every exchange's series, and the venue {venue.id} does not say which are its own."
        raise refusal("missing-key", Where(label), f"{message} List its MICs under segments in the venue file.")
    wanted = None if codes is None else {code if is_isin(code) else stem_of(code) for code in codes}
    rows: dict[tuple[str, str], list[str]] = {}
    for record in _records(file, label):
        _take(record, venue, wanted, rows)
        if len(rows) > TABLE_ROWS:
            raise too_many_rows(label)
    # A series that trades on several segments lives as long as it does on any.
    by_isin = {isin: row for (isin, _), row in rows.items()}
    for (isin, _), row in rows.items():
        by_isin[isin] = max(by_isin[isin], row, key=lambda cells: cells[-1] or "9")
    if not by_isin:
        what = f"options or futures on {' or '.join(codes) if codes else 'shares'}"
        message = f"the file has no {what} under {', '.join(venue.segments)}. Check the file, and the share's ISIN."
        raise refusal("no-series", Where(label), message)
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([_HEADER, *by_isin.values()])
    return out.getvalue().encode()


def _text(element: Any, name: str) -> str:
    found = next(element.iter(f"{{*}}{name}"), None)
    return "" if found is None else (found.text or "").strip()


def _take(record: Any, venue: Venue, wanted: Collection[str] | None, rows: dict[tuple[str, str], list[str]]) -> None:
    """A later record takes the place of an earlier one. That of a cancellation may have nothing but the ISIN."""
    is_cancelled = len(record) and record[0].tag.endswith("CancRcrd")
    cfi = _text(record, "ClssfctnTp")
    if not (is_cancelled or _ON_ONE_SHARE.match(cfi)):
        return
    for place in record.iter("{*}TradgVnRltdAttrbts"):
        if (segment := _text(place, "Id")) in venue.segments:
            key, underlying = (_text(record, "Id"), segment), _text(record, "ISIN")
            ticker, version = venue.tickers.from_full_name(_text(record, "FullNm"), cfi.startswith("O"))
            if is_cancelled or not (wanted is None or underlying in wanted or stem_of(ticker) in wanted):
                rows.pop(key, None)
            elif record.find(".//{*}Bskt") is None:
                terms = _terms(record, cfi, venue)
                ends = _text(place, "TermntnDt")[:10]
                rows[key] = [ticker, version, *terms, key[0], underlying, _text(record, "NtnlCcy"), ends]


def _terms(record: Any, cfi: str, venue: Venue) -> list[str]:
    """The kind, expiry, strike and size. What cannot be read stays as it is, for the table's reader to refuse."""
    kind, strike = "future", ""
    if cfi.startswith("O"):
        kind, amount = _KINDS.get(_text(record, "OptnTp"), "option"), next(record.iter("{*}Amt"), None)
        figure = _number(_text(record, "Amt"))
        strike = "" if amount is None else f"{amount.get('Ccy', '')} {figure}".strip()
        if kind == "call" and figure.rstrip("0") == str(LEPO_STRIKE) and not venue.tickers.spells_series:
            kind = "lepo"
    return [kind, _text(record, "XpryDt")[:10], strike, _number(_text(record, "PricMltplr"))]


def _number(text: str) -> str:
    return unmistakable(Decimal(text)) or "" if re.fullmatch(r"[0-9]{0,18}\.[0-9]{3}", text) else text


def _records(file: IO[bytes], label: str) -> Iterator[Any]:
    is_zip = file.read(2) == b"PK"
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    try:
        archive = zipfile.ZipFile(file) if is_zip else None
        members = [entry for entry in archive.infolist() if entry.filename.lower().endswith(".xml")] if archive else []
        if max(size, sum(entry.file_size for entry in members)) > FIRDS_BYTES:
            message = f"the file is larger than the limit of {FIRDS_BYTES // MEGABYTE:,} MB unpacked. Use its parts."
            raise refusal("limit", Where(label), message)
        if not archive:
            yield from _records_in(file, label)
        elif not members:
            raise _not_firds(label)
        for entry in sorted(members, key=lambda entry: entry.filename):
            if archive and not entry.filename.startswith("__MACOSX/"):
                with archive.open(entry) as member:
                    yield from _records_in(member, label)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise refusal("syntax", Where(label), f"the zip file is damaged, cut off or locked. {_DOWNLOAD}") from None


def _not_firds(label: str) -> NoticeError:
    message = "this has no FIRDS records (auth.017 or auth.036). Use ESMA's file, or save the list as CSV or xlsx."
    return refusal("syntax", Where(label), message)


def _records_in(stream: IO[bytes], label: str) -> Iterator[Any]:
    gap, has_records = 0, False
    try:
        for records in parse_in_chunks(stream, "{*}FinInstrm", "{*}RefData"):
            if not records:
                gap += CHUNK_BYTES
                if gap > _LONGEST_GAP:
                    raise _not_firds(label)
                continue
            gap, has_records = 0, True
            for record in records:
                yield record
                record.clear()
            if (report := record.getparent()) is not None:
                del report[: report.index(record)]
    except DoctypeError:
        raise _not_firds(label) from None
    except XmlError as error:
        raise refusal("syntax", Where(label, error.line), f"the XML is damaged or cut off here. {_DOWNLOAD}") from None
    if not has_records:
        raise _not_firds(label)
