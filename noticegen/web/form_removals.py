"""This module removes a row or a table from a draft's form, and undoes that. The last removal is undone first.

What is removed is named by its path in the form, such as `adjustments[2].event[1]` or `series`.
"""

import re

from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import OWN_KEYS
from noticegen.desk.records.drafts import StoredDraft

_MOST_KEPT = 20


def remove(stored: StoredDraft, path: str) -> None:
    try:
        part, key, index = _find(stored.draft, path)
        value = part.values.pop(key) if index is None else part.entries(key).pop(index)
    except LookupError:
        return
    removals = stored.context.get("removals", [])
    stored.context["removals"] = [*removals, (path, value)][-_MOST_KEPT:]


def undo(stored: StoredDraft) -> None:
    """Put back what was removed last, and keep everything that has been typed since."""
    try:
        path, value = stored.context["removals"].pop()
        part, key, index = _find(stored.draft, path)
        rows = part.entries(key)
    except LookupError:
        return  # it belonged to a type of event that has been changed since
    part.values[key] = value if index is None else [*rows[:index], value, *rows[index:]]


def follow_into_first_adjustment(stored: StoredDraft) -> None:
    """Keep the paths right when the notice's only adjustment moves from the top level into a list of several."""
    stored.context["removals"] = [
        (f"adjustments[1].{path}" if path.partition("[")[0] in OWN_KEYS else path, value)
        for path, value in stored.context.get("removals", [])
    ]


def last_path(stored: StoredDraft) -> str | None:
    removals = stored.context.get("removals")
    return removals[-1][0] if removals else None


def _find(draft: Draft, path: str) -> tuple[Draft, str, int | None]:
    """Return the part of the draft that has the path's last key, that key, and the index of the row if it names one."""
    *above, (key, number) = re.findall(r"(\w+)(?:\[([0-9]{1,6})\])?", path) or [("", "")]
    for name, row in above:
        draft = draft.parts(name)[int(row) - 1] if row else draft.part(name)
    return draft, key, int(number) - 1 if number else None
