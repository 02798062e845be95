"""An event file may name a table under `adjustments`, with one adjustment in each row and keys as headers.

This module turns that table into the tree that the same adjustments would give in YAML.
"""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.findings import Finding, NoticeError, Where, closest, has_error, quoted
from noticegen.core.values.keys import Key, Section, as_key
from noticegen.core.values.rounding import printed
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.tables.grids import NumberCell
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import Table, TableRow, TableSource, read_table
from noticegen.reading.values import numbers
from noticegen.reading.values.text import BadValue

_AMOUNT_KINDS = ("count", "size", "number", "amount", "amount_or_zero", "quotient")
"""The kinds of value whose decimal mark is settled by the table as a whole."""


def _dotted_keys(section: Section, prefix: str) -> Iterator[tuple[str, Key]]:
    """Yield each key of a section that can be written in one cell, with its dotted name."""
    for name, key in section.keys.items():
        if isinstance(key.kind, Section):
            yield from _dotted_keys(key.kind, f"{prefix}{name}.")
        if name == "products" or not (isinstance(key.kind, Section) or name == "event"):
            yield prefix + name, key


def _keys_by_header() -> dict[str, tuple[str, Key]]:
    """Return the dotted name and the key for each possible header. `amount` and `event.amount` give the same."""
    paths = dict(_dotted_keys(ADJUSTMENT, "")) | {"event.type": Key("text", "Event type", "")}
    for section in ANY_EVENT.sections.values():
        paths |= _dotted_keys(section, "event.")
    found: dict[str, tuple[str, Key]] = {}
    for prefix in ("event.", "underlying.", ""):  # a bare currency is the underlying's
        found |= {path.removeprefix(prefix): (path, key) for path, key in paths.items() if path.startswith(prefix)}
    return found


def read_adjustments(source: TableSource, findings: list[Finding]) -> Seq:
    keys = _keys_by_header()
    usual_columns = [Column(name, (keys[name][0],)) for name in ("symbol", "isin", "name", "type", "amount", "price")]
    table = read_table(source, usual_columns, keep_all_cells=True)
    table.findings[:] = [finding for finding in table.findings if finding.level == "error"]
    columns: dict[int, tuple[str, Key]] = {}
    for index, header in enumerate(table.header):
        name, where = ".".join(map(as_key, header.split("."))), Where(source.file, key=f"column {index + 1}")
        if name.startswith(("sizes.", "override.sizes.")):
            columns[index] = name, ADJUSTMENT.keys["sizes"]
        elif name in keys and keys[name] not in columns.values():
            columns[index] = keys[name]
        elif name in keys:
            table.findings.append(Finding.error("repeated-key", where, f"{quoted(header)} is given twice. Keep one."))
        elif header or any(any(row.all_cells[index : index + 1]) for row in table.rows):
            match = closest(name, keys)
            remedy = f'Did you mean "{match}"?' if match else "Use a key as its header, or remove the column."
            message = f"{quoted(header)} is not a key of an adjustment. {remedy}"
            table.findings.append(Finding.error("unknown-key", where, message))
    numeric = [index for index, (_, key) in columns.items() if key.kind in _AMOUNT_KINDS]
    cells = (cell for row in table.rows for index, cell in enumerate(row.all_cells) if index in numeric)
    table.marks = replace(
        table.marks, used=numbers.marks_used(cell for cell in cells if not isinstance(cell, NumberCell))
    )
    entries = Seq()
    for row in table.rows:
        entries.append(_entry(table, row, columns))
        entries.wheres.append(row.where)
    if has_error(table.findings):
        raise NoticeError([*findings, *table.findings])
    return entries


def _entry(table: Table, row: TableRow, columns: dict[int, tuple[str, Key]]) -> Map:
    def number(text: str) -> str:
        """Rewrite a number with a decimal point, so that "1,30" in the table becomes "1.30" in the tree."""
        if "/" in text:
            return text
        money = table.number(numbers.parse_money)(text)
        if isinstance(text, NumberCell) and text.currency:
            message = f"is formatted as {text.currency}. Give the currency in a column instead."
            raise BadValue(text, message, "ambiguous")
        return f"{money.currency or ''} {printed(money.figure)}".strip()

    entry = Map(row.where)
    for index, (path, key) in columns.items():
        cell = TableRow(row.where, {path: row.all_cells[index] if index < len(row.all_cells) else ""})
        if (value := table.get(cell, path, number if key.kind in _AMOUNT_KINDS else str)) is None:
            continue
        node, steps = entry, path.split(".")
        for depth, step in enumerate(steps, 1):
            is_last = depth == len(steps)
            where = replace(row.where, key=".".join(steps[:depth]), value=value if is_last else "")
            node.wheres.setdefault(step, where)
            node.spellings[step] = step
            node = node.setdefault(step, value if is_last else Map(where))
    return entry
