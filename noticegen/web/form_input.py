"""A posted form into a draft's keys. A field is named for its key's path, as `event[2].amount`."""

from dataclasses import dataclass
from typing import Any

from flask import request

from noticegen.core.findings import NoticeError
from noticegen.desk.register.drafts import Draft
from noticegen.desk.store.log import digest
from noticegen.reading.limits import ADJUSTMENTS
from noticegen.reading.values.text import as_key, decode
from noticegen.web.context import uploads
from noticegen.web.shapes import Shape, notice_shape

_MOST_SHOWN = 300_000


def table_text(content: bytes | None) -> str | None:
    """The table as text that can be edited in the form, unless it is a workbook or too long for that."""
    try:
        return decode(content, "").rstrip("\n") if content and len(content) <= _MOST_SHOWN else None
    except NoticeError:
        return None


def read_form(draft: Draft, action: str) -> None:
    """`action` is that of the button: "add PATH" and "remove PATH" change the rows."""
    draft.keys = _Reader(draft, action).read(notice_shape(), "") | {"corrects": draft.keys.get("corrects", "")}


def _typed(name: str) -> str:
    return request.form.get(name, "").replace("\r\n", "\n")


@dataclass
class _Reader:
    draft: Draft
    action: str

    def read(self, shape: Shape, name: str) -> Any:
        match shape.kind:
            case "section":
                return {key: self.read(part, f"{name}.{key}".lstrip(".")) for key, part in shape.parts.items()}
            case "event":
                return self.read(shape.of_event(_typed(f"{name}.type")), name)
            case "rows":
                count = min(request.form.get(f"{name}:rows", 0, type=int) + (self.action == f"add {name}"), ADJUSTMENTS)
                rows = (f"{name}[{number}]" for number in range(1, count + 1))
                return [self.read(shape.parts["row"], row) for row in rows if self.action != f"remove {row}"]
            case "pairs":
                pairs = {
                    key.removeprefix(f"{name}."): _typed(key) for key in request.form if key.startswith(f"{name}.")
                }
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
