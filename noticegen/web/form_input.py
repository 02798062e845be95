"""This module reads a posted form into a draft. Each field is named after its key's path, such as `event[2].amount`."""

import csv
import io
from dataclasses import dataclass
from functools import lru_cache

from flask import request

from noticegen.core.notices.draft import Draft, Given
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import MOST_ADJUSTMENTS, NOTICE, OWN_KEYS
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.keys import Key, Section, Variants, as_key
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.store.log import digest
from noticegen.reading.tables.grids import HiddenRow, MergedCell, NumberCell, UnusableCell
from noticegen.reading.tables.headers import filled_lines
from noticegen.reading.tables.workbooks import is_workbook, workbook_grids
from noticegen.reading.values.products import ALL
from noticegen.reading.values.text import decode
from noticegen.web import form_removals
from noticegen.web.context import uploads
from noticegen.web.controls import control_of, split_entries

_MOST_SHOWN = 300_000


def table_text(content: bytes | None) -> str | None:
    """Return a table as text to edit in the form, or None if it is too long or would lose something as text."""
    if not content or len(content) > _MOST_SHOWN:
        return None
    try:
        return (_workbook_text(content) if is_workbook(content) else decode(content, "").rstrip("\n")) or None
    except NoticeError:
        return None


def _is_more_than_text(cell: str) -> bool:
    return isinstance(cell, MergedCell | UnusableCell) or (isinstance(cell, NumberCell) and bool(cell.currency))


@lru_cache(maxsize=8)
def _workbook_text(content: bytes) -> str:
    """Return a workbook's only sheet with tabs between the cells, or "" if that would lose something."""
    sheets = [rows for grid in workbook_grids(content, "") if (rows := [cells for _, cells in filled_lines(grid)])]
    if len(sheets) != 1:
        return ""
    for cells in sheets[0]:
        if isinstance(cells, HiddenRow) or any(map(_is_more_than_text, cells)):
            return ""
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(sheets[0])
    return out.getvalue().rstrip("\n") if out.tell() <= _MOST_SHOWN else ""


def read_form(stored: StoredDraft, values: dict[str, str], action: str) -> None:
    """Read the form into the draft, and do what its button says: "add PATH", "remove PATH" or "undo"."""
    adds_adjustment = action == "add adjustments"
    reader = _Reader(stored, values, "" if adds_adjustment else action)
    stored.draft = reader.part(NOTICE, "") | stored.draft.only((*LINKS, "since"))
    if adds_adjustment and len(stored.draft.adjustments) < MOST_ADJUSTMENTS:
        form_removals.follow_into_first_adjustment(stored)
        _add_adjustment(stored.draft)
    elif action.startswith("remove "):
        form_removals.remove(stored, action.removeprefix("remove "))
    elif action == "undo":
        form_removals.undo(stored)


def _add_adjustment(draft: Draft) -> None:
    """Add an empty adjustment. The top level's keys first move into the existing ones, so that it inherits none."""
    for entry in draft.parts("adjustments"):
        entry.remove(*(name for name in OWN_KEYS if not entry.has(name)))
    draft.move_into_adjustments(OWN_KEYS)
    draft.set(adjustments=[*draft.adjustments, {"products": ALL} if draft.has("instruments") else {}])


@dataclass
class _Reader:
    stored: StoredDraft
    values: dict[str, str]
    action: str

    def typed(self, name: str) -> str:
        return self.values.get(name, "").replace("\r\n", "\n")

    def part(self, shape: Section | Variants, path: str) -> Draft:
        part = Draft.of(shape, type=self.typed(f"{path}.type")) if isinstance(shape, Variants) else Draft.of(shape)
        part.set(**{name: self.read(key, f"{path}.{name}".lstrip(".")) for name, key in part.section.keys.items()})
        if part.section.main_key and self.typed(path):  # as in a file, the main value may stand for the whole
            part.set(**{part.section.main_key: self.typed(path)})
        return part

    def read(self, key: Key, name: str) -> Given:
        match control_of(key):
            case "section":
                return self.part(key.below, name)
            case "rows":
                count = request.form.get(f"{name}:rows", 0, type=int) + (self.action == f"add {name}")
                rows = (f"{name}[{number}]" for number in range(1, min(count, MOST_ADJUSTMENTS) + 1))
                return [self.part(key.below, row) for row in rows]
            case "pairs":
                fields = (field for field in request.form if field.startswith(f"{name}."))
                pairs = {field.removeprefix(f"{name}."): self.typed(field) for field in fields}
                added = as_key(self.typed(f"{name}:new")) if self.action == f"add {name}" else ""
                return ({added: ""} if added else {}) | pairs
            case "comma-list":
                return split_entries(self.typed(name))
            case "table":
                return self._table(name)
        return self.typed(name)

    def _table(self, name: str) -> str:
        """Store the table that was uploaded or typed in a field, and return its file name."""
        present, text = self.typed(f"{name}:name"), self.typed(name).rstrip("\n")
        for file, content in uploads(f"{name}:file").items():
            return self.stored.add(file, content)
        if not text.strip():
            return "" if self.typed(f"{name}:shown") else present
        if text == table_text(self.stored.content(present)):
            return present
        content = f"{text}\n".encode()
        return self.stored.add(f"{name.rpartition('.')[2]}-{digest(content)[:6]}.csv", content)
