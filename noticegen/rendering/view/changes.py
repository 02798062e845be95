"""A correction's changes as the parts see them."""

import datetime
from dataclasses import dataclass

from noticegen.core.keys import Choice
from noticegen.core.result import Change, Result
from noticegen.rendering.documents.filters import written_date


@dataclass(frozen=True)
class ChangeView:
    what: str
    label: str
    adjustment: int | None
    was: str | None
    now: str | None
    published: str | None
    """`was` as the notice writes it; so `corrected` is `now`."""
    corrected: str | None


def change_views(result: Result) -> list[ChangeView]:
    """Without the changes of single series, which the annex has."""
    return [change_view(change, result.notice.venue.date_format) for change in result.changes if change.field is None]


def change_view(change: Change, date_format: str) -> ChangeView:
    def written(value: str | None) -> str | None:
        if value and change.kind == "date":
            return ", ".join(written_date(datetime.date.fromisoformat(day), date_format) for day in value.split(", "))
        return change.kind.labels[value] if value and isinstance(change.kind, Choice) else value

    was, now = change.was, change.now
    return ChangeView(change.what, change.label, change.adjustment, was, now, written(was), written(now))
