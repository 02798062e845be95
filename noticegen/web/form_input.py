"""A posted form into a draft's keys. A field is named for its key's path, as `event[2].amount`."""

from dataclasses import dataclass
from typing import Any

from flask import request

from noticegen.core.findings import NoticeError
from noticegen.core.keys import Key, Section
from noticegen.core.notice import MOST_ADJUSTMENTS, NOTICE
from noticegen.desk.register.drafts import Draft
from noticegen.desk.store.log import digest
from noticegen.reading.values.text import as_key, decode
from noticegen.web.context import uploads
from noticegen.web.controls import control_of, section_of

_MOST_SHOWN = 300_000


def table_text(content: bytes | None) -> str | None:
    """The table as text that can be edited in the form, unless it is a workbook or too long for that."""
    try:
        return decode(content, "").rstrip("\n") if content and len(content) <= _MOST_SHOWN else None
    except NoticeError:
        return None


def read_form(draft: Draft, action: str) -> None:
    """`action` is that of the button: "add PATH" and "remove PATH" change the rows."""
    draft.keys = _Reader(draft, action).section(NOTICE, "") | {"corrects": draft.keys.get("corrects", "")}


def _typed(name: str) -> str:
    return request.form.get(name, "").replace("\r\n", "\n")


@dataclass
class _Reader:
    draft: Draft
    action: str

    def section(self, section: Section, path: str) -> dict[str, Any]:
        return {name: self.read(key, f"{path}.{name}".lstrip(".")) for name, key in section.keys.items()}

    def _below(self, key: Key, name: str) -> dict[str, Any]:
        section = section_of(key, _typed(f"{name}.type"))
        values = self.section(section, name)
        if section.main_key and _typed(name):  # as in a file, the main value may stand for the whole
            values[section.main_key] = _typed(name)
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
                pairs = {field.removeprefix(f"{name}."): _typed(field) for field in fields}
                added = as_key(_typed(f"{name}:new")) if self.action == f"add {name}" else ""
                return ({added: ""} if added else {}) | pairs
            case "words":
                return [word.strip() for word in _typed(name).split(",")]
            case "table":
                return self._table(name)
        return _typed(name)

    def _table(self, name: str) -> str:
        present, text = _typed(f"{name}:name"), _typed(name).rstrip("\n")
        for file, content in uploads(f"{name}:file").items():
            return self.draft.add(file, content)
        if self.action == f"clear {name}":
            return ""
        if not text.strip():
            return "" if _typed(f"{name}:shown") else present
        if text == table_text(self.draft.content(present)):
            return present
        content = f"{text}\n".encode()
        return self.draft.add(f"{name.rpartition('.')[2]}-{digest(content)[:6]}.csv", content)
