"""A posted form into a draft's keys. A field is named for its key's path, as `event[2].amount`."""

import csv
import io
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flask import request

from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import ADJUSTMENT, MARKET_FILES, MOST_ADJUSTMENTS, NOTICE
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.keys import Key, Section, as_key
from noticegen.desk.records.drafts import Draft, without_blanks
from noticegen.desk.store.log import digest
from noticegen.reading.tables.grids import Hidden, Spread, Typed, Unusable
from noticegen.reading.tables.headers import filled_lines
from noticegen.reading.tables.workbooks import is_workbook, workbook_grids
from noticegen.reading.values.products import ALL
from noticegen.reading.values.text import decode
from noticegen.web.context import uploads
from noticegen.web.controls import control_of, from_words, section_of

_MOST_SHOWN = 300_000
_PRICE_KEYS = ("price", "price_trades")


def table_text(content: bytes | None) -> str | None:
    """The table as text that can be edited in the form, unless it is too long or would lose something as text."""
    if not content or len(content) > _MOST_SHOWN:
        return None
    try:
        return (_workbook_text(content) if is_workbook(content) else decode(content, "").rstrip("\n")) or None
    except NoticeError:
        return None


@lru_cache(maxsize=8)
def _workbook_text(content: bytes) -> str:
    sheets = [rows for grid in workbook_grids(content, "") if (rows := [cells for _, cells in filled_lines(grid)])]
    for cells in sheets[0] if len(sheets) == 1 else [Hidden()]:
        odd = (isinstance(cell, Spread | Unusable) or (isinstance(cell, Typed) and cell.currency) for cell in cells)
        if isinstance(cells, Hidden) or any(odd):
            return ""
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(sheets[0])
    return out.getvalue().rstrip("\n") if out.tell() <= _MOST_SHOWN else ""


def read_form(draft: Draft, values: dict[str, str], action: str) -> None:
    """`action` is that of the button: "add PATH" and "remove PATH" change the rows."""
    adds_adjustment = action == "add adjustments"
    reader = _Reader(draft, values, "" if adds_adjustment else action)
    draft.keys = reader.section(NOTICE, "") | {link: draft.keys.get(link, "") for link in LINKS}
    if adds_adjustment and len(draft.keys["adjustments"]) < MOST_ADJUSTMENTS:
        _add_adjustment(draft.keys)


def _add_adjustment(keys: dict[str, Any]) -> None:
    """What the top level said moves into the adjustments that are there, so that the new one starts with nothing."""
    shared = {name: keys.pop(name) for name in ADJUSTMENT.keys if name not in MARKET_FILES}
    present = keys["adjustments"] or [{}]
    for entry in present:
        has_price = any(entry.get(name, "").strip() for name in _PRICE_KEYS)
        for name, value in shared.items():
            if not without_blanks(entry.get(name, "")) and not (has_price and name in _PRICE_KEYS):
                entry[name] = value
    keys["adjustments"] = [*present, {"products": ALL} if keys.get("instruments") else {}]


@dataclass
class _Reader:
    draft: Draft
    values: dict[str, str]
    action: str

    def typed(self, name: str) -> str:
        return self.values.get(name, "").replace("\r\n", "\n")

    def section(self, section: Section, path: str) -> dict[str, Any]:
        return {name: self.read(key, f"{path}.{name}".lstrip(".")) for name, key in section.keys.items()}

    def _below(self, key: Key, name: str) -> dict[str, Any]:
        section = section_of(key, self.typed(f"{name}.type"))
        values = self.section(section, name)
        if section.main_key and self.typed(name):  # as in a file, the main value may stand for the whole
            values[section.main_key] = self.typed(name)
        return values

    def read(self, key: Key, name: str) -> Any:
        match control_of(key):
            case "section":
                return self._below(key, name)
            case "rows":
                count = request.form.get(f"{name}:rows", 0, type=int) + (self.action == f"add {name}")
                rows = (f"{name}[{number}]" for number in range(1, min(count, MOST_ADJUSTMENTS) + 1))
                return [self._below(key, row) for row in rows if self.action != f"remove {row}"]
            case "pairs":
                fields = (field for field in request.form if field.startswith(f"{name}."))
                pairs = {field.removeprefix(f"{name}."): self.typed(field) for field in fields}
                added = as_key(self.typed(f"{name}:new")) if self.action == f"add {name}" else ""
                return ({added: ""} if added else {}) | pairs
            case "words":
                return from_words(self.typed(name))
            case "table":
                return self._table(name)
        return self.typed(name)

    def _table(self, name: str) -> str:
        present, text = self.typed(f"{name}:name"), self.typed(name).rstrip("\n")
        for file, content in uploads(f"{name}:file").items():
            return self.draft.add(file, content)
        if self.action == f"clear {name}":
            return ""
        if not text.strip():
            return "" if self.typed(f"{name}:shown") else present
        if text == table_text(self.draft.content(present)):
            return present
        content = f"{text}\n".encode()
        return self.draft.add(f"{name.rpartition('.')[2]}-{digest(content)[:6]}.csv", content)
