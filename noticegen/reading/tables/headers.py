"""Finding a table's header: on which sheet, with which delimiter, under which titles and by which names."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from noticegen.core.findings import Finding, NoticeError, Where, closest, quoted, refusal
from noticegen.reading.tables.grids import TITLE_ROWS, Grid, Line, Typed, Unusable
from noticegen.reading.values import numbers
from noticegen.reading.values.text import BadValue, one_line

_UNIT = re.compile(r"(.*?) ?(?:[(\[](.*)[)\]]|[ ,](?:in )?(?!NEW|OLD)([A-Z]{2}[A-Zp]))")


@dataclass(frozen=True)
class Column:
    name: str
    also: tuple[str, ...] = ()
    last_resort: tuple[str, ...] = ()
    """Headers that often mean something else, and so count only where the table has no better one."""
    required: bool = False
    numeric: bool = False


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    cells: Sequence[str]
    indexes: Mapping[str, Sequence[int]]


def find_header(
    grids: Sequence[Grid], file: str, columns: Sequence[Column], is_data: Callable[[str], bool], bare_list: bool
) -> Header:
    is_workbook = not any(grid.delimiter for grid in grids)
    tops = _tops(grids, is_workbook)
    headers = [header for grid, top in tops if (header := _header(grid, top, columns))]
    if not headers and bare_list:
        headers = _bare_lists(tops, columns[0], is_data, is_workbook)
    if not headers:
        raise _no_header(file, tops, columns)
    if is_workbook:
        chosen = headers[0].grid
        others = [h.grid for h in headers[1:]] + [g for g, top in tops if _is_list_of(top, is_data) and g is not chosen]
        if others:
            message = f"both {chosen.label} and {others[0].label} look like the table. Keep it on one sheet."
            raise refusal("ambiguous", Where(file), message)
    return max(headers, key=lambda header: (len(header.indexes), len(header.cells)))


def filled_lines(grid: Grid) -> Iterator[Line]:
    for number, cells in grid.lines():
        if "".join(cells).strip():
            yield number, [cell if isinstance(cell, Typed | Unusable) else one_line(cell) for cell in cells]


def _tops(grids: Sequence[Grid], is_workbook: bool) -> list[tuple[Grid, list[Line]]]:
    tops, failures = [], []
    for grid in grids:
        top: list[Line] = []
        try:
            top.extend(islice(filled_lines(grid), TITLE_ROWS))
        except NoticeError as error:
            failures.append(error)  # with a wrong delimiter, sound quotes can look unclosed
        tops.append((grid, top))
    if failures and (is_workbook or not any(top for _, top in tops)):
        raise failures[0]
    return tops


@lru_cache(maxsize=4096)
def _spelling(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold())


def _named(cell: str, names: Sequence[str]) -> bool:
    spellings = {_spelling(name) for name in names}
    with_unit = _UNIT.fullmatch(cell) if len(cell) < 80 else None
    return _spelling(cell) in spellings or bool(
        with_unit and _is_unit(with_unit) and _spelling(with_unit[1]) in spellings
    )


def _is_unit(match: re.Match[str]) -> bool:
    return currency_of(match[0]) is not None or (match[2] or "").casefold() in ("shares", "contracts", "lots")


def currency_of(header: str) -> str | None:
    match = _UNIT.fullmatch(header)
    unit = (match[2] or match[3] or "") if match else ""
    try:
        return numbers.parse_money(f"1 {unit}").currency if unit else None
    except BadValue:
        return None


def _header(grid: Grid, top: Sequence[Line], columns: Sequence[Column]) -> Header | None:
    found = []
    for number, cells in top:
        indexes = {}
        for column in columns:
            for names in ((column.name, *column.also), *((name,) for name in column.last_resort)):
                if fitting := [index for index, cell in enumerate(cells[:500]) if cell and _named(cell, names)]:
                    indexes[column.name] = fitting
                    break
        if all(column.name in indexes for column in columns if column.required):
            found.append(Header(grid, number, cells, indexes))
    # A title such as "Series" can pass for a header, so the one that names the most columns wins.
    return max(found, key=lambda header: len(header.indexes), default=None)


def _is_list_of(top: Sequence[Line], is_data: Callable[[str], bool]) -> bool:
    return any(is_data(next(filter(None, cells), "")) for _, cells in top)


def _bare_lists(
    tops: Sequence[tuple[Grid, list[Line]]], column: Column, is_data: Callable[[str], bool], is_workbook: bool
) -> list[Header]:
    def single(top: list[Line]) -> bool:
        return bool(top) and all(sum(map(bool, cells)) == 1 for _, cells in top)

    if is_workbook:
        filled = [(grid, top) for grid, top in tops if top]
        tops = [(grid, top) for grid, top in filled if single(top) and (len(filled) == 1 or _is_list_of(top, is_data))]
    elif all(single(top) for _, top in tops):
        tops = [min(tops, key=lambda pair: len("".join(pair[1][0][1])))]
    else:
        return []
    first_columns = [(grid, next(index for index, cell in enumerate(top[0][1]) if cell)) for grid, top in tops]
    return [Header(grid, 0, [""] * index + [column.name], {column.name: [index]}) for grid, index in first_columns]


def _no_header(file: str, tops: Sequence[tuple[Grid, list[Line]]], columns: Sequence[Column]) -> NoticeError:
    names = " and ".join(column.name for column in columns if column.required)
    firsts = [top[0] for _, top in tops if top]
    if not firsts:
        return refusal("empty-table", Where(file), f"the table is empty. Give it a header with {names}, and rows.")
    number, cells = max(firsts, key=lambda line: len(line[1]))
    message = f"no row is a header with {names}; the first is {quoted(', '.join(cells))}. Name the columns."
    return refusal("no-header", Where(file, number), message)


def header_faults(header: Header, columns: Sequence[Column]) -> Iterator[Finding]:
    where = Where(header.grid.label, header.line)
    for name, indexes in header.indexes.items():
        if len(indexes) > 1:
            both = " or ".join(f"{quoted(header.cells[index])} (column {index + 1})" for index in indexes)
            yield Finding.error("ambiguous", where.at(name), f"could be {both}. Rename or remove one.")
    used = {index for indexes in header.indexes.values() for index in indexes}
    absent = {_spelling(n): c.name for c in columns if c.name not in header.indexes for n in (c.name, *c.also)}
    for index, cell in enumerate(header.cells[:500]):
        plain = _spelling(re.sub(r"[(\[].*", "", cell))
        if index not in used and plain and (match := closest(plain, absent, 0.85)):
            # The header is not quoted: findings travel inside the PDF, and ignored columns must not.
            message = f'column {index + 1} is ignored, but its header is close to "{absent[match]}". Rename it.'
            yield Finding.warning("ignored-column", where, message)
