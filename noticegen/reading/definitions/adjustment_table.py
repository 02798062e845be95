"""A table with an adjustment in each row, as the entries of `adjustments` that it stands for."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.findings import Finding, NoticeError, Where, closest, has_error, quoted
from noticegen.core.values.keys import Key, Section, as_key
from noticegen.core.values.rounding import printed
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.tables.grids import Typed
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import Record, Source, Table, read_table
from noticegen.reading.values import numbers
from noticegen.reading.values.text import BadValue

_NUMBERS = ("count", "size", "number", "amount", "amount_or_zero", "quotient")


def _paths(section: Section, prefix: str) -> Iterator[tuple[str, Key]]:
    for name, key in section.keys.items():
        if isinstance(key.kind, Section):
            yield from _paths(key.kind, f"{prefix}{name}.")
        if name == "products" or not (isinstance(key.kind, Section) or name == "event"):
            yield prefix + name, key


def _columns() -> dict[str, tuple[str, Key]]:
    """By each way to head it: the path of a column's key, and the key."""
    paths = dict(_paths(ADJUSTMENT, "")) | {"event.type": Key("text", "Event type", "")}
    for section in ANY_EVENT.sections.values():
        paths |= _paths(section, "event.")
    found: dict[str, tuple[str, Key]] = {}
    for prefix in ("event.", "underlying.", ""):  # a bare currency is the underlying's
        found |= {path.removeprefix(prefix): (path, key) for path, key in paths.items() if path.startswith(prefix)}
    return found


def read_adjustments(source: Source, findings: list[Finding]) -> Seq:
    known = _columns()
    signs = [Column(name, (known[name][0],)) for name in ("symbol", "isin", "name", "type", "amount", "price")]
    table = read_table(source, signs, keep_whole_rows=True)
    table.findings[:] = [finding for finding in table.findings if finding.level == "error"]
    columns: dict[int, tuple[str, Key]] = {}
    for index, heading in enumerate(table.header):
        name, where = ".".join(map(as_key, heading.split("."))), Where(source.file, key=f"column {index + 1}")
        if name.startswith(("sizes.", "override.sizes.")):
            columns[index] = name, ADJUSTMENT.keys["sizes"]
        elif name in known and known[name] not in columns.values():
            columns[index] = known[name]
        elif name in known:
            table.findings.append(Finding.error("repeated-key", where, f"{quoted(heading)} is given twice. Keep one."))
        elif heading or any(any(record.whole[index : index + 1]) for record in table.records):
            remedy = (
                f'Did you mean "{match}"?' if (match := closest(name, known)) else "Head it with a key, or remove it."
            )
            table.findings.append(Finding.error("unknown-key", where, f"{quoted(heading)} is no key. {remedy}"))
    numeric = [index for index, (_, key) in columns.items() if key.kind in _NUMBERS]
    cells = (cell for record in table.records for index, cell in enumerate(record.whole) if index in numeric)
    table.marks = replace(table.marks, used=numbers.marks_used(cell for cell in cells if not isinstance(cell, Typed)))
    entries = Seq()
    for record in table.records:
        entries.append(_entry(table, record, columns))
        entries.wheres.append(record.where)
    if has_error(table.findings):
        raise NoticeError([*findings, *table.findings])
    return entries


def _entry(table: Table, record: Record, columns: dict[int, tuple[str, Key]]) -> Map:
    def number(text: str) -> str:
        """Read by the table's decimal mark, and written in the one way that an event file cannot doubt."""
        if "/" in text:
            return text
        money = table.number(numbers.parse_money)(text)
        if isinstance(text, Typed) and text.currency:
            raise BadValue(
                text, f"is formatted as {text.currency}. Give the currency in a column instead.", "ambiguous"
            )
        return f"{money.currency or ''} {printed(money.figure)}".strip()

    entry = Map(record.where)
    for index, (path, key) in columns.items():
        cell = Record(record.where, {path: record.whole[index] if index < len(record.whole) else ""})
        if (value := table.get(cell, path, number if key.kind in _NUMBERS else str)) is None:
            continue
        node, steps = entry, path.split(".")
        for depth, step in enumerate(steps, 1):
            is_last = depth == len(steps)
            where = replace(record.where, key=".".join(steps[:depth]), value=value if is_last else "")
            node.wheres.setdefault(step, where)
            node.spellings[step] = step
            node = node.setdefault(step, value if is_last else Map(where))
    return entry
