"""This module finds a table's header: the sheet or delimiter, the row below any titles, and which column is which."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise, zip_longest

from noticegen.core.values.findings import Finding, NoticeError, Where, closest, quoted, refusal, suggestion
from noticegen.reading.tables.grids import TITLE_ROWS, Grid, HiddenRow, Line, MergedCell, NumberCell, UnusableCell
from noticegen.reading.values import numbers
from noticegen.reading.values.text import BadValue, one_line

MOST_COLUMNS = 500
"""Headers are looked for in only this many columns, so that a very wide row cannot slow the search down."""
_UNIT = re.compile(r"(.*?) ?(?:[(\[](.*)[)\]]|[ ,](?:in )?(?!NEW|OLD)([A-Z]{2}[A-Zp]))")
_Top = tuple[Grid, list[Line]]
"""A grid with its top rows, among which its header must be."""


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for, with the headers that people give it."""

    name: str
    synonyms: tuple[str, ...] = ()
    """Other headers that always mean this column."""
    fallbacks: tuple[str, ...] = ()
    """Headers that often mean something else. They count only where the table has no better one."""
    required: bool = False
    numeric: bool = False
    looks_like: str = ""
    """A pattern for other headers that probably mean this column. Such a header is reported instead of ignored."""
    user_header: str | None = None
    """The header that the user has named for it. An empty one says that the table has no such column."""

    @property
    def headers(self) -> tuple[str, ...]:
        return self.synonyms if self.name in self.fallbacks else (self.name, *self.synonyms)


@dataclass(frozen=True)
class Header:
    """The header row of a grid."""

    grid: Grid
    line: int
    cells: Sequence[str]
    indexes: Mapping[str, Sequence[int]]
    """The positions of each known column. More than one is a mistake."""
    rows_above: Sequence[Line] = ()
    """The rows above the header that look like data instead of titles. Each is a mistake."""


def with_user_headers(columns: Sequence[Column], stated: Mapping[str, str]) -> list[Column]:
    """Return the columns with the headers that the user has named. The user may call a column by any of its names."""
    found = []
    for column in columns:
        header = next((header for name, header in stated.items() if _is_name_of(column, name)), None)
        found.append(replace(column, user_header=header))
    return found


def _is_name_of(column: Column, name: str) -> bool:
    return _spelling(name) in map(_spelling, (column.name, *column.synonyms))


def unused_headers(stated: Mapping[str, str], headers: Sequence[Header], columns: Sequence[Column]) -> Iterator[str]:
    """Yield a message for each header that the user has named and that none of these tables has."""
    cells = {_spelling(cell) for header in headers for cell in header.cells}
    for name, text in stated.items():
        if not any(_is_name_of(column, name) for column in columns):
            ours = dict.fromkeys(column.name for column in columns)
            yield f"{quoted(name)} is not a known column. {suggestion(name, ours)}"
        elif text and _spelling(text) not in cells:
            known = [cell for header in headers for cell in header.cells[:40] if cell]
            yield f"no column is headed {quoted(text)}. {suggestion(text, known) if known else 'Remove it.'}"


def find_header(
    grids: Sequence[Grid],
    file: str,
    columns: Sequence[Column],
    is_data: Callable[[str], bool] = lambda cell: False,
    bare_list: bool = False,
) -> Header:
    """Return the row that names the most columns. `read_table` explains `is_data` and `bare_list`."""
    is_workbook = not any(grid.delimiter for grid in grids)
    tops = _top_rows(grids, is_workbook)
    headers = [header for grid, top in tops if (header := _best_header(grid, top, columns))]
    if not headers and bare_list:
        headers = _bare_lists(tops, columns[0], is_data, is_workbook)
    if not headers:
        raise _no_header(file, tops, columns)
    header = headers[0] if is_workbook else max(headers, key=lambda header: (len(header.indexes), len(header.cells)))
    own_top = next(top for grid, top in tops if grid is header.grid)
    shapes = {_shape(cells) for number, cells in own_top if number > header.line}
    if is_workbook:
        other_sheets = [other.grid for other in headers[1:]]
        for grid, top in tops:
            if grid is not header.grid and (_has_data(top, is_data) or _continues_the_table(top, shapes)):
                other_sheets.append(grid)
        if other_sheets:
            message = f"both {header.grid.label} and {other_sheets[0].label} look like the table. Keep it on one sheet."
            raise refusal("ambiguous", Where(file), message)
    above = [(number, cells) for number, cells in own_top if number < header.line]
    misplaced = [line for line in above if _has_data([line], is_data) or _is_like_a_row(line[1], shapes)]
    return replace(header, rows_above=misplaced)


def tidy_cell(cell: str) -> str:
    """Return a cell's text on one line, with single spaces."""
    return cell if isinstance(cell, NumberCell | UnusableCell | MergedCell) else one_line(cell)


def filled_lines(grid: Grid) -> Iterator[Line]:
    for number, cells in grid.lines():
        if "".join(cells).strip():
            tidy = list(map(tidy_cell, cells))
            yield number, HiddenRow(tidy) if isinstance(cells, HiddenRow) else tidy


def _top_rows(grids: Sequence[Grid], is_workbook: bool) -> list[_Top]:
    tops, failures = [], []
    for grid in grids:
        top: list[Line] = []
        try:
            top.extend(islice(filled_lines(grid), TITLE_ROWS))
        except NoticeError as error:
            failures.append(error)  # With a wrong delimiter, correct quotes can look unclosed.
        tops.append((grid, top))
    if failures and (is_workbook or not any(top for _, top in tops)):
        raise failures[0]
    return tops


@lru_cache(maxsize=4096)
def _spelling(header: str) -> str:
    """Return the form in which headers are compared: "Contract size" and "contract_size" give "contractsize"."""
    return re.sub(r"[\W_]+", "", header.casefold())


@lru_cache(maxsize=4096)
def _spellings(cell: str) -> frozenset[str]:
    """Return the header's spelling with and without a unit at its end, so that `Strike (NOK)` is also `strike`."""
    with_unit = _UNIT.fullmatch(cell) if len(cell) < 80 else None
    return frozenset(map(_spelling, (cell, with_unit[1]) if with_unit and _is_unit(with_unit) else (cell,)))


def _is_one_of(cell: str, names: Sequence[str]) -> bool:
    return not _spellings(cell).isdisjoint(map(_spelling, names))


def _is_unit(match: re.Match[str]) -> bool:
    return currency_of(match[0]) is not None or (match[2] or "").casefold() in ("shares", "contracts", "lots")


def currency_of(header: str) -> str | None:
    """Return the currency that a header such as `Strike (NOK)` gives its column."""
    match = _UNIT.fullmatch(header)
    unit = (match[2] or match[3] or "") if match else ""
    try:
        return numbers.parse_money(f"1 {unit}").currency if unit else None
    except BadValue:
        return None


def _best_header(grid: Grid, top: Sequence[Line], columns: Sequence[Column]) -> Header | None:
    best = None
    for (line_above, above), (number, cells) in pairwise([(-1, []), *top]):
        names = _two_row_names(above, cells, columns) if line_above == number - 1 else cells
        indexes = _column_indexes(names, columns)
        if all(column.name in indexes for column in columns if column.required):
            # A title such as "Series" can pass for a header, so the one that names the most columns wins.
            is_its_second_row = best and best.line == line_above and len(indexes) == len(best.indexes)
            if best is None or is_its_second_row or len(indexes) > len(best.indexes):
                best = Header(grid, number, names, indexes)
    return best


def _column_indexes(cells: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """Return the positions of each column among these cells.

    A header that the user has named counts first, then the column's usual headers, and then its fallbacks.
    """
    indexes = {}
    cells = cells[:MOST_COLUMNS]
    for column in (column for column in columns if column.user_header):
        if fitting := [index for index, cell in enumerate(cells) if _spelling(cell) == _spelling(column.user_header)]:
            indexes[column.name] = fitting
    free = [(index, cell) for index, cell in enumerate(cells) if cell and [index] not in indexes.values()]
    for column in (column for column in columns if column.name not in indexes and column.user_header != ""):
        for names in [column.headers] + [(name,) for name in column.fallbacks]:
            if fitting := [index for index, cell in free if _is_one_of(cell, names)]:
                indexes[column.name] = fitting
                break
    return indexes


def _two_row_names(above: Sequence[str], cells: Sequence[str], columns: Sequence[Column]) -> Sequence[str]:
    """Return the names of a header that takes two rows, as "Contract" over "size", or a name over a gap or a unit."""
    if any(re.search("[0-9]", cell) for cell in cells):
        return cells
    names = []
    for upper, lower in zip_longest(above[:MOST_COLUMNS], cells[:MOST_COLUMNS], fillvalue=""):
        both = f"{upper} {lower}".strip()
        if _column_indexes([both], columns) or re.match(r"(?i)(new|adjusted)\b", upper):
            names.append(both)
        else:
            is_unit = lower.startswith(("(", "[")) and _column_indexes([upper], columns)
            names.append(upper if is_unit or (not lower and sum(map(bool, above)) > 1) else lower)
    return names


def _shape(cells: Sequence[str]) -> str:
    """Return a letter for each cell: n for a number, c for other text with digits, t for text and a space for none."""

    def kind(cell: str) -> str:
        if not re.search("[0-9]", cell):
            return "t" if cell else " "
        return "n" if re.fullmatch(r"[-0-9.,' ]+", cell) else "c"

    return "".join(map(kind, cells[:MOST_COLUMNS])).strip()


def _is_like_a_row(cells: Sequence[str], shapes: set[str]) -> bool:
    """Return whether these cells have one of the shapes of the table's rows. A single cell, or only words, do not."""
    shape = _shape(cells)
    return shape in shapes and set(shape) != {"t"} and len(shape) > 1


def _continues_the_table(top: Sequence[Line], shapes: set[str]) -> bool:
    """Return whether most of another sheet's rows look like those of the table, which may then go on there."""
    return 2 * sum(_is_like_a_row(cells, shapes) for _, cells in top) > len(top)


def _has_data(top: Sequence[Line], is_data: Callable[[str], bool]) -> bool:
    return any(is_data(cell) for _, cells in top for cell in cells[:MOST_COLUMNS] if cell)


def _bare_lists(
    tops: Sequence[_Top], column: Column, is_data: Callable[[str], bool], is_workbook: bool
) -> list[Header]:
    """Return a made-up header for each grid that has only one column and no header of its own."""

    def is_list(top: list[Line]) -> bool:
        return bool(top) and all(sum(map(bool, cells)) == 1 for _, cells in top)

    if is_workbook:
        filled = [(grid, top) for grid, top in tops if top]
        tops = [(grid, top) for grid, top in filled if is_list(top) and (len(filled) == 1 or _has_data(top, is_data))]
    elif all(is_list(top) for _, top in tops):
        # With the right delimiter, a first row such as "EXF4L80;;" is shortest, as it loses its trailing delimiters.
        tops = [min(tops, key=lambda pair: len("".join(pair[1][0][1])))]
    else:
        return []
    first_columns = [(grid, next(index for index, cell in enumerate(top[0][1]) if cell)) for grid, top in tops]
    return [Header(grid, 0, [""] * index + [column.name], {column.name: [index]}) for grid, index in first_columns]


def _no_header(file: str, tops: Sequence[_Top], columns: Sequence[Column]) -> NoticeError:
    required = ", ".join(column.name for column in columns if column.required)
    required = " and ".join(required.rsplit(", ", 1))
    names = required or f"columns such as {' and '.join(column.name for column in columns[:2])}"
    firsts = [top[0] for _, top in tops if top]
    if not firsts:
        return refusal("empty-table", Where(file), f"the table is empty. Give it a header with {names}, and rows.")
    number, cells = max(firsts, key=lambda line: len(line[1]))
    message = f"no row is a header with {names}; the first is {quoted(', '.join(cells))}. Name the columns."
    return refusal("no-header", Where(file, number), message)


def header_findings(header: Header, columns: Sequence[Column]) -> Iterator[Finding]:
    """Report data above the header, a column that is there twice, and an unknown header that is probably ours."""
    where = Where(header.grid.label, header.line)
    for number, cells in header.rows_above:
        row = " ".join(filter(None, cells))
        message = f"the row {quoted(row)} stands above the header in line {header.line}. Move it below, or remove it."
        yield Finding.error("stray-row", Where(where.file, number, value=";".join(cells)), message)
    for name, indexes in header.indexes.items():
        if len(indexes) > 1:
            both = " or ".join(f"{quoted(header.cells[index])} (column {index + 1})" for index in indexes)
            yield Finding.error("ambiguous", where.at(name), f"could be {both}. Rename or remove one.")
    used = {index for indexes in header.indexes.values() for index in indexes}
    absent = [column for column in columns if column.name not in header.indexes and column.user_header is None]
    by_spelling = {_spelling(text): column.name for column in absent for text in column.headers}
    for index, cell in enumerate(header.cells[:MOST_COLUMNS]):
        plain = _spelling(re.sub(r"[(\[].*", "", cell))
        if index in used or not plain:
            continue
        similar = [column.name for column in absent if column.looks_like and re.search(column.looks_like, cell, re.I)]
        # Long headers are alike without being misspelt, as "option style" and "option type" are.
        if match := closest(plain, by_spelling, 0.85 if len(plain) < 10 else 0.9):
            # The header is not quoted: findings travel inside the PDF, and ignored columns must not.
            problem = f'column {index + 1} is ignored, but its header is close to "{by_spelling[match]}".'
            yield Finding.warning("ignored-column", where, f"{problem} Rename or remove it.")
        elif similar:
            problem = f"{quoted(cell)} (column {index + 1}) may be the {similar[0]}."
            yield Finding.error("ambiguous", where, f'{problem} Head it "{similar[0]}" if so, or else remove it.')
