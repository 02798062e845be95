"""This module stores each venue's instrument list, indexed so that one underlying's rows are found quickly."""

import csv
import datetime
import io
import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial

from noticegen.core.calculation.result import iso
from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import accounts, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, now
from noticegen.reading.definitions.selection import list_source
from noticegen.reading.files import Files
from noticegen.reading.tables.grids import HiddenRow, MergedCell, NumberCell
from noticegen.reading.tables.instrument_list import DETAILS, UNKNOWN_UNDERLYING, InstrumentList
from noticegen.reading.tables.list_update import UnadjustedRow
from noticegen.reading.tables.table import TableSource


@dataclass(frozen=True)
class LoadedList:
    """A venue's loaded instrument list, without its rows. `read_rows` reads those."""

    venue: str
    header: str
    loaded_at: str
    as_of: str | None
    entry: int
    """The id of the log entry that loaded it."""

    @property
    def day(self) -> str:
        """The day whose terms the list has: the one that the user stated, or else the day of loading."""
        return self.as_of or datetime.datetime.fromisoformat(self.loaded_at).astimezone().date().isoformat()


def _csv_line(listed: InstrumentList, cells: Sequence[str]) -> str:
    """Return a row as a line of CSV.

    If a workbook's cell is merged or shows another currency, its text says so. Reading the line is then refused, as
    reading the workbook would be.
    """

    def text(cell: str) -> str:
        if isinstance(cell, NumberCell) and cell.currency and cell.currency != listed.cell(cells, "currency"):
            return f"{cell} (formatted as {cell.currency})"
        return f"{cell} (merged with the cell to its left)" if isinstance(cell, MergedCell) and cell else cell

    out = io.StringIO()
    delimiter = listed.header.grid.delimiter  # a workbook has none
    row = cells if delimiter else cells[: len(listed.header.cells)]
    csv.writer(out, delimiter=delimiter or "\t", lineterminator="\n").writerow(map(text, row))
    return out.getvalue()


def as_table(desk: Desk, venue: str, files: Files, name: str) -> bytes:
    """Return the file's content as a table. A FIRDS file is turned into a table of the venue's series."""
    venues.require_known(desk, venue)
    return list_source(files, name, None, partial(venues.rules_of, desk, venue), None).content


def read(content: bytes, file: str) -> InstrumentList:
    """Read an instrument list for storing, and refuse one with rows that would be lost or that the user cannot see."""
    listed = InstrumentList(TableSource(content, file))
    for number, cells in listed.lines.items():
        if isinstance(cells, HiddenRow):
            raise refusal("stray-row", Where(file, number), "the row is hidden or filtered out. Show it, or delete it.")
    # The title lines are not kept, and a row among them would be lost with them.
    for number in [number for number in listed.lines if number < listed.header.line]:
        if listed.cell(listed.lines.pop(number), "underlying").upper() in listed.by_code.keys() - {UNKNOWN_UNDERLYING}:
            raise refusal("stray-row", Where(file, number), "the row stands above the header. Move it below.")
    return listed


def load(
    desk: Desk,
    venue: str,
    content: bytes,
    file: str,
    user: accounts.User | None = None,
    as_of: datetime.date | None = None,
) -> int:
    """Replace the venue's list, and return its number of rows. `as_of` is the day whose terms it has, if known."""
    listed = read(content, file)
    underlyings: dict[str, dict[str, str]] = {}
    for cells in listed.lines.values():
        code = listed.cell(cells, "underlying").upper()
        if code and code not in underlyings and not listed.cell(cells, "deliverable"):
            underlyings[code] = {name: listed.cell(cells, column) for name, column in DETAILS.items()}
    with desk.transaction():
        actor = accounts.checked_actor(desk, user)
        for table in ("instrument_lists", "instrument_rows", "instrument_codes", "listed_underlyings"):
            desk.run(f"DELETE FROM {table} WHERE venue = ?", venue)
        drop_checkpoint(desk, venue)
        logged = {"venue": venue, "hash": log.digest(content), "rows": len(listed.lines), "as_of": iso(as_of)}
        log.record(desk, actor, "instruments", **logged)
        row = (venue, _csv_line(listed, listed.header.cells), now(), iso(as_of), log.head(desk).entries)
        desk.run("INSERT INTO instrument_lists VALUES (?, ?, ?, ?, ?)", *row)
        _store_rows(desk, venue, listed)
        details = ((venue, code, json.dumps(share)) for code, share in underlyings.items())
        desk.connection.executemany("INSERT INTO listed_underlyings VALUES (?, ?, ?)", details)
    return len(listed.lines)


def _store_rows(desk: Desk, key: str, listed: InstrumentList) -> None:
    rows = ((key, n, listed.cell(c, "ticker").upper(), _csv_line(listed, c)) for n, c in listed.lines.items())
    codes = ((key, code, number) for code, numbers in listed.by_code.items() for number in numbers)
    desk.connection.executemany("INSERT INTO instrument_rows VALUES (?, ?, ?, ?)", rows)
    desk.connection.executemany("INSERT INTO instrument_codes VALUES (?, ?, ?)", codes)


@dataclass(frozen=True)
class Checkpoint:
    """A copy of a venue's list with some notices applied to it, so that they need not be applied at every use."""

    rows: LoadedList
    """The list from which `read_rows` reads the checkpoint's rows."""
    day: datetime.date
    """The last ex-date among those notices."""
    unadjusted: list[UnadjustedRow]
    """The rows that one of those notices should have restated, but could not."""


def _checkpoint_key(venue: str) -> str:
    """Return what stands in the column `venue` for a checkpoint's rows, which share the tables of the loaded list."""
    return f"{venue}\ncheckpoint"  # no venue's id has a line break


def checkpoint(desk: Desk, loaded_list: LoadedList) -> Checkpoint | None:
    if not (row := desk.row("SELECT header, day, unmoved FROM checkpoints WHERE venue = ?", loaded_list.venue)):
        return None
    rows = replace(loaded_list, venue=_checkpoint_key(loaded_list.venue), header=row["header"])
    unadjusted = [UnadjustedRow(*each) for each in json.loads(row["unmoved"])]
    return Checkpoint(rows, datetime.date.fromisoformat(row["day"]), unadjusted)


def in_checkpoint(desk: Desk, venue: str, notice_id: int) -> bool:
    return bool(desk.value("SELECT 1 FROM checkpoint_notices WHERE venue = ? AND notice = ?", venue, notice_id))


def drop_checkpoint(desk: Desk, venue: str) -> None:
    _drop_checkpoint_rows(desk, venue)
    desk.run("DELETE FROM checkpoint_notices WHERE venue = ?", venue)


def _drop_checkpoint_rows(desk: Desk, venue: str) -> None:
    for table in ("instrument_rows", "instrument_codes"):
        desk.run(f"DELETE FROM {table} WHERE venue = ?", _checkpoint_key(venue))
    desk.run("DELETE FROM checkpoints WHERE venue = ?", venue)


def store_checkpoint(
    desk: Desk,
    venue: str,
    listed: InstrumentList,
    day: datetime.date,
    unadjusted: list[UnadjustedRow],
    new_ids: list[int],
) -> None:
    """Replace the venue's checkpoint. `new_ids` are the notices that have been applied since the last one."""
    _drop_checkpoint_rows(desk, venue)
    _store_rows(desk, _checkpoint_key(venue), listed)
    header, rows = _csv_line(listed, listed.header.cells), json.dumps(list(map(astuple, unadjusted)))
    desk.run("INSERT INTO checkpoints VALUES (?, ?, ?, ?)", venue, header, day.isoformat(), rows)
    desk.connection.executemany("INSERT INTO checkpoint_notices VALUES (?, ?)", [(venue, each) for each in new_ids])


@dataclass(frozen=True)
class Difference:
    """The tickers in which a new list differs from the loaded one. A ticker appears once for each row."""

    added: list[str]
    removed: list[str]
    changed: list[str]
    rows: int


def difference(desk: Desk, venue: str, listed: InstrumentList) -> Difference:
    old = Counter(map(tuple, desk.run("SELECT ticker, text FROM instrument_rows WHERE venue = ?", venue)))
    new = Counter((listed.cell(cells, "ticker").upper(), _csv_line(listed, cells)) for cells in listed.lines.values())
    came, went = (Counter(ticker for ticker, _ in rows.elements()) for rows in (new - old, old - new))
    added, removed, changed = (sorted(tickers.elements()) for tickers in (came - went, went - came, came & went))
    return Difference(added, removed, changed, len(listed.lines))


def loaded(desk: Desk) -> dict[str, LoadedList]:
    """Return each venue's loaded instrument list, by the venue's id in lower case."""
    return {row["venue"]: LoadedList(*row) for row in desk.rows("SELECT * FROM instrument_lists ORDER BY venue")}


def underlyings(desk: Desk, venue: str | None) -> dict[str, dict[str, str]]:
    rows = desk.rows("SELECT code, details FROM listed_underlyings WHERE venue = ? ORDER BY code", venue)
    return {code: json.loads(details) for code, details in rows}


_ROWS_WITH_CODES = (
    "SELECT DISTINCT line, ticker, text FROM instrument_codes JOIN instrument_rows USING (venue, line) "
    "WHERE venue = ? AND code IN (SELECT upper(value) FROM json_each(?)) ORDER BY line"
)


def details_of(desk: Desk, venue: str, isin: str) -> dict[str, str] | None:
    """Return the keys of `underlying` that the loaded list has for the share with this ISIN, or None."""
    sql = (
        "SELECT code, details FROM listed_underlyings WHERE venue = ?1 AND upper(json_extract(details, '$.isin')) = ?2 "
        "UNION SELECT code, details FROM listed_underlyings WHERE venue = ?1 AND code = ?2"
    )
    if not (isin and (row := desk.row(sql, venue, isin))):
        return None
    found = json.loads(row["details"]) | {"symbol": row["code"] if row["code"] != isin else ""}
    return {key: value for key, value in found.items() if value}


def codes_and_name_of(desk: Desk, venue: str, isin: str) -> tuple[set[str], str]:
    """Return the ISIN and symbol of a share, and its name, as far as the list has them."""
    details = details_of(desk, venue, isin) or {}
    return {isin, details.get("symbol", isin)}, details.get("name", "")


def codes_with_isins(desk: Desk, venue: str, codes: Collection[str]) -> set[str]:
    """Return a share's codes, among which may be its ISIN, together with the ISIN that the list has for them."""
    sql = (
        "SELECT upper(json_extract(details, '$.isin')) FROM listed_underlyings "
        "WHERE venue = ? AND code IN (SELECT value FROM json_each(?))"
    )
    isins = desk.column(sql, venue, json.dumps(list(codes)))
    return set(codes).union(filter(None, isins))


def has_isins(desk: Desk, venue: str) -> bool:
    """Return whether the list has the ISIN of any underlying."""
    sql = (
        "SELECT 1 FROM listed_underlyings WHERE venue = ? "
        "AND (json_extract(details, '$.isin') != '' OR code GLOB '[A-Z][A-Z]?????????[0-9]') LIMIT 1"
    )
    return bool(desk.value(sql, venue))


def tickers_of(desk: Desk, venue: str, codes: Collection[str]) -> set[str]:
    return {row["ticker"] for row in desk.rows(_ROWS_WITH_CODES, venue, json.dumps(list(codes)))}


def read_rows(desk: Desk, loaded_list: LoadedList, codes: Collection[str] | None) -> InstrumentList | None:
    """Return the rows with one of these codes, or all rows, as a list of their own. Return None if there are none."""
    if codes is None:
        rows = desk.rows("SELECT text FROM instrument_rows WHERE venue = ? ORDER BY line", loaded_list.venue)
    else:
        rows = desk.rows(_ROWS_WITH_CODES, loaded_list.venue, json.dumps(list(codes)))
    content = "".join([loaded_list.header, *(row["text"] for row in rows)]).encode()
    return InstrumentList(TableSource(content, f"the list of {loaded_list.venue.splitlines()[0]}")) if rows else None


def as_text(listed: InstrumentList) -> bytes:
    return "".join(_csv_line(listed, cells) for cells in (listed.header.cells, *listed.lines.values())).encode()
