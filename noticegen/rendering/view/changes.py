"""This module gives templates the terms that a correction or an update changes."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.calculation.result import Change, Result
from noticegen.core.values.keys import Choice
from noticegen.core.values.money import as_money
from noticegen.core.values.rounding import printed
from noticegen.rendering.documents.filters import written_date


@dataclass(frozen=True)
class ChangeView:
    what: str
    label: str
    adjustment: int | None
    was: str | None
    now: str | None
    published: str | None
    """The value of `was`, with its unit or in the venue's date format."""
    corrected: str | None
    """The value of `now`, written in the same way."""
    subject: str
    """The share that the change concerns, if the notice has several adjustments."""


def change_views(result: Result) -> list[ChangeView]:
    """Return the changed terms, apart from those of single series, which the annex shows."""
    if not result.outcomes:
        return []
    closes_out = all(outcome.adjustment.closes_out for outcome in result.outcomes)
    # A close-out has no ex-date to speak of. If its last trading day has moved, that is the change to show.
    has_last_day = closes_out and any(change.what == "adjustment_date" for change in result.changes)
    shown = (
        change for change in result.changes if not change.field and not (has_last_day and change.what == "ex_date")
    )
    return [_change_view(change, result.notice.venue.date_format) for change in shown]


def _change_view(change: Change, date_format: str) -> ChangeView:
    def written(value: str | None, unit: str) -> str | None:
        if value and unit:
            return f"{value}%" if unit == "%" else f"{unit} {printed(as_money(Decimal(value), unit))}"
        if value and change.kind == "date":
            return ", ".join(written_date(datetime.date.fromisoformat(day), date_format) for day in value.split(", "))
        return change.kind.labels[value] if value and isinstance(change.kind, Choice) else value

    was, now = change.was, change.now
    published, corrected = map(written, (was, now), change.units)
    return ChangeView(change.what, change.label, change.adjustment, was, now, published, corrected, change.subject)
