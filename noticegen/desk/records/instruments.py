"""Each venue's instrument list, kept so that one underlying's rows are found at once."""

import csv
import io
import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from noticegen.core.findings import Where, quoted, refusal, suggestion
from noticegen.desk.records import accounts, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, now
from noticegen.reading.definitions.selection import list_source
from noticegen.reading.files import Files
from noticegen.reading.tables.grids import Hidden, Spread, Typed
from noticegen.reading.tables.instrument_list import DETAILS, UNSURE, InstrumentList, stem_of
from noticegen.reading.tables.table import Source
from noticegen.reading.values.codes import is_isin


def _line(listed: InstrumentList, cells: Sequence[str]) -> str:
    """What a workbook's cell showed beyond its text stays in it, so that it is refused where it would have been."""

    def text(cell: str) -> str:
        if isinstance(cell, Typed) and cell.currency and cell.currency != listed.cell(cells, "currency"):
            return f"{cell} (formatted as {cell.currency})"
        return f"{cell} (merged with the cell to its left)" if isinstance(cell, Spread) and cell else cell

    out = io.StringIO()
    row = map(text, cells) if listed.header.grid.delimiter else map(text, cells[: len(listed.header.cells)])
    csv.writer(out, delimiter=listed.header.grid.delimiter or "\t", lineterminator="\n").writerow(row)
    return out.getvalue()


def as_table(desk: Desk, venue: str, files: Files, name: str) -> bytes:
    """The file itself or, of a FIRDS file, the venue's series."""
    if venue not in (known := venues.known_ids(desk)):
        raise refusal("bad-value", Where(key="venue"), f"{quoted(venue)} is no venue here. {suggestion(venue, known)}")
    return list_source(files, name, None, partial(venues.rules_of, desk, venue), None).content


def read(content: bytes, file: str) -> InstrumentList:
    listed = InstrumentList(Source(content, file))
    for number, cells in listed.lines.items():
        if isinstance(cells, Hidden):
            raise refusal("stray-row", Where(file, number), "the row is hidden or filtered out. Show it, or delete it.")
    # The title lines are not kept, and a row among them would be lost with them.
    for number in [number for number in listed.lines if number < listed.header.line]:
        if listed.cell(listed.lines.pop(number), "underlying").upper() in listed.by_code.keys() - {UNSURE}:
            raise refusal("stray-row", Where(file, number), "the row stands above the header. Move it below.")
    return listed


def load(desk: Desk, venue: str, content: bytes, file: str, user: accounts.User | None = None) -> int:
    """Replace the venue's list. Gives the number of rows."""
    listed = read(content, file)
    underlyings: dict[str, dict[str, str]] = {}
    for cells in listed.lines.values():
        code = listed.cell(cells, "underlying").upper()
        if code and code not in underlyings and not listed.cell(cells, "deliverable"):
            underlyings[code] = {name: listed.cell(cells, column) for name, column in DETAILS.items()}
    with desk.transaction():
        if user:
            accounts.require(desk, user)
        for table in ("instrument_lists", "instrument_rows", "instrument_codes", "listed_underlyings"):
            desk.run(f"DELETE FROM {table} WHERE venue = ?", venue)
        desk.run("INSERT INTO instrument_lists VALUES (?, ?, ?)", venue, _line(listed, listed.header.cells), now())
        rows = ((venue, n, listed.cell(c, "ticker").upper(), _line(listed, c)) for n, c in listed.lines.items())
        codes = ((venue, code, number) for code, numbers in listed.by_code.items() for number in numbers)
        desk.connection.executemany("INSERT INTO instrument_rows VALUES (?, ?, ?, ?)", rows)
        desk.connection.executemany("INSERT INTO instrument_codes VALUES (?, ?, ?)", codes)
        details = ((venue, code, json.dumps(share)) for code, share in underlyings.items())
        desk.connection.executemany("INSERT INTO listed_underlyings VALUES (?, ?, ?)", details)
        name = user.name if user else None
        log.record(desk, name, "instruments", venue=venue, rows=len(listed.lines), hash=log.digest(content))
    return len(listed.lines)


@dataclass(frozen=True)
class Difference:
    """Tickers, each as often as it has rows."""

    added: list[str]
    removed: list[str]
    changed: list[str]
    rows: int


def difference(desk: Desk, venue: str, listed: InstrumentList) -> Difference:
    old = Counter(map(tuple, desk.run("SELECT ticker, text FROM instrument_rows WHERE venue = ?", venue)))
    new = Counter((listed.cell(cells, "ticker").upper(), _line(listed, cells)) for cells in listed.lines.values())
    came, went = (Counter(ticker for ticker, _ in rows.elements()) for rows in (new - old, old - new))
    parts = (came - went, went - came, came & went)
    added, removed, changed = (sorted(part.elements()) for part in parts)
    return Difference(added, removed, changed, len(listed.lines))


def loaded(desk: Desk) -> dict[str, str]:
    """When each venue's list was loaded."""
    return {row["venue"]: row["loaded_at"] for row in desk.rows("SELECT * FROM instrument_lists ORDER BY venue")}


def underlyings(desk: Desk, venue: str | None) -> dict[str, dict[str, str]]:
    rows = desk.rows("SELECT code, details FROM listed_underlyings WHERE venue = ? ORDER BY code", venue)
    return {code: json.loads(details) for code, details in rows}


_NAMING = (
    "SELECT DISTINCT line, ticker, text FROM instrument_codes JOIN instrument_rows USING (venue, line) "
    "WHERE venue = ? AND code IN (SELECT upper(value) FROM json_each(?)) ORDER BY line"
)


def tickers_of(desk: Desk, venue: str, codes: Collection[str]) -> set[str]:
    return {row["ticker"] for row in desk.rows(_NAMING, venue, json.dumps(list(codes)))}


def extract(desk: Desk, venue: str, codes: list[str], where: Where) -> bytes:
    """The header and the rows that these underlyings could take, as a list of its own."""
    venue = venue.casefold()
    with desk.transaction(writing=False):
        header = desk.value("SELECT header FROM instrument_lists WHERE venue = ?", venue)
        if header is None:
            remedy = f"Load it with: noticegen desk instruments FILE --venue {venue}"
            raise refusal("no-file", where, f"the desk has no instrument list for {venue}. {remedy}")

        def text(names: Collection[str]) -> bytes:
            return "".join(
                [header, *(row["text"] for row in desk.rows(_NAMING, venue, json.dumps(list(names))))]
            ).encode()

        if (first := text(codes)) == header.encode():
            message = (
                f"the desk's list for {venue} has no series of {' or '.join(codes)}. Check the code, and the list."
            )
            raise refusal("no-series", where.at("underlying"), message)
        # A basket may call the share by another of its names.
        found, columns = InstrumentList(Source(first, "")), ("underlying", "underlying_isin", "underlying_name")
        own = (cells for cells in found.lines.values() if not found.cell(cells, "deliverable"))
        names = {*codes, *(found.cell(cells, column).upper() for cells in own for column in columns)}
        symbols = {*codes, *(found.cell(cells, "underlying") for cells in found.lines.values())}
        return text({*names, UNSURE, *(stem_of(symbol) for symbol in symbols if not is_isin(symbol))})
